//! The dual simplex method beside the interior point method.
//!
//! An *epoch* is one iteration of the interior point method, and a share of as much work for the simplex method.
//! They run side by side where there are threads. The simplex method wins any epoch in which it finishes, and
//! nothing that the other did in that epoch is kept, so the result does not depend on which thread was first.

mod rival;

use std::sync::Arc;

use simplex::Run;

use self::rival::{Forecast, Rival, Standing};
use super::InteriorPoint;
use crate::certify::Finding;
use crate::context::Context;
use crate::engine::{CrossoverStart, Engine, Event};
use crate::form::Form;
use crate::limits::Limits;
use crate::tuning::{
    CRAMPED_GROWTH, EXPECTED_ITERATIONS, FIRST_EPOCH_WORK, ITERATIONS_A_DIGIT, ITERATIVE_GROWTH,
    START_EPOCH_SHARE,
};
use crate::work::Work;
use crate::{Attempt, Error, Phase, memory};

/// Beside the iterations, the simplex method may take one in so many of the bytes that they leave.
const MEMORY_PARTS: usize = 3;

pub(crate) struct Race<'p> {
    form: Arc<Form<'p>>,
    barrier: InteriorPoint<'p>,
    /// None once it is out.
    rival: Option<Rival>,
    /// The bytes that are set aside for it while it runs.
    rival_memory: usize,
    /// The interior point method's work so far, and in its last epoch.
    spent: Work,
    last_epoch: Work,
    /// The place of the rival among the attempts.
    attempt: Option<usize>,
}

impl<'p> Race<'p> {
    pub fn new(form: &Arc<Form<'p>>) -> Self {
        Self {
            form: form.clone(),
            barrier: InteriorPoint::new(form),
            rival: Some(Rival::default()),
            rival_memory: 0,
            spent: Work(0),
            last_epoch: Work(0),
            attempt: None,
        }
    }

    fn forecast(&self) -> Forecast {
        let (spent, last) = (self.spent.0 as f64, self.last_epoch.0 as f64);
        let epoch = match self.spent {
            Work(0) => FIRST_EPOCH_WORK.on(self.form.problem()).0 as f64,
            // The start may have tried solvers that lost, so it says less of the iterations.
            _ if spent == last => START_EPOCH_SHARE * last,
            _ => last,
        };
        // With a complete factor each iteration costs the same. CG needs ever more steps.
        let growth = if self.barrier.is_iterative() { ITERATIVE_GROWTH } else { 1.0 };
        let iterations =
            (ITERATIONS_A_DIGIT * self.barrier.missing_digits()).min(EXPECTED_ITERATIONS);
        Forecast { epoch, total: spent + iterations.max(1.0) * growth * epoch }
    }

    fn run_epoch(&mut self, context: &mut Context<'_>) -> Result<Option<Event<'p>>, Error> {
        let (forecast, problem, limits) = (self.forecast(), self.form.problem(), context.limits);
        let held = self.barrier.memory().max(memory::predicted(problem));
        let spare = context.memory_left(problem).saturating_sub(held);
        let (memory, tolerance) = (spare / MEMORY_PARTS, context.plan.tolerance);
        if self.spent == Work(0) && 2 * memory < 3 * simplex::bytes_needed(problem) {
            return self.run_in_turn(forecast, context);
        }
        let Some(rival) = self.rival.as_mut().filter(|rival| rival.enters(forecast)) else {
            return self.barrier.iterate(context);
        };
        self.rival_memory = memory;
        let (counters, reserved) = (context.counters.clone(), context.reserved_memory);
        context.reserved_memory += memory;
        // Only the time that the iterations wait for it counts as the rival's.
        context.enter(Phase::Simplex);
        // Without a second thread the rival goes first, since it may save the whole iteration.
        let (standing, stepped) = rayon::join(
            || {
                let standing =
                    rival.run(problem, (options(tolerance, limits, memory), limits), forecast);
                limits.set_overtaken(matches!(standing, Standing::Finished(_)));
                standing
            },
            || {
                let stepped = self.barrier.step(context);
                context.enter(Phase::Simplex);
                stepped
            },
        );
        context.enter(Phase::Iterate);
        limits.set_overtaken(false);
        context.reserved_memory = reserved;
        match (standing, stepped) {
            (Standing::Finished(run), _) => {
                context.counters = counters;
                Ok(self.concede(*run, context))
            }
            // The rival's memory may be all that was lacking.
            (_, Err(Error::Memory { .. })) => {
                self.note("out_of_memory", context);
                (self.barrier, self.rival) = (InteriorPoint::new(&self.form), None);
                Ok(None)
            }
            (Standing::Out(result), stepped) => {
                self.note(result, context);
                self.rival = None;
                self.barrier.judge(stepped?, context)
            }
            (Standing::Behind, stepped) => {
                self.note("behind", context);
                self.barrier.judge(stepped?, context)
            }
        }
    }

    /// Where the two do not fit side by side, the rival runs first and alone, for as long as it promises to win.
    fn run_in_turn(
        &mut self,
        forecast: Forecast,
        context: &mut Context<'_>,
    ) -> Result<Option<Event<'p>>, Error> {
        let forecast = Forecast { epoch: forecast.total, total: CRAMPED_GROWTH * forecast.total };
        if let Some(rival) = self.rival.as_mut().filter(|rival| rival.enters(forecast)) {
            let (problem, limits) = (self.form.problem(), context.limits);
            let options = options(context.plan.tolerance, limits, context.memory_left(problem));
            context.enter(Phase::Simplex);
            match rival.run(problem, (options, limits), forecast) {
                Standing::Finished(run) => return Ok(self.concede(*run, context)),
                Standing::Out(result) => self.note(result, context),
                Standing::Behind => self.note("behind", context),
            }
        }
        self.rival = None;
        self.barrier.iterate(context)
    }

    /// Hands the rival on. The interior point method was stopped at no fixed place, so it is forgotten.
    fn concede(&mut self, run: Run, context: &mut Context<'_>) -> Option<Event<'p>> {
        if let Some(index) = self.attempt.take() {
            context.counters.attempts.remove(index);
        }
        self.barrier = InteriorPoint::new(&self.form);
        Some(Event::Overtaken(Box::new((self.rival.take()?.simplex, run))))
    }

    /// Keeps the rival's one attempt up to date.
    fn note(&mut self, result: &'static str, context: &mut Context<'_>) {
        let work = Work(self.rival.as_ref().map_or(0, Rival::total_work));
        let attempt = Attempt { name: "simplex", reason: "race", work, result, goes_on: false };
        let attempts = &mut context.counters.attempts;
        match self.attempt {
            Some(index) => attempts[index] = attempt,
            None => {
                self.attempt = Some(attempts.len());
                attempts.push(attempt);
            }
        }
    }
}

fn options(tolerance: f64, limits: &Limits, memory: usize) -> simplex::Options<'_> {
    simplex::Options::new()
        .with_tolerance(tolerance)
        .with_stop(limits.should_stop())
        .with_memory_limit(memory)
}

impl<'p> Engine<'p> for Race<'p> {
    fn advance(&mut self, budget: Work, context: &mut Context<'_>) -> Result<Event<'p>, Error> {
        let spent_before = self.spent;
        loop {
            let work_before = context.counters.work;
            let event = self.run_epoch(context)?;
            self.last_epoch = context.counters.work - work_before;
            self.spent += self.last_epoch;
            if let Some(event) = event {
                return Ok(event);
            } else if self.spent - spent_before >= budget {
                return Ok(Event::OutOfWork);
            }
        }
    }

    fn best(&mut self) -> Option<Finding<'p>> {
        self.barrier.best()
    }

    fn interior_point(&self) -> Option<CrossoverStart> {
        self.barrier.interior_point()
    }

    fn memory(&self) -> usize {
        self.barrier.memory()
            + if self.rival.as_ref().is_some_and(Rival::is_started) { self.rival_memory } else { 0 }
    }
}
