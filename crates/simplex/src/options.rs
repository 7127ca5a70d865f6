//! What one call is asked for: a tolerance, limits and a log.

use std::fmt;

use lp_model::Problem;
use sparse_kernels::ShouldStop;

use crate::run::Snapshot;

/// The tolerance, limits and log of one call. Limits count from the start of that call.
#[derive(Clone, Copy)]
#[must_use]
pub struct Options<'a> {
    pub(crate) tolerance: f64,
    pub(crate) should_stop: ShouldStop<'a>,
    pub(crate) work: usize,
    pub(crate) pivots: usize,
    pub(crate) memory: usize,
    pub(crate) cutoff: Option<f64>,
    pub(crate) log: Option<&'a dyn Fn(&Snapshot)>,
    pub(crate) log_interval: usize,
}

impl<'a> Options<'a> {
    /// A tolerance of 1e-8, no limits and no log.
    pub fn new() -> Self {
        Self {
            tolerance: 1e-8,
            should_stop: &|| false,
            work: usize::MAX,
            pivots: usize::MAX,
            memory: usize::MAX,
            cutoff: None,
            log: None,
            log_interval: usize::MAX,
        }
    }

    /// Sets the largest [error](lp_model::Point::error) that a verdict may have. Nothing passes
    /// a tolerance that is negative or NaN.
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: tolerance.max(-1.0), ..self }
    }

    /// Asks `should_stop` now and then, and stops when it returns `true`.
    pub fn with_stop(self, should_stop: ShouldStop<'a>) -> Self {
        Self { should_stop, ..self }
    }

    /// Stops after about this many matrix entries have been visited. Unlike a time limit, it gives
    /// the same result on every run.
    pub fn with_work_limit(self, work: usize) -> Self {
        Self { work, ..self }
    }

    /// Stops when this many pivots have not been enough.
    pub fn with_pivot_limit(self, pivots: usize) -> Self {
        Self { pivots, ..self }
    }

    /// Stops before the method's own arrays and factors would take more than about `bytes`.
    pub fn with_memory_limit(self, bytes: usize) -> Self {
        Self { memory: bytes, ..self }
    }

    /// Lets the dual method stop once no feasible point can have an objective as good as
    /// `objective`. A run that reaches its verdict first returns that verdict.
    pub fn with_cutoff(self, objective: f64) -> Self {
        Self { cutoff: Some(objective), ..self }
    }

    /// Calls `log` after every `interval` pivots. Each call costs a pass over the variables.
    pub fn with_log(self, interval: usize, log: &'a dyn Fn(&Snapshot)) -> Self {
        Self { log: Some(log), log_interval: interval.max(1), ..self }
    }

    /// The options for what follows `work` that was done elsewhere.
    pub fn after_work(self, work: usize) -> Self {
        self.with_work_limit(self.work.saturating_sub(work))
    }
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Options<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Options")
            .field("tolerance", &self.tolerance)
            .finish_non_exhaustive()
    }
}

/// The problem that verdicts are checked against, with the options of the call.
pub(crate) struct Task<'a> {
    pub problem: &'a Problem,
    pub options: Options<'a>,
}

impl Task<'_> {
    pub fn tolerance(&self) -> f64 {
        self.options.tolerance
    }
}
