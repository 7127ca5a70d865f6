//! The dense factorization of one panel, stored as tiles of eight rows.

use super::lanes::{LANES, Lane, Simd};
use super::regularisation::Regulariser;

/// The columns that are finished together: half a tile's rows.
const BLOCK: usize = LANES / 2;

/// Factors a panel, or its first tiles, after all its updates. `regularisers` has one entry a column.
#[inline(always)]
pub(super) fn factor<S: Simd>(simd: S, panel: &mut [Lane], regularisers: &[Regulariser]) {
    let width = regularisers.len();
    for tile in 0..panel.len() / width {
        let (above, own) = panel.split_at_mut(tile * width);
        let own = &mut own[..width];
        divide_tile(simd, own, above);
        let first = tile * LANES;
        if first < width {
            pivot::<S, 0>(simd, own, first, regularisers);
        }
        if first + BLOCK < width {
            pivot::<S, BLOCK>(simd, own, first + BLOCK, regularisers);
        }
    }
}

/// Finishes those columns of `tile` whose pivots are in the finished tiles `above`.
#[inline(always)]
pub(super) fn divide_tile<S: Simd>(simd: S, tile: &mut [Lane], above: &[Lane]) {
    let width = tile.len();
    for (first, pivots) in (0..width).step_by(LANES).zip(above.chunks_exact(width)) {
        divide::<S, 0>(simd, tile, first, pivots);
        if first + BLOCK < width {
            divide::<S, BLOCK>(simd, tile, first + BLOCK, pivots);
        }
    }
}

/// Finishes a block of columns of `tile`, whose pivots are in the tile `pivots` from `LANE` on.
#[inline(always)]
fn divide<S: Simd, const LANE: usize>(simd: S, tile: &mut [Lane], first: usize, pivots: &[Lane]) {
    let mut block = reduced::<S, LANE>(simd, tile, first, pivots);
    for j in 0..BLOCK {
        if let (Some(lane), Some(pivots)) = (tile.get_mut(first + j), pivots.get(first + j)) {
            let column = simd.mul(block[j], simd.splat(pivots[LANE + j]));
            *lane = simd.lane(column);
            for later in j + 1..BLOCK {
                block[later] = simd.mul_sub(column, simd.splat(pivots[LANE + later]), block[later]);
            }
        }
    }
}

/// Finishes a block of columns of the `tile` that holds their pivots, from `LANE` on.
#[inline(always)]
fn pivot<S: Simd, const LANE: usize>(
    simd: S,
    tile: &mut [Lane],
    first: usize,
    regularisers: &[Regulariser],
) {
    let mut block = reduced::<S, LANE>(simd, tile, first, tile);
    for j in 0..BLOCK {
        if let Some(lane) = tile.get_mut(first + j) {
            let scale = regularisers[first + j].reciprocal_root(simd.lane(block[j])[LANE + j]);
            let column = simd.mul(block[j], simd.splat(scale));
            *lane = simd.lane(column);
            for later in j + 1..BLOCK {
                block[later] = simd.mul_sub(column, simd.splat(lane[LANE + later]), block[later]);
            }
            lane[..LANE + j].fill(0.0);
            lane[LANE + j] = scale;
        }
    }
}

/// A block of columns of `tile`, minus the updates from the columns before `first`.
#[inline(always)]
fn reduced<S: Simd, const LANE: usize>(
    simd: S,
    tile: &[Lane],
    first: usize,
    pivots: &[Lane],
) -> [S::Vector; BLOCK] {
    let mut block = [simd.splat(0.0); BLOCK];
    for (j, sum) in block.iter_mut().enumerate() {
        *sum = simd.load(&tile[(first + j).min(tile.len() - 1)]);
    }
    for (down, across) in tile[..first].iter().zip(pivots) {
        let down = simd.load(down);
        for (j, sum) in block.iter_mut().enumerate() {
            *sum = simd.mul_sub(down, simd.splat(across[LANE + j]), *sum);
        }
    }
    block
}
