//! The test that a quadratic objective is convex, without which no point is known to be optimal.

use std::sync::Arc;

use lp_model::Status;
use sparse_kernels::negative_curvature;

use crate::context::Context;
use crate::engine::{Engine, Event};
use crate::form::Form;
use crate::work::Work;
use crate::{Error, Phase};

pub(crate) struct Convexity<'p>(pub Arc<Form<'p>>);

impl<'p> Engine<'p> for Convexity<'p> {
    fn advance(&mut self, _: Work, context: &mut Context<'_>) -> Result<Event<'p>, Error> {
        context.enter(Phase::Verify);
        let problem = self.0.problem();
        let (sense, room) = (problem.sense(), context.memory_left(problem));
        let found = problem.hessian().map_or(Ok(None), |hessian| {
            negative_curvature(hessian.view(), sense.sign(), room, context.limits.should_stop())
        });
        match found {
            Ok(None) => Ok(Event::Passed),
            Ok(Some(column)) => {
                Err(Error::NotConvex { column, name: problem.column_name(column).into(), sense })
            }
            Err(sparse_kernels::Error::Interrupted) => {
                Ok(Event::Stopped(context.limits.reached().unwrap_or(Status::Interrupted)))
            }
            Err(sparse_kernels::Error::Memory { needed }) => {
                Err(context.memory_error(problem, "the test of convexity", needed))
            }
            Err(error) => Err(Error::TooLarge(error.to_string())),
        }
    }
}
