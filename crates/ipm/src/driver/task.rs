//! An engine that waits for its turn, with what the driver has to know about it.

use std::sync::Arc;

use super::incumbent::Need;
use crate::context::Context;
use crate::engine::{Engine, Event};
use crate::form::Form;
use crate::work::Work;
use crate::{Attempt, Error};

/// What the problem of a task is solved for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Main,
    FeasiblePoint,
    Ray,
}

pub(super) struct Task<'p> {
    pub engine: Box<dyn Engine<'p> + 'p>,
    pub form: Arc<Form<'p>>,
    pub budget: Work,
    /// The name and the reason of its attempt.
    pub name: &'static str,
    pub reason: &'static str,
    pub role: Role,
    /// The task is dropped once the incumbent's need is another.
    pub need: Need,
    /// Whether a lack of memory ends the solve with an error, and not only this task.
    pub is_required: bool,
    /// The sum of the budgets that searches for a conflict have had beside it.
    pub searched: Work,
}

impl<'p> Task<'p> {
    /// A task on the main problem that has no budget.
    pub fn new(
        name: &'static str,
        reason: &'static str,
        need: Need,
        form: &Arc<Form<'p>>,
        engine: impl Engine<'p> + 'p,
    ) -> Self {
        Self {
            engine: Box::new(engine),
            form: form.clone(),
            budget: Work::UNLIMITED,
            name,
            reason,
            role: Role::Main,
            need,
            is_required: false,
            searched: Work(0),
        }
    }

    /// A task on the same form, for the same purpose.
    pub fn beside(
        &self,
        name: &'static str,
        reason: &'static str,
        engine: impl Engine<'p> + 'p,
    ) -> Self {
        Self { role: self.role, ..Self::new(name, reason, self.need, &self.form, engine) }
    }

    pub fn within(self, budget: Work) -> Self {
        Self { budget, ..self }
    }

    /// Runs the engine, and notes the attempt.
    pub fn advance(&mut self, context: &mut Context<'_>) -> Result<Event<'p>, Error> {
        let work_before = context.counters.work;
        context.is_auxiliary = self.role != Role::Main;
        let event = match self.engine.advance(self.budget, context) {
            Err(Error::Memory { .. }) if !self.is_required => Event::Failed("out_of_memory"),
            event => event?,
        };
        let (result, goes_on) = match &event {
            // The driver puts the verdict here, if the finding is one.
            Event::Found(_) => ("rejected", false),
            Event::Revised(solution) => (solution.status().name(), false),
            Event::Folded(_) | Event::Reduced(_) => ("reduced", true),
            Event::Passed => ("passed", false),
            Event::Unfolded(..) => ("started", true),
            Event::Overtaken(_) => ("overtaken", false),
            Event::Diverging { .. } => ("diverging", true),
            Event::ChangedSolver | Event::Stalled => ("stalled", false),
            Event::OutOfWork => ("out_of_work", false),
            Event::Failed(word) => (*word, false),
            Event::Stopped(status) => (status.name(), false),
        };
        let work = context.counters.work - work_before;
        if goes_on {
            self.budget = self.budget - work;
        }
        context.counters.note(Attempt {
            name: self.name,
            reason: self.reason,
            work,
            result,
            goes_on,
        });
        Ok(event)
    }
}
