//! Predicted work. Costs of iterations and steps are about nanoseconds on two cores.

use crate::NormalEquations;
use crate::tuning;

/// What a complete factor will cost.
#[derive(Clone, Copy, Debug)]
pub struct Prediction {
    /// The floating-point operations of one update.
    pub flops: f64,
    /// The entries of the factor.
    pub nonzeros: usize,
}

/// One factorization and a few solves, less the worth of exact steps.
pub fn of_complete_iteration(factor: Prediction) -> f64 {
    let solves = tuning::SOLVES_COST * factor.nonzeros as f64;
    (factor.flops / tuning::FLOPS_A_NANOSECOND + solves) / tuning::EXACT_STEP_WORTH
}

pub fn of_diagonal_iteration(system: &NormalEquations<'_>) -> f64 {
    tuning::DIAGONAL_ITERATION_COST * size(system)
}

pub fn of_network_iteration(system: &NormalEquations<'_>) -> f64 {
    tuning::NETWORK_ITERATION_COST * size(system)
}

/// The entries of A, and an overhead that leaves a small problem to the complete factor.
fn size(system: &NormalEquations<'_>) -> f64 {
    (system.matrix().by_rows().nonzeros() + tuning::OVERHEAD_ENTRIES) as f64
}

pub fn of_splitting_iteration(system: &NormalEquations<'_>) -> f64 {
    tuning::SPLITTING_ITERATION_COST * size(system)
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
