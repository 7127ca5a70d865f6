//! Predicted work. Costs of iterations and steps are about nanoseconds on two cores.

use crate::NormalEquations;
use crate::tuning::{self, SHORT_COLUMNS};

/// What a complete factor will cost.
#[derive(Clone, Copy, Debug)]
pub struct Prediction {
    /// The floating-point operations of one update.
    pub flops: f64,
    /// The entries of the factor.
    pub nonzeros: usize,
    /// The memory that it needs at its peak.
    pub bytes: usize,
}

/// One factorization and a few solves.
pub fn of_complete_iteration(factor: Prediction) -> f64 {
    factor.flops / tuning::FLOPS_A_NANOSECOND + tuning::SOLVES_COST * factor.nonzeros as f64
}

/// About √m CG steps and the upkeep of the basis, whose LU fills quickly as columns grow longer.
pub fn of_splitting_iteration(system: &NormalEquations<'_>) -> f64 {
    let (matrix, excess) = (system.matrix(), mean_column_length(system) - SHORT_COLUMNS + 1.0);
    let fill = excess.max(1.0).powi(4).min(tuning::MOST_BASIS_FILL);
    let steps = (matrix.rows() as f64).sqrt().max(tuning::LEAST_SPLITTING_STEPS);
    tuning::SPLITTING_STEP_COST * fill * steps * matrix.by_rows().nonzeros() as f64
}

/// One CG step with a factor of so many entries.
pub fn of_cg_step(system: &NormalEquations<'_>, nonzeros: usize) -> f64 {
    (2 * system.matrix().by_rows().nonzeros() + 2 * nonzeros + 1) as f64
}

/// The multiplications of a CG step on AΘAᵀ, but for the preconditioner's.
pub fn of_product(system: &NormalEquations<'_>) -> usize {
    let matrix = system.matrix();
    2 * matrix.by_columns().nonzeros() + 2 * matrix.columns() + 8 * matrix.rows()
}

pub fn mean_column_length(system: &NormalEquations<'_>) -> f64 {
    system.matrix().by_rows().nonzeros() as f64 / system.matrix().columns().max(1) as f64
}
