//! The part of the augmented system that comes from its kept columns U: −Θ⁻¹, −H, U itself, and δ.

use crate::graph::flags;
use crate::tuning::{DUAL_REGULARISATION, MIN_DUAL_REGULARISATION};
use crate::{Error, OffDiagonal, Permutation, SparseMatrix, TwoWayMatrix};

/// The kept columns, until the factor is laid out.
#[derive(Clone, Debug, Default)]
pub(super) struct Unknowns {
    pub columns: Vec<usize>,
    /// H, by the places in `columns`.
    hessian: Option<SparseMatrix>,
}

impl Unknowns {
    pub fn new(
        matrix: &TwoWayMatrix,
        hessian: Option<&OffDiagonal>,
        columns: &[usize],
    ) -> Result<Self, Error> {
        let Some(whole) = hessian.map(OffDiagonal::entries) else {
            return Ok(Self { columns: columns.to_vec(), hessian: None });
        };
        Error::expect_size("a row of the Hessian", whole.columns(), matrix.columns())?;
        let mut places = vec![usize::MAX; matrix.columns()];
        columns.iter().enumerate().for_each(|(place, &column)| places[column] = place);
        let mut part = SparseMatrix::with_capacity(columns.len(), columns.len(), whole.nonzeros())?;
        for &column in columns {
            part.push_column(whole.entries(column).map(|(other, h)| (places[other], h)))?;
        }
        Error::expect_size("the kept part of the Hessian", part.nonzeros(), whole.nonzeros())?;
        Ok(Self { columns: columns.to_vec(), hessian: Some(part) })
    }

    pub fn hessian_bytes(&self) -> usize {
        12 * self.hessian.as_ref().map_or(0, SparseMatrix::nonzeros)
    }

    /// The entries of H in the kept column at this place.
    pub fn couplings(&self, index: usize) -> impl Iterator<Item = (usize, f64)> {
        self.hessian.iter().flat_map(move |hessian| hessian.entries(index))
    }

    /// U, Uᵀ and −H by position, where they lie below the diagonal. Column k has the entries of row k.
    pub fn lower_rows(
        &self,
        matrix: &TwoWayMatrix,
        permutation: &Permutation,
    ) -> Result<SparseMatrix, Error> {
        let (rows, positions) = (matrix.rows(), permutation.positions());
        let mut of_columns = vec![usize::MAX; matrix.columns()];
        for (&column, &position) in self.columns.iter().zip(&positions[rows..]) {
            of_columns[column] = position as usize;
        }
        let size = positions.len();
        let mut lower = SparseMatrix::with_capacity(size, size, matrix.by_rows().nonzeros())?;
        for (position, &node) in permutation.order().iter().enumerate() {
            let is_earlier = |entry: &(usize, f64)| entry.0 < position;
            if let Some(index) = (node as usize).checked_sub(rows) {
                let coupled = self.couplings(index).map(|(other, h)| (rows + other, -h));
                let entries = matrix.by_columns().entries(self.columns[index]).chain(coupled);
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
}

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
