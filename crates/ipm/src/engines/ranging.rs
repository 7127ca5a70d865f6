//! The sensitivity ranges at an optimal basis.

use std::sync::Arc;

use lp_model::Solution;

use crate::context::Context;
use crate::engine::{Engine, Event};
use crate::form::Form;
use crate::work::Work;
use crate::{Error, Phase};

pub(crate) struct Ranging<'p> {
    pub form: Arc<Form<'p>>,
    pub vertex: Solution,
}

impl<'p> Engine<'p> for Ranging<'p> {
    fn advance(&mut self, budget: Work, context: &mut Context<'_>) -> Result<Event<'p>, Error> {
        context.enter(Phase::Crossover);
        let options = context.simplex_options(self.form.problem(), budget);
        let ranging =
            self.vertex.basis().map(|basis| simplex::ranging(self.form.problem(), basis, &options));
        Ok(match ranging {
            Some(Ok(ranging)) => Event::Revised(self.vertex.clone().with_ranging(ranging)),
            _ => context.limits.reached().map_or(Event::Failed("nothing"), Event::Stopped),
        })
    }
}
