//! The constants that were chosen rather than derived. Tolerances apply to the scaled problem.
//!
//! Each comment ends with what its value rests on:
//! - *Netlib*: the counted work on every other Netlib problem, and then confirmed on the rest.
//! - *Customary*: the value in published simplex codes.
//! - *Trial*: the tuning of the solver as a whole on the public problems of `docs/performance.md`.
//! - *Rounding*: the precision of `f64`, about 1e-16, with a margin chosen by judgement.
//! - *Safeguard*: a cap on the worst case, or a safety factor, chosen by judgement.

// The first basis
/// Choosing a basis may fill in to this many entries, plus this many for each nonzero. Trial.
pub const MAX_FILL: (usize, usize) = (50_000_000, 20);
/// A row of which elimination leaves less than this fraction gets its logical. Trial.
pub const RANK_TOLERANCE: f64 = 1e-4;

// The tableau
/// An entry, a dual or a distance from a bound below this is zero. Rounding.
pub const ZERO_TOLERANCE: f64 = 1e-13;
/// If an update fails before this many have succeeded, the LU's pivot threshold is raised. Trial.
pub const FEW_UPDATES: usize = 10;
/// Values and duals are solved for anew at most once in this many visits for each nonzero. Netlib.
pub const REFRESH_WORK: usize = 300;
/// The entries visited between two calls of `should_stop`. Safeguard.
pub const POLL_INTERVAL: usize = 1 << 16;

// The simplex method
/// The fraction of the caller's tolerance that the method aims for. Safeguard.
pub const TARGET_FRACTION: f64 = 0.1;
/// The fraction of the allowed gap that one variable may open. Safeguard.
pub const GAP_FRACTION: f64 = 0.05;
/// The range to which that target is clamped. Rounding below, and trial above.
pub const TARGET_RANGE: (f64, f64) = (1e-13, 1e-9);
/// The smallest factor by which a variable's scale may tighten its tolerance. Rounding.
pub const MIN_TOLERANCE_SCALE: f64 = 1e-3;
/// The error allowed in a reduced cost, relative to the cost and to its other terms. Rounding.
pub const COST_ROUNDING: (f64, f64) = (1e-14, 1e-15);
/// An infeasibility that no pivot removes is accepted below this times the tolerance. Safeguard.
pub const ACCEPTED_FRACTION: f64 = 0.4;
/// The most by which a large value widens its tolerance: `lp-model`'s check allows no more.
pub const MAX_TOLERANCE_FACTOR: f64 = 100.0;
/// The smallest pivot of a ratio test, and of a second test if that finds no pivot or ray. Trial.
pub const MIN_PIVOTS: [f64; 2] = [1e-9, 1e-12];
/// A smaller pivot, over the norm of its row of B⁻¹, is rounding error in the dual method. Rounding.
pub const MIN_RELATIVE_PIVOT: f64 = 1e-13;
/// The consecutive degenerate steps after which costs or bounds are perturbed. Trial.
pub const MAX_DEGENERATE_STEPS: usize = 30;
/// The size of a perturbation in the first round, and the least that it is halved to. Trial.
pub const PERTURBATION: (f64, f64) = (1e-6, 1e-9);
/// A perturbation of a cost or value v is multiplied by 1 + this·|v|. Trial.
pub const RELATIVE_PERTURBATION: f64 = 1e-3;
/// The floor of a steepest-edge weight. Customary.
pub const MIN_EDGE_WEIGHT: f64 = 1e-4;
/// The ceiling of a weight. One that overflowed would hide its infeasibility. Safeguard.
pub const MAX_WEIGHT: f64 = 1e40;
/// A row is chosen again if its true weight is this many times its estimate. Customary.
pub const MAX_WEIGHT_ERROR: f64 = 4.0;
/// Devex starts anew when an estimate is this many times the true weight. Netlib.
pub const MAX_DEVEX_ERROR: f64 = 100.0;
/// The least length to which pricing cuts its shortlist. Safeguard.
pub const SHORTLIST: usize = 16;
/// A long step is shortened for a pivot below both 1 and this share of an earlier one. Customary.
pub const STABLE_PIVOT: f64 = 0.1;
/// The limit on steps is this many, plus this many for each variable. Safeguard.
pub const MAX_STEPS: (usize, usize) = (10_000, 30);
/// The limit on rounds of the clean-up. Safeguard.
pub const MAX_ROUNDS: i32 = 40;
/// From this round on, each round multiplies the tolerances by this factor. Safeguard.
pub const RELAXATION: (i32, f64) = (8, 1.5);

// A solve from scratch
/// A pivot of the crash basis is at least this share of its column's largest entry. Netlib.
pub const CRASH_PIVOT: f64 = 0.9;
/// A cost c is perturbed by one to two times this, times 1 + |c|. Netlib.
pub const COLD_PERTURBATION: f64 = 5e-6;
/// The bounds of a free variable in phase 1. They are wide, so that it ends in the basis. Customary.
pub const FREE_BOX: f64 = 1000.0;

// Refinement and rounding
/// The limit on steps of iterative refinement for a basic solution. Safeguard.
pub const MAX_CORRECTIONS: usize = 8;
/// A correction below this fraction of the solution is the last, as the next would be about its
/// square. Rounding.
pub const LAST_CORRECTION: f64 = 1e-14;
/// The limit on rounds of LP refinement. Safeguard.
pub const REFINEMENT_ROUNDS: i32 = 5;
/// Round k magnifies by this to the power k. A power of two, which rounds nothing, by judgement.
pub const MAGNIFICATION: f64 = 256.0;
/// The entries that one search for a rounding may visit. Safeguard.
pub const ROUNDING_WORK: usize = 500_000;

// Rays and ranging
/// The fractions of a ray's largest entry below which entries are dropped, tried in turn. Trial.
pub const NOISE_LEVELS: [f64; 7] = [1e-4, 1e-7, 1e-9, 1e-11, 1e-13, 1e-15, 0.0];
/// A ray with less margin may prove only that the data was rounded. Rounding.
pub const MIN_RAY_MARGIN: f64 = 1e-14;
/// Ranging refuses a basis whose residuals exceed both this and the tolerance. Safeguard.
pub const RANGING_TOLERANCE: f64 = 1e-6;
/// A smaller entry of the tableau limits no range. It equals the ratio test's smallest pivot.
pub const MIN_RANGING_ENTRY: f64 = 1e-9;

// The exact solve
/// The most entries of its dense tableau. Safeguard.
pub const MAX_EXACT_ENTRIES: usize = 1_000_000;
/// The consecutive degenerate steps after which Bland's anti-cycling rule is used. Safeguard.
pub const STEPS_BEFORE_BLAND: usize = 20;
/// The margin with which a ray overturns a checked point. Data rounded to ten digits is often
/// infeasible by less.
pub const OVERTURNING_MARGIN: f64 = 1e-9;
/// A claimed objective within the first number of tolerances is confirmed. Within the second it is
/// kept if no rounding of the exact solution passes the check. Safeguard.
pub const OBJECTIVE_TOLERANCES: (f64, f64) = (10.0, 100.0);
/// A decimal with more digits was probably computed and rounded, not typed. By judgement.
pub const DIGITS_TYPED: usize = 9;
