//! The constants that were fitted.
//!
//! Each was set by trial on the problems of `docs/performance.md`, with none held out, on one machine
//! with two cores. The trials are not on record.

// The choice by predicted cost.

/// Columns up to this mean length, as those of networks, give bases with sparse LU factors.
pub const SHORT_COLUMNS: f64 = 3.0;
pub const FLOPS_A_NANOSECOND: f64 = 50.0;
/// An iteration's solves with the complete factor, in nanoseconds for each of its entries.
pub const SOLVES_COST: f64 = 10.0;
/// A CG step of the splitting preconditioner, in nanoseconds for each entry of A.
pub const SPLITTING_STEP_COST: f64 = 5.0;
pub const LEAST_SPLITTING_STEPS: f64 = 50.0;
/// The most by which fill in the LU of the basis is predicted to multiply that.
pub const MOST_BASIS_FILL: f64 = 30.0;
/// CG may cost this many complete factors an iteration before it is given up for them.
pub const OVERRUN: f64 = 3.0;

// The adaptive switch: past any of these, a basis is cheaper than the first phase.

/// The CG steps of one solve.
pub fn first_phase_steps(rows: usize) -> usize {
    (100 + rows / 20).min(300)
}

/// The products AΘAᵀv of an iteration. On a small matrix, the upkeep of a basis outweighs its steps.
pub fn first_phase_products(rows: usize) -> f64 {
    (2e5 / rows as f64).max(0.65 * (rows as f64).sqrt()).max(65.0)
}

pub fn first_phase_bytes(entries_of_a: usize) -> usize {
    (8 << 20) + 200 * entries_of_a
}

// The adaptive drop tolerance of an incomplete factor.

/// Coarse for AΘAᵀ, since nothing is known yet of its fill.
pub const FIRST_DROP_TOLERANCE: f64 = 1e-2;
/// Fine for BΘ_BBᵀ, which fills in little.
pub const FIRST_BASIS_DROP_TOLERANCE: f64 = 1e-5;
pub const COARSEST_DROP_TOLERANCE: f64 = 0.1;
/// What divides the tolerance when a solve is slow, and when the method stalls.
pub const TIGHTENING: f64 = 10.0;
pub const FALL_BACK_TIGHTENING: f64 = 1e4;
/// The tolerance rises, and the relaxation falls, by no more than this ratio an iteration.
pub const EASING: f64 = 0.7;
/// The least share of a dropped entry that is added to the diagonal.
pub const LEAST_RELAXATION: f64 = 0.1;
/// A factor is large past this many entries for each multiplication of AΘAᵀv.
pub const LARGE_FACTOR: f64 = 2.0;
/// The CG steps of a solve that justify a finer factor: at least, and if the factor is large.
pub const STEPS_BEFORE_REFACTORING: (f64, usize) = (15.0, 500);
/// An update of an incomplete factor or a basis, over one solve.
pub const UPDATE_COST_IN_SOLVES: f64 = 4.0;

// Iterative refinement with the complete factor.

/// The CG steps of one round.
pub const REFINEMENT_STEPS: usize = 20;
/// Each round must cut the residual to this fraction, or it is the last.
pub const REFINEMENT_FALL: f64 = 0.25;
/// A round is abandoned when its residual has grown this many times.
pub const REFINEMENT_GROWTH: f64 = 1e3;

// Dense columns.

/// What a dense column costs for each row, in entries of AΘAᵀ.
pub const DENSE_ENTRIES_A_ROW: f64 = 4.0;
/// Operations on k dense columns, k² a row, that cost as much as one entry of AΘAᵀ.
pub const DENSE_OPERATIONS_AN_ENTRY: f64 = 50.0;
/// Below this density, a sample of the rows of AAᵀ says too little.
pub const LEAST_SAMPLED_DENSITY: f64 = 0.1;
/// The share of a dense column's diagonal that stays in the sparse part, which may else be singular.
pub const DENSE_DIAGONAL_SHARE: f64 = 1e-10;

// The basis.

/// Past this many times A's entries, swaps complete a basis faster than elimination does.
pub const MOST_ELIMINATION_FILL: usize = 2;
/// How often the basis may fall back on stricter pivoting.
pub const BASIS_FALL_BACKS: usize = 2;
/// An entry of B⁻¹N below this may be rounding error.
pub const LEAST_PIVOT: f64 = 1e-7;
/// A swap must multiply the volume by more than this.
pub const LEAST_VOLUME_GAIN: f64 = 2.0;
pub const MOST_SWAP_PASSES: usize = 10;
/// A pass ends once its refused columns outnumber its swaps by the first. Swaps can build up a lead
/// of at most the second.
pub const REFUSALS: (usize, usize) = (6, 100);
/// Random vectors for the norms of W's columns, which only order them, and of its rows, which scale it.
pub const COLUMN_PROBES: usize = 4;
pub const ROW_PROBES: usize = 8;
/// An error of a basic variable below this share of the primal tolerance stays in the primal
/// equation. Removing it could drive a variable that must be at its bound down to rounding error,
/// and its dual to infinity.
pub const PRIMAL_ERROR_SHARE: f64 = 1e-3;

// CG with the splitting preconditioner.

/// Restarts in one solve, each from the true error.
pub const MOST_RESTARTS: usize = 8;
/// A row or column of W whose squared norm is below this belongs to a variable that has converged.
pub const NEGLIGIBLE_SIZE: f64 = 3e-4;
/// CG's share of the tolerance. The rest is for the rows and columns that are left out.
pub const CG_SHARE: f64 = 0.8;

// CG with the splitting factor.

/// The error is measured when rᵀM⁻¹r predicts it within this factor of the tolerance,
pub const NEAR_TOLERANCE: f64 = 1.5;
/// and in any case after so many steps.
pub const MOST_UNMEASURED_STEPS: usize = 12;
/// Past this ratio of rᵀ(BΘ_BBᵀ)⁻¹r to rᵀM⁻¹r, a slow solve is blamed on dropping.
pub const TOO_COARSE: f64 = 4.0;
