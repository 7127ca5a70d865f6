use crate::run::Stop;

/// Why the work could not be done. How a solve has ended is in its [`Run`](crate::Run), and is no error.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A vector or a list of statuses does not fit the problem.
    #[error("{what} has {found} entries, not {expected}")]
    Length {
        /// What has the wrong length.
        what: &'static str,
        /// Its length.
        found: usize,
        /// The length that it should have.
        expected: usize,
    },
    /// The starting point holds a NaN or an infinity.
    #[error("entry {index} of {what} is not finite")]
    NotFinite {
        /// The vector.
        what: &'static str,
        /// The entry.
        index: usize,
    },
    /// Ranging was asked for at a basis that is singular or not optimal.
    #[error("the basis is not an optimal one")]
    NotOptimal,
    /// The caller stopped the ranging, or a limit was reached.
    #[error("stopped before the ranges were complete")]
    Stopped,
    /// The problem is past what the kernels can index.
    #[error("the problem is too large: {0}")]
    TooLarge(String),
    /// A limit was reached before the first basis was factored.
    #[error("no basis was factored: {0}")]
    NotStarted(#[from] Stop),
}

pub(crate) fn check_length(what: &'static str, found: usize, expected: usize) -> Result<(), Error> {
    if found == expected { Ok(()) } else { Err(Error::Length { what, found, expected }) }
}

pub(crate) fn check_at_most(what: &'static str, found: usize, limit: usize) -> Result<(), Error> {
    check_length(what, found.max(limit), limit)
}

pub(crate) fn check_vector(what: &'static str, values: &[f64], length: usize) -> Result<(), Error> {
    check_length(what, values.len(), length)?;
    let first = values.iter().position(|value| !value.is_finite());
    first.map_or(Ok(()), |index| Err(Error::NotFinite { what, index }))
}
