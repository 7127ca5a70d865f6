//! Triangular solves, with the subtrees of a large factor shared among threads.
//!
//! Each share of the subtrees works in a vector of its own. The shares depend on the factor alone,
//! and are merged in order, so the threads do not change the result.

use rayon::prelude::*;

use super::lanes::dispatch;
use super::layout::Layout;
use super::substitution::{Backward, Forward, Share};

#[derive(Clone, Debug)]
pub(super) struct Solver {
    /// The columns above the shared subtrees: all of a small factor.
    top: Share,
    subtrees: Vec<(Share, Vec<f64>)>,
}

impl Solver {
    pub fn new(layout: &Layout) -> Self {
        let supernodes = &layout.supernodes;
        let mut shares = vec![Share::default(); supernodes.share_count + 1];
        for run in &layout.short_runs {
            let share = &mut shares[usize::from(supernodes.shares[run.first])];
            share.short_runs.push(*run);
            share.add_columns(run.first, run.count);
        }
        for panel in &layout.panels {
            let first = layout.rows[panel.rows] as usize;
            let share = &mut shares[usize::from(supernodes.shares[first])];
            share.panels.push(*panel);
            share.add_columns(first, panel.width);
        }
        let top = shares.pop().unwrap_or_default();
        let with_vector = |share| (share, vec![0.0; layout.size() + 1]);
        Self { top, subtrees: shares.into_iter().map(with_vector).collect() }
    }

    /// x ← L⁻¹x. The vector has one spare entry, for the padding of tiles.
    pub fn forward(&mut self, layout: &Layout, values: &[f64], x: &mut [f64]) {
        let Self { top, subtrees } = self;
        if !subtrees.is_empty() {
            subtrees.par_iter_mut().for_each(|(share, own)| {
                share.copy(x, own);
                top.columns.iter().for_each(|above| own[above.clone()].fill(0.0));
                dispatch(Forward { layout, share, values, x: own });
            });
        }
        for (share, own) in &*subtrees {
            share.copy(own, x);
            top.columns.iter().cloned().flatten().for_each(|above| x[above] += own[above]);
        }
        dispatch(Forward { layout, share: top, values, x });
    }

    /// x ← L⁻ᵀx, with the same spare entry.
    pub fn backward(&mut self, layout: &Layout, values: &[f64], x: &mut [f64]) {
        let Self { top, subtrees } = self;
        x[layout.size()] = 0.0;
        dispatch(Backward { layout, share: top, values, x });
        if !subtrees.is_empty() {
            subtrees.par_iter_mut().for_each(|(share, own)| {
                share.copy(x, own);
                top.copy(x, own);
                own[layout.size()] = 0.0;
                dispatch(Backward { layout, share, values, x: own });
            });
        }
        subtrees.iter().for_each(|(share, own)| share.copy(own, x));
    }
}
