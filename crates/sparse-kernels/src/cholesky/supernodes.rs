//! The final order of the columns: group by group, short ones first, then panels that share a pattern.

use std::cmp::Reverse;
use std::ops::Range;

use super::groups::Grouping;
use super::lanes::LANES;
use crate::matrix::NONE;
use crate::ordering::Elimination;
use crate::permutation::sort_by_small_key;
use crate::tuning::{SHORT, WIDEST, supernode_cost};
use crate::{Error, Permutation};

/// The columns of the factor in blocks: each short column is one, and each panel.
#[derive(Clone, Debug)]
pub(super) struct Supernodes {
    pub permutation: Permutation,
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
    pub groups: Vec<GroupBlocks>,
    /// The groups of each stage.
    pub stages: Vec<Range<usize>>,
    /// The rows of the matrix after these have negative pivots. A block has pivots of one sign.
    pub positives: usize,
}

/// The blocks of one group.
#[derive(Clone, Debug)]
pub(super) struct GroupBlocks {
    /// All the descendants of a short column are short too.
    pub short: Range<usize>,
    pub panels: Range<usize>,
}

impl Supernodes {
    pub fn new(elimination: &Elimination, positives: usize) -> Result<Self, Error> {
        let Elimination { parents, counts, .. } = elimination;
        let size = parents.len();
        let (short_columns, long_columns) = split(parents, counts);
        let (tops, widths) = amalgamate(parents, counts, &long_columns);
        let grouping = Grouping::new(parents, counts, &tops);
        let group_of = |j: u32| grouping.groups[j as usize];
        let mut long_tops = long_columns.clone();
        long_tops.retain(|&j| tops[j as usize] == j);
        let by_group = [short_columns, long_tops].map(|all| sort_by_small_key(&all, group_of));
        let [mut short_columns, mut long_tops] =
            by_group.map(|columns| columns.into_iter().peekable());

        let sign =
            |j: u32| usize::from(elimination.permutation.order()[j as usize] as usize >= positives);
        // At first the positive columns of each supernode are counted. They go before its negative ones.
        let mut next = vec![[0; 2]; size];
        long_columns.iter().for_each(|&j| next[tops[j as usize] as usize][sign(j)] += 1);
        let (mut order, mut firsts, mut heights) = (vec![0; size], vec![0], Vec::new());
        let (mut leaders, mut groups) = (Vec::with_capacity(size), Vec::new());
        for group in 0..grouping.count() as u32 {
            let first_short = heights.len();
            while let Some(column) = short_columns.next_if(|&j| group_of(j) == group) {
                order[leaders.len()] = column;
                leaders.push(heights.len() as u32);
                firsts.push(leaders.len() as u32);
                heights.push(counts[column as usize]);
            }
            let first_panel = heights.len();
            while let Some(top) = long_tops.next_if(|&j| group_of(j) == group) {
                let (top, start) = (top as usize, leaders.len() as u32);
                let (width, positive) = (widths[top], next[top][0]);
                next[top] = [start, start + positive];
                leaders.resize((start + width) as usize, heights.len() as u32);
                for panel in [0..positive, positive..width].into_iter().flat_map(equal_panels) {
                    firsts.push(start + panel.end);
                    heights.push(width - panel.start + counts[top] - 1);
                }
            }
            let (short, panels) = (first_short..first_panel, first_panel..heights.len());
            groups.push(GroupBlocks { short, panels });
        }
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
        let stages = grouping.stages;
        Ok(Self {
            permutation,
            firsts,
            heights,
            blocks,
            leaders,
            parents,
            groups,
            stages,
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
        let height = |block: usize| self.heights[block] as usize;
        for group in &self.groups {
            for height in group.short.clone().map(height) {
                values += height;
                indices += height * (height + 1) / 2;
            }
            for block in group.panels.clone() {
                values += self.width(block) * height(block).next_multiple_of(LANES);
                indices += height(block);
            }
        }
        (values, indices)
    }

    pub fn width(&self, block: usize) -> usize {
        (self.firsts[block + 1] - self.firsts[block]) as usize
    }
}

/// Cuts `columns` into equal panels, of whole tiles so that their rows line up.
fn equal_panels(columns: Range<u32>) -> impl Iterator<Item = Range<u32>> {
    let (length, end) = ((columns.end - columns.start).max(1), columns.end);
    let step = length.div_ceil(length.div_ceil(WIDEST as u32)).next_multiple_of(LANES as u32);
    columns.step_by(step as usize).map(move |start| start..end.min(start + step))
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
