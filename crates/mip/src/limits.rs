//! What ends a search early, and the continuous solves that keep to it.

use std::time::{Duration, Instant};

use ipm::{Cancel, EditableModel};
use lp_model::{Solution, Status};

/// The status of the limit that has stopped the work.
pub(crate) type Limited<T> = Result<T, Status>;

pub(crate) struct Limits {
    started: Instant,
    settings: ipm::Settings,
    cancel: Cancel,
    /// Set by a callback. It is not `cancel`, which other solves may be watching.
    stop: Cancel,
}

impl Limits {
    pub fn start(settings: &ipm::Settings, cancel: &Cancel) -> Self {
        let (settings, cancel) = (settings.clone(), cancel.clone());
        Self { started: Instant::now(), settings, cancel, stop: Cancel::new() }
    }

    pub fn stop(&self) {
        self.stop.cancel();
    }

    pub fn check(&self) -> Limited<()> {
        if self.cancel.is_cancelled() || self.stop.is_cancelled() {
            return Err(Status::Interrupted);
        }
        match self.settings.time_limit() {
            Some(limit) if self.elapsed() >= limit => Err(Status::TimeLimit),
            _ => Ok(()),
        }
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    pub fn tolerance(&self) -> f64 {
        self.settings.tolerance()
    }

    /// Solves `model` to a checked verdict, if the continuous solver reaches one in the time that is left.
    pub fn verdict(&self, model: &mut EditableModel) -> Option<Solution> {
        let mut settings = ipm::Settings::default().with_tolerance(self.tolerance()).ok()?;
        settings = settings.with_memory_limit(self.settings.memory_limit()).ok()?;
        if let Some(threads) = self.settings.threads() {
            settings = settings.with_threads(threads).ok()?;
        }
        if let Some(limit) = self.settings.time_limit() {
            settings = settings.with_time_limit(limit.saturating_sub(self.elapsed()));
        }
        let report =
            ipm::Solver::new(&settings).cancel_with(&self.cancel).solve_editable(model).ok()?;
        let is_verdict =
            matches!(report.status(), Status::Optimal | Status::Infeasible | Status::Unbounded);
        is_verdict.then(|| report.into_solution())
    }
}
