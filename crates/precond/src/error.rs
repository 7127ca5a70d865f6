/// Why a preconditioner could not be built.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A kernel failed or was interrupted.
    #[error(transparent)]
    Kernel(#[from] sparse_kernels::Error),
    /// The preconditioner would need more memory than it may use. Nothing large was allocated.
    #[error("{name} needs about {} MiB, but the memory limit leaves it {} MiB", needed.div_ceil(1 << 20), allowed >> 20)]
    Memory {
        /// The preconditioner.
        name: &'static str,
        /// Its predicted need, in bytes.
        needed: usize,
        /// What it may use, in bytes.
        allowed: usize,
    },
    /// A failure that another try will not mend, such as a full disk. It ends the solve.
    #[error("{0}")]
    Fatal(String),
    /// Any other cause, in the preconditioner's own words.
    #[error("{0}")]
    Other(String),
}

impl Error {
    pub(crate) fn no_update() -> Self {
        Self::Other("a solve came before the first update".into())
    }
}
