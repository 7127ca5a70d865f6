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
    /// The caller asked to stop.
    #[error("interrupted")]
    Interrupted,
}
