//! The constants that were fitted. Each group says how.

use crate::work::{Allowance, Work};

// The iteration. These were set by trial on the problems of `docs/performance.md`, with none held out.
// The trials are not on record. Whether fba-echuman is solved depends on small changes in them.

/// σ is at least this.
pub const LEAST_CENTRING: f64 = 1e-6;
/// The second-order term of a predictor whose step is shorter than this counts only in proportion.
pub const SHORT_PREDICTOR: f64 = 0.1;
pub const MAX_CORRECTORS: usize = 8;
/// A step this long gets no further corrector.
pub const LONG_STEP: f64 = 0.9;
/// Nor does one that the last corrector lengthened by less than this factor.
pub const WORTHWHILE_GAIN: f64 = 1.03;
/// A complete factor gets log₂(this · factor cost / solve cost) correctors. Fitted on twelve problems of
/// `modern`, where it saves a sixth of the iterations.
pub const DIRECT_CORRECTOR_WEIGHT: f64 = 4.0;
/// Gondzio's correctors leave alone a product within this factor of μ.
pub const CENTRAL_BAND: f64 = 3.0;
/// The range of a step, as a fraction of the way to the boundary.
pub const STEP_FRACTIONS: (f64, f64) = (0.9, 1.0 - 1e-6);
/// The blocking product stops at this share of the next μ.
pub const LEAST_PRODUCT: f64 = 0.02;

/// The error left in AΔx is at most this share of the row residual, or the second of the gap.
pub const PRIMAL_ERROR_SHARES: (f64, f64) = (0.05, 1e-3);
/// No step is taken along the predictor, so its error may be this many times larger.
pub const PREDICTOR_ERROR_FACTOR: f64 = 10.0;
/// The error left in complementarity, in multiples of √μ. The default costs a few iterations more
/// than the paper's preset, and saves a third of the CG steps.
pub const CENTRALITY_ERROR: f64 = 0.5;
pub const PAPER_CENTRALITY_ERROR: f64 = 0.1;

/// A free variable counts as this many times its own size away from a bound.
pub const FREE_DISTANCE: f64 = 20.0;
/// Its size counts as no less than 1 plus this share of ‖x‖∞.
pub const FREE_SIZE_SHARE: f64 = 1e-3;
/// The range of the primal regularisation, as distances from a bound over 1 + ‖x‖∞.
pub const REGULARISED_DISTANCES: (f64, f64) = (3e-3, 100.0);
/// The regularisation grows quickly and shrinks slowly, so that few solves fail.
pub const REGULARISATION_GROWTH: f64 = 30.0;
pub const REGULARISATION_DECAY: f64 = 3.0;

/// The starting point's least-squares solves need few digits, since it is shifted afterwards.
pub const START_ACCURACY: f64 = 1e-4;
/// Every z starts above this share of the largest cost.
pub const LEAST_START_DUAL: f64 = 3e-3;
/// The weight of the start's second shift, which evens out the products. Mehrotra's is 0.5.
pub const SECOND_SHIFT: f64 = 0.2;
/// A slack does not start at a bound beyond this, which more likely stands for infinity.
pub const LARGEST_START_BOUND: f64 = 1e9;
/// The start leaves out a bound further off than the first times ‖x‖∞, plus the second.
pub const FAR_BOUND: (f64, f64) = (1e3, 1e7);

// Inexact solves. These were fitted by CG steps and iterations on the seven families whose factor fills
// in, at the size in `docs/performance.md` and at a fifth of it.

/// A row's error may also be this share of the size of its variables, times the gap or the second
/// times the fall of μ, whichever is less.
pub const SCALED_PRIMAL_ERROR: (f64, f64) = (1e-2, 100.0);
/// Where μ falls to less than the first, the errors shrink in proportion, down to the second.
pub const FAST_FALL: (f64, f64) = (0.05, 1e-3);

// Stalls and divergence. These were set by trial like those of the iteration.

/// A measure must fall to this fraction of its least value so far to count as progress.
pub const PROGRESS_RATIO: f64 = 0.8;
/// Iterations without progress that make a stall; fewer once the error has been down to `CLOSE`.
pub const IDLE_ITERATIONS: usize = 8;
pub const IDLE_ITERATIONS_WHEN_CLOSE: usize = 4;
pub const CLOSE: f64 = 1e-6;
/// A failed step is no iteration, so only this ends a solver that always offers another try.
/// A stalled point with residuals up to this goes to crossover before a ray is sought.
pub const NEARLY_OPTIMAL: f64 = 1e-4;
/// An objective diverges at this many times what a feasible point of the other problem allows.
pub const DIVERGENCE_RATIO: f64 = 1e3;
/// So many steps in a row that are shorter than the second count as divergence too.
pub const BLOCKED_ITERATIONS: usize = 3;
pub const BLOCKED_STEP: f64 = 0.1;
/// At these diverging iterations, a conflict is sought among the rows with the largest duals.
/// Those are one row in so many, and at least the second.
pub const SUSPECT_SHARES: [usize; 3] = [256, 32, 8];
pub const MIN_SUSPECT_ROWS: usize = 50;
/// Diverging iterations without a ray, after which an auxiliary problem is solved.
pub const DIVERGING_ITERATIONS: usize = 6;
/// An auxiliary optimum up to this size is zero, and so there is no ray.
pub const ZERO_OPTIMUM: f64 = 1e-9;
/// The matrix entries that the simplex method may touch: so many, and so many for each nonzero.
pub const RESCUE_WORK: Allowance = Allowance { base: 2_000_000_000, per_nonzero: 50_000 };
pub const CONFLICT_WORK: Allowance = Allowance { base: 20_000_000, per_nonzero: 300 };
pub const SUSPECT_WORK: Allowance = Allowance { base: 200_000, per_nonzero: 20 };

// The simplex method beside the interior one. Its unit of work is an entry visited. These are round values,
// set on the modern models of `docs/performance.md` with none held out.

/// The processor cycles of a Newton solver that take as long as one such visit.
pub const CYCLES_A_VISIT: usize = 40;
/// A complete factorization is booked at this many times its cycles. The simplex budgets were set with it.
pub const DIRECT_FACTOR_WORK: f64 = 4.0;
/// After a starting point that costs this much, the simplex method is tried: at least the first, and the
/// second for each nonzero.
pub const COSTLY_START: Work = Work(5_000_000);
pub const COSTLY_START_PER_NONZERO: usize = 100;
/// The work of that trial, for each nonzero.
pub const SIMPLEX_TRIAL_WORK: Allowance = Allowance { base: 0, per_nonzero: 150 };
/// However cheap a fresh solve was, a warm one may do this much work, and this much for each nonzero.
pub const MIN_WARM_WORK: Allowance = Allowance { base: 100_000, per_nonzero: 200 };

// Folding. These are round values.

/// A problem is folded if less than this share of its rows and columns is left.
pub const MAX_FOLDED_SHARE: f64 = 0.7;
/// A difference travels one row in a round, so a long chain would take as many.
pub const MAX_REFINEMENT_ROUNDS: usize = 20;

// Extreme numbers. These are round values, checked on `testdata/numerics` and the first 20,000 problems of the
// generator in `tests/verdicts/extreme.rs`. Its next 80,000 were held out.

/// Costs or amounts that are all below this are scaled up.
pub const TINY: f64 = 1e-3;
/// A bound is huge from the first size on, if it is also the second times every other amount.
pub const HUGE_BOUND: f64 = 1e9;
pub const HUGE_BOUND_RATIO: f64 = 1e3;
/// From this ratio between numbers on, a tolerance can hide the difference between two verdicts.
pub const WIDE: f64 = 1e6;
/// The counted work of an exact solve as a last resort: some seconds.
pub const LAST_RESORT_WORK: Work = Work(5_000_000_000);
/// That of a second opinion, and the most rows times columns that get one.
pub const SECOND_OPINION_WORK: Work = Work(30_000_000);
pub const MAX_SECOND_OPINION_SIZE: usize = 10_000;
