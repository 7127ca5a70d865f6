//! The one thread that calls MPI and MUMPS, and the way to it.
//!
//! MUMPS cannot be interrupted. Since it has a thread of its own, a solve can leave a factorization
//! behind and write its result at once.

use std::ffi::CString;
use std::mem::ManuallyDrop;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use mpi::Threading;
use mpi::traits::Communicator;
use sparse_kernels::ShouldStop;

use super::binding;
use super::error::JoinError;
use super::world::World;
use crate::Error;

const BETWEEN_POLLS: Duration = Duration::from_millis(10);
/// MUMPS recurses as deep as the elimination tree, which can be millions of fronts. Only what it touches
/// takes memory.
const STACK_BYTES: usize = 1 << 30;
/// Under a limit on the address space, the stack gets one of so many parts.
const STACK_PARTS: usize = 32;
/// A little more than OpenBLAS maps at its first call.
const BLAS_BYTES: usize = 130 << 20;

enum Task {
    Work(Box<dyn FnOnce(&mut World<'_>) + Send>),
    /// Ends MPI, and then says so.
    End(Sender<()>),
}

#[derive(Clone, Debug)]
pub struct Link {
    tasks: Sender<Task>,
    pub rank: usize,
    pub ranks: usize,
}

impl Link {
    pub fn start(out_of_core: Option<CString>) -> Result<Self, JoinError> {
        let limit = binding::mapping_limit();
        if limit.is_some() {
            binding::use_one_arena();
        }
        let stack = limit.map_or(STACK_BYTES, |limit| STACK_BYTES.min(limit / STACK_PARTS));
        let (tell_place, place) = mpsc::channel();
        let (tasks, received) = mpsc::channel();
        let thread = std::thread::Builder::new().name("mpi".into()).stack_size(stack);
        thread.spawn(move || {
            if let Err(error) = run(out_of_core, &tell_place, received) {
                let _ = tell_place.send(Err(error));
            }
        })?;
        let (rank, ranks) = place.recv().unwrap_or(Err(JoinError::Started))?;
        Ok(Self { tasks, rank, ranks })
    }

    /// Has `work` done after all that was sent before, unless the thread has ended.
    pub fn send(&self, work: impl FnOnce(&mut World<'_>) + Send + 'static) {
        let _ = self.tasks.send(Task::Work(Box::new(work)));
    }

    /// Also waits for the answer, until `should_stop`.
    pub fn call<T: Send + 'static>(
        &self,
        should_stop: ShouldStop<'_>,
        work: impl FnOnce(&mut World<'_>) -> T + Send + 'static,
    ) -> Result<T, Error> {
        let (sender, answer) = mpsc::channel();
        self.send(move |world| drop(sender.send(work(world))));
        loop {
            match answer.recv_timeout(BETWEEN_POLLS) {
                Ok(answer) => return Ok(answer),
                Err(RecvTimeoutError::Timeout) if should_stop() => {
                    return Err(sparse_kernels::Error::Interrupted.into());
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(Error::Fatal("MPI has ended".into()));
                }
            }
        }
    }

    /// Does the `last` work and ends MPI. There is no answer after a panic.
    pub fn end<T: Send + 'static>(
        &self,
        last: impl FnOnce(&mut World<'_>) -> T + Send + 'static,
    ) -> Option<T> {
        let answer = self.call(&|| false, last).ok()?;
        let (sender, ended) = mpsc::channel();
        self.tasks.send(Task::End(sender)).ok()?;
        ended.recv().ok().map(|()| answer)
    }
}

type Place = Result<(usize, usize), JoinError>;

fn run(
    out_of_core: Option<CString>,
    place: &Sender<Place>,
    tasks: Receiver<Task>,
) -> Result<(), JoinError> {
    prepare_blas()?;
    let (mpi, _) = mpi::initialize_with_threading(Threading::Funneled).ok_or(JoinError::Started)?;
    // To end MPI is to wait for every rank. A rank that fails must just exit, and then the job is ended.
    let mpi = ManuallyDrop::new(mpi);
    let _ = place.send(Ok((mpi.world().rank() as usize, mpi.world().size() as usize)));
    let mut world = ManuallyDrop::new(World::new(&mpi, out_of_core.as_deref()));
    for task in tasks {
        match task {
            Task::Work(work) => work(&mut world),
            Task::End(ended) => {
                drop(ManuallyDrop::into_inner(world));
                drop(ManuallyDrop::into_inner(mpi));
                let _ = ended.send(());
                break;
            }
        }
    }
    Ok(())
}

fn prepare_blas() -> Result<(), JoinError> {
    // Its threads would change the last digits, and ranks that share a machine would compete for cores.
    if std::env::var_os("OPENBLAS_NUM_THREADS").is_none() {
        binding::give_openblas_one_thread();
    }
    // OpenBLAS tries for ever if its buffer is refused, so it gets that before the factor takes the room.
    if !binding::has_room_for(BLAS_BYTES) {
        return Err(JoinError::Memory);
    }
    binding::call_blas();
    Ok(())
}
