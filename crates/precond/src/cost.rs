//! Predicted work. Costs of iterations and steps are about nanoseconds on two cores.

use sparse_kernels::{CholeskyDraft, LdlDraft};

use crate::NormalEquations;
use crate::tuning;

/// The least memory that an entry of AΘAᵀ takes, in the graph and in the factor.
pub const BYTES_AN_ENTRY: usize = 19;

/// What a complete factor will cost.
#[derive(Clone, Copy, Debug)]
pub struct Prediction {
    /// The floating-point operations of one update.
    pub flops: f64,
    /// The entries of the factor.
    pub nonzeros: usize,
}

impl From<&CholeskyDraft> for Prediction {
    fn from(draft: &CholeskyDraft) -> Self {
        Self { flops: draft.flops(), nonzeros: draft.nonzeros() }
    }
}

impl From<&LdlDraft> for Prediction {
    fn from(draft: &LdlDraft) -> Self {
        Self { flops: draft.flops(), nonzeros: draft.nonzeros() }
    }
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
    tuning::SPLITTING_ITERATION_COST * size(system) * scale(system)
}

/// How much dearer a basis or a factor is for each entry of A than on a small problem. CG steps and
/// separators both grow about as √m.
pub fn scale(system: &NormalEquations<'_>) -> f64 {
    (system.matrix().rows() as f64 / tuning::SMALL_ROWS).sqrt().max(1.0)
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

/// An iteration's fixed work over a solve, from their processor cycles. Passes over A and its columns go with
/// each solve.
pub fn of_factor_in_solves(system: &NormalEquations<'_>, (factor, solve): (f64, f64)) -> f64 {
    let matrix = system.matrix();
    let around = 8.0 * matrix.by_rows().nonzeros() as f64 + 25.0 * matrix.columns() as f64 + 1.0;
    tuning::FACTOR_WEIGHT * factor / (solve + around)
}

/// The entries that the graph of an ordering may have, and those that it may read for `budget`.
pub fn ordering_limits(system: &NormalEquations<'_>, budget: f64) -> (usize, usize) {
    (system.memory_limit() / BYTES_AN_ENTRY, (budget / tuning::ORDERING_ENTRY_COST) as usize)
}

/// The augmented system is less accurate, so it must save more than a little.
pub fn of_ldl_iteration(system: &NormalEquations<'_>, factor: Prediction) -> f64 {
    let entries = system.matrix().by_rows().nonzeros() as f64;
    let (fixed, each) = tuning::LDL_SURCHARGE;
    fixed + each * entries + of_complete_iteration(factor)
}

/// The cost of an iteration from which the augmented system is worth ordering.
pub fn of_unordered_ldl(system: &NormalEquations<'_>) -> f64 {
    tuning::LDL_ITERATION_COST * size(system)
}
