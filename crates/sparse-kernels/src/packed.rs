//! A copy of a matrix laid out for one product: the inner product of each column with a vector.
//!
//! Columns hold a few entries each, so a loop over one ends in a mispredicted branch. Here
//! neighbouring columns are sorted by length, and each run of one length has an unrolled loop.

use crate::parallel::{larger, split};
use crate::tuning::{BLOCK_COLUMNS, BLOCK_ENTRIES, PARALLEL_ENTRIES, TASK_ENTRIES};
use crate::{SparseMatrix, gather};

/// Columns past this length share one loop.
const UNROLLED: usize = 8;

#[derive(Clone, Debug)]
pub(crate) struct Packed {
    rows: usize,
    columns: usize,
    blocks: Vec<Block>,
    /// The columns in packed order, each counted from the first of its block.
    order: Vec<u16>,
    /// The lengths of the columns that are not unrolled.
    lengths: Vec<u32>,
    indices: Vec<u32>,
    values: Vec<f64>,
}

/// Neighbouring columns.
#[derive(Clone, Debug)]
struct Block {
    first_column: usize,
    first_length: usize,
    entries: std::ops::Range<usize>,
    /// How many columns have each unrolled length, and how many are longer.
    counts: [u16; UNROLLED + 2],
}

impl Packed {
    pub(crate) fn new(matrix: &SparseMatrix) -> Self {
        let mut packed = Self {
            rows: matrix.rows(),
            columns: matrix.columns(),
            blocks: Vec::new(),
            order: Vec::with_capacity(matrix.columns()),
            lengths: Vec::new(),
            indices: Vec::with_capacity(matrix.nonzeros()),
            values: Vec::with_capacity(matrix.nonzeros()),
        };
        let mut classes: [Vec<u16>; UNROLLED + 2] = Default::default();
        let mut entries = 0;
        for column in 0..matrix.columns() {
            let (length, offset) = (matrix.column(column).0.len(), column - packed.order.len());
            classes[length.min(UNROLLED + 1)].push(offset as u16);
            entries += length;
            let is_last = offset + 1 == BLOCK_COLUMNS || column + 1 == matrix.columns();
            if is_last || entries >= BLOCK_ENTRIES {
                packed.push_block(matrix, &classes);
                classes.iter_mut().for_each(Vec::clear);
                entries = 0;
            }
        }
        packed
    }

    fn push_block(&mut self, matrix: &SparseMatrix, classes: &[Vec<u16>; UNROLLED + 2]) {
        let (first_column, first_length) = (self.order.len(), self.lengths.len());
        let first_entry = self.indices.len();
        for &offset in classes.iter().flatten() {
            let (rows, values) = matrix.column(first_column + usize::from(offset));
            self.order.push(offset);
            self.indices.extend_from_slice(rows);
            self.values.extend_from_slice(values);
            if rows.len() > UNROLLED {
                self.lengths.push(rows.len() as u32);
            }
        }
        let (entries, counts) =
            (first_entry..self.indices.len(), classes.each_ref().map(|class| class.len() as u16));
        let largest = self.indices[entries.clone()].iter().copied().max();
        assert!(largest.is_none_or(|row| (row as usize) < self.rows));
        self.blocks.push(Block { first_column, first_length, entries, counts });
    }

    /// `out[j]` is column j times `v`.
    pub(crate) fn dots(&self, v: &[f64], out: &mut [f64]) {
        self.dots_then(v, out, |_, _| 0.0);
    }

    /// The same, and then `finish` gets each block of `out` with its first column, while
    /// that is in the cache. Returns the largest of its results.
    pub(crate) fn dots_then(
        &self,
        v: &[f64],
        out: &mut [f64],
        finish: impl Fn(usize, &mut [f64]) -> f64 + Sync,
    ) -> f64 {
        self.each_block([out], &|block, [out]| {
            self.block_dots(block, v, out);
            finish(block.first_column, out)
        })
    }

    /// Gives `take` the first column of each block, the products of its columns with `v`, and its parts of `outs`.
    pub(crate) fn dots_beside<T: Send, const N: usize>(
        &self,
        v: &[f64],
        outs: [&mut [T]; N],
        take: impl Fn(usize, &[f64], [&mut [T]; N]) + Sync,
    ) {
        self.each_block(outs, &|block, outs| {
            let dots = &mut [0.0; BLOCK_COLUMNS][..outs[0].len()];
            self.block_dots(block, v, dots);
            take(block.first_column, dots, outs);
            0.0
        });
    }

    fn each_block<T: Send, const N: usize>(
        &self,
        outs: [&mut [T]; N],
        work: &(impl Fn(&Block, [&mut [T]; N]) -> f64 + Sync),
    ) -> f64 {
        assert!(outs.iter().all(|out| out.len() == self.columns));
        let size = self.indices.len() + self.columns;
        let shares = size >= PARALLEL_ENTRIES && rayon::current_num_threads() > 1;
        share(&self.blocks, if shares { TASK_ENTRIES } else { usize::MAX }, outs, work)
    }

    fn block_dots(&self, block: &Block, v: &[f64], out: &mut [f64]) {
        assert_eq!(v.len(), self.rows);
        let mut rest = Cursor {
            order: &self.order[block.first_column..][..out.len()],
            indices: &self.indices[block.entries.clone()],
            values: &self.values[block.entries.clone()],
            v,
        };
        let (empty, ..) = rest.take(block.counts[0].into(), 0);
        empty.iter().for_each(|&offset| out[usize::from(offset)] = 0.0);
        rest.short::<1>(block, out);
        rest.short::<2>(block, out);
        rest.short::<3>(block, out);
        rest.short::<4>(block, out);
        rest.short::<5>(block, out);
        rest.short::<6>(block, out);
        rest.short::<7>(block, out);
        rest.short::<UNROLLED>(block, out);
        rest.long(&self.lengths[block.first_length..], out);
    }
}

/// Runs `work` on `blocks`, in parallel tasks of about `task` entries and columns.
fn share<T: Send, const N: usize>(
    blocks: &[Block],
    task: usize,
    mut out: [&mut [T]; N],
    work: &(impl Fn(&Block, [&mut [T]; N]) -> f64 + Sync),
) -> f64 {
    let start = |block: &Block| block.entries.start + block.first_column;
    if let [first, .., last] = blocks
        && start(last) - start(first) > task
    {
        let half = start(first).midpoint(start(last));
        let middle = blocks.partition_point(|block| start(block) <= half);
        let (left, right) = blocks.split_at(middle.clamp(1, blocks.len() - 1));
        let (left_out, right_out) = split(out, right[0].first_column - first.first_column);
        let (left, right) = rayon::join(
            || share(left, task, left_out, work),
            || share(right, task, right_out, work),
        );
        return larger(left, right);
    }
    let mut largest = 0.0;
    for block in blocks {
        let own;
        (own, out) = split(out, block.counts.iter().copied().map(usize::from).sum());
        largest = larger(largest, work(block, own));
    }
    largest
}

/// What is left of a block, and a vector that is longer than any of its indices.
struct Cursor<'a> {
    order: &'a [u16],
    indices: &'a [u32],
    values: &'a [f64],
    v: &'a [f64],
}

#[allow(unsafe_code)]
impl<'a> Cursor<'a> {
    #[inline(always)]
    fn take(&mut self, columns: usize, entries: usize) -> (&'a [u16], &'a [u32], &'a [f64]) {
        let (order, indices, values);
        (order, self.order) = self.order.split_at(columns);
        (indices, self.indices) = self.indices.split_at(entries);
        (values, self.values) = self.values.split_at(entries);
        (order, indices, values)
    }

    #[inline(always)]
    fn short<const LENGTH: usize>(&mut self, block: &Block, out: &mut [f64]) {
        let count = usize::from(block.counts[LENGTH]);
        let (order, indices, values) = self.take(count, count * LENGTH);
        let columns = indices.as_chunks::<LENGTH>().0.iter().zip(values.as_chunks::<LENGTH>().0);
        for (&offset, (indices, values)) in order.iter().zip(columns) {
            // SAFETY: `push_block` checked that every index is below `rows`, the length of `v`.
            let term = |k: usize| values[k] * unsafe { self.v.get_unchecked(indices[k] as usize) };
            out[usize::from(offset)] = (1..LENGTH).fold(term(0), |sum, k| sum + term(k));
        }
    }

    #[inline(always)]
    fn long(mut self, lengths: &[u32], out: &mut [f64]) {
        for (&offset, &length) in self.order.iter().zip(lengths) {
            let (_, indices, values) = self.take(0, length as usize);
            // SAFETY: as in `short`.
            out[usize::from(offset)] = unsafe { gather::dot(indices, values, self.v) };
        }
    }
}
