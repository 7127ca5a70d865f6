//! The sensitivity ranges at an optimal basis.

use lp_model::{Problem, Solution};

use crate::context::Context;
use crate::engine::{Engine, Event};
use crate::work::Work;
use crate::{Error, Phase};

pub(crate) struct Ranging<'p> {
    pub problem: &'p Problem,
    pub vertex: Solution,
}

impl<'p> Engine<'p> for Ranging<'p> {
    fn advance(&mut self, budget: Work, context: &mut Context<'_>) -> Result<Event<'p>, Error> {
        context.enter(Phase::Crossover);
        let options = context.simplex_options(self.problem, budget);
        let ranging =
            self.vertex.basis().map(|basis| simplex::ranging(self.problem, basis, &options));
        Ok(match ranging {
            Some(Ok(ranging)) => Event::Revised(self.vertex.clone().with_ranging(ranging)),
            _ => context.limits.reached().map_or(Event::Failed("nothing"), Event::Stopped),
        })
    }
}
