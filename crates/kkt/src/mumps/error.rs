use super::binding::LONGEST_FOLDER;

/// Why a process could not join its job.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum JoinError {
    /// MPI can be started only once.
    #[error("MPI was already started in this process")]
    Started,
    /// The thread for MPI could not be started.
    #[error("cannot start the thread for MPI: {0}")]
    Thread(#[from] std::io::Error),
    /// The limits of the process leave no room to start.
    #[error("the memory limit of this process leaves no room for the buffer of the BLAS")]
    Memory,
    /// MUMPS cannot take the name of the folder.
    #[error(
        "the name of the out-of-core folder must have 1 to {LONGEST_FOLDER} bytes, and no zero byte"
    )]
    Folder,
}
