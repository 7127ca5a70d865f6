//! The constants that were fitted.
//!
//! The first three groups say how. The rest were set by trial on the classic problems of
//! `docs/performance.md`, with none held out, and the trials are not on record.

// Costs, in nanoseconds on two cores. They are rounded from profiles of the seven families whose
// factor fills in.

pub const FLOPS_A_NANOSECOND: f64 = 50.0;
/// An iteration's solves with the complete factor, for each of its entries.
pub const SOLVES_COST: f64 = 10.0;
/// For each entry that an ordering reads.
pub const ORDERING_ENTRY_COST: f64 = 6.0;
/// A CG step, for each entry of the product, each row, and each entry of a triangular factor.
pub const PRODUCT_ENTRY_COST: f64 = 0.8;
pub const STEP_ROW_COST: f64 = 4.0;
pub const SUBSTITUTION_ENTRY_COST: f64 = 2.0;
/// Laying the product out, for each entry of A.
pub const LAYOUT_ENTRY_COST: f64 = 15.0;
/// A network's update, for each edge and for each entry of its factor.
pub const FOREST_EDGE_COST: f64 = 40.0;
pub const SAMPLED_ENTRY_COST: f64 = 100.0;
/// The update of a basis, for each entry that its LU touches and for each entry of A.
pub const LU_WORK_COST: f64 = 5.0;
pub const PROBES_ENTRY_COST: f64 = 50.0;

// The ladder. These are round values, tried on those families at the size in `docs/performance.md`
// and at a fifth of it.

/// What an iteration is first taken to cost, for each entry of A. They set the order of the trials.
pub const DIAGONAL_ITERATION_COST: f64 = 150.0;
pub const NETWORK_ITERATION_COST: f64 = 160.0;
pub const SPLITTING_ITERATION_COST: f64 = 500.0;
/// Those guesses hold up to this many rows.
pub const SMALL_ROWS: f64 = 25_000.0;
/// The entries that are added to A's for that.
pub const OVERHEAD_ENTRIES: usize = 10_000;
/// An iteration with the complete factor may cost this many others: it has correctors, and no error.
pub const EXACT_STEP_WORTH: f64 = 2.0;
/// What the augmented system must save on AΘAᵀ: so much, and so much for each entry of A.
pub const LDL_SURCHARGE: (f64, f64) = (3e5, 6.0);
/// It is ordered if an iteration costs this much for each entry of A. Both were set on `modern`.
pub const LDL_ITERATION_COST: f64 = 50.0;
/// A rung's budget, and its estimate after it has overrun that, over the estimate of its rival.
pub const OVERRUN: f64 = 2.0;
pub const ABANDONED_GROWTH: f64 = 4.0;
/// The budget of an ordering: so many iterations with the rival, and no less than the second.
pub const ORDERING_SHARE: f64 = 2.0;
pub const LEAST_ORDERING_BUDGET: f64 = 1e8;
/// Θ spreads, so the estimate of the diagonal grows by this in each iteration without it.
pub const DIAGONAL_AGEING: f64 = 1.5;
/// In use, it grows as its work last did, by at most this.
pub const MOST_DIAGONAL_TREND: f64 = 1.5;

// The diagonal and the network preconditioner, fitted likewise.

/// A column stays in the product if it is this share of a diagonal entry. At 1e-2, solves failed.
pub const LEAST_DIAGONAL_SHARE: f64 = 1e-4;
/// What multiplies that share each time that the columns have proved too few.
pub const SHARE_AFTER_FAILURE: f64 = 1e-3;
/// They have if CG takes the first plus the second times its longest solve so far.
pub const PATIENCE: (usize, usize) = (100, 3);
/// The restarts of a solve from its true residual.
pub const MOST_REFINEMENTS: usize = 2;
/// A network has at most this share of its entries in columns of more than two.
pub const MOST_LONG_SHARE: f64 = 0.01;
/// An edge leaves the factor, and the product, if it is this many powers of two lighter than every
/// edge on its path in the forest.
pub const FACTORED_LEVELS: usize = 3;
pub const ACTIVE_LEVELS: usize = 10;
/// An update over one solve, which allows three centrality correctors.
pub const NETWORK_UPDATE_IN_SOLVES: f64 = 8.0;
/// A solve finds the scales of the rows at this test of its residual.
pub const TESTS_BEFORE_SCALING: usize = 4;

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

/// The first step is taken unless the residual is within this share of the tolerance.
pub const NEGLIGIBLE_RESIDUAL: f64 = 1e-3;
/// The CG steps of one round.
pub const REFINEMENT_STEPS: usize = 20;
/// Each round must cut the residual to this fraction, or it is the last.
pub const REFINEMENT_FALL: f64 = 0.25;
/// The augmented system is refined without CG while each step cuts the residual to this fraction.
pub const PLAIN_REFINEMENT_FALL: f64 = 0.05;
/// A round is abandoned when its residual has grown this many times.
pub const REFINEMENT_GROWTH: f64 = 1e3;

// Dense columns.

/// The augmented system keeps the columns that are longer than this.
pub const LONGEST_ELIMINATED: usize = 3;
/// Where it is a candidate, AΘAᵀ is ordered only if it has at most this many entries for each of A's.
pub const MOST_NORMAL_ENTRIES: usize = 3;
/// From this many entries of A on, the two are ordered side by side.
pub const SIDE_BY_SIDE_ENTRIES: usize = 20_000;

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
/// Past this many CG steps in an iteration, more columns join B in the factor,
pub const STEPS_BEFORE_WIDENING: usize = 300;
/// of those whose column of W has at least this squared norm.
pub const LEAST_EXTRA_SIZE: f32 = 0.1;
