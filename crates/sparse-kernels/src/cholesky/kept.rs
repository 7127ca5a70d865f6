//! The part of the augmented system that comes from its kept columns U: −Θ⁻¹, U itself, and δ.

use crate::graph::flags;
use crate::tuning::{DUAL_REGULARISATION, MIN_DUAL_REGULARISATION};
use crate::{Error, SparseMatrix, TwoWayMatrix};

#[derive(Clone, Debug)]
pub(super) struct Kept {
    pub columns: Vec<usize>,
    /// The entries of U, as the earlier position, the later one, and the square of the entry.
    pub couplings: Vec<(u32, u32, f64)>,
    /// The entries of U whose row is eliminated before their column: the row's position, the column, and
    /// the square of the entry.
    regularising: Vec<(u32, u32, f64)>,
}

impl Kept {
    /// `positions` are those of the rows of A, and then of `columns`.
    pub fn new(matrix: &TwoWayMatrix, columns: Vec<usize>, positions: &[u32]) -> Self {
        let (mut couplings, mut regularising) = (Vec::new(), Vec::new());
        for (&node, &column) in positions[matrix.rows()..].iter().zip(&columns) {
            for (row, value) in matrix.by_columns().entries(column) {
                let (row, square) = (positions[row], value * value);
                couplings.push((row.min(node), row.max(node), square));
                if row < node {
                    regularising.push((row, column as u32, square));
                }
            }
        }
        Self { columns, couplings, regularising }
    }

    /// Pairs the `places` of the couplings with their entries, in the order of the places.
    pub fn entries_at(&self, matrix: &TwoWayMatrix, places: Vec<u32>) -> Vec<(u32, f64)> {
        let values = self.columns.iter().flat_map(|&column| matrix.by_columns().column(column).1);
        let mut entries: Vec<_> = places.into_iter().zip(values.copied()).collect();
        entries.sort_unstable_by_key(|entry| entry.0);
        entries
    }

    /// −Θ⁻¹ and δ, by position. A row's δ is a tiny share of what U adds to its diagonal in AΘAᵀ.
    pub fn diagonal(&self, theta: &[f64], positions: &[u32]) -> Vec<f64> {
        let size = positions.len();
        let mut diagonal = vec![0.0; size];
        for (&node, &column) in positions[size - self.columns.len()..].iter().zip(&self.columns) {
            diagonal[node as usize] = -theta[column].recip();
        }
        let extend = |(min, max): (f64, f64), &theta: &f64| (min.min(theta), max.max(theta));
        let (min, max) = theta.iter().fold((f64::INFINITY, 0.0), extend);
        let middle = min.sqrt() * max.sqrt();
        for &(row, column, square) in &self.regularising {
            let theta = theta[column as usize];
            diagonal[row as usize] += square
                * (MIN_DUAL_REGULARISATION * theta).max(DUAL_REGULARISATION * theta.min(middle));
        }
        diagonal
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
