//! Triangular solves with the factor. Vectors have one spare entry, for the padding of tiles.

use super::lanes::{Kernel, LANES, Lane, Simd};
use super::layout::Layout;
use super::supernodes::WIDEST;

/// x ← L⁻¹x.
pub(super) struct Forward<'a> {
    pub layout: &'a Layout,
    pub values: &'a [f64],
    pub x: &'a mut [f64],
}

impl Kernel for Forward<'_> {
    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self { layout, values, x } = self;
        for (column, ends) in layout.short_starts.windows(2).enumerate() {
            let below = ends[0] as usize + 1..ends[1] as usize;
            let solved = x[column] * values[ends[0] as usize];
            x[column] = solved;
            for (&row, value) in layout.rows[below.clone()].iter().zip(&values[below]) {
                x[row as usize] -= value * solved;
            }
        }
        for panel in &layout.panels {
            let (rows, width) = (layout.rows_of(panel), panel.width);
            let tiles = values[panel.value_range()].as_chunks::<LANES>().0.chunks_exact(width);
            let first = rows[0] as usize;
            for (index, (tile, rows)) in tiles.zip(rows.as_chunks::<LANES>().0).enumerate() {
                let done = width.min(index * LANES);
                let mut sums = combine(simd, &tile[..done], &x[first..first + done]);
                let own = LANES.min(width - done);
                for (j, lane) in tile[done..done + own].iter().enumerate() {
                    let solved = (x[first + done + j] - simd.lane(sums)[j]) * lane[j];
                    x[first + done + j] = solved;
                    sums = simd.mul_add(simd.load(lane), simd.splat(solved), sums);
                }
                for (&row, sum) in rows.iter().zip(simd.lane(sums)).skip(own) {
                    x[row as usize] -= sum;
                }
            }
        }
    }
}

/// Σₖ tile[k]·x[k].
#[inline(always)]
fn combine<S: Simd>(simd: S, tile: &[Lane], x: &[f64]) -> S::Vector {
    let ((tile, last_lanes), (x, last_x)) = (tile.as_chunks::<4>(), x.as_chunks::<4>());
    let mut sums = [simd.splat(0.0); 4];
    if !tile.is_empty() {
        for (lanes, x) in tile.iter().zip(x) {
            for k in 0..4 {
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
    pub layout: &'a Layout,
    pub values: &'a [f64],
    pub x: &'a mut [f64],
}

impl Kernel for Backward<'_> {
    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self { layout, values, x } = self;
        let mut sums = [simd.splat(0.0); WIDEST];
        for panel in layout.panels.iter().rev() {
            let (rows, width) = (layout.rows_of(panel), panel.width);
            let tiles = values[panel.value_range()].as_chunks::<LANES>().0;
            let (first, sums) = (rows[0] as usize, &mut sums[..width]);
            sums.fill(simd.splat(0.0));
            for (index, rows) in rows.as_chunks::<LANES>().0.iter().enumerate().rev() {
                let tile = &tiles[index * width..][..width];
                let open = width.min(index * LANES);
                let mut known = [0.0; LANES];
                for (known, &row) in known.iter_mut().zip(rows) {
                    *known = x[row as usize];
                }
                for j in (0..LANES.min(width - open)).rev() {
                    let (lane, s) = (&tile[open + j], simd.lane(sums[open + j]));
                    let below = ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]));
                    let mut rest = known[j] - below;
                    for i in (j + 1..LANES).rev() {
                        rest -= lane[i] * known[i];
                    }
                    known[j] = rest * lane[j];
                    x[first + open + j] = known[j];
                }
                let known = simd.load(&known);
                for (sum, lane) in sums[..open].iter_mut().zip(tile) {
                    *sum = simd.mul_add(simd.load(lane), known, *sum);
                }
            }
        }
        for (column, ends) in layout.short_starts.windows(2).enumerate().rev() {
            let below = ends[0] as usize + 1..ends[1] as usize;
            let mut rest = x[column];
            for (&row, value) in layout.rows[below.clone()].iter().zip(&values[below]) {
                rest -= value * x[row as usize];
            }
            x[column] = rest * values[ends[0] as usize];
        }
    }
}
