use crate::{Status, Violation};

/// Why data does not make a [`Problem`](crate::Problem), or does not fit one.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ModelError {
    /// A vector's length disagrees with the matrix.
    #[error("{what} has {found} entries but the problem needs {expected}")]
    Length {
        /// The vector.
        what: &'static str,
        /// Its length.
        found: usize,
        /// The length that the matrix calls for.
        expected: usize,
    },
    /// A number is NaN, or infinite where it may not be.
    #[error("{place} is {value}, which is not allowed there")]
    Number {
        /// Where the number stands, such as "the cost of column x".
        place: String,
        /// The number.
        value: f64,
    },
    /// A constraint uses a variable of another [`Model`](crate::Model).
    #[error("row {row} uses a variable that does not belong to this model")]
    ForeignVariable {
        /// The constraint's name.
        row: String,
    },
}

pub(crate) fn check_length(
    what: &'static str,
    found: usize,
    expected: usize,
) -> Result<(), ModelError> {
    if found == expected {
        return Ok(());
    }
    Err(ModelError::Length { what, found, expected })
}

/// Checks that a vector has `expected` entries, all finite.
pub(crate) fn check_vector(
    what: &'static str,
    values: &[f64],
    expected: usize,
) -> Result<(), ModelError> {
    check_length(what, values.len(), expected)?;
    match values.iter().position(|value| !value.is_finite()) {
        None => Ok(()),
        Some(index) => Err(ModelError::Number {
            place: format!("entry {} of {what}", index + 1),
            value: values[index],
        }),
    }
}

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
}
