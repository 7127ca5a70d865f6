//! The columns of A in the order of the factor's rows.
//!
//! A *short* one adds its outer product entry by entry, and a long one goes through the update kernel.

use std::ops::Range;

use super::layout::Layout;
use crate::permutation::sort_by_small_key;
use crate::tuning::{DESTINATIONS_AN_ENTRY, LONGEST_LISTED, SHORT};
use crate::{Error, SparseMatrix, TwoWayMatrix};

/// An estimate of the memory that the columns take, beside a factor that stores `values` numbers.
pub(super) fn bytes(matrix: &TwoWayMatrix, skipped: &[bool], values: usize) -> usize {
    let kept = (0..matrix.columns()).filter(|&column| !skipped[column]);
    let lengths = kept.map(|column| matrix.by_columns().column(column).0.len());
    let places: usize = lengths.filter(|&n| n <= LONGEST_LISTED).map(|n| n * (n + 1) / 2).sum();
    let entries = matrix.by_rows().nonzeros();
    4 * places.min(DESTINATIONS_AN_ENTRY * (entries + values)) + 20 * entries + 8 * matrix.columns()
}

/// PA, with each column sorted.
pub(super) struct Permuted {
    /// The columns that are not left out, by rising length. The first `short` are short.
    order: Vec<u32>,
    short: usize,
    starts: Vec<u32>,
    rows: Vec<u32>,
    values: Vec<f64>,
}

impl Permuted {
    pub fn new(matrix: &TwoWayMatrix, skipped: &[bool], layout: &Layout) -> Self {
        let starts = matrix.by_columns().parts().0.to_vec();
        let (total, mut next) = (matrix.by_rows().nonzeros(), starts.clone());
        let (mut rows, mut values) = (vec![0; total], vec![0.0; total]);
        for (position, &row) in (0..).zip(layout.supernodes.permutation.order()) {
            for (column, value) in matrix.by_rows().entries(row as usize) {
                let at = next[column] as usize;
                (rows[at], values[at]) = (position, value);
                next[column] += 1;
            }
        }
        let length = |column: u32| starts[column as usize + 1] - starts[column as usize];
        let mut order: Vec<u32> = (0..matrix.columns() as u32).collect();
        order.retain(|&column| !skipped[column as usize] && length(column) > 0);
        let order = sort_by_small_key(&order, length);
        let (mut short, mut products) = (0, 0);
        let room = DESTINATIONS_AN_ENTRY * (total + layout.values());
        for run in order.chunk_by(|&a, &b| length(a) == length(b)) {
            let length = length(run[0]) as usize;
            products += run.len() * length * (length + 1) / 2;
            if length > SHORT && (length > LONGEST_LISTED || products > room) {
                break;
            }
            short += run.len();
        }
        Self { order, short, starts, rows, values }
    }

    pub fn short(&self) -> &[u32] {
        &self.order[..self.short]
    }

    pub fn long(&self) -> &[u32] {
        &self.order[self.short..]
    }

    pub fn rows(&self, column: u32) -> &[u32] {
        &self.rows[self.range(column)]
    }

    pub fn values(&self, column: u32) -> &[f64] {
        &self.values[self.range(column)]
    }

    /// The matrix whose column k, times θ, is the short columns' part of the diagonal entry in position k.
    pub fn short_squares(
        &self,
        matrix: &TwoWayMatrix,
        layout: &Layout,
    ) -> Result<SparseMatrix, Error> {
        let mut is_short = vec![false; matrix.columns()];
        self.short().iter().for_each(|&column| is_short[column as usize] = true);
        let mut squares =
            SparseMatrix::with_capacity(matrix.columns(), layout.size(), self.rows.len())?;
        for &row in layout.supernodes.permutation.order() {
            let entries = matrix.by_rows().entries(row as usize).filter(|entry| is_short[entry.0]);
            squares.push_column(entries.map(|(column, value)| (column, value * value)))?;
        }
        Ok(squares)
    }

    fn range(&self, column: u32) -> Range<usize> {
        self.starts[column as usize] as usize..self.starts[column as usize + 1] as usize
    }
}
