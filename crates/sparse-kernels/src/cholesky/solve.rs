//! Triangular solves, with the subtrees of a large factor divided among threads.
//!
//! Each group of subtrees works in a vector of its own. The groups depend on the factor alone, and
//! are merged in order, so the threads do not change the result.

use rayon::prelude::*;

use super::lanes::dispatch;
use super::layout::Layout;
use super::substitution::{Backward, Forward, Group};

#[derive(Clone, Debug)]
pub(super) struct Solver {
    /// The columns above the grouped subtrees. In a small factor that is every column.
    top: Group,
    subtrees: Vec<(Group, Vec<f64>)>,
}

impl Solver {
    pub fn new(layout: &Layout) -> Self {
        let supernodes = &layout.supernodes;
        let mut groups = vec![Group::default(); supernodes.group_count + 1];
        for run in &layout.short_runs {
            let group = &mut groups[usize::from(supernodes.groups[run.first])];
            group.short_runs.push(*run);
            group.add_columns(run.first, run.count);
        }
        for panel in &layout.panels {
            let first = layout.rows[panel.rows] as usize;
            let group = &mut groups[usize::from(supernodes.groups[first])];
            group.panels.push(*panel);
            group.add_columns(first, panel.width);
        }
        let top = groups.pop().unwrap_or_default();
        let with_vector = |group| (group, vec![0.0; layout.size() + 1]);
        Self { top, subtrees: groups.into_iter().map(with_vector).collect() }
    }

    /// x ← L⁻¹x. The vector has one spare entry, for the padding of tiles.
    pub fn forward(&mut self, layout: &Layout, values: &[f64], x: &mut [f64]) {
        let Self { top, subtrees } = self;
        if !subtrees.is_empty() {
            subtrees.par_iter_mut().for_each(|(group, own)| {
                group.copy(x, own);
                top.columns.iter().for_each(|above| own[above.clone()].fill(0.0));
                dispatch(Forward { layout, group, values, x: own });
            });
        }
        for (group, own) in &*subtrees {
            group.copy(own, x);
            top.columns.iter().cloned().flatten().for_each(|above| x[above] += own[above]);
        }
        dispatch(Forward { layout, group: top, values, x });
    }

    /// x ← L⁻ᵀx, with the same spare entry.
    pub fn backward(&mut self, layout: &Layout, values: &[f64], x: &mut [f64]) {
        let Self { top, subtrees } = self;
        x[layout.size()] = 0.0;
        dispatch(Backward { layout, group: top, values, x });
        if !subtrees.is_empty() {
            subtrees.par_iter_mut().for_each(|(group, own)| {
                group.copy(x, own);
                top.copy(x, own);
                own[layout.size()] = 0.0;
                dispatch(Backward { layout, group, values, x: own });
            });
        }
        subtrees.iter().for_each(|(group, own)| group.copy(own, x));
    }
}
