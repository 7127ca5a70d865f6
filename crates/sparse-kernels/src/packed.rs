//! A copy of a matrix laid out for one product: the inner product of each column with a vector.
//!
//! Columns hold a few entries each, so a loop over one ends in a mispredicted branch. Here
//! neighbouring columns are sorted by length, and each run of one length has an unrolled loop.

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

    /// `out[j]` is column j times `v`, times `weights[j]` if there are weights.
    pub(crate) fn dots(&self, v: &[f64], weights: Option<&[f64]>, out: &mut [f64]) {
        assert_eq!((v.len(), out.len()), (self.rows, self.columns));
        assert!(weights.is_none_or(|weights| weights.len() == self.columns));
        let shares = self.indices.len() >= PARALLEL_ENTRIES && rayon::current_num_threads() > 1;
        self.share(&self.blocks, if shares { TASK_ENTRIES } else { usize::MAX }, v, weights, out);
    }

    fn share(
        &self,
        blocks: &[Block],
        task: usize,
        v: &[f64],
        weights: Option<&[f64]>,
        mut out: &mut [f64],
    ) {
        if let [first, .., last] = blocks
            && last.entries.end - first.entries.start > task
        {
            let half = first.entries.start.midpoint(last.entries.end);
            let middle = blocks.partition_point(|block| block.entries.end <= half);
            let (left, right) = blocks.split_at(middle.clamp(1, blocks.len() - 1));
            let (left_out, right_out) =
                out.split_at_mut(right[0].first_column - first.first_column);
            rayon::join(
                || self.share(left, task, v, weights, left_out),
                || self.share(right, task, v, weights, right_out),
            );
            return;
        }
        for block in blocks {
            let own;
            (own, out) = out.split_at_mut(block.counts.iter().copied().map(usize::from).sum());
            self.block_dots(block, v, own);
            if let Some(weights) = weights {
                own.iter_mut().zip(&weights[block.first_column..]).for_each(|(x, w)| *x *= w);
            }
        }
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
