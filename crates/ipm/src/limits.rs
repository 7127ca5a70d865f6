//! What ends a solve early.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use lp_model::Status;

use crate::Settings;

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

/// The limits of one solve. Kernels on any thread may ask them.
pub(crate) struct Limits {
    started: Instant,
    time_limit: Option<Duration>,
    max_iterations: usize,
    cancel: Cancel,
    /// Set by a callback. It is not `cancel`, which other solves may be watching.
    stop: Cancel,
}

impl Limits {
    pub fn start(settings: &Settings, cancel: &Cancel) -> Self {
        let Settings { time_limit, max_iterations, .. } = *settings;
        Self {
            started: Instant::now(),
            time_limit,
            max_iterations,
            cancel: cancel.clone(),
            stop: Cancel::new(),
        }
    }

    /// Ends this solve as interrupted.
    pub fn stop(&self) {
        self.stop.cancel();
    }

    /// Why the solve must end now, if it must.
    pub fn reached(&self) -> Option<Status> {
        if self.cancel.is_cancelled() || self.stop.is_cancelled() {
            return Some(Status::Interrupted);
        }
        self.time_limit.filter(|&limit| self.elapsed() >= limit).map(|_| Status::TimeLimit)
    }

    /// Why no iteration may follow so many, if none may.
    pub fn reached_after(&self, iterations: usize) -> Option<Status> {
        self.reached().or((iterations >= self.max_iterations).then_some(Status::IterationLimit))
    }

    pub fn should_stop(&self) -> impl Fn() -> bool + Sync {
        || self.reached().is_some()
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }
}
