//! The constants that were chosen rather than derived.
//!
//! Those that steer the work were compared with one or two other values on every other problem of MIPLIB 3 and on
//! generated models, each in several permutations. Few of them moved the mean time by a tenth. The tolerances are
//! customary or rest on judgement.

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

/// Propagation tightens a continuous column only to less than this share of its range, and than the second number.
pub const CONTINUOUS_SHARE: f64 = 0.7;
pub const MAX_DERIVED_RANGE: f64 = 1e7;
/// One propagation visits each entry at most about this often, and may do the second amount of work in any case.
pub const PROPAGATION_PASSES: usize = 10;
pub const PROPAGATION_WORK: usize = 10_000;
/// The passes over all rows that give the root its bounds.
pub const ROOT_PASSES: usize = 8;
/// The times that a node is tightened and solved again before it is branched on.
pub const MAX_ROUNDS: usize = 200;

/// The rounds of presolve and probing. Another follows if probing has made this many reductions for each column.
pub const PRESOLVE_ROUNDS: usize = 4;
pub const MIN_PROBING_YIELD: f64 = 0.005;
/// Probing may visit each entry this often, and do the second amount of work.
pub const PROBING_PASSES: usize = 40;
pub const PROBING_WORK: usize = 2_000_000;
/// A probe that removes a column earns this many times its work.
pub const PROBING_REWARD: usize = 10;
/// The longest row whose coefficients probing tightens.
pub const MAX_STRENGTHENED_ROW: usize = 50;
/// Merging cliques may visit each entry this often, and do the second amount of work.
pub const MERGING_PASSES: usize = 50;
pub const MERGING_WORK: usize = 2_000_000;
/// The variable bounds that are kept for one side of a column.
pub const MAX_VARIABLE_BOUNDS: usize = 20;

/// The share of the integer columns that must be fixed for a restart: after the root, and before or after that.
pub const RESTART_SHARE: f64 = 0.3;
pub const LATE_RESTART_SHARE: f64 = 0.5;
/// A tree that has taken this many times the work of its root is not restarted.
pub const YOUNG_TREE: usize = 10;

/// The longest conflict that is kept, and the most bounds that are replaced by their reasons to find it.
pub const MAX_CONFLICT_LENGTH: usize = 20;
pub const MAX_RESOLUTIONS: usize = 500;
/// At this many conflicts, the half that has been of no use for longest goes.
pub const MAX_CONFLICTS: usize = 2000;
/// The most that the analysis takes of all work.
pub const CONFLICT_SHARE: f64 = 0.05;

/// Strong branching is done on a column until each side has this many gains.
pub const RELIABLE_SAMPLES: u32 = 3;
/// It ends after this many candidates in a row that were no better, or after the second number in all.
pub const LOOKAHEAD: usize = 5;
pub const MAX_CANDIDATES: usize = 100;
/// The pivots of one child.
pub const STRONG_PIVOTS: usize = 20;
/// Its work is this share of all other work, and the second number.
pub const STRONG_SHARE: f64 = 0.5;
pub const STRONG_WORK: f64 = 1e8;
/// A gain below this share of the objective is rounding error.
pub const MIN_GAIN: f64 = 1e-10;
/// The weight of conflicts in a score, beside 1 for the pseudocosts. It is 1 where more than this share of the gains are zero.
pub const TIE_WEIGHT: f64 = 1e-4;
pub const DEGENERATE_SHARE: f64 = 0.7;
/// The weight of inferences beside conflicts.
pub const INFERENCE_WEIGHT: f64 = 0.1;

/// The most rounds of cuts.
pub const CUT_ROUNDS: usize = 100;
/// Rounds stall if together they bring less than this share of the gain of all rounds and of the gap that is left.
/// So does one that brings less than the second share of the first gap.
pub const CUT_STALL: f64 = 0.05;
pub const CUT_GAP_STALL: f64 = 0.002;
/// The stalls in a row that end the rounds.
pub const MAX_STALLS: usize = 3;
/// They may take this many times the work of the first relaxation, and the second amount.
pub const CUT_ROOTS: usize = 20;
pub const CUT_WORK: usize = 50_000_000;
/// The simplex method may take so many times that work and this amount for one round, before it is solved afresh.
pub const WARM_ROOTS: usize = 2;
pub const WARM_WORK: usize = 50_000_000;
/// A patient root allows this many times the stalls and the work of a round, and its square times `CUT_WORK`.
pub const PATIENCE: usize = 3;
/// It follows a tree that has taken this many times its root's work and the second amount, has so many open nodes,
/// and has not closed this share of the gap.
pub const SLOW_TREE: usize = 2;
pub const SLOW_TREE_WORK: usize = 60_000_000;
pub const SLOW_TREE_NODES: usize = 50;
pub const SLOW_TREE_GAIN: f64 = 0.4;
/// Cuts go again if they have closed less than this share of the gap, which is at most the second share of the bound.
pub const MIN_CUT_GAIN: f64 = 0.02;
pub const GUESSED_GAP: f64 = 0.01;
/// The cuts in the relaxation have at most this share of the matrix's entries, and the second number.
pub const CUT_ENTRIES: f64 = 2.0;
pub const MIN_CUT_ENTRIES: usize = 3000;
/// The rounds for which a cut may be slack in the relaxation, and may wait in the pool.
pub const MAX_SLACK_ROUNDS: usize = 1;
pub const MAX_WAITING_ROUNDS: usize = 5;
/// The cuts that one round adds, and the largest cosine between two of them.
pub const MAX_ROUND_CUTS: usize = 5000;
pub const MAX_PARALLELISM: f64 = 0.5;
/// The longest cut has this many terms, and this share of the columns.
pub const MAX_CUT_LENGTH: f64 = 40.0;
pub const MAX_CUT_SHARE: f64 = 0.1;
/// The largest ratio of two coefficients of a cut, and the largest one of a cut that is made whole.
pub const MAX_CUT_RANGE: f64 = 1e6;
pub const MAX_CUT_SCALE: f64 = 1e3;
/// A cut must cut the point off by this distance, and be violated by the second amount.
pub const MIN_EFFICACY: f64 = 1e-4;
pub const MIN_VIOLATION: f64 = 1e-5;
/// In one round, a separator may visit each entry this often, and do the second amount of work.
pub const SEPARATOR_PASSES: usize = 30;
pub const SEPARATOR_WORK: usize = 500_000;
/// The least distance of a rounded side from a whole number.
pub const MIN_CUT_FRACTION: f64 = 0.005;
/// The divisors and the complements that the rounding of one knapsack tries.
pub const MAX_DIVISORS: usize = 10;
pub const MAX_COMPLEMENTS: usize = 12;
/// A round tries so many rows of the tableau, and one more for each such amount of a separator's work.
pub const TABLEAU_ROWS: usize = 10;
pub const TABLEAU_ROW_WORK: usize = 50_000;
/// A multiplier is left out if another is this many times as large.
pub const MAX_MULTIPLIER_RANGE: f64 = 1e9;
/// Paths are worth the work of so many separators.
pub const PATH_SHARES: usize = 3;
/// The rows of a path, and the largest multiplier of one.
pub const MAX_PATH_ROWS: usize = 10;
pub const MAX_PATH_MULTIPLIER: f64 = 1e4;
/// The literals among which cliques are sought, and how far a clique's values must pass 1.
pub const MAX_CLIQUE_CANDIDATES: usize = 2000;
pub const MIN_CLIQUE_EXCESS: f64 = 0.01;
/// The rows that are summed modulo 2, the largest weight of a sum, and the sums that are tried.
pub const MAX_PARITY_ROWS: usize = 500;
pub const MAX_PARITY_WEIGHT: f64 = 0.5;
pub const MAX_ZERO_HALF_CUTS: usize = 30;

/// Feasibility jump may visit each entry this often.
pub const JUMP_PASSES: usize = 100;
/// The least share of the work that RENS and RINS get. If all of them succeed, they get so many times that again.
pub const NEIGHBOURHOOD_SHARE: f64 = 0.05;
pub const NEIGHBOURHOOD_REWARD: f64 = 4.0;
/// One search gets at least this work, and one in so many parts of all so far.
pub const MIN_NEIGHBOURHOOD_WORK: usize = 10_000_000;
pub const NEIGHBOURHOOD_PARTS: usize = 40;
/// Its nodes, its rounds of cuts, and its gap.
pub const NEIGHBOURHOOD_NODES: usize = 2000;
pub const NEIGHBOURHOOD_CUT_ROUNDS: usize = 5;
pub const NEIGHBOURHOOD_GAP: f64 = 1e-4;
/// At first it has at least so many free columns, and at most this share. Their number changes by the third factor.
pub const MIN_NEIGHBOURHOOD: usize = 10;
pub const MAX_NEIGHBOURHOOD_SHARE: f64 = 0.4;
pub const NEIGHBOURHOOD_GROWTH: f64 = 1.5;
/// It shrinks by two more steps after a search that ran out of work within so many nodes.
pub const FEW_NODES: usize = 10;
/// The searches that one budget is spent on.
pub const NEIGHBOURHOOD_TRIES: usize = 6;

/// The root's first turn takes this many times the work of its first solve, and the second amount.
pub const TURN_ROOTS: usize = 2;
pub const TURN_WORK: usize = 2_000_000;
/// Each turn is longer by this factor, and there are at most so many.
pub const TURN_GROWTH: f64 = 1.5;
pub const MAX_TURNS: i32 = 30;
/// A root is large from this work on. Its turns go on until so many have not closed this share of the gap.
pub const LARGE_ROOT: usize = 10_000_000;
pub const MAX_FAILED_TURNS: usize = 2;
pub const MIN_TURN_GAIN: f64 = 0.1;

/// The least share of the work that dives get.
pub const DIVING_SHARE: f64 = 0.03;
/// One dive in the tree may take a quarter of all work so far, and this amount.
pub const MIN_DIVE_WORK: usize = 10_000_000;
/// One step rounds at most one in so many of the fractional columns.
pub const DIVE_BATCHES: usize = 30;

/// A plunge takes a node whose bound has used up at most this share of the gap.
pub const PLUNGE_SHARE: f64 = 0.25;
/// It takes at least the first number of nodes, and at most the second and one for each integer column.
pub const MIN_PLUNGE: usize = 4;
pub const PLUNGE_NODES: usize = 100;
/// One plunge in so many starts at the best bound, and not at the best estimate.
pub const BEST_BOUND_INTERVAL: usize = 4;
/// The memory for the checkpoints of a plunge.
pub const MAX_CHECKPOINT_BYTES: usize = 32 << 20;

/// The work between two reports of progress, which is some hundredths of a second.
pub const REPORT_WORK: usize = 20_000_000;

/// The work in the tree before the second worker joins.
pub const SOLO_WORK: usize = 2_000_000;
/// A shift is one in so many parts of the tree's work so far, within these limits. Slow nodes raise the upper one.
pub const SHIFTS: usize = 16;
pub const MIN_SHIFT: usize = 500_000;
pub const MAX_SHIFT: usize = 10_000_000;
pub const SHIFT_NODES: usize = 20;
/// The best nodes of each worker that are dealt out anew when they meet.
pub const SHARED_NODES: usize = 32;
