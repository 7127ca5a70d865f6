//! The final order of the columns: short ones first, then panels that share a pattern.

use std::cmp::Reverse;

use super::lanes::LANES;
use crate::matrix::NONE;
use crate::ordering::Elimination;
use crate::permutation::sort_by_small_key;
use crate::tuning::{FOUR_GROUPS_WORK, SHORT, TWO_GROUPS_WORK, WIDEST, supernode_cost};
use crate::{Error, Permutation};

/// The columns of the factor in blocks: each short column is one, then each panel.
#[derive(Clone, Debug)]
pub(super) struct Supernodes {
    pub permutation: Permutation,
    /// The number of short columns. All their descendants are short too.
    pub short: usize,
    /// The first column of each block, and the end of the last.
    pub firsts: Vec<u32>,
    /// The number of rows of each block, including its diagonal block.
    pub heights: Vec<u32>,
    /// The block that each column is in.
    pub blocks: Vec<u32>,
    /// The first block of each column's supernode. Its pattern contains those of the others.
    pub leaders: Vec<u32>,
    /// Each block's parent: the next block of its supernode, else the leader of its first row below
    /// the diagonal block, else [`NONE`].
    pub parents: Vec<u32>,
    /// The group of subtrees that each column is solved in, or `group_count` if it is above them.
    pub groups: Vec<u8>,
    pub group_count: usize,
    /// The rows of the matrix after these have negative pivots. A block has pivots of one sign.
    pub positives: usize,
}

impl Supernodes {
    pub fn new(elimination: &Elimination, positives: usize) -> Result<Self, Error> {
        let Elimination { parents, counts, .. } = elimination;
        let size = parents.len();
        let (mut short_columns, long_columns) = split(parents, counts);
        let (tops, widths) = amalgamate(parents, counts, &long_columns);
        let (groups, group_count) = group_subtrees(parents, counts, &tops);
        if group_count > 0 {
            short_columns = sort_by_small_key(&short_columns, |j| groups[j as usize].into());
        }

        let short = short_columns.len();
        let mut firsts: Vec<u32> = (0..=short as u32).collect();
        let mut heights: Vec<u32> = short_columns.iter().map(|&j| counts[j as usize]).collect();
        let sign =
            |j: u32| usize::from(elimination.permutation.order()[j as usize] as usize >= positives);
        // At first the positive columns of each supernode are counted. They go before its negative ones.
        let mut next = vec![[0; 2]; size];
        long_columns.iter().for_each(|&j| next[tops[j as usize] as usize][sign(j)] += 1);
        let mut leaders = firsts[..short].to_vec();
        for top in long_columns.iter().map(|&j| j as usize).filter(|&j| tops[j] as usize == j) {
            let (start, width) = (firsts[firsts.len() - 1], widths[top]);
            let positive = next[top][0];
            next[top] = [start, start + positive];
            leaders.resize((start + width) as usize, heights.len() as u32);
            for part in [0..positive, positive..width].into_iter().filter(|part| !part.is_empty()) {
                // Equal panels, of whole tiles so that their rows line up.
                let length = part.end - part.start;
                let step =
                    length.div_ceil(length.div_ceil(WIDEST as u32)).next_multiple_of(LANES as u32);
                for done in part.clone().step_by(step as usize) {
                    firsts.push(start + part.end.min(done + step));
                    heights.push(width - done + counts[top] - 1);
                }
            }
        }
        let mut order = short_columns;
        order.resize(size, 0);
        for &column in &long_columns {
            let next = &mut next[tops[column as usize] as usize][sign(column)];
            order[*next as usize] = column;
            *next += 1;
        }

        let moves = Permutation::new(order)?;
        let mut blocks = Vec::with_capacity(size);
        (0..).zip(&firsts[1..]).for_each(|(block, &end)| blocks.resize(end as usize, block));
        let parent = |&end: &u32| {
            if leaders.get(end as usize) == Some(&leaders[end as usize - 1]) {
                return blocks[end as usize];
            }
            let top = tops[moves.order()[end as usize - 1] as usize] as usize;
            moves.positions().get(parents[top] as usize).map_or(NONE, |&at| leaders[at as usize])
        };
        let parents = firsts[1..].iter().map(parent).collect();
        let original = |&column: &u32| elimination.permutation.order()[column as usize];
        let permutation = Permutation::new(moves.order().iter().map(original).collect())?;
        let groups = moves.order().iter().map(|&column| groups[column as usize]).collect();
        Ok(Self {
            permutation,
            short,
            firsts,
            heights,
            blocks,
            leaders,
            parents,
            groups,
            group_count,
            positives,
        })
    }

    /// The sign of the pivot in a position.
    #[inline(always)]
    pub fn sign(&self, position: usize) -> f64 {
        let order = self.permutation.order();
        let is_negative =
            self.positives < order.len() && order[position] as usize >= self.positives;
        if is_negative { -1.0 } else { 1.0 }
    }

    /// How many values and indices the factor stores.
    pub fn storage(&self) -> (usize, usize) {
        let (mut values, mut indices) = (0, 0);
        for (block, height) in self.heights.iter().map(|&height| height as usize).enumerate() {
            if block < self.short {
                values += height;
                indices += height * (height + 1) / 2;
            } else {
                values += self.width(block) * height.next_multiple_of(LANES);
                indices += height;
            }
        }
        (values, indices)
    }

    pub fn width(&self, block: usize) -> usize {
        (self.firsts[block + 1] - self.firsts[block]) as usize
    }
}

/// The short columns and the others. The short ones go by level in the tree and then by length,
/// so that neighbours are independent and their loops are predictable.
fn split(parents: &[u32], counts: &[u32]) -> (Vec<u32>, Vec<u32>) {
    let mut levels = vec![0u32; parents.len()];
    let (mut short, mut long) = (Vec::with_capacity(parents.len()), Vec::new());
    for (column, (&parent, &count)) in (0u32..).zip(parents.iter().zip(counts)) {
        let level = if count as usize > SHORT { NONE } else { levels[column as usize] };
        if level == NONE {
            long.push(column);
        } else {
            short.push(column);
        }
        if let Some(above) = levels.get_mut(parent as usize) {
            *above = level.saturating_add(1).max(*above);
        }
    }
    let short = sort_by_small_key(&short, |column| counts[column as usize]);
    (sort_by_small_key(&short, |column| levels[column as usize]), long)
}

/// Relaxed amalgamation: merges a child into its parent if that is cheaper despite the added zeros.
/// Returns the last column of each column's supernode, and for those columns the width.
fn amalgamate(parents: &[u32], counts: &[u32], columns: &[u32]) -> (Vec<u32>, Vec<u32>) {
    let mut tops: Vec<u32> = (0..parents.len() as u32).collect();
    let mut widths = vec![1; parents.len()];
    let mut children = columns.to_vec();
    children.sort_by_key(|&j| (parents[j as usize], Reverse(counts[j as usize])));
    for child in children.iter().map(|&child| child as usize) {
        let parent = parents[child] as usize;
        let Some(&count) = counts.get(parent) else { break };
        let apart = supernode_cost(widths[child], counts[child] - 1)
            + supernode_cost(widths[parent], count - 1);
        let adds_no_zero = counts[child] == widths[parent] + count;
        if adds_no_zero || supernode_cost(widths[child] + widths[parent], count - 1) <= apart {
            widths[parent] += widths[child];
            tops[child] = parent as u32;
        }
    }
    for &column in columns.iter().rev() {
        tops[column as usize] = tops[tops[column as usize] as usize];
    }
    (tops, widths)
}

/// Spreads the small subtrees over groups of about equal work, keeping supernodes whole. Returns
/// each column's group and the number of groups, which also marks the columns above them.
fn group_subtrees(parents: &[u32], counts: &[u32], tops: &[u32]) -> (Vec<u8>, usize) {
    // A column's overhead in a solve is that of about 20 entries.
    let mut works: Vec<usize> = counts.iter().map(|&count| count as usize + 20).collect();
    let total: usize = works.iter().sum();
    let count =
        2 * usize::from(total >= TWO_GROUPS_WORK) + 2 * usize::from(total >= FOUR_GROUPS_WORK);
    let mut groups = vec![count as u8; parents.len()];
    if count == 0 {
        return (groups, count);
    }
    for (column, &parent) in parents.iter().enumerate().filter(|node| *node.1 != NONE) {
        works[parent as usize] += works[column];
    }
    let is_small =
        |column: u32| column != NONE && works[tops[column as usize] as usize] <= total / 6;
    let is_root = |&column: &u32| is_small(column) && !is_small(parents[column as usize]);
    let mut roots: Vec<u32> = (0..parents.len() as u32).filter(is_root).collect();
    roots.sort_by_key(|&root| Reverse(works[root as usize]));
    let mut loads = vec![0; count];
    for root in roots {
        let lightest = (0..count).min_by_key(|&group| loads[group]).unwrap_or(0);
        loads[lightest] += works[root as usize];
        groups[root as usize] = lightest as u8;
    }
    for (column, &parent) in parents.iter().enumerate().rev().filter(|node| is_small(*node.1)) {
        groups[column] = groups[parent as usize];
    }
    (groups, count)
}
