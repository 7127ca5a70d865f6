//! The constants that were chosen rather than derived.
//!
//! No measurement of any single value is on record. Each comment ends with what its value rests on:
//! - *Trial*: the tuning of the solver as a whole on the public problems of `docs/performance.md`.
//! - *Rounding*: the precision of `f64`, about 1e-16, with a margin chosen by judgement.
//! - *Safeguard*: a cap on the worst case, chosen by judgement.
//!
//! Work is counted in matrix entries visited.

// Tolerances
/// A difference below this fraction of its terms is zero. Rounding.
pub const ROUNDING: f64 = 1e-13;
/// The same for a sum over many rows, in the search for dependent equations. Rounding.
pub const DEPENDENCY_TOLERANCE: f64 = 1e-11;
/// A violation proves infeasibility if it exceeds relative·size + absolute. The relative part is a
/// tenth of the solver's default tolerance; the absolute part is by judgement.
pub const RELATIVE_VIOLATION: f64 = 1e-9;
pub const ABSOLUTE_VIOLATION: f64 = 1e-11;
/// The most by which a reduction may multiply a coefficient or a residual. It equals the customary
/// threshold of 0.01 for a Markowitz pivot.
pub const MAX_MULTIPLIER: f64 = 1e2;
/// A forcing row's dual from this size on is made larger by the second, relative. Rounding.
pub const HUGE_DUAL: f64 = 1e6;
pub const HUGE_DUAL_MARGIN: f64 = 1e-10;

// The schedule
/// Another round follows if the last removed this fraction of the rows and columns. Trial.
pub const MIN_ROUND_PROGRESS: f64 = 0.05;
/// A problem is wide if it has this many columns for each row. Trial.
pub const WIDE_RATIO: usize = 4;
/// The work allowed to optional rules, for each nonzero, row and column. Safeguard.
pub const WORK_PER_ENTRY: usize = 100;
/// The work between two calls of `should_stop`. Safeguard.
pub const POLL_INTERVAL: usize = 1 << 15;

// Substitution
/// No entry of the pivot's row or column may exceed the pivot by more than this factor. Safeguard.
pub const MAX_PIVOT_RATIO: f64 = 1e6;
/// The largest Markowitz count (r − 1)(c − 1), if the column has over two entries. Trial.
pub const MAX_MARKOWITZ_COUNT: usize = 400;
/// The most by which the nonzeros of A may grow. Trial.
pub const MAX_FILL: usize = 8;
/// The most by which the nonzeros of a triangle of AAᵀ may grow. Trial.
pub const MAX_NORMAL_FILL: usize = 15;
/// The longest column in a pivot row: scanning one for each of its rows is quadratic. Safeguard.
pub const MAX_UPDATED_COLUMN: usize = 200;
/// The longest free column that is tried. Trial.
pub const MAX_FREE_COLUMN: usize = 40;
/// How many of a free column's rows are tried as the pivot row. Trial.
pub const MAX_PIVOT_CANDIDATES: usize = 3;

// Dual fixing, and columns dominated by dual bounds
/// A column without cost is not fixed beyond this: it would swamp its rows' other terms. Safeguard.
pub const MAX_FIXED_VALUE: f64 = 1e9;
/// A smaller coefficient bounds no dual, as the dual tolerance is divided by it. Safeguard.
pub const MIN_SINGLETON_COEFFICIENT: f64 = 1e-3;

// Columns dominated by another column. The unit of work is one comparison of signatures.
/// The first budget is this much, plus this much for each nonzero. Trial.
pub const DOMINANCE_BUDGET: (usize, usize) = (5000, 3);
/// What a removed column adds to the budget: about what it would cost the solver. Trial.
pub const DOMINANCE_REWARD: usize = 1200;
/// The work charged for sorting one column in, or for comparing two entry by entry. Trial.
pub const DOMINANCE_COLUMN_WORK: usize = 50;

// Implied rows
/// How many of a column's rows are searched for an implied bound; at most 256. Safeguard.
pub const MAX_IMPLYING_ROWS: usize = 64;
/// For (a, b), the first budget is a + (nonzeros of the changed rows)/b. Trial.
pub const IMPLIED_BUDGET: (usize, usize) = (2000, 4);
/// For (a, b), a removed row adds a·(its nonzeros + b) to the budget. Trial.
pub const IMPLIED_REWARD: (usize, usize) = (50, 10);

// Parallel rows and columns
/// The largest ratio between two that are merged, since a residual grows by it. Safeguard.
pub const MAX_PARALLEL_FACTOR: f64 = 1e4;
/// The low bits of a ratio that its hash ignores, a relative error of about 5e-11. Rounding.
pub const IGNORED_BITS: u32 = 18;
/// The slots of the hash table that a look-up probes before it overwrites one. Safeguard.
pub const MAX_PROBES: usize = 16;

// Dependent equations
/// Against overflow, a group is given up if a weight or its inverse exceeds this. Safeguard.
pub const MAX_GROUP_WEIGHT: f64 = 1e50;
/// Another pass follows if the last removed this fraction of the groups. Trial.
pub const MIN_PASS_PROGRESS: f64 = 0.1;
/// The first sample for the LU has about this many columns for each row. Trial.
pub const SAMPLE_WIDTH: usize = 3;
/// The work allowed to an LU is this much, plus this much for each nonzero. Trial.
pub const LU_BUDGET: (usize, usize) = (10_000_000, 200);
/// The dropped row's weight is at least this fraction of its group's largest, since its residual
/// is that of the others divided by the weight. Safeguard.
pub const MIN_DROPPED_WEIGHT: f64 = 0.1;
/// A mismatch of right-hand sides is measured against the dropped row's size, or this fraction of
/// the size of all rows involved if that is more. Safeguard.
pub const MISMATCH_SIZE_FRACTION: f64 = 0.05;
