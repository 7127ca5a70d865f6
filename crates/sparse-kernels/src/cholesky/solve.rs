//! Triangular solves, stage by stage.
//!
//! Each group works in a short vector of its own, by its local rows. Going forward, it first takes what earlier
//! groups have summed in their boundaries. Going backward, it first fills its boundary from later ones.

use std::ops::Range;

use super::lanes::{LANES, dispatch};
use super::layout::{Group, Layout};
use super::substitution::{Backward, Forward, tasks};
use crate::parallel::{each, in_chunks, split_mut};

/// The part `rows` of the boundary of the group `from`, which are columns of the group `to`.
#[derive(Clone, Debug)]
struct Border {
    from: usize,
    to: usize,
    rows: Range<usize>,
}

#[derive(Clone, Debug, Default)]
struct Neighbours {
    earlier: Vec<Border>,
    later: Vec<Border>,
    /// The local numbers of the group's negative pivots.
    negatives: Vec<u32>,
}

#[derive(Clone, Debug)]
pub(super) struct Solver {
    groups: Vec<Neighbours>,
    /// The vectors of all the groups.
    work: Vec<f64>,
    /// Where each row of the matrix is in `work`.
    places: Vec<u32>,
}

/// The length of a group's vector, up to a whole cache line.
fn length(group: &Group) -> usize {
    (group.size() + 1).next_multiple_of(LANES)
}

impl Solver {
    pub fn new(layout: &Layout) -> Self {
        let mut groups = vec![Neighbours::default(); layout.groups.len()];
        let (mut places, mut start) = (vec![0; layout.size()], 0);
        for (from, group) in layout.groups.iter().enumerate() {
            let mut done = 0;
            while let Some(&row) = group.boundary.get(done) {
                let to = layout.group_of(row);
                let limit = layout.groups[to].columns.end as u32;
                let end = group.boundary.partition_point(|&row| row < limit);
                let border = Border { from, to, rows: std::mem::replace(&mut done, end)..end };
                groups[to].earlier.push(border.clone());
                groups[from].later.push(border);
            }
            for (local, &row) in
                (0..).zip(&layout.supernodes.permutation.order()[group.columns.clone()])
            {
                places[row as usize] = start as u32 + local;
                if row as usize >= layout.supernodes.positives {
                    groups[from].negatives.push(local);
                }
            }
            start += length(group);
        }
        Self { groups, work: vec![0.0; start], places }
    }

    /// Solves with L, for the right-hand side that has these entries by position. `values` are by group.
    pub fn forward(
        &mut self,
        layout: &Layout,
        values: &[&mut [f64]],
        rhs: impl Fn(usize) -> f64 + Sync,
    ) {
        let mut vectors = split_mut(&mut self.work, layout.groups.iter().map(length));
        for stage in &layout.supernodes.stages {
            let (earlier, own) = vectors[..stage.end].split_at_mut(stage.start);
            each(own, |offset, x| {
                let index = stage.start + offset;
                let group = &layout.groups[index];
                let (own, boundary) = x.split_at_mut(group.columns.len());
                own.iter_mut().zip(group.columns.clone()).for_each(|(x, at)| *x = rhs(at));
                boundary.fill(0.0);
                for border in &self.groups[index].earlier {
                    let from = &layout.groups[border.from];
                    let sums = &earlier[border.from][from.columns.len() + border.rows.start..];
                    for (&row, sum) in from.boundary[border.rows.clone()].iter().zip(sums) {
                        own[row as usize - group.columns.start] += sum;
                    }
                }
                dispatch(Forward {
                    group,
                    panels: layout.panels_of(group),
                    values: values[index],
                    x,
                });
            });
        }
    }

    /// Gives `visit` each group's part of that solution, with its positions.
    pub fn own_parts(&mut self, layout: &Layout, mut visit: impl FnMut(Range<usize>, &mut [f64])) {
        let vectors = split_mut(&mut self.work, layout.groups.iter().map(length));
        for (group, x) in layout.groups.iter().zip(vectors) {
            visit(group.columns.clone(), &mut x[..group.columns.len()]);
        }
    }

    /// Goes on with the signs of the pivots and with Lᵀ. `out` goes by the rows of the matrix.
    pub fn backward(&mut self, layout: &Layout, values: &[&mut [f64]], out: &mut [f64]) {
        let mut vectors = split_mut(&mut self.work, layout.groups.iter().map(length));
        for stage in layout.supernodes.stages.iter().rev() {
            let (own, later) = vectors[stage.start..].split_at_mut(stage.len());
            each(own, |offset, x| {
                let index = stage.start + offset;
                let (group, neighbours) = (&layout.groups[index], &self.groups[index]);
                neighbours.negatives.iter().for_each(|&at| x[at as usize] = -x[at as usize]);
                for border in &neighbours.later {
                    let (known, first) =
                        (&later[border.to - stage.end], layout.groups[border.to].columns.start);
                    let copies = &mut x[group.columns.len() + border.rows.start..];
                    for (copy, &row) in copies.iter_mut().zip(&group.boundary[border.rows.clone()])
                    {
                        *copy = known[row as usize - first];
                    }
                }
                x[group.size()] = 0.0;
                dispatch(Backward {
                    group,
                    panels: layout.panels_of(group),
                    values: values[index],
                    x,
                });
            });
        }
        in_chunks(out, |first, out| {
            out.iter_mut()
                .zip(&self.places[first..])
                .for_each(|(out, &at)| *out = self.work[at as usize]);
        });
    }

    /// The cycles of both sweeps over a group's entries, with its large panels shared among `threads`.
    pub fn path(layout: &Layout, group: &Group, threads: usize) -> f64 {
        let mut cycles = 4.0 * group.local_rows.len() as f64 + group.values as f64;
        for panel in layout.panels_of(group) {
            let below = (panel.width * (panel.height - panel.width)) as f64;
            cycles -= below - below / tasks(panel).clamp(1, threads) as f64;
        }
        cycles
    }
}
