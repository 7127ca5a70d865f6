//! What ends a search early, and the continuous solves that keep to it.

use std::sync::OnceLock;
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
    /// The step that has excluded the known optimum.
    culprit: OnceLock<&'static str>,
}

impl Limits {
    pub fn start(settings: &ipm::Settings, cancel: &Cancel) -> Self {
        let (settings, cancel) = (settings.clone(), cancel.clone());
        Self {
            started: Instant::now(),
            settings,
            cancel,
            stop: Cancel::new(),
            culprit: OnceLock::new(),
        }
    }

    pub fn stop(&self) {
        self.stop.cancel();
    }

    pub fn is_stopped(&self) -> bool {
        self.stop.is_cancelled()
    }

    pub fn blame(&self, step: &'static str) {
        self.culprit.get_or_init(|| step);
        self.stop();
    }

    pub fn culprit(&self) -> Option<&'static str> {
        self.culprit.get().copied()
    }

    pub fn check(&self) -> Limited<()> {
        if self.cancel.is_cancelled() || self.is_stopped() {
            return Err(Status::Interrupted);
        }
        match self.settings.time_limit() {
            Some(limit) if self.elapsed() >= limit => Err(Status::TimeLimit),
            _ => Ok(()),
        }
    }

    /// Why a piece of work has given up.
    pub fn status(&self) -> Status {
        self.check().err().unwrap_or(Status::Stalled)
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    pub fn tolerance(&self) -> f64 {
        self.settings.tolerance()
    }

    /// `settings` with the time that is left, which is none once a callback has stopped the search.
    pub fn shorten(&self, settings: ipm::Settings) -> ipm::Settings {
        match self.settings.time_limit() {
            _ if self.is_stopped() => settings.with_time_limit(Duration::ZERO),
            Some(limit) => settings.with_time_limit(limit.saturating_sub(self.elapsed())),
            None => settings,
        }
    }

    /// Solves `model` to a vertex, by the default method and on the threads of the search.
    pub fn solve(&self, model: &mut EditableModel) -> Result<ipm::Report, ipm::Error> {
        let settings = ipm::Settings::default().with_tolerance(self.tolerance())?;
        let settings = self.shorten(settings.with_memory_limit(self.settings.memory_limit())?);
        ipm::Solver::new(&settings).cancel_with(&self.cancel).solve_editable(model)
    }

    /// The checked verdict on `model` and its work, if the continuous solver reaches one.
    pub fn verdict(&self, model: &mut EditableModel) -> Option<(Solution, usize)> {
        let report = self.solve(model).ok()?;
        let is_verdict =
            matches!(report.status(), Status::Optimal | Status::Infeasible | Status::Unbounded);
        let work = work_of(&report) + 30 * model.problem().nonzeros();
        is_verdict.then(|| (report.into_solution(), work))
    }
}

pub(crate) fn work_of(report: &ipm::Report) -> usize {
    report.attempts().iter().map(|attempt| attempt.work() as usize).sum()
}
