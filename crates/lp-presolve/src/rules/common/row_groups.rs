//! The first stage of the search for dependent equations: weights y with yᵀA = 0.
//!
//! A singleton column forces its row's weight to zero, and a doubleton column fixes the ratio of
//! two weights. Rows so linked are merged into a group that acts as one row, which shortens
//! further columns. A network, even with side constraints, leaves nothing for the LU that follows.

use sparse_kernels::{Error, SparseMatrix};

use crate::state::{Entry, PresolveResult, State};
use crate::tuning::DEPENDENCY_TOLERANCE;

/// The group of a row whose weight must be zero.
const RULED_OUT: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Member {
    /// The row that represents the group.
    group: u32,
    /// The members of a group form a circular list.
    next: u32,
    weight: f64,
}

/// A column's coefficient in one group, and the sum of the magnitudes of its terms.
#[derive(Clone, Copy)]
struct GroupEntry {
    group: u32,
    value: f64,
    size: f64,
}

pub(crate) struct RowGroups {
    members: Vec<Member>,
    /// For each group, its number of rows.
    sizes: Vec<u32>,
    groups: usize,
    /// The columns that still have entries in three groups or more.
    open_columns: Vec<u32>,
    entries: Vec<GroupEntry>,
    /// For each group, where it last stood in `entries`.
    places: Vec<u32>,
}

impl RowGroups {
    pub fn new(state: &mut State<'_>) -> PresolveResult<Self> {
        let rows = state.rows.len();
        let alone = |row: usize| {
            let is_equation = state.rows[row].alive && state.rows[row].bounds.is_point();
            let group = if is_equation { row as u32 } else { RULED_OUT };
            Member { group, next: row as u32, weight: 1.0 }
        };
        let members: Vec<_> = (0..rows).map(alone).collect();
        let mut row_groups = Self {
            groups: members.iter().filter(|member| member.group != RULED_OUT).count(),
            members,
            sizes: vec![1; rows],
            open_columns: Vec::new(),
            entries: Vec::new(),
            places: vec![0; rows],
        };
        let mut before = row_groups.groups;
        row_groups.pass(state, 0..state.columns.len() as u32)?;
        while (before - row_groups.groups) as f64 > 0.1 * before as f64 {
            before = row_groups.groups;
            // Backwards, to follow a chain that runs against the order of the columns.
            let columns = std::mem::take(&mut row_groups.open_columns);
            row_groups.pass(state, columns.into_iter().rev())?;
        }
        Ok(row_groups)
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

    /// The merged matrix, with one row for each of [`groups`](Self::groups).
    pub fn matrix(&mut self, state: &State<'_>, groups: &[usize]) -> Result<SparseMatrix, Error> {
        let columns = std::mem::take(&mut self.open_columns);
        let mut matrix =
            SparseMatrix::with_capacity(groups.len(), columns.len(), 3 * columns.len())?;
        let mut row = vec![0; self.members.len()];
        groups.iter().enumerate().for_each(|(index, &group)| row[group] = index);
        for column in columns {
            self.gather(state.matrix.columns.get(column as usize));
            if !self.entries.is_empty() {
                matrix
                    .push_column(self.entries.iter().map(|e| (row[e.group as usize], e.value)))?;
            }
        }
        Ok(matrix)
    }

    fn pass(
        &mut self,
        state: &mut State<'_>,
        columns: impl Iterator<Item = u32>,
    ) -> PresolveResult<()> {
        for column in columns {
            if self.groups == 0 {
                break;
            }
            state.add_work(state.matrix.columns.length(column as usize))?;
            self.gather(state.matrix.columns.get(column as usize));
            match self.entries[..] {
                [] => {}
                [only] => self.rule_out(only.group),
                [first, second] => self.merge(first, second),
                _ => self.open_columns.push(column),
            }
        }
        Ok(())
    }

    /// Sums a column by groups, into `entries`.
    #[inline]
    fn gather(&mut self, column: &[Entry]) {
        self.entries.clear();
        let mut any_sum = false;
        for entry in column {
            let Member { group, weight, .. } = self.members[entry.index()];
            let Some(place) = self.places.get_mut(group as usize) else { continue };
            let term = weight * entry.value;
            match self.entries.get_mut(*place as usize) {
                Some(sum) if sum.group == group => {
                    (sum.value, sum.size) = (sum.value + term, sum.size + term.abs());
                    any_sum = true;
                }
                _ => {
                    *place = self.entries.len() as u32;
                    self.entries.push(GroupEntry { group, value: term, size: term.abs() });
                }
            }
        }
        if any_sum {
            self.entries.retain(|sum| sum.value.abs() >= DEPENDENCY_TOLERANCE * sum.size);
        }
    }

    fn rule_out(&mut self, group: u32) {
        self.relabel(group, RULED_OUT, 0.0);
    }

    /// Joins the smaller group to the larger, so that no row moves more than log m times.
    fn merge(&mut self, first: GroupEntry, second: GroupEntry) {
        let size = |entry: GroupEntry| self.sizes[entry.group as usize];
        let (small, large) =
            if size(first) < size(second) { (first, second) } else { (second, first) };
        let is_moderate = self.relabel(small.group, large.group, -large.value / small.value);
        let (small, large) = (small.group as usize, large.group as usize);
        self.sizes[large] += self.sizes[small];
        (self.members[small].next, self.members[large].next) =
            (self.members[large].next, self.members[small].next);
        if !is_moderate {
            self.rule_out(large as u32);
        }
    }

    /// Moves a group's rows to another and scales their weights. Says whether those stay far from overflow.
    fn relabel(&mut self, group: u32, new_group: u32, factor: f64) -> bool {
        self.groups -= 1;
        let (mut row, mut is_moderate) = (group, true);
        loop {
            let member = &mut self.members[row as usize];
            (member.group, member.weight) = (new_group, member.weight * factor);
            is_moderate &= (1e-50..1e50).contains(&member.weight.abs());
            row = member.next;
            if row == group {
                return is_moderate;
            }
        }
    }
}
