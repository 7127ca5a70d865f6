//! The computational form: minimise cᵀx subject to [A −I]x = 0 and bounds on x, all scaled.
//!
//! The *variables* are the columns and then one *logical* for each row, which equals the row's
//! activity. A logical's reduced cost is the row's dual.

use lp_model::Problem;
use sparse_kernels::{Scaling, SparseMatrix};

use crate::error::Error;

#[derive(Clone)]
pub(crate) struct Form {
    pub matrix: SparseMatrix,
    pub cost: Vec<f64>,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    /// Unscaling multiplies a variable's value by this, and divides its reduced cost by it.
    pub units: Vec<f64>,
    pub scaling: Scaling,
}

impl Form {
    pub fn new(problem: &Problem) -> Result<Self, Error> {
        Self::with_scaling(problem, Scaling::new(problem.matrix()))
    }

    pub fn with_scaling(problem: &Problem, scaling: Scaling) -> Result<Self, Error> {
        let matrix =
            scaled_matrix(problem, &scaling).map_err(|error| Error::TooLarge(error.to_string()))?;
        let logicals = scaling.rows.iter().map(|factor| factor.recip());
        let units: Vec<f64> = scaling.columns.iter().copied().chain(logicals).collect();
        let [cost, lower, upper] = std::array::from_fn(|_| vec![0.0; units.len()]);
        let mut form = Self { matrix, cost, lower, upper, units, scaling };
        form.load_costs_and_bounds(problem);
        Ok(form)
    }

    pub fn load_costs_and_bounds(&mut self, problem: &Problem) {
        let load = |scaled: &mut [f64], columns: &[f64], rows: &[f64]| {
            let bounds = columns.iter().chain(rows).zip(&self.units);
            bounds.enumerate().for_each(|(j, (bound, unit))| scaled[j] = bound / unit);
        };
        load(&mut self.lower, problem.column_lower(), problem.row_lower());
        load(&mut self.upper, problem.column_upper(), problem.row_upper());
        let sign = problem.sense().sign();
        for ((scaled, cost), unit) in self.cost.iter_mut().zip(problem.cost()).zip(&self.units) {
            *scaled = sign * cost * unit;
        }
    }

    pub fn rows(&self) -> usize {
        self.matrix.rows()
    }

    pub fn columns(&self) -> usize {
        self.scaling.columns.len()
    }

    pub fn variables(&self) -> usize {
        self.units.len()
    }

    pub fn logical(&self, row: usize) -> usize {
        self.columns() + row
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
        // Adding zero turns −0 into 0.
        x.iter().zip(&self.scaling.columns).map(|(value, unit)| value * unit + 0.0).collect()
    }

    /// The unscaled y, times `sign`.
    pub fn unscale_dual(&self, y: &[f64], sign: f64) -> Vec<f64> {
        y.iter().zip(&self.scaling.rows).map(|(y, factor)| sign * y * factor + 0.0).collect()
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
