//! The computational form: minimise cᵀx subject to [A −I]x = 0 and bounds on x, all scaled.
//!
//! The *variables* are the columns and then one *logical* for each row, which equals the row's
//! activity. A logical's reduced cost is the row's dual.

use lp_model::Problem;
use sparse_kernels::{Scaling, SparseMatrix};

use crate::error::Error;

#[derive(Clone)]
pub(crate) struct Form<'p> {
    pub problem: &'p Problem,
    pub matrix: SparseMatrix,
    pub cost: Vec<f64>,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    /// Unscaling multiplies a variable's value by this, and divides its reduced cost by it.
    pub units: Vec<f64>,
}

impl<'p> Form<'p> {
    pub fn new(problem: &'p Problem) -> Result<Self, Error> {
        let scaling = Scaling::new(problem.matrix());
        let matrix =
            scaled_matrix(problem, &scaling).map_err(|error| Error::TooLarge(error.to_string()))?;
        let mut units = scaling.columns;
        units.extend(scaling.rows.iter().map(|factor| factor.recip()));
        let scaled = |columns: &[f64], rows: &[f64]| -> Vec<f64> {
            columns.iter().chain(rows).zip(&units).map(|(bound, unit)| bound / unit).collect()
        };
        let lower = scaled(problem.column_lower(), problem.row_lower());
        let upper = scaled(problem.column_upper(), problem.row_upper());
        let sign = problem.sense().sign();
        let mut cost: Vec<f64> =
            problem.cost().iter().zip(&units).map(|(cost, unit)| sign * cost * unit).collect();
        cost.resize(units.len(), 0.0);
        Ok(Self { problem, matrix, cost, lower, upper, units })
    }

    pub fn rows(&self) -> usize {
        self.matrix.rows()
    }

    pub fn variables(&self) -> usize {
        self.units.len()
    }

    pub fn logical(&self, row: usize) -> usize {
        self.problem.columns() + row
    }

    pub fn is_fixed(&self, variable: usize) -> bool {
        self.lower[variable] == self.upper[variable]
    }

    /// aⱼᵀy.
    #[inline]
    pub fn price(&self, variable: usize, y: &[f64]) -> f64 {
        self.matrix.entries(variable).map(|(row, value)| value * y[row]).sum()
    }

    /// The matrix of the given variables' columns.
    pub fn gather(&self, variables: &[usize]) -> Result<SparseMatrix, sparse_kernels::Error> {
        let nonzeros = variables.iter().map(|&variable| self.matrix.entries(variable).len()).sum();
        let mut matrix = SparseMatrix::with_capacity(self.rows(), variables.len(), nonzeros)?;
        for &variable in variables {
            matrix.push_column(self.matrix.entries(variable))?;
        }
        Ok(matrix)
    }

    /// The unscaled x, from the values of the variables.
    pub fn unscale_primal(&self, x: &[f64]) -> Vec<f64> {
        let columns = &self.units[..self.problem.columns()];
        // Adding zero turns −0 into 0.
        x.iter().zip(columns).map(|(value, unit)| value * unit + 0.0).collect()
    }

    /// The unscaled y, times `sign`.
    pub fn unscale_dual(&self, y: &[f64], sign: f64) -> Vec<f64> {
        let rows = &self.units[self.problem.columns()..];
        y.iter().zip(rows).map(|(value, unit)| sign * value / unit + 0.0).collect()
    }
}

fn scaled_matrix(
    problem: &Problem,
    scaling: &Scaling,
) -> Result<SparseMatrix, sparse_kernels::Error> {
    let rows = problem.rows();
    let mut matrix =
        SparseMatrix::with_capacity(rows, problem.columns() + rows, problem.nonzeros() + rows)?;
    for (column, factor) in scaling.columns.iter().enumerate() {
        let (rows, values) = problem.column(column);
        let entries = rows.iter().zip(values);
        matrix
            .push_column(entries.map(|(&row, value)| (row, value * scaling.rows[row] * factor)))?;
    }
    (0..rows).try_for_each(|row| matrix.push_column([(row, -1.0)]))?;
    Ok(matrix)
}
