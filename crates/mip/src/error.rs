use lp_model::ModelError;

/// Why a solve could not start. How a solve that ran has ended is a [`Status`](lp_model::Status), not an error.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting makes no sense, or the continuous problem could not be solved.
    #[error(transparent)]
    Continuous(#[from] ipm::Error),
    /// The problem has both integer variables and a quadratic objective.
    #[error(
        "integer variables cannot be solved under a quadratic objective; relax them, or make it linear"
    )]
    Quadratic,
    /// Sensitivity ranges were asked for, which belong to a basis.
    #[error("ranging cannot serve a model with integer variables, whose optimum has no basis")]
    Ranging,
    /// The start, or the known optimum, does not have a finite value for each column.
    #[error("the start does not fit: {0}")]
    Start(ModelError),
    /// The debug mode has found a fault of the solver, or the point that it was given is not feasible.
    #[error("the known optimum was excluded by: {step}")]
    #[non_exhaustive]
    Excluded {
        /// The step of the search that did it.
        step: &'static str,
    },
}
