//! What a run reports, on the way and at its end.

use lp_model::Solution;

/// How a run ended, and what it took.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// A verdict with its point or ray, checked against the problem. An optimal solution has a
    /// basis. If the last vertex missed the tolerance, it comes as [`lp_model::Status::Stalled`].
    pub result: Result<Solution, Stop>,
    /// The changes of basis.
    pub pivots: usize,
    /// The matrix entries visited after the first factorization.
    pub work: usize,
    /// Whether the basis to start from was singular, or had too few or too many basic entries.
    pub repaired: bool,
}

impl Run {
    /// A run that ended before its first step.
    pub fn without_steps(result: Result<Solution, Stop>) -> Self {
        Self { result, pivots: 0, work: 0, repaired: false }
    }
}

/// Why a run ended without a solution.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Stop {
    /// `should_stop` returned `true`.
    #[error("interrupted")]
    Interrupted,
    /// The work limit was reached.
    #[error("the work limit was reached")]
    WorkLimit,
    /// The pivot limit was reached.
    #[error("the pivot limit was reached")]
    PivotLimit,
    /// No feasible point is as good as the cutoff.
    #[error("no objective is better than {bound}")]
    Cutoff {
        /// The dual bound of the current basis, which holds up to the tolerance.
        bound: f64,
    },
    /// The memory limit is too low.
    #[error("at least {needed} bytes are needed")]
    Memory {
        /// The least number of bytes with which the run could have gone on.
        needed: usize,
    },
    /// Rounding error kept the method from making progress.
    #[error("the simplex method stalled")]
    Stalled,
}

pub(crate) type RunResult<T> = Result<T, Stop>;

/// Where a run stands, in the problem's own units. In phase 1 the values are those of an auxiliary
/// problem.
#[derive(Clone, Copy, Debug)]
pub struct Snapshot {
    pub(crate) stage: &'static str,
    pub(crate) pivots: usize,
    pub(crate) objective: f64,
    pub(crate) primal_infeasibility: f64,
    pub(crate) dual_infeasibility: f64,
}

impl Snapshot {
    /// `"dual phase 1"`, `"dual"`, `"primal"`, or `"exact"` in rational arithmetic.
    pub fn stage(&self) -> &'static str {
        self.stage
    }

    /// The pivots of this call so far.
    pub fn pivots(&self) -> usize {
        self.pivots
    }

    /// The objective at the basic solution.
    pub fn objective(&self) -> f64 {
        self.objective
    }

    /// The largest violation of a bound.
    pub fn primal_infeasibility(&self) -> f64 {
        self.primal_infeasibility
    }

    /// The largest reduced cost of the wrong sign, for the costs as they are perturbed.
    pub fn dual_infeasibility(&self) -> f64 {
        self.dual_infeasibility
    }
}
