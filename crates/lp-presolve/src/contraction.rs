//! The cheap part of the search for weights y with which equations cancel, yᵀA = 0.
//!
//! A column with one entry rules its row out, and one with two fixes the ratio of their weights.
//! Rows so tied form a group that acts as one row, which shortens further columns. Of a network,
//! with or without side constraints, nothing is left for an LU.

use sparse_kernels::{Error, SparseMatrix};

use crate::matrix::Entry;
use crate::rank::CANCELLED;
use crate::work::{Halt, Work};

/// The group of a row whose weight must be zero.
const RULED_OUT: u32 = u32::MAX;
/// A group whose weights drift further from 1 is given up, before they overflow.
const LARGEST_WEIGHT: f64 = 1e50;
/// Another pass follows if the last did away with this fraction of the groups.
const WORTHWHILE: f64 = 0.1;

#[derive(Clone, Copy)]
struct Member {
    /// A group is known by one of its rows.
    group: u32,
    /// The members of a group form a ring.
    next: u32,
    weight: f64,
}

/// A column's coefficient in one group, and the sum of the magnitudes of its terms.
#[derive(Clone, Copy)]
struct Share {
    group: u32,
    sum: f64,
    size: f64,
}

pub(crate) struct Contraction {
    members: Vec<Member>,
    /// For each group, its number of rows.
    sizes: Vec<u32>,
    groups: usize,
    /// The columns that still meet three groups or more.
    open_columns: Vec<u32>,
    shares: Vec<Share>,
    /// For each group, where it last stood in `shares`.
    places: Vec<u32>,
}

impl Contraction {
    pub fn new(work: &mut Work<'_>) -> Result<Self, Halt> {
        let rows = work.rows.len();
        let alone = |row: usize| {
            let is_equation = work.rows[row].alive && work.rows[row].bounds.is_point();
            let group = if is_equation { row as u32 } else { RULED_OUT };
            Member { group, next: row as u32, weight: 1.0 }
        };
        let members: Vec<_> = (0..rows).map(alone).collect();
        let mut contraction = Self {
            groups: members.iter().filter(|member| member.group != RULED_OUT).count(),
            members,
            sizes: vec![1; rows],
            open_columns: Vec::new(),
            shares: Vec::new(),
            places: vec![0; rows],
        };
        let mut before = contraction.groups;
        contraction.pass(work, 0..work.columns.len() as u32)?;
        while (before - contraction.groups) as f64 > WORTHWHILE * before as f64 {
            before = contraction.groups;
            // Backwards, to follow a chain that runs against the order of the columns.
            let columns = std::mem::take(&mut contraction.open_columns);
            contraction.pass(work, columns.into_iter().rev())?;
        }
        Ok(contraction)
    }

    /// The groups that may take part in a dependency.
    pub fn groups(&self) -> Vec<usize> {
        (0..self.members.len()).filter(|&row| self.members[row].group == row as u32).collect()
    }

    /// The rows of a group, with their weights.
    pub fn rows(&self, group: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        let next =
            move |&row: &usize| Some(self.members[row].next as usize).filter(|&next| next != group);
        std::iter::successors(Some(group), next).map(|row| (row, self.members[row].weight))
    }

    /// What is left, with one row for each of [`groups`](Self::groups).
    pub fn matrix(&mut self, work: &Work<'_>, groups: &[usize]) -> Result<SparseMatrix, Error> {
        let columns = std::mem::take(&mut self.open_columns);
        let mut matrix =
            SparseMatrix::with_capacity(groups.len(), columns.len(), 3 * columns.len())?;
        let mut rows = vec![0; self.members.len()];
        groups.iter().enumerate().for_each(|(row, &group)| rows[group] = row);
        for column in columns {
            self.gather(work.matrix.columns.get(column as usize));
            if !self.shares.is_empty() {
                matrix.push_column(self.shares.iter().map(|s| (rows[s.group as usize], s.sum)))?;
            }
        }
        Ok(matrix)
    }

    fn pass(
        &mut self,
        work: &mut Work<'_>,
        columns: impl Iterator<Item = u32>,
    ) -> Result<(), Halt> {
        for column in columns {
            if self.groups == 0 {
                break;
            }
            work.spend(work.matrix.columns.length(column as usize))?;
            self.gather(work.matrix.columns.get(column as usize));
            match self.shares[..] {
                [] => {}
                [only] => self.rule_out(only.group),
                [first, second] => self.tie(first, second),
                _ => self.open_columns.push(column),
            }
        }
        Ok(())
    }

    /// Sums a column by groups, into `shares`.
    #[inline]
    fn gather(&mut self, column: &[Entry]) {
        self.shares.clear();
        let mut any_sum = false;
        for entry in column {
            let Member { group, weight, .. } = self.members[entry.index()];
            let Some(place) = self.places.get_mut(group as usize) else { continue };
            let term = weight * entry.value;
            match self.shares.get_mut(*place as usize) {
                Some(share) if share.group == group => {
                    (share.sum, share.size, any_sum) =
                        (share.sum + term, share.size + term.abs(), true);
                }
                _ => {
                    *place = self.shares.len() as u32;
                    self.shares.push(Share { group, sum: term, size: term.abs() });
                }
            }
        }
        if any_sum {
            self.shares.retain(|share| share.sum.abs() >= CANCELLED * share.size);
        }
    }

    fn rule_out(&mut self, group: u32) {
        self.relabel(group, RULED_OUT, 0.0);
    }

    /// Joins the smaller group to the larger, so a row changes its group log m times at most.
    fn tie(&mut self, first: Share, second: Share) {
        let size = |share: Share| self.sizes[share.group as usize];
        let (small, large) =
            if size(first) < size(second) { (first, second) } else { (second, first) };
        let is_moderate = self.relabel(small.group, large.group, -large.sum / small.sum);
        let (small, large) = (small.group as usize, large.group as usize);
        self.sizes[large] += self.sizes[small];
        (self.members[small].next, self.members[large].next) =
            (self.members[large].next, self.members[small].next);
        if !is_moderate {
            self.rule_out(large as u32);
        }
    }

    /// Ends a group by moving its rows to another, and says whether their weights stay in range.
    fn relabel(&mut self, group: u32, new_group: u32, factor: f64) -> bool {
        self.groups -= 1;
        let (mut row, mut is_moderate) = (group, true);
        loop {
            let member = &mut self.members[row as usize];
            (member.group, member.weight) = (new_group, member.weight * factor);
            is_moderate &= (LARGEST_WEIGHT.recip()..LARGEST_WEIGHT).contains(&member.weight.abs());
            row = member.next;
            if row == group {
                return is_moderate;
            }
        }
    }
}
