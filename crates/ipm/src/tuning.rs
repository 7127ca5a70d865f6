//! The constants that were fitted. Each group says how.
//!
//! A value stands here if halving or doubling it moved the iterations or the work on a sample of
//! problems, or if several places share it. One that made no difference stands where it is used.
//! The snapshot in `tests/verdicts/work.rs` shows what a change does.

use crate::work::Allowance;

// The iteration. These were set by trial on the problems of `docs/performance.md`, with none held out, and
// the trials are not on record. Moving any one by a fifth left the touchy fba-echuman and momentum1 solved.

/// The predictor's second-order term is weighted by min(1, its step / this).
pub const SHORT_PREDICTOR: f64 = 0.1;
/// With a complete factor, σ ≤ MAX_CENTRING + RESIDUAL_CENTRING · |objectives' difference − sᵀz| / sᵀz. The first was
/// fitted on eleven problems of `modern` and `hard` and half of Netlib, and the second on four of `hard`.
pub const MAX_CENTRING: f64 = 0.07;
pub const RESIDUAL_CENTRING: f64 = 5.0;
/// A step this long gets no further corrector.
pub const LONG_STEP: f64 = 0.9;
/// Nor does one that the last corrector lengthened by less than this factor.
pub const MIN_CORRECTOR_GAIN: f64 = 1.03;
/// A complete factor gets log₂(this · factor cost / solve cost) correctors. Fitted on twelve problems of
/// `modern`, where it saves a sixth of the iterations.
pub const DIRECT_CORRECTOR_WEIGHT: f64 = 4.0;
/// Gondzio's correctors leave alone a product between μ / this and μ · this.
pub const CENTRAL_BAND: f64 = 3.0;
/// One of Gondzio's correctors keeps at least this weight.
pub const MIN_WEIGHT: f64 = 0.2;
/// A step ends where the blocking product is this share of the next μ.
pub const MIN_PRODUCT: f64 = 0.02;

/// Every z starts above this share of the largest cost.
pub const MIN_START_DUAL: f64 = 3e-3;
/// The weight of the start's second shift, which evens out the products. Mehrotra's is 0.5.
pub const SECOND_SHIFT: f64 = 0.2;

// The proximal terms. These were set mainly on fba-echuman and energy-sienna-dc-48, with Netlib, `modern`
// and `hard` in view. They were moved by a fifth likewise.

/// A free variable counts as FREE_DISTANCE · (|xⱼ| + 1 + FREE_SIZE_SHARE · ‖x‖∞) away from a bound.
pub const FREE_DISTANCE: f64 = 20.0;
pub const FREE_SIZE_SHARE: f64 = 1e-3;
/// y counts as DUAL_DISTANCE · ‖c‖∞ + DUAL_SIZE_SHARE · ‖y‖∞ away from a bound. While x is far from
/// feasible, y may have far to go, and INFEASIBLE_DUAL_DISTANCE stands in for the first.
pub const DUAL_DISTANCE: f64 = 10.0;
pub const INFEASIBLE_DUAL_DISTANCE: f64 = 1e4;
pub const DUAL_SIZE_SHARE: f64 = 0.05;
/// The strength κ starts at 0. Trouble triples it within these limits, and each accurate iteration
/// multiplies it by STRENGTH_DECAY.
pub const FIRST_STRENGTH: f64 = 3e-9;
pub const MAX_STRENGTH: f64 = 1e-7;
pub const STRENGTH_DECAY: f64 = 0.75;

// Quadratic objectives. These were set on every second small problem of the Maros–Mészáros half that
// `xtask/data/problems.tsv` names, on its ill-conditioned ones, and on generated ones.

/// Every s starts above this share of ‖x‖∞, where that is below 1.
pub const QUADRATIC_START_SHARE: f64 = 0.1;
/// The most by which DUAL_DISTANCE grows for duals that must be large.
pub const MAX_DUAL_LEEWAY: f64 = 1e3;
/// Polishing takes at most this many steps, and after a failure waits for as many iterations.
pub const POLISHING_STEPS: usize = 4;

// Inexact solves. These were fitted by CG steps and iterations on the seven families whose factor fills
// in, at the size in `xtask/generators/fill.tsv` and at a fifth of it. f is the error that is left in AΔx.

/// The starting point's least-squares solves need few digits, since it is shifted afterwards.
pub const START_ACCURACY: f64 = 1e-2;
/// ‖f‖∞ ≤ max(RESIDUAL_ERROR_SHARE · ‖b − Ax‖∞, GAP_ERROR_SHARE · min(gap, 1)) is accurate enough.
pub const RESIDUAL_ERROR_SHARE: f64 = 0.05;
pub const GAP_ERROR_SHARE: f64 = 1e-3;
/// So is |fᵢ| ≤ SCALED_ERROR_SHARE · min(gap, 1, SCALED_ERROR_HEAD_START · μ/μ₀) · √(μ(AΘAᵀ)ᵢᵢ).
pub const SCALED_ERROR_SHARE: f64 = 1e-2;
pub const SCALED_ERROR_HEAD_START: f64 = 100.0;
/// No step is taken along the predictor, so its f may be this many times larger.
pub const PREDICTOR_ERROR_FACTOR: f64 = 10.0;
/// The error left in complementarity, in multiples of √μ. Without Gondzio's correctors to
/// make up for it, as under the paper's preset, a larger one costs more iterations than it saves CG steps.
pub const CENTRALITY_ERROR: f64 = 0.5;
pub const PAPER_CENTRALITY_ERROR: f64 = 0.3;

// Stalls and divergence. These were set by trial like those of the iteration, and on Netlib's infeasible
// problems.

/// A measure must fall to this fraction of its least value so far to count as progress.
pub const PROGRESS_RATIO: f64 = 0.8;
/// Iterations without progress after which another Newton solver is tried, those that make a stall, and
/// those that make one under `auto` near the optimum.
pub const IDLE_ITERATIONS: usize = 8;
pub const MAX_IDLE_ITERATIONS: usize = 20;
pub const IDLE_ITERATIONS_WHEN_CLOSE: usize = 4;
/// A point with residuals and a gap up to this is near the optimum.
pub const CLOSE: f64 = 1e-6;
/// A point with residuals up to this is taken as a sign that the problem is feasible.
pub const NEARLY_FEASIBLE: f64 = 1e-4;
/// An objective diverges at this many times what a feasible point of the other problem allows.
pub const DIVERGENCE_RATIO: f64 = 3.0;
/// BLOCKED_ITERATIONS steps in a row that are shorter than BLOCKED_STEP call for a search for a
/// conflict, or for a restart.
pub const BLOCKED_ITERATIONS: usize = 3;
pub const BLOCKED_STEP: f64 = 0.1;

// The simplex method beside the interior one. These are round values, set on `modern` and `hard` of
// `docs/performance.md` with none held out.

/// The processor cycles of a Newton solver that count as one unit of work.
pub const CYCLES_A_VISIT: usize = 20;
/// The race begins once the interior point method is expected to need this much work.
pub const MIN_RACE_WORK: f64 = 2e7;
/// That method is expected to need ITERATIONS_A_DIGIT more iterations like its last for each missing digit, and at
/// most EXPECTED_ITERATIONS. Before its start an iteration is taken to cost FIRST_EPOCH_WORK, and then
/// START_EPOCH_SHARE of the start.
pub const ITERATIONS_A_DIGIT: f64 = 3.0;
pub const EXPECTED_ITERATIONS: f64 = 25.0;
pub const FIRST_EPOCH_WORK: Allowance = Allowance { base: 0, per_nonzero: 40 };
pub const START_EPOCH_SHARE: f64 = 0.4;
/// Those of an iterative solver are taken to be this many times as dear.
pub const ITERATIVE_GROWTH: f64 = 1.7;
/// Where memory is too short for both methods, the iterations are taken to be this many times as dear.
pub const CRAMPED_GROWTH: f64 = 4.0;
/// The simplex method is expected to need so many more pivots for each variable that is infeasible.
pub const PIVOTS_AN_INFEASIBILITY: f64 = 3.0;
/// Its share of an epoch is min(1, PROMISING_SIMPLEX · the other's forecast / its own)⁴. It is judged again after
/// each SIMPLEX_SLICE_WORK, and withdraws below MIN_SIMPLEX_SHARE. It starts again at RESTART_SHARE.
pub const PROMISING_SIMPLEX: f64 = 0.22;
pub const SIMPLEX_SLICE_WORK: Allowance = Allowance { base: 0, per_nonzero: 10 };
pub const MIN_SIMPLEX_SHARE: f64 = 0.01;
pub const RESTART_SHARE: f64 = 0.1;
/// Within an epoch, each of its pivots counts for this much more work.
pub const PIVOT_OVERHEAD: usize = 1500;
/// The work of a search for a conflict among the rows of a ray.
pub const CONFLICT_WORK: Allowance = Allowance { base: 20_000_000, per_nonzero: 300 };
/// The work of crossover from a stalled point, and of a solve from a basis that the caller gave.
pub const RESCUE_WORK: Allowance = Allowance { base: 2_000_000_000, per_nonzero: 50_000 };
/// A warm solve may do this much work, however cheap the last fresh solve was.
pub const MIN_WARM_WORK: Allowance = Allowance { base: 100_000, per_nonzero: 200 };

// Extreme numbers. This is a round value, checked on `testdata/numerics` and the first 20,000 problems of
// the generator in `tests/verdicts/extreme.rs`. Its next 80,000 were held out.

/// A bound of this size may stand for "no limit".
pub const HUGE_BOUND: f64 = 1e9;
