//! What all parts of one solve share: settings, limits, the caller's hooks and the counters.

use std::time::{Duration, Instant};

use lp_model::Status;
use precond::Preconditioner;

use crate::report::Counters;
use crate::solver::Hooks;
use crate::{Cancel, Iteration, Phase, Settings};

/// The clock and the flag that end a solve early. Kernels on any thread may ask it.
pub(crate) struct Limits {
    started: Instant,
    time_limit: Option<Duration>,
    cancel: Cancel,
    /// Set by a callback. Apart from `cancel`, which other solves may be watching.
    declined: Cancel,
}

impl Limits {
    pub fn start(settings: &Settings, cancel: &Cancel) -> Self {
        let (started, time_limit) = (Instant::now(), settings.time_limit);
        Self { started, time_limit, cancel: cancel.clone(), declined: Cancel::new() }
    }

    /// Why the solve must end now, if it must.
    pub fn reached(&self) -> Option<Status> {
        if self.cancel.is_cancelled() || self.declined.is_cancelled() {
            return Some(Status::Interrupted);
        }
        self.time_limit.filter(|&limit| self.started.elapsed() >= limit).map(|_| Status::TimeLimit)
    }

    /// The question that kernels ask.
    pub fn should_stop(&self) -> impl Fn() -> bool + Sync {
        || self.reached().is_some()
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }
}

pub(crate) struct Run<'a, 'h> {
    pub settings: &'a Settings,
    pub limits: &'a Limits,
    pub hooks: &'a mut Hooks<'h>,
    pub counters: Counters,
    /// The user's objective for 1 of the objective that is being solved for.
    pub objective_unit: f64,
    auxiliary: bool,
    phase: Phase,
    phase_started: Duration,
}

impl<'a, 'h> Run<'a, 'h> {
    pub fn new(settings: &'a Settings, limits: &'a Limits, hooks: &'a mut Hooks<'h>) -> Self {
        let (counters, phase_started) = (Counters::default(), Duration::ZERO);
        Self {
            settings,
            limits,
            hooks,
            counters,
            objective_unit: 1.0,
            auxiliary: false,
            phase: Phase::Presolve,
            phase_started,
        }
    }

    /// Charges the time from now on to `phase`.
    pub fn enter(&mut self, phase: Phase) {
        if self.auxiliary {
            return;
        }
        self.charge();
        self.phase = phase;
        if let Some(callback) = &mut self.hooks.on_phase {
            callback(phase);
        }
    }

    /// Runs `work` on auxiliary problems: its iterations are marked and its time is diagnosis.
    pub fn diagnosing<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.enter(Phase::Diagnose);
        let outer = std::mem::replace(&mut self.auxiliary, true);
        let result = work(self);
        self.auxiliary = outer;
        result
    }

    pub fn is_auxiliary(&self) -> bool {
        self.auxiliary
    }

    /// Why no further iteration may start, if none may.
    pub fn limit_reached(&self) -> Option<Status> {
        let exhausted = self.counters.iterations >= self.settings.max_iterations;
        self.limits.reached().or(exhausted.then_some(Status::IterationLimit))
    }

    /// Records that `preconditioner` is at work in `iteration`.
    pub fn note_preconditioner(&mut self, preconditioner: &dyn Preconditioner, iteration: usize) {
        if !self.counters.preconditioners.contains(&preconditioner.name()) {
            self.counters.preconditioners.push(preconditioner.name());
        }
        if preconditioner.has_switched() && !self.auxiliary {
            self.counters.switch_iteration.get_or_insert(iteration);
        }
    }

    /// Shows an iteration to the caller, who may end the solve.
    pub fn publish(&mut self, iteration: &Iteration<'_>) {
        if self.hooks.on_iteration.as_mut().is_some_and(|callback| callback(iteration).is_break()) {
            self.limits.declined.cancel();
        }
    }

    pub fn finish(mut self) -> Counters {
        self.charge();
        self.counters
    }

    fn charge(&mut self) {
        let now = self.limits.elapsed();
        self.counters.times[self.phase as usize] += now - self.phase_started;
        self.phase_started = now;
    }
}
