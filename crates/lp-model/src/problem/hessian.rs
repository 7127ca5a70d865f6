//! The quadratic term of the objective.

use sprs::CsMat;

use super::Problem;
use super::columns::{assemble, entries};
use crate::error::check_length;
use crate::{ModelError, Names};

/// An entry may differ from its mirror image by this share of √|qᵢᵢqⱼⱼ|, as after a product of matrices.
const ASYMMETRY: f64 = 1e-9;

impl Problem {
    /// Changes the [Hessian](super::ProblemBuilder::hessian). Entries that differ from their mirror
    /// images by rounding error are averaged. Whether the objective is convex is checked in a solve.
    ///
    /// # Errors
    /// Unless it has a row and a column for each variable, and is finite and symmetric.
    pub fn set_hessian(
        &mut self,
        hessian: impl Into<Option<CsMat<f64>>>,
    ) -> Result<(), ModelError> {
        let checked = hessian.into().map(|hessian| self.checked_hessian(hessian)).transpose()?;
        self.hessian = checked.filter(|hessian| hessian.nnz() > 0);
        Ok(())
    }

    /// The linear program with the same rays: without ½xᵀQx, and with the further rows Qx = 0. None if the
    /// objective is linear already.
    pub fn with_hessian_as_rows(&self) -> Option<Self> {
        let (hessian, rows, columns) = (self.hessian()?, self.rows(), self.columns());
        let below = |j: usize| entries(hessian, j).map(|(row, value)| (rows + row, value));
        let stacked = (0..columns).map(|j| entries(&self.matrix, j).chain(below(j)));
        let with_zeros = |bounds: &[f64]| [bounds, &vec![0.0; columns]].concat();
        Some(Self {
            name: String::new(),
            sense: self.sense,
            constant: self.constant,
            cost: self.cost.clone(),
            hessian: None,
            matrix: assemble(rows + columns, self.nonzeros() + hessian.nnz(), stacked),
            row_lower: with_zeros(&self.row_lower),
            row_upper: with_zeros(&self.row_upper),
            column_lower: self.column_lower.clone(),
            column_upper: self.column_upper.clone(),
            integers: self.integers.clone(),
            row_names: Names::new(),
            column_names: Names::new(),
        })
    }

    /// Names a row of [`with_hessian_as_rows`](Self::with_hessian_as_rows).
    pub(crate) fn ray_row_place(&self, row: usize) -> String {
        match row.checked_sub(self.rows()) {
            None => self.row_place(row),
            Some(column) => format!("the Hessian's row for {}", self.column_place(column)),
        }
    }

    /// The largest entry of Q in size, or 0.
    pub(crate) fn largest_curvature(&self) -> f64 {
        self.hessian().map_or(0.0, |hessian| sparse_kernels::vector::max_norm(hessian.data()))
    }

    /// Follows a change of the columns. `kept` are the old ones that stay, and new ones come after them.
    pub(super) fn reshape_hessian(&mut self, kept: &[usize]) {
        let Some(hessian) = self.hessian.take() else { return };
        let mut places = vec![None; hessian.cols()];
        kept.iter().enumerate().for_each(|(place, &column)| places[column] = Some(place));
        let moved = |(row, value): (usize, f64)| Some((places[row]?, value));
        let old = |j: usize| kept.get(j).into_iter().flat_map(|&old| entries(&hessian, old));
        let columns = (0..self.columns()).map(|j| old(j).filter_map(moved));
        self.hessian =
            Some(assemble(self.columns(), hessian.nnz(), columns)).filter(|q| q.nnz() > 0);
    }

    fn checked_hessian(&self, hessian: CsMat<f64>) -> Result<CsMat<f64>, ModelError> {
        check_length("each column of the Hessian", hessian.rows(), self.columns())?;
        check_length("each row of the Hessian", hessian.cols(), self.columns())?;
        if let Some((&value, (i, j))) = hessian.iter().find(|entry| !entry.0.is_finite()) {
            let (first, second) = (self.column_place(i), self.column_place(j));
            let place = format!("the Hessian's entry for {first} and {second}");
            return Err(ModelError::Number { place, value });
        }
        let mut hessian = hessian.into_csc();
        let mirror = hessian.transpose_view().to_csc();
        if hessian != mirror {
            self.check_symmetric(&hessian, &mirror)?;
            hessian = &(&hessian * 0.5) + &(&mirror * 0.5);
        }
        if hessian.data().contains(&0.0) {
            let columns = (0..self.columns()).map(|j| entries(&hessian, j));
            hessian = assemble(self.columns(), hessian.nnz(), columns);
        }
        Ok(hessian)
    }

    fn check_symmetric(&self, hessian: &CsMat<f64>, mirror: &CsMat<f64>) -> Result<(), ModelError> {
        let entry = |i: usize, j: usize| hessian.get(i, j).copied().unwrap_or(0.0);
        let roots: Vec<f64> = (0..self.columns()).map(|j| entry(j, j).abs().sqrt()).collect();
        let differences = hessian - mirror;
        let mut differences = differences.iter();
        match differences.find(|&(by, (i, j))| by.abs() > ASYMMETRY * roots[i] * roots[j]) {
            None => Ok(()),
            Some((_, (i, j))) => Err(ModelError::Asymmetric {
                place: format!("{} and {}", self.column_place(j), self.column_place(i)),
                values: (entry(j, i), entry(i, j)),
            }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn dense<const N: usize>(columns: [[f64; N]; N]) -> CsMat<f64> {
        let (starts, rows) = ((0..=N).map(|j| N * j), (0..N * N).map(|k| k % N));
        CsMat::new_csc((N, N), starts.collect(), rows.collect(), columns.concat())
    }

    fn with<const N: usize>(hessian: [[f64; N]; N]) -> Result<Problem, ModelError> {
        Problem::builder(CsMat::zero((0, N))).hessian(dense(hessian)).build()
    }

    #[test]
    fn rounding_is_averaged_and_one_triangle_is_refused() {
        let problem = with([[2.0, 1.0 + 4e-16], [1.0, 2.0]]).unwrap();
        assert_eq!(problem.hessian(), Some(&dense([[2.0, 1.0 + 2e-16], [1.0 + 2e-16, 2.0]])));
        let message = with([[2.0, 1.0], [0.0, 2.0]]).unwrap_err().to_string();
        assert!(message.contains("column C1 and column C2 are 0 and 1"), "{message}");
        assert!(with([[f64::NAN]]).unwrap_err().to_string().contains("Hessian's entry"));
        assert_eq!(with([[0.0; 2]; 2]).unwrap().hessian(), None);
    }

    #[test]
    fn the_hessian_follows_its_columns() {
        let mut problem = with([[4.0, 1.0, 2.0], [1.0, 5.0, 0.0], [2.0, 0.0, 6.0]]).unwrap();
        problem.remove_columns(&[1]).unwrap();
        problem.add_columns(&[0.0], CsMat::zero((0, 1)).view(), &[0.0], &[1.0]).unwrap();
        let expected = with([[4.0, 2.0, 0.0], [2.0, 6.0, 0.0], [0.0; 3]]).unwrap();
        assert_eq!(problem.hessian(), expected.hessian());
        assert!(problem.set_hessian(dense([[1.0]])).is_err());
        assert_eq!(problem.hessian(), expected.hessian());
        problem.remove_columns(&[0, 1]).unwrap();
        assert_eq!(problem.hessian(), None);
    }
}
