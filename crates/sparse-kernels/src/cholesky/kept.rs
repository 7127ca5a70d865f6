//! The part of the augmented system that comes from its kept columns U: −Θ⁻¹, U itself, and δ.

use crate::graph::flags;
use crate::tuning::{DUAL_REGULARISATION, MIN_DUAL_REGULARISATION};
use crate::{Error, SparseMatrix, TwoWayMatrix};

#[derive(Clone, Debug)]
pub(super) struct Kept {
    rows: usize,
    pub columns: Vec<usize>,
    /// The entries of U, as the earlier position, the later one, and the square of the entry.
    pub couplings: Vec<(u32, u32, f64)>,
    /// The entries of U whose row is eliminated before their column: the row, the column, and the square
    /// of the entry.
    regularising: Vec<(u32, u32, f64)>,
}

impl Kept {
    /// `positions` are those of the rows of A, and then of `columns`.
    pub fn new(matrix: &TwoWayMatrix, columns: Vec<usize>, positions: &[u32]) -> Self {
        let (mut couplings, mut regularising) = (Vec::new(), Vec::new());
        for (&node, &column) in positions[matrix.rows()..].iter().zip(&columns) {
            for (row, value) in matrix.by_columns().entries(column) {
                let (position, square) = (positions[row], value * value);
                couplings.push((position.min(node), position.max(node), square));
                if position < node {
                    regularising.push((row as u32, column as u32, square));
                }
            }
        }
        Self { rows: matrix.rows(), columns, couplings, regularising }
    }

    /// Pairs the `places` of the couplings with their entries, in the order of the places.
    pub fn entries_at(&self, matrix: &TwoWayMatrix, places: Vec<u32>) -> Vec<(u32, f64)> {
        let values = self.columns.iter().flat_map(|&column| matrix.by_columns().column(column).1);
        let mut entries: Vec<_> = places.into_iter().zip(values.copied()).collect();
        entries.sort_unstable_by_key(|entry| entry.0);
        entries
    }

    /// δ and −Θ⁻¹, by position.
    ///
    /// # Errors
    /// If `delta` does not have one entry a row.
    pub fn diagonal(
        &self,
        theta: &[f64],
        delta: &[f64],
        positions: &[u32],
    ) -> Result<Vec<f64>, Error> {
        Error::expect_size("delta", delta.len(), positions.len() - self.columns.len())?;
        let of_columns = self.columns.iter().map(|&column| -theta[column].recip());
        let mut diagonal = vec![0.0; positions.len()];
        for (&position, entry) in positions.iter().zip(delta.iter().copied().chain(of_columns)) {
            diagonal[position as usize] = entry;
        }
        Ok(diagonal)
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
