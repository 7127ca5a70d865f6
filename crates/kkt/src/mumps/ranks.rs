//! This process as one rank of a job.

use std::ffi::CString;
use std::path::Path;
use std::sync::atomic::{AtomicI64, Ordering};

use super::binding::LONGEST_FOLDER;
use super::error::JoinError;
use super::link::Link;
use super::record::{RankMemory, Record};
use super::solver::Solver;
use crate::{KktSolver, direct};

/// The processes that `mpirun` started, or this one alone.
///
/// Every rank calls [`join`](Self::join). Rank 0 then solves and calls [`finish`](Self::finish), while the
/// others [`serve`](Self::serve).
#[derive(Debug)]
pub struct Ranks {
    link: Link,
    next_id: AtomicI64,
    record: Record,
}

impl Ranks {
    /// Starts MPI. With `out_of_core`, which every rank must give or none, factors go to that folder.
    ///
    /// # Errors
    /// See [`JoinError`]. If MPI itself cannot start, it ends the process.
    pub fn join(out_of_core: Option<&Path>) -> Result<Self, JoinError> {
        let link = Link::start(out_of_core.map(folder_name).transpose()?)?;
        Ok(Self { link, next_id: AtomicI64::new(0), record: Record::default() })
    }

    /// Whether this is rank 0.
    pub fn is_first(&self) -> bool {
        self.link.rank == 0
    }

    /// On rank 0: a solver for one matrix. The memory limit of its systems holds for each rank.
    pub fn solver(&self) -> impl KktSolver + use<> {
        let id = self.next_id.fetch_add(1, Ordering::Relaxed);
        direct::external(Solver::new(self.link.clone(), id, self.record.clone()))
    }

    /// On rank 0: the memory of each rank since this was last asked. It is empty if nothing was factored.
    pub fn take_memory(&self) -> Vec<RankMemory> {
        self.record.take_peaks()
    }

    /// On rank 0: whether the `wants_stop` of another rank has said `true`.
    pub fn wants_stop(&self) -> bool {
        self.record.wants_stop()
    }

    /// On rank 0: ends every rank's [`serve`](Self::serve) with `status`, and then MPI. It waits for a
    /// factorization that a solve has left behind.
    pub fn finish(self, status: u8) {
        self.link.end(move |world| world.end(status));
    }

    /// On the other ranks: works for rank 0, and gives the status with which that finishes, or `None`
    /// after a panic. `wants_stop` is asked after each factorization.
    pub fn serve(self, wants_stop: impl Fn() -> bool + Send + 'static) -> Option<u8> {
        self.link.end(move |world| world.serve(&wants_stop))
    }
}

fn folder_name(folder: &Path) -> Result<CString, JoinError> {
    let name = CString::new(folder.as_os_str().as_encoded_bytes()).ok();
    name.filter(|name| (1..=LONGEST_FOLDER).contains(&name.count_bytes())).ok_or(JoinError::Folder)
}
