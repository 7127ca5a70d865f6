//! The dense kernels of the factorization, on panels stored as tiles of eight rows.

use super::lanes::{LANES, Lane, Simd};
use super::reciprocal_root;

/// Σₖ tiles[i][k]·across[k][lane + j] for `M` tiles and `N` of the rows of `across`.
#[inline(always)]
fn product<S: Simd, const M: usize, const N: usize>(
    simd: S,
    tiles: &[Lane],
    width: usize,
    across: &[Lane],
    lane: usize,
) -> [[S::Vector; M]; N] {
    assert!(lane <= LANES - N);
    let mut columns = [across; M];
    for (i, columns) in columns.iter_mut().enumerate() {
        *columns = &tiles[i * width..][..across.len()];
    }
    let mut sums = [[simd.splat(0.0); M]; N];
    for (k, across) in across.iter().enumerate() {
        let mut down = [simd.splat(0.0); M];
        for i in 0..M {
            down[i] = simd.load(&columns[i][k]);
        }
        for (j, sums) in sums.iter_mut().enumerate() {
            let factor = simd.splat(across[lane + j]);
            for i in 0..M {
                sums[i] = simd.mul_add(down[i], factor, sums[i]);
            }
        }
    }
    sums
}

/// The product of a source panel with some of its own rows, added to the panel of those columns.
pub(super) struct Update<'a> {
    pub source: &'a [Lane],
    pub width: usize,
    /// The source's rows, padded.
    pub rows: &'a [u32],
    /// The indices of those that are columns of the target.
    pub inside: std::ops::Range<usize>,
    pub sign: f64,
    pub first_column: usize,
    /// For each row of the target, where its first column stores it.
    pub offsets: &'a [u32],
}

impl Update<'_> {
    #[inline(always)]
    pub fn apply<S: Simd>(&self, simd: S, height: usize, target: &mut [f64]) {
        let (mut tile, tiles) = (self.inside.start / LANES, self.rows.len() / LANES);
        while S::MANY_REGISTERS && tile + 3 <= tiles {
            self.apply_tiles::<S, 3>(simd, tile, height, target);
            tile += 3;
        }
        for tile in tile..tiles {
            self.apply_tiles::<S, 1>(simd, tile, height, target);
        }
    }

    #[inline(always)]
    fn apply_tiles<S: Simd, const M: usize>(
        &self,
        simd: S,
        tile: usize,
        height: usize,
        target: &mut [f64],
    ) {
        let mut places = [Places::default(); M];
        for (i, places) in places.iter_mut().enumerate() {
            let top = (tile + i) * LANES;
            let mut steps = 0;
            for (lane, &row) in self.rows[top..top + LANES].iter().enumerate() {
                // Rows outside the target add zero to its first row.
                let used = top + lane >= self.inside.start && top + lane < height;
                places.offsets[lane] = if used { self.offsets[row as usize] } else { 0 };
                places.signs[lane] = if used { self.sign } else { 0.0 };
                steps += usize::from(places.offsets[lane] == places.offsets[0] + lane as u32);
            }
            places.in_line = steps == LANES;
        }
        let (mut index, end) = (self.inside.start, self.inside.end.min((tile + M) * LANES));
        while index < end {
            index += match (LANES - index % LANES).min(end - index) {
                LANES if S::MANY_REGISTERS => {
                    self.add::<S, M, 8>(simd, tile, index, &places, target)
                }
                4.. => self.add::<S, M, 4>(simd, tile, index, &places, target),
                2.. => self.add::<S, M, 2>(simd, tile, index, &places, target),
                _ => self.add::<S, M, 1>(simd, tile, index, &places, target),
            };
        }
    }

    /// Updates `M` tiles of rows in `N` columns, and returns `N`.
    #[inline(always)]
    fn add<S: Simd, const M: usize, const N: usize>(
        &self,
        simd: S,
        tile: usize,
        index: usize,
        places: &[Places; M],
        target: &mut [f64],
    ) -> usize {
        let across = &self.source[index / LANES * self.width..][..self.width];
        let tiles = &self.source[tile * self.width..];
        let sums = product::<S, M, N>(simd, tiles, self.width, across, index % LANES);
        for (sums, &column) in sums.iter().zip(&self.rows[index..index + N]) {
            let target = &mut target[(column as usize - self.first_column) * LANES..];
            for (&sum, places) in sums.iter().zip(places) {
                let signs = simd.load(&places.signs);
                if places.in_line {
                    let lane = &mut target[places.offsets[0] as usize..].as_chunks_mut().0[0];
                    *lane = simd.lane(simd.mul_add(signs, sum, simd.load(lane)));
                } else {
                    let changes = simd.lane(simd.mul_add(signs, sum, simd.splat(0.0)));
                    for (&offset, change) in places.offsets.iter().zip(changes) {
                        target[offset as usize] += change;
                    }
                }
            }
        }
        N
    }
}

/// Where the rows of a source tile lie in the target.
#[derive(Clone, Copy, Default)]
struct Places {
    offsets: [u32; LANES],
    signs: Lane,
    in_line: bool,
}

/// Factors a panel that has had all its updates. `diagonal` is that of AΘAᵀ in its columns.
#[inline(always)]
pub(super) fn factor<S: Simd>(simd: S, panel: &mut [Lane], diagonal: &[f64]) {
    let width = diagonal.len();
    for tile in 0..panel.len() / width {
        let (above, own) = panel.split_at_mut(tile * width);
        let own = &mut own[..width];
        for (first, pivots) in (0..width).step_by(LANES).zip(above.chunks_exact(width)) {
            let count = LANES.min(width - first);
            let mut block = reduced(simd, own, first, &pivots[..first]);
            for j in 0..LANES {
                if j < count {
                    let pivots = &pivots[first + j];
                    let column = simd.mul_add(block[j], simd.splat(pivots[j]), simd.splat(0.0));
                    own[first + j] = simd.lane(column);
                    for later in j + 1..LANES {
                        block[later] =
                            simd.mul_add(column, simd.splat(-pivots[later]), block[later]);
                    }
                }
            }
        }
        let first = tile * LANES;
        if first < width {
            let mut block = reduced(simd, own, first, &own[..first]);
            for j in 0..LANES.min(width - first) {
                let scale = reciprocal_root(simd.lane(block[j])[j], diagonal[first + j]);
                let column = simd.mul_add(block[j], simd.splat(scale), simd.splat(0.0));
                let lane = &mut own[first + j];
                *lane = simd.lane(column);
                for later in j + 1..LANES {
                    block[later] = simd.mul_add(column, simd.splat(-lane[later]), block[later]);
                }
                lane[..j].fill(0.0);
                lane[j] = scale;
            }
        }
    }
}

/// Eight columns of `tile` from `first` on, less the product of the columns before with `across`.
#[inline(always)]
fn reduced<S: Simd>(simd: S, tile: &[Lane], first: usize, across: &[Lane]) -> [S::Vector; LANES] {
    let sums = product::<S, 1, LANES>(simd, tile, 0, across, 0);
    let mut block = [simd.splat(0.0); LANES];
    for j in 0..LANES {
        if let Some(lane) = tile.get(first + j) {
            block[j] = simd.mul_add(sums[j][0], simd.splat(-1.0), simd.load(lane));
        }
    }
    block
}
