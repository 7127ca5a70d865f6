//! The computational form: minimise cᵀx subject to [A −I]x = 0 and bounds on x, all scaled.
//!
//! The *variables* are the columns and then one *logical* for each row, which equals the row's
//! activity. A logical's reduced cost is the row's dual.

use lp_model::Problem;
use sparse_kernels::{Scaling, SparseMatrix};

use crate::error::Error;
use crate::options::Options;
use crate::run::{RunResult, Stop};

/// An entry of the LU factors is stored by rows and by columns, with room to grow, and updates may double them.
const BYTES_PER_FACTOR_ENTRY: usize = 80;

/// The memory of a run but for the fill of its factors. The matrix is stored by columns and by rows; each
/// variable has about thirty numbers, and each row as many again in the factors and the solves.
fn bytes(rows: usize, columns: usize, nonzeros: usize) -> usize {
    32 * (nonzeros + rows) + 240 * (columns + 2 * rows)
}

/// The least memory limit under which a solve of `problem` starts. The fill of its factors comes on top.
pub fn bytes_needed(problem: &Problem) -> usize {
    bytes(problem.rows(), problem.columns(), problem.nonzeros())
}

pub(crate) fn check_memory(problem: &Problem, options: &Options<'_>) -> RunResult<()> {
    let needed = bytes_needed(problem);
    if needed > options.memory { Err(Stop::Memory { needed }) } else { Ok(()) }
}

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
    pub fn new(problem: &Problem, options: &Options<'_>) -> Result<Self, Error> {
        check_memory(problem, options)?;
        let scaling = Scaling::interruptible(problem.matrix(), options.should_stop);
        Self::with_scaling(problem, scaling.map_err(|_| Stop::Interrupted)?)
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

    pub fn bytes(&self) -> usize {
        bytes(self.rows(), self.columns(), self.matrix.nonzeros() - self.rows())
    }

    /// The entries that the memory limit leaves for the factors.
    pub fn max_factor_entries(&self, options: &Options<'_>) -> usize {
        options.memory.saturating_sub(self.bytes()) / BYTES_PER_FACTOR_ENTRY
    }

    /// What a failure of the kernels on this matrix means for the run.
    pub fn stop_for(&self, error: sparse_kernels::Error) -> Stop {
        match error {
            sparse_kernels::Error::Interrupted => Stop::Interrupted,
            sparse_kernels::Error::Fill { limit } => {
                Stop::Memory { needed: self.bytes() + BYTES_PER_FACTOR_ENTRY * (limit + 1) }
            }
            _ => Stop::Stalled,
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
    pub fn gather(&self, variables: &[usize]) -> RunResult<SparseMatrix> {
        let nonzeros = variables.iter().map(|&variable| self.matrix.entries(variable).len()).sum();
        let mut matrix = SparseMatrix::with_capacity(self.rows(), variables.len(), nonzeros)
            .map_err(|error| self.stop_for(error))?;
        for &variable in variables {
            matrix
                .push_column(self.matrix.entries(variable))
                .map_err(|error| self.stop_for(error))?;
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
