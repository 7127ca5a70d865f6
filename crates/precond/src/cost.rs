//! Predicted work. Costs of iterations and steps are about nanoseconds on two cores.

use crate::NormalEquations;
use crate::tuning;

/// One factorization and a few solves with a factor of so many entries, less the worth of exact steps.
pub fn of_complete_iteration(flops: f64, nonzeros: usize) -> f64 {
    (flops / tuning::FLOPS_A_NANOSECOND + tuning::SOLVES_COST * nonzeros as f64)
        / tuning::EXACT_STEP_WORTH
}

pub fn of_diagonal_iteration(system: &NormalEquations<'_>) -> f64 {
    tuning::DIAGONAL_ITERATION_COST * size(system)
}

pub fn of_network_iteration(system: &NormalEquations<'_>) -> f64 {
    tuning::NETWORK_ITERATION_COST * size(system)
}

pub fn of_heavy_columns_iteration(system: &NormalEquations<'_>) -> f64 {
    tuning::HEAVY_COLUMNS_ITERATION_COST * size(system)
}

pub fn of_heavy_entries_iteration(system: &NormalEquations<'_>) -> f64 {
    tuning::HEAVY_ENTRIES_ITERATION_COST * size(system)
}

pub fn of_incomplete_iteration(system: &NormalEquations<'_>) -> f64 {
    tuning::INCOMPLETE_ITERATION_COST * size(system) * scale(system)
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

/// A factorization over a solve, from their processor cycles. Each solve also passes over A and its columns.
pub fn of_factor_in_solves(system: &NormalEquations<'_>, (factor, solve): (f64, f64)) -> f64 {
    let matrix = system.matrix();
    let around = 8.0 * matrix.by_rows().nonzeros() as f64 + 25.0 * matrix.columns() as f64 + 1.0;
    factor / (solve + around)
}

/// The augmented system is less accurate, so it must save this much on AΘAᵀ.
pub fn ldl_surcharge(system: &NormalEquations<'_>) -> f64 {
    3e5 + 6.0 * system.matrix().by_rows().nonzeros() as f64
}

/// The cost of an iteration from which the augmented system is worth ordering.
pub fn of_unordered_ldl(system: &NormalEquations<'_>) -> f64 {
    tuning::LDL_ITERATION_COST * size(system)
}

/// The ordering and layout of a factor for columns with so many `entries`, and one factorization of so many `cycles`.
pub fn of_new_factor(entries: usize, cycles: f64) -> f64 {
    tuning::NEW_FACTOR_ENTRY_COST * entries as f64 + cycles / tuning::CYCLES_A_NANOSECOND
}

/// A CG step on all of AΘAᵀ, but for the preconditioner.
pub fn of_plain_step(system: &NormalEquations<'_>) -> f64 {
    let matrix = system.matrix();
    2.0 * tuning::PRODUCT_ENTRY_COST * matrix.by_rows().nonzeros() as f64
        + tuning::STEP_ROW_COST * matrix.rows() as f64
}
