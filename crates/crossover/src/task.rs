//! What one call is asked for: a problem, a tolerance and limits.

use lp_model::{Problem, Status};
use sparse_kernels::ShouldStop;

/// The error is the status to report: a limit was reached, or the method stalled.
pub(crate) type RunResult<T> = Result<T, Status>;

#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub problem: &'a Problem,
    /// The tolerance of the check on `problem`.
    pub tolerance: f64,
    pub limits: Limits<'a>,
}

/// The interrupt callback, and the work allowed in matrix entries visited.
#[derive(Clone, Copy)]
pub(crate) struct Limits<'a> {
    pub should_stop: ShouldStop<'a>,
    pub work: usize,
}

/// The status for a failure of the kernels.
pub(crate) fn status_of(error: sparse_kernels::Error) -> Status {
    match error {
        sparse_kernels::Error::Interrupted => Status::Interrupted,
        _ => Status::Stalled,
    }
}
