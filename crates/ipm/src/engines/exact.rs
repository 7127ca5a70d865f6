//! The simplex method in rational arithmetic, which confirms or corrects a claim.

use std::sync::Arc;

use lp_model::{Solution, Status};
use simplex::Stop;

use crate::context::Context;
use crate::engine::{Engine, Event};
use crate::form::Form;
use crate::work::Work;
use crate::{Error, Phase};

pub(crate) struct Exact<'p> {
    pub form: Arc<Form<'p>>,
    pub claim: Solution,
}

impl Exact<'_> {
    fn settle(
        &self,
        claim: Solution,
        budget: Work,
        context: &mut Context<'_>,
    ) -> Result<Solution, Stop> {
        let (problem, unit) = (self.form.problem(), self.form.objective_unit());
        let options = context.simplex_options(problem, budget);
        let run = context.logging_pivots(options, problem, unit, |options| {
            simplex::settle_exactly(problem, claim, options)
        });
        context.counters.work += Work(run.work);
        run.result
    }
}

impl<'p> Engine<'p> for Exact<'p> {
    fn advance(&mut self, budget: Work, context: &mut Context<'_>) -> Result<Event<'p>, Error> {
        context.enter(Phase::Verify);
        let settled = match self.settle(self.claim.clone(), budget, context) {
            Ok(settled) => settled,
            Err(stop) => {
                return Event::of_stop(stop, "the exact solver", self.form.problem(), context);
            }
        };
        // A confirmed claim comes back as it was, so a vertex has to be asked for without one.
        if context.plan.wants_vertex
            && settled.status() == Status::Optimal
            && settled.basis().is_none()
            && let Ok(vertex) = self.settle(Solution::new(Status::Stalled), budget, context)
            && vertex.basis().is_some()
        {
            return Ok(Event::Revised(vertex));
        }
        Ok(Event::Revised(settled))
    }
}
