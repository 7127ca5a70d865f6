use crate::{ModelError, Status};

/// Why a [`Solution`](crate::Solution) does not prove its status.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Flaw {
    /// The status is not a verdict.
    #[error("the status {0} is not a verdict, so there is nothing to prove")]
    NoVerdict(Status),
    /// A part that the status needs is absent.
    #[error("the solution has no {0}")]
    Missing(&'static str),
    /// The solution does not fit the problem.
    #[error(transparent)]
    Misfit(#[from] ModelError),
    /// A residual or the gap is too large.
    #[error("the {what} is {value:.2e}, above the tolerance {tolerance:.0e}")]
    Residual {
        /// Which measure.
        what: &'static str,
        /// Its value.
        value: f64,
        /// The most that is allowed.
        tolerance: f64,
    },
    /// A violation, a dual of the wrong sign or the gap's terms are too large in absolute terms.
    #[error(
        "{what} at {}: {:.2e}, where {:.2e} is allowed",
        .violation.place(), .violation.size(), .violation.allowed()
    )]
    #[non_exhaustive]
    Violation {
        /// Which condition.
        what: &'static str,
        /// Where, and by how much.
        violation: Violation,
    },
    /// A dual ray needs a bound that is infinite, or a primal ray runs into one that is finite.
    #[error("the ray has the wrong sign at {place}: {value:.3e}")]
    RaySign {
        /// The row or column.
        place: String,
        /// The ray's entry there.
        value: f64,
    },
    /// A ray's gain is not above zero, once it is charged for its errors.
    #[error("the ray proves nothing: its gain is {0:.3e}, not clearly above zero")]
    RayGain(f64),
    /// The basis does not describe the point.
    #[error("the basis does not fit: {0}")]
    Basis(String),
    /// The objective is not convex, or not concave if it is maximised, so a local optimum proves nothing.
    #[error("the objective fails the test of convexity: {0}")]
    Convexity(String),
    /// An integer variable does not have a whole value.
    #[error("{place} must be an integer, but it is {value:?}")]
    #[non_exhaustive]
    Fractional {
        /// The column.
        place: String,
        /// Its value.
        value: f64,
    },
}

/// By how much a point misses one condition, at one row or column.
#[derive(Clone, Debug, PartialEq)]
pub struct Violation {
    pub(crate) place: String,
    pub(crate) size: f64,
    pub(crate) allowed: f64,
}

impl Violation {
    /// The row or column, as "row demand".
    pub fn place(&self) -> &str {
        &self.place
    }

    /// By how much, in the model's own units.
    pub fn size(&self) -> f64 {
        self.size
    }

    /// The most that the audit's tolerance allows there.
    pub fn allowed(&self) -> f64 {
        self.allowed
    }
}
