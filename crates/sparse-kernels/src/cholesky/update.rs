//! The supernodal update: a source panel times the transpose of some of its own rows, scattered
//! into the target panel.
//!
//! Nearly all the time of a large factorization is spent here. Bounds are checked once for each
//! tile, since a narrow source does little else than scatter its entries.
#![allow(unsafe_code)]

use std::ops::Range;

use super::lanes::{LANES, Lane, Simd};
use crate::prefetch::prefetch;
use crate::tuning::{PREFETCH_WIDTH, WIDEST};

/// The columns of one product: with eight rows, twelve AVX2 registers of sums.
const COLUMNS: usize = 6;

/// The offsets of a target column in the target, and of the matching row in the source.
#[derive(Clone, Copy, Default)]
pub(super) struct Column {
    in_target: usize,
    in_source: usize,
}

pub(super) struct Update<'a> {
    pub source: &'a [Lane],
    pub width: usize,
    /// The source's rows, with their padding.
    pub rows: &'a [u32],
    /// The indices of those that are columns of the target.
    pub inside: Range<usize>,
    /// The indices of those that are updated. They start no earlier than `inside`.
    pub down: Range<usize>,
    pub sign: f64,
    pub first_column: usize,
    /// For each row of the matrix, the offset of its entry in the target's first column.
    pub offsets: &'a [u32],
    /// The offset at which the slice of the target starts that holds those rows.
    pub shift: u32,
}

/// Where the rows of a source tile lie in the target.
#[derive(Clone, Copy, Default)]
struct Places {
    offsets: [u32; LANES],
    signs: Lane,
    /// Whether the offsets are consecutive, so that one vector store serves.
    is_contiguous: bool,
}

impl Update<'_> {
    #[inline(always)]
    pub fn apply<S: Simd>(&self, simd: S, scratch: &mut [Column; WIDEST], target: &mut [f64]) {
        let (width, tiles) = (self.width, self.rows.len() / LANES);
        assert!(self.source.len() == tiles * width && self.inside.end <= tiles * LANES);
        let (columns, mut reach) = (&mut scratch[..self.inside.len()], 0);
        for (column, index) in columns.iter_mut().zip(self.inside.clone()) {
            let in_target = (self.rows[index] as usize - self.first_column) * LANES;
            *column =
                Column { in_target, in_source: index / LANES * LANES * width + index % LANES };
            reach = reach.max(in_target);
        }
        assert!(reach < target.len());
        let (mut tile, tiles) = (self.down.start / LANES, self.down.end.div_ceil(LANES));
        while S::MANY_REGISTERS && tile + 3 <= tiles {
            self.apply_tiles::<S, 3>(simd, tile, columns, reach, target);
            tile += 3;
        }
        for tile in tile..tiles {
            self.apply_tiles::<S, 1>(simd, tile, columns, reach, target);
        }
    }

    #[inline(always)]
    fn places(&self, tile: usize) -> Places {
        let (top, rows) = (tile * LANES, &self.rows.as_chunks::<LANES>().0[tile]);
        let mut places = Places { signs: [self.sign; LANES], ..Places::default() };
        for (offset, &row) in places.offsets.iter_mut().zip(rows) {
            *offset = self.offsets[row as usize].wrapping_sub(self.shift);
        }
        if top < self.down.start || top + LANES > self.down.end {
            // Rows outside the target add zero to a tile that is touched anyway.
            let first = self.down.start.saturating_sub(top);
            let touched = places.offsets[first] & !(LANES as u32 - 1);
            for lane in 0..LANES {
                let used = (lane >= first) & (top + lane < self.down.end);
                places.offsets[lane] =
                    if used { places.offsets[lane] } else { touched + lane as u32 };
                places.signs[lane] = if used { self.sign } else { 0.0 };
            }
        }
        let steps = (0..).zip(places.offsets).map(|(lane, at)| at ^ (places.offsets[0] + lane));
        places.is_contiguous = steps.fold(0, |all, step| all | step) == 0;
        places
    }

    /// Updates `M` tiles of rows. No column starts beyond `reach`.
    #[inline(always)]
    fn apply_tiles<S: Simd, const M: usize>(
        &self,
        simd: S,
        tile: usize,
        columns: &[Column],
        reach: usize,
        target: &mut [f64],
    ) {
        let mut places = [Places::default(); M];
        for (i, places) in places.iter_mut().enumerate() {
            *places = self.places(tile + i);
            let last = places.offsets.iter().fold(0, |last, &offset| last.max(offset));
            assert!(reach + (last as usize) < target.len());
        }
        let tiles = &self.source[tile * self.width..][..M * self.width];
        let mut ahead = tiles.as_ptr_range().end;
        let mut left = &columns[..columns.len().min((tile + M) * LANES - self.inside.start)];
        while !left.is_empty() {
            if self.width >= PREFETCH_WIDTH {
                for _ in 0..M * COLUMNS {
                    prefetch(ahead);
                    ahead = ahead.wrapping_add(1);
                }
            }
            // SAFETY: `apply` checked that each column's row is in the source, and the loop
            // above that each place of each column is in the target.
            let done = unsafe {
                match left.len() {
                    1 => self.add::<S, M, 1>(simd, tiles, left, &places, target),
                    2 => self.add::<S, M, 2>(simd, tiles, left, &places, target),
                    3 => self.add::<S, M, 3>(simd, tiles, left, &places, target),
                    4 | 7 | 8 => self.add::<S, M, 4>(simd, tiles, left, &places, target),
                    5 => self.add::<S, M, 5>(simd, tiles, left, &places, target),
                    _ => self.add::<S, M, COLUMNS>(simd, tiles, left, &places, target),
                }
            };
            left = &left[done..];
        }
    }

    /// Updates `M` tiles of rows in the first `N` of `columns`, and returns `N`.
    ///
    /// # Safety
    /// `tiles` holds `M` tiles, each column's `in_source` is in the first column of a tile of the
    /// source, and its `in_target` plus any offset of `places` is in `target`.
    #[inline(always)]
    unsafe fn add<S: Simd, const M: usize, const N: usize>(
        &self,
        simd: S,
        tiles: &[Lane],
        columns: &[Column],
        places: &[Places; M],
        target: &mut [f64],
    ) -> usize {
        let (columns, source) = (&columns[..N], self.source.as_flattened());
        if self.width >= PREFETCH_WIDTH {
            for column in columns {
                for places in places {
                    let start = target.as_ptr().wrapping_add(column.in_target);
                    prefetch(start.wrapping_add(places.offsets[0] as usize));
                    prefetch(start.wrapping_add(places.offsets[LANES - 1] as usize));
                }
            }
        }
        let mut sums = [[simd.splat(0.0); M]; N];
        for k in 0..self.width {
            let mut down = [simd.splat(0.0); M];
            for (i, down) in down.iter_mut().enumerate() {
                // SAFETY: guaranteed by the caller.
                *down = simd.load(unsafe { tiles.get_unchecked(i * self.width + k) });
            }
            for (sums, column) in sums.iter_mut().zip(columns) {
                // SAFETY: guaranteed by the caller.
                let factor =
                    simd.splat(unsafe { *source.get_unchecked(column.in_source + k * LANES) });
                for i in 0..M {
                    sums[i] = simd.mul_add(down[i], factor, sums[i]);
                }
            }
        }
        let target = target.as_mut_ptr();
        for (i, places) in places.iter().enumerate() {
            let signs = simd.load(&places.signs);
            if places.is_contiguous {
                for (sums, column) in sums.iter().zip(columns) {
                    let at = column.in_target + places.offsets[0] as usize;
                    // SAFETY: these are the eight places, which the caller guarantees.
                    let lane = unsafe { &mut *target.add(at).cast::<Lane>() };
                    *lane = simd.lane(simd.mul_add(signs, sums[i], simd.load(lane)));
                }
            } else {
                let (mut changes, offsets) = ([[0.0; LANES]; N], places.offsets);
                for (changes, sums) in changes.iter_mut().zip(&sums) {
                    *changes = simd.lane(simd.mul(signs, sums[i]));
                }
                // Reading single numbers back from memory is faster than from registers.
                for (changes, column) in std::hint::black_box(&changes).iter().zip(columns) {
                    for (offset, change) in offsets.into_iter().zip(changes) {
                        // SAFETY: guaranteed by the caller.
                        unsafe { *target.add(column.in_target).add(offset as usize) += change };
                    }
                }
            }
        }
        N
    }
}

#[cfg(test)]
mod tests {
    use super::super::lanes::Portable;
    use super::*;

    #[test]
    fn every_tiling_subtracts_the_same_product() {
        const COLUMNS: usize = 30;
        let place = |width, row, column| row / LANES * LANES * width + column * LANES + row % LANES;
        let mut random = fastrand::Rng::with_seed(1);
        for (width, height) in [(1, 9), (3, 41), (20, 70), (5, 80)] {
            let mut rows = random.choose_multiple(0..80, height);
            rows.sort_unstable();
            let inside = 1..rows.partition_point(|&row| (row as usize) < COLUMNS).max(1);
            rows.resize(height.next_multiple_of(LANES), 80);
            let values: Vec<f64> = (0..rows.len() * width).map(|_| random.i8(..).into()).collect();
            let offsets: Vec<u32> = (0..=80).map(|row| place(COLUMNS, row, 0) as u32).collect();
            let (source, offsets) = (values.as_chunks().0, &offsets[..]);
            let (rows, sign, first_column) = (&rows[..], -1.0, 0);
            let (down, shift) = (inside.start..height, 0);
            let update =
                Update { source, width, rows, inside, down, sign, first_column, offsets, shift };
            let mut found = [vec![0.0; 80 * COLUMNS], vec![0.0; 80 * COLUMNS]];
            update.apply(Portable::<false>, &mut [Column::default(); WIDEST], &mut found[0]);
            update.apply(Portable::<true>, &mut [Column::default(); WIDEST], &mut found[1]);
            for (j, i) in update.inside.flat_map(|j| (j..height).map(move |i| (j, i))) {
                let term = |k| values[place(width, i, k)] * values[place(width, j, k)];
                let at = place(COLUMNS, rows[i] as usize, rows[j] as usize);
                assert_eq!([found[0][at], found[1][at]], [-(0..width).map(term).sum::<f64>(); 2]);
            }
        }
    }
}
