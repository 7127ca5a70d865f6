//! How a solve is shown to its caller: the callbacks, and the time of each phase.

use std::ops::ControlFlow;
use std::time::Duration;

use crate::limits::Limits;
use crate::report::PhaseTimes;
use crate::{Iteration, Phase};

pub(crate) trait Observer {
    /// The time from now on belongs to `phase`.
    fn enter(&mut self, phase: Phase);
    fn show(&mut self, iteration: Iteration<'_>);
}

type OnIteration<'a> = Box<dyn FnMut(&Iteration<'_>) -> ControlFlow<()> + Send + 'a>;

#[derive(Default)]
pub(crate) struct Callbacks<'a> {
    pub on_iteration: Option<OnIteration<'a>>,
    pub on_phase: Option<Box<dyn FnMut(Phase) + Send + 'a>>,
}

/// The observer of the caller's problem.
pub(crate) struct Caller<'a, 'c> {
    callbacks: &'a mut Callbacks<'c>,
    limits: &'a Limits,
    times: PhaseTimes,
    /// The present phase, and when it began.
    phase: (Phase, Duration),
}

impl<'a, 'c> Caller<'a, 'c> {
    /// `times` are those of the solve so far.
    pub fn new(callbacks: &'a mut Callbacks<'c>, limits: &'a Limits, times: PhaseTimes) -> Self {
        Self { callbacks, limits, times, phase: (Phase::Presolve, times.iter().sum()) }
    }

    pub fn times(&self) -> PhaseTimes {
        let (mut times, (phase, began)) = (self.times, self.phase);
        times[phase as usize] += self.limits.elapsed() - began;
        times
    }
}

impl Observer for Caller<'_, '_> {
    fn enter(&mut self, phase: Phase) {
        let now = self.limits.elapsed();
        let (last, began) = std::mem::replace(&mut self.phase, (phase, now));
        self.times[last as usize] += now - began;
        if let Some(callback) = &mut self.callbacks.on_phase {
            callback(phase);
        }
    }

    fn show(&mut self, iteration: Iteration<'_>) {
        if self.callbacks.on_iteration.as_mut().is_some_and(|call| call(&iteration).is_break()) {
            self.limits.stop();
        }
    }
}

/// The observer of an auxiliary problem. Its iterations are marked, and it has no phases of its own.
pub(crate) struct Auxiliary<'a>(pub &'a mut dyn Observer);

impl Observer for Auxiliary<'_> {
    fn enter(&mut self, _: Phase) {}

    fn show(&mut self, iteration: Iteration<'_>) {
        self.0.show(Iteration { auxiliary: true, ..iteration });
    }
}
