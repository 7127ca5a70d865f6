//! What ends a solve early.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use lp_model::{Problem, Status};
use sparse_kernels::ShouldStop;

use crate::{Settings, memory};

/// Stops a solve from another thread or a signal handler. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A flag that is not set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Ends the solves that watch this flag, with [`Status::Interrupted`](crate::Status::Interrupted).
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// What stops a solve at any moment. Kernels on any thread may ask it.
#[derive(Clone)]
struct Deadline {
    started: Instant,
    time_limit: Option<Duration>,
    cancel: Cancel,
    /// Set by a callback. It is not `cancel`, which other solves may be watching.
    stop: Cancel,
    /// Set while the winner of a race waits for the loser to stop.
    overtaken: Cancel,
}

impl Deadline {
    fn reached(&self) -> Option<Status> {
        if [&self.cancel, &self.stop, &self.overtaken].into_iter().any(Cancel::is_cancelled) {
            return Some(Status::Interrupted);
        }
        self.time_limit.filter(|&limit| self.started.elapsed() >= limit).map(|_| Status::TimeLimit)
    }
}

/// The limits of one solve.
pub(crate) struct Limits {
    deadline: Deadline,
    should_stop: Box<dyn Fn() -> bool + Send + Sync>,
    max_iterations: usize,
    max_pivots: usize,
    memory: Option<usize>,
}

impl Limits {
    pub fn start(settings: &Settings, cancel: &Cancel) -> Self {
        let Settings { time_limit, max_iterations, max_pivots, memory_limit, .. } = *settings;
        let deadline = Deadline {
            started: Instant::now(),
            time_limit,
            cancel: cancel.clone(),
            stop: Cancel::new(),
            overtaken: Cancel::new(),
        };
        Self {
            deadline: deadline.clone(),
            should_stop: Box::new(move || deadline.reached().is_some()),
            max_iterations,
            max_pivots: max_pivots.unwrap_or(usize::MAX),
            memory: memory_limit,
        }
    }

    /// Ends this solve as interrupted.
    pub fn stop(&self) {
        self.deadline.stop.cancel();
    }

    /// Stops whatever is at work, until this is set back.
    pub fn set_overtaken(&self, is_overtaken: bool) {
        self.deadline.overtaken.0.store(is_overtaken, Ordering::Relaxed);
    }

    /// Why the solve must end now, whatever it has counted.
    pub fn reached(&self) -> Option<Status> {
        self.deadline.reached()
    }

    pub fn should_stop(&self) -> ShouldStop<'_> {
        &*self.should_stop
    }

    pub fn elapsed(&self) -> Duration {
        self.deadline.started.elapsed()
    }

    pub fn iterations_left(&self, taken: usize) -> usize {
        self.max_iterations.saturating_sub(taken)
    }

    pub fn pivots_left(&self, taken: usize) -> usize {
        self.max_pivots.saturating_sub(taken)
    }

    /// The bytes that a solve of `problem` may take.
    pub fn memory(&self, problem: &Problem) -> usize {
        self.memory.unwrap_or_else(|| memory::at_hand(problem))
    }
}
