//! Presolve, which leaves a smaller problem or finds a ray.

use std::sync::Arc;

use lp_presolve::{Options, PresolveOutcome};

use crate::candidate::Candidate;
use crate::certify::Finding;
use crate::context::Context;
use crate::engine::{Engine, Event};
use crate::form::Form;
use crate::interior::Infeasibility;
use crate::transforms::{Auxiliary, Presolved};
use crate::work::Work;
use crate::{Error, Phase, Size};

pub(crate) struct Presolve<'p> {
    form: Arc<Form<'p>>,
    options: Options,
    auxiliary: Option<Infeasibility>,
}

impl<'p> Presolve<'p> {
    pub fn new(form: &Arc<Form<'p>>, options: Options) -> Self {
        Self { form: form.clone(), options, auxiliary: None }
    }

    /// Presolves the auxiliary problem for a ray of `form`, which is not built until then.
    pub fn of_auxiliary(form: &Arc<Form<'p>>, kind: Infeasibility) -> Self {
        Self { auxiliary: Some(kind), ..Self::new(form, Options::essential()) }
    }
}

impl<'p> Engine<'p> for Presolve<'p> {
    fn advance(&mut self, _: Work, context: &mut Context<'_>) -> Result<Event<'p>, Error> {
        context.enter(Phase::Presolve);
        let form = match self.auxiliary.map(|kind| Auxiliary::of(&self.form, kind)) {
            None => self.form.clone(),
            Some(Some(auxiliary)) => self.form.derive(auxiliary),
            Some(None) => return Ok(Event::Failed("nothing")),
        };
        let (problem, should_stop) = (form.problem(), context.limits.should_stop());
        let found = match lp_presolve::presolve(problem, &self.options, should_stop) {
            PresolveOutcome::Reduced(reduction) => {
                if !context.is_auxiliary {
                    context.counters.dependent_rows = reduction.dependent_rows();
                    context.counters.presolved = Some(Size::of(reduction.problem()));
                }
                let presolved = Presolved { reduction, original_sense: problem.sense() };
                return Ok(Event::Reduced(form.derive(presolved)));
            }
            PresolveOutcome::Infeasible(y) => Candidate::DualRay(y),
            PresolveOutcome::DualInfeasible(x) => Candidate::PrimalRay(x),
            PresolveOutcome::CrossedBounds => Candidate::CrossedBounds,
            _ => {
                return Ok(context
                    .limits
                    .reached()
                    .map_or(Event::Failed("overflow"), Event::Stopped));
            }
        };
        Ok(Event::Found(Finding::Unchecked(form, found)))
    }
}
