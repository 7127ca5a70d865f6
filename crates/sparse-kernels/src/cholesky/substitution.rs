//! Forward and back substitution with a group of the factor's columns. Vectors go by the group's local
//! rows, and have one spare entry for the padding of tiles.
//!
//! The rows below the diagonal block of a large panel are split into parallel tasks, in a way that
//! does not depend on the number of threads.

use rayon::prelude::*;

use super::cliques::with_length;
use super::lanes::{Kernel, LANES, Lane, Simd, dispatch};
use super::layout::{Group, Panel};
use crate::prefetch::prefetch;
use crate::tuning::{PREFETCH_DISTANCE, SOLVE_TASK, WIDEST};

/// The parallel tasks that a panel is worth: an even number, or none.
pub(super) fn tasks(panel: &Panel) -> usize {
    (panel.value_range().len() / (LANES * SOLVE_TASK)) & !1
}

/// The tiles and rows of a panel: `near` for the calling thread, and `far` for parallel tasks.
struct Parts<'a> {
    near: (&'a [Lane], &'a [[u32; LANES]]),
    far: (&'a [Lane], &'a [[u32; LANES]]),
    /// The tiles in one such task.
    slice: usize,
}

impl<'a> Parts<'a> {
    #[inline(always)]
    fn of(group: &'a Group, values: &'a [f64], panel: &Panel) -> Self {
        let (lanes, rows) =
            (values[panel.value_range()].as_chunks().0, group.rows_of(panel).as_chunks().0);
        let (mut near, mut slice) = (rows.len(), 1);
        if tasks(panel) > 0 {
            near = panel.width.div_ceil(LANES);
            slice = (rows.len() - near).div_ceil(tasks(panel));
        }
        let (lanes, rows) = (lanes.split_at(near * panel.width), rows.split_at(near));
        Self { near: (lanes.0, rows.0), far: (lanes.1, rows.1), slice }
    }
}

/// x ← L⁻¹x.
pub(super) struct Forward<'a> {
    pub group: &'a Group,
    pub panels: &'a [Panel],
    pub values: &'a [f64],
    pub x: &'a mut [f64],
}

impl Kernel for Forward<'_> {
    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self { group, panels, values, x } = self;
        for run in &group.short_runs {
            with_length!(run.below, |below| {
                for (column, rows, values) in run.columns(below, &group.local_rows, values) {
                    let solved = x[column] * values[0];
                    x[column] = solved;
                    for (&row, value) in rows[1..].iter().zip(&values[1..]) {
                        x[row as usize] -= value * solved;
                    }
                }
            });
        }
        let mut far_sums = Vec::new();
        for panel in panels {
            let (Parts { near, far, slice }, width) =
                (Parts::of(group, values, panel), panel.width);
            let first = near.1[0][0] as usize;
            let (pivot_rows, later_rows) = near.1.split_at(width.div_ceil(LANES));
            let mut tiles = near.0.chunks_exact(width);
            for ((index, rows), tile) in pivot_rows.iter().enumerate().zip(&mut tiles) {
                let done = index * LANES;
                let sums = combine(simd, &tile[..done], &x[first..first + done]);
                let own = LANES.min(width - done);
                let mut rest = [0.0; LANES];
                for ((rest, &row), sum) in rest.iter_mut().zip(rows).zip(simd.lane(sums)) {
                    *rest = x[row as usize] - sum;
                }
                for j in 0..LANES {
                    if j < own {
                        let lane = &tile[done + j];
                        rest[j] *= lane[j];
                        for later in j + 1..LANES {
                            rest[later] -= lane[later] * rest[j];
                        }
                    }
                }
                rows.iter().zip(rest).for_each(|(&row, rest)| x[row as usize] = rest);
            }
            for (rows, tile) in later_rows.iter().zip(tiles) {
                let sums = simd.lane(combine(simd, tile, &x[first..first + width]));
                rows.iter().zip(sums).for_each(|(&row, sum)| x[row as usize] -= sum);
            }
            if !far.1.is_empty() {
                far_sums.resize(far.1.len(), [0.0; LANES]);
                let solved = &x[first..first + width];
                let slices = far.0.par_chunks(slice * width).zip(far_sums.par_chunks_mut(slice));
                slices.for_each(|(tiles, sums)| dispatch(Product { tiles, solved, sums }));
                for (&row, sum) in far.1.as_flattened().iter().zip(far_sums.as_flattened()) {
                    x[row as usize] -= sum;
                }
            }
        }
    }
}

/// sums = tiles·solved.
struct Product<'a> {
    tiles: &'a [Lane],
    solved: &'a [f64],
    sums: &'a mut [Lane],
}

impl Kernel for Product<'_> {
    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        for (sum, tile) in self.sums.iter_mut().zip(self.tiles.chunks_exact(self.solved.len())) {
            *sum = simd.lane(combine(simd, tile, self.solved));
        }
    }
}

/// `Σₖ tile[k]·x[k]`.
#[inline(always)]
fn combine<S: Simd>(simd: S, tile: &[Lane], x: &[f64]) -> S::Vector {
    let ((tile, last_lanes), (x, last_x)) = (tile.as_chunks::<4>(), x.as_chunks::<4>());
    let mut sums = [simd.splat(0.0); 4];
    if !tile.is_empty() {
        for (lanes, x) in tile.iter().zip(x) {
            for k in 0..4 {
                prefetch(lanes.as_ptr().wrapping_add(PREFETCH_DISTANCE + k));
                sums[k] = simd.mul_add(simd.load(&lanes[k]), simd.splat(x[k]), sums[k]);
            }
        }
        let one = simd.splat(1.0);
        let halves = (simd.mul_add(sums[0], one, sums[1]), simd.mul_add(sums[2], one, sums[3]));
        sums[0] = simd.mul_add(halves.0, one, halves.1);
    }
    for (lane, &x) in last_lanes.iter().zip(last_x) {
        sums[0] = simd.mul_add(simd.load(lane), simd.splat(x), sums[0]);
    }
    sums[0]
}

/// x ← L⁻ᵀx.
pub(super) struct Backward<'a> {
    pub group: &'a Group,
    pub panels: &'a [Panel],
    pub values: &'a [f64],
    pub x: &'a mut [f64],
}

impl Kernel for Backward<'_> {
    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self { group, panels, values, x } = self;
        let (mut sums, mut far_sums) = ([simd.splat(0.0); WIDEST], Vec::new());
        for panel in panels.iter().rev() {
            let (Parts { near, far, slice }, width) =
                (Parts::of(group, values, panel), panel.width);
            let first = near.1[0][0] as usize;
            if !far.1.is_empty() {
                far_sums.resize(far.1.len().div_ceil(slice), [0.0; WIDEST]);
                let slices = far.0.par_chunks(slice * width).zip(far.1.par_chunks(slice));
                slices.zip(&mut far_sums).for_each(|((tiles, rows), sums)| {
                    dispatch(TransposedProduct { tiles, rows, x, sums: &mut sums[..width] });
                });
                for sums in &far_sums {
                    x[first..first + width].iter_mut().zip(sums).for_each(|(x, sum)| *x -= sum);
                }
            }
            let (sums, pivot_tiles) = (&mut sums[..width], width.div_ceil(LANES));
            accumulate(simd, &near.0[pivot_tiles * width..], &near.1[pivot_tiles..], x, sums);
            for (index, rows) in near.1[..pivot_tiles].iter().enumerate().rev() {
                let (tile, open) = (&near.0[index * width..][..width], index * LANES);
                let mut known = gather(rows, x);
                for j in (0..LANES).rev() {
                    if let (Some(lane), Some(&sum)) = (tile.get(open + j), sums.get(open + j)) {
                        let mut rest = known[j] - total(simd.lane(sum));
                        for i in (j + 1..LANES).rev() {
                            rest -= lane[i] * known[i];
                        }
                        known[j] = rest * lane[j];
                        x[first + open + j] = known[j];
                    }
                }
                let known = simd.load(&known);
                for (sum, lane) in sums[..open].iter_mut().zip(tile) {
                    *sum = simd.mul_add(simd.load(lane), known, *sum);
                }
            }
        }
        for run in group.short_runs.iter().rev() {
            with_length!(run.below, |below| {
                for (column, rows, values) in run.columns(below, &group.local_rows, values).rev() {
                    let mut rest = x[column];
                    for (&row, value) in rows[1..].iter().zip(&values[1..]) {
                        rest -= value * x[row as usize];
                    }
                    x[column] = rest * values[0];
                }
            });
        }
    }
}

/// `sums = tilesᵀ·x[rows]`.
struct TransposedProduct<'a> {
    tiles: &'a [Lane],
    rows: &'a [[u32; LANES]],
    x: &'a [f64],
    sums: &'a mut [f64],
}

impl Kernel for TransposedProduct<'_> {
    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let mut sums = [simd.splat(0.0); WIDEST];
        accumulate(simd, self.tiles, self.rows, self.x, &mut sums[..self.sums.len()]);
        for (out, sum) in self.sums.iter_mut().zip(sums) {
            *out = total(simd.lane(sum));
        }
    }
}

/// Sets `sums` to vectors whose lanes add up to `tilesᵀ·x[rows]`.
#[inline(always)]
fn accumulate<S: Simd>(
    simd: S,
    tiles: &[Lane],
    rows: &[[u32; LANES]],
    x: &[f64],
    sums: &mut [S::Vector],
) {
    sums.fill(simd.splat(0.0));
    for (tile, rows) in tiles.chunks_exact(sums.len()).zip(rows) {
        let known = simd.load(&gather(rows, x));
        for (sum, lane) in sums.iter_mut().zip(tile) {
            prefetch(std::ptr::from_ref(lane).wrapping_add(PREFETCH_DISTANCE));
            *sum = simd.mul_add(simd.load(lane), known, *sum);
        }
    }
}

#[inline(always)]
fn gather(rows: &[u32; LANES], x: &[f64]) -> Lane {
    let mut lane = [0.0; LANES];
    lane.iter_mut().zip(rows).for_each(|(value, &row)| *value = x[row as usize]);
    lane
}

#[inline(always)]
fn total(s: Lane) -> f64 {
    ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]))
}
