//! The constants that were chosen rather than derived.
//!
//! Those marked *MIPLIB* were compared with one or two other values on every other problem of MIPLIB 3, where none
//! moved the mean time by a tenth. The others are customary or rest on judgement.

/// A value this close to a whole one is not branched on, unless its rounding fails.
pub const INTEGRALITY: f64 = 1e-6;
/// The relative violation of a row that no proof may rest on.
pub const LENIENCY: f64 = 1e-9;
/// Objectives closer than this share are equal, whatever gap is asked for.
pub const MIN_GAP: f64 = 1e-9;

/// A reduced cost may lack its bound if it is below this share of its terms,
pub const CANCELLED: f64 = 1e-8;
/// and is then charged as if the bound were this many times the column's size. The check of an optimum has both too.
pub const HORIZON: f64 = 1e4;
/// A node is solved again without perturbation if its proof loses this share of its objective.
pub const MAX_LOSS: f64 = 1e-4;
/// The simplex method runs past the cutoff by this share, which its perturbation could explain.
pub const CUTOFF_MARGIN: f64 = 1e-5;

/// Propagation tightens a continuous column only to less than this share of its range.
pub const CONTINUOUS_SHARE: f64 = 0.7;
/// One propagation visits each entry at most about this often.
pub const PROPAGATION_PASSES: usize = 10;
/// The times that a node is tightened and solved again before it is branched on.
pub const MAX_ROUNDS: usize = 200;
/// The rounds of presolve's rules.
pub const PRESOLVE_ROUNDS: usize = 12;
/// Presolve derives no bound that is larger than this.
pub const MAX_DERIVED_BOUND: f64 = 1e8;

/// Strong branching is done on a column until each side has this many gains. MIPLIB.
pub const RELIABLE_SAMPLES: u32 = 4;
/// It ends after this many candidates in a row that were no better, or after the second number in all. MIPLIB.
pub const LOOKAHEAD: usize = 8;
pub const MAX_CANDIDATES: usize = 100;
/// The pivots of one child. MIPLIB.
pub const STRONG_PIVOTS: usize = 40;
/// Its work is this share of all other work, and the second number. MIPLIB.
pub const STRONG_SHARE: f64 = 0.5;
pub const STRONG_WORK: f64 = 1e8;
/// The weights of conflicts and inferences in a score, beside 1 for the pseudocosts.
pub const CONFLICT_WEIGHT: f64 = 1e-4;
pub const INFERENCE_WEIGHT: f64 = 1e-4;

/// The rounds of cuts. They end sooner if one brings less than the second number's share of the gain of all.
pub const CUT_ROUNDS: usize = 20;
pub const CUT_STALL: f64 = 0.02;
/// Cuts go again if they have raised the bound by less than this share of it. MIPLIB.
pub const MIN_CUT_GAIN: f64 = 1e-3;
/// All cuts together have at most this share of the matrix's entries. MIPLIB.
pub const CUT_ENTRIES: f64 = 1.0;
/// The rows of the tableau that are tried in one round, and the least distance of their sides from a whole number.
pub const MAX_TABLEAU_ROWS: usize = 200;
pub const MIN_CUT_FRACTION: f64 = 0.01;
/// The largest ratio of two coefficients of a cut.
pub const MAX_CUT_RANGE: f64 = 1e6;
/// A cut is taken if it cuts off the point by this distance, and its cosine with each other one is below the second.
pub const MIN_EFFICACY: f64 = 1e-4;
pub const MAX_PARALLELISM: f64 = 0.9;

/// The least share of the work that dives get. MIPLIB.
pub const DIVING_SHARE: f64 = 0.03;
/// One dive may take this many times the work of the root, and the second number.
pub const DIVE_ROOTS: usize = 30;
pub const MIN_DIVE_WORK: usize = 10_000_000;

/// A plunge takes a node whose bound has used up at most this share of the gap. MIPLIB.
pub const PLUNGE_SHARE: f64 = 0.5;
/// It takes at least the first number of nodes, and at most the second and one for each integer column.
pub const MIN_PLUNGE: usize = 10;
pub const PLUNGE_NODES: usize = 100;
/// One plunge in so many starts at the best bound, and not at the best estimate. MIPLIB.
pub const BEST_BOUND_INTERVAL: usize = 4;
/// The memory for the checkpoints of a plunge.
pub const MAX_CHECKPOINT_BYTES: usize = 32 << 20;

/// The work between two reports of progress, which is some hundredths of a second.
pub const REPORT_WORK: usize = 20_000_000;
