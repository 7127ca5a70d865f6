//! The part of the augmented system that comes from its kept columns U: −Θ⁻¹, U itself, and δ.

use crate::graph::flags;
use crate::tuning::{DUAL_REGULARISATION, MIN_DUAL_REGULARISATION};
use crate::{Error, Permutation, SparseMatrix, TwoWayMatrix};

#[derive(Clone, Debug)]
pub(super) struct Kept {
    rows: usize,
    pub columns: Vec<usize>,
    /// The entries of U whose row is eliminated before their column: the row, the column, and the square
    /// of the entry.
    regularising: Vec<(u32, u32, f64)>,
}

impl Kept {
    /// `positions` are those of the rows of A, and then of `columns`.
    pub fn new(matrix: &TwoWayMatrix, columns: Vec<usize>, positions: &[u32]) -> Self {
        let mut regularising = Vec::new();
        for (&node, &column) in positions[matrix.rows()..].iter().zip(&columns) {
            let entries = matrix.by_columns().entries(column);
            let earlier = entries.filter(|&(row, _)| positions[row] < node);
            regularising.extend(earlier.map(|(row, a)| (row as u32, column as u32, a * a)));
        }
        Self { rows: matrix.rows(), columns, regularising }
    }

    /// U and Uᵀ by position, where they lie below the diagonal. Column k has the entries of row k.
    pub fn lower_rows(
        &self,
        matrix: &TwoWayMatrix,
        permutation: &Permutation,
    ) -> Result<SparseMatrix, Error> {
        let (size, positions) = (permutation.order().len(), permutation.positions());
        let mut of_columns = vec![usize::MAX; matrix.columns()];
        for (&column, &position) in self.columns.iter().zip(&positions[self.rows..]) {
            of_columns[column] = position as usize;
        }
        let mut lower = SparseMatrix::with_capacity(size, size, matrix.by_rows().nonzeros())?;
        for (position, &node) in permutation.order().iter().enumerate() {
            let is_earlier = |entry: &(usize, f64)| entry.0 < position;
            if let Some(index) = (node as usize).checked_sub(self.rows) {
                let entries = matrix.by_columns().entries(self.columns[index]);
                lower.push_column(
                    entries.map(|(i, a)| (positions[i] as usize, a)).filter(is_earlier),
                )?;
            } else {
                let entries = matrix.by_rows().entries(node as usize);
                lower.push_column(entries.map(|(j, a)| (of_columns[j], a)).filter(is_earlier))?;
            }
        }
        Ok(lower)
    }

    /// δ for each row of A, and then −Θ⁻¹ for each kept column.
    ///
    /// # Errors
    /// If `delta` does not have one entry a row.
    pub fn diagonal(
        &self,
        theta: &[f64],
        delta: &[f64],
    ) -> Result<impl Fn(usize) -> f64 + Sync, Error> {
        Error::expect_size("delta", delta.len(), self.rows)?;
        Ok(move |node: usize| match node.checked_sub(self.rows) {
            Some(index) => -theta[self.columns[index]].recip(),
            None => delta[node],
        })
    }

    /// A δ for a caller who has none. A row that is eliminated before a kept column needs one, and gets a
    /// tiny share of what that column adds to its diagonal in AΘAᵀ.
    pub fn least_delta(&self, theta: &[f64]) -> Vec<f64> {
        let extend = |(min, max): (f64, f64), &theta: &f64| (min.min(theta), max.max(theta));
        let (min, max) = theta.iter().fold((f64::INFINITY, 0.0), extend);
        let middle = min.sqrt() * max.sqrt();
        let mut delta = vec![0.0; self.rows];
        for &(row, column, square) in &self.regularising {
            let theta = theta[column as usize];
            delta[row as usize] += square
                * (MIN_DUAL_REGULARISATION * theta).max(DUAL_REGULARISATION * theta.min(middle));
        }
        delta
    }
}

/// A with the `kept` columns empty, and a zero row for each.
pub(super) fn eliminated_part(
    matrix: &TwoWayMatrix,
    kept: &[usize],
) -> Result<SparseMatrix, Error> {
    let (matrix, is_kept) = (matrix.by_columns(), flags(matrix.columns(), kept)?);
    let rows = matrix.rows() + kept.len();
    let mut part = SparseMatrix::with_capacity(rows, matrix.columns(), matrix.nonzeros())?;
    for (column, is_kept) in is_kept.into_iter().enumerate() {
        part.push_column(matrix.entries(column).filter(|_| !is_kept))?;
    }
    Ok(part)
}
