/// Why a kernel could not do its work.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A size does not fit the 32-bit indices that kernels use.
    #[error("{what} is {size}, past the 32-bit limit of the kernels")]
    TooLarge {
        /// What was counted.
        what: &'static str,
        /// The count.
        size: usize,
    },
    /// An index lies outside the matrix.
    #[error("index {index} is outside a dimension of {size}")]
    Index {
        /// The index.
        index: usize,
        /// The dimension.
        size: usize,
    },
    /// Sizes disagree.
    #[error("{what} has size {found}, not {expected}")]
    Size {
        /// What has the wrong size.
        what: &'static str,
        /// Its size.
        found: usize,
        /// The size that it should have.
        expected: usize,
    },
    /// A factorization met a pivot that it cannot use.
    #[error("the factorization broke down at column {column}")]
    Breakdown {
        /// The column, in the caller's numbering.
        column: usize,
    },
    /// An incomplete factor would outgrow its cap.
    #[error("the factor needs more than {limit} entries")]
    Fill {
        /// The cap.
        limit: usize,
    },
    /// A factor would take more memory than the caller allows.
    #[error("the factor needs about {needed} bytes")]
    Memory {
        /// Its predicted need.
        needed: usize,
    },
    /// The work would pass the limit that the caller has set.
    #[error("the work would touch more than {limit} entries")]
    Work {
        /// The limit.
        limit: usize,
    },
    /// A matrix that should be symmetric is not.
    #[error("entry ({row}, {column}) differs from its mirror image; both triangles are needed")]
    Asymmetric {
        /// The entry's row.
        row: usize,
        /// The entry's column.
        column: usize,
    },
    /// A setting is negative or not finite.
    #[error("{what} must be finite and at least 0, not {value}")]
    Setting {
        /// The setting.
        what: &'static str,
        /// Its value.
        value: f64,
    },
    /// Conjugate gradients ended short of the tolerance.
    #[error("conjugate gradients ended after {iterations} iterations: {outcome}")]
    NotConverged {
        /// Why they ended.
        outcome: crate::CgOutcome,
        /// The steps taken.
        iterations: usize,
    },
    /// The caller asked to stop.
    #[error("interrupted")]
    Interrupted,
}

impl Error {
    pub(crate) fn expect_size(
        what: &'static str,
        found: usize,
        expected: usize,
    ) -> Result<(), Self> {
        if found == expected { Ok(()) } else { Err(Self::Size { what, found, expected }) }
    }

    #[inline]
    pub(crate) fn if_stopped(should_stop: crate::ShouldStop<'_>) -> Result<(), Self> {
        if should_stop() { Err(Self::Interrupted) } else { Ok(()) }
    }

    #[inline]
    pub(crate) fn if_over(work: usize, limit: usize) -> Result<(), Self> {
        if work > limit { Err(Self::Work { limit }) } else { Ok(()) }
    }

    pub(crate) fn expect_nonnegative(what: &'static str, value: f64) -> Result<(), Self> {
        if value >= 0.0 && value.is_finite() { Ok(()) } else { Err(Self::Setting { what, value }) }
    }
}
