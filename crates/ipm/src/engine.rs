//! The one interface between the driver and whatever does the work.

use std::sync::Arc;

use lp_model::{Problem, Solution, Status};
use simplex::{Run, Simplex, Stop};

use crate::Error;
use crate::certify::Finding;
use crate::context::Context;
use crate::form::Form;
use crate::work::Work;

pub(crate) trait Engine<'p>: Send {
    /// Runs until it has news, has spent `budget`, or meets a limit. After `Folded`, `Overtaken`, `Diverging`,
    /// `ChangedSolver` and `OutOfWork` it may be called again.
    fn advance(&mut self, budget: Work, context: &mut Context<'_>) -> Result<Event<'p>, Error>;

    /// The best point so far.
    fn best(&mut self) -> Option<Finding<'p>> {
        None
    }

    /// The best point so far, if it is an interior one that crossover can start from.
    fn interior_point(&self) -> Option<CrossoverStart> {
        None
    }

    /// Roughly the bytes that it holds between two calls.
    fn memory(&self) -> usize {
        0
    }
}

pub(crate) enum Event<'p> {
    Found(Finding<'p>),
    /// A solution of the given problem, checked there, that takes the incumbent's place.
    Revised(Solution),
    /// The problem has passed a test that the later tasks rely on.
    Passed,
    /// The problem has this folded form.
    Folded(Arc<Form<'p>>),
    /// Presolve has left this form to solve.
    Reduced(Arc<Form<'p>>),
    /// An unfolded optimum is ready for crossover, which may take this work.
    Unfolded(CrossoverStart, Work),
    /// The simplex method has won the race, with this run.
    Overtaken(Box<(Simplex, Run)>),
    /// The iterates suggest that no point is feasible, but are no ray yet. `duals` are the iterate's.
    Diverging {
        duals: Vec<f64>,
    },
    /// A step failed, and another Newton solver is ready to try it again.
    ChangedSolver,
    /// The iterations make no more progress.
    Stalled,
    OutOfWork,
    /// The engine has ended with nothing to show, for the reason in this word.
    Failed(&'static str),
    /// A limit of the whole solve was reached.
    Stopped(Status),
}

impl Event<'_> {
    /// The end of a run of the simplex crate that has no solution.
    pub fn of_stop(
        stop: Stop,
        what: &'static str,
        problem: &Problem,
        context: &Context<'_>,
    ) -> Result<Self, Error> {
        match (stop, context.limit_reached()) {
            (Stop::Memory { needed }, _) => Err(context.memory_error(problem, what, needed)),
            (Stop::Interrupted | Stop::PivotLimit, Some(status)) => Ok(Self::Stopped(status)),
            (Stop::WorkLimit | Stop::PivotLimit, _) => Ok(Self::OutOfWork),
            _ => Ok(Self::Failed("stalled")),
        }
    }
}

pub(crate) struct CrossoverStart {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    /// The Newton solver's basis, as indices among the columns and then rows. It may be empty.
    pub hint: Vec<usize>,
}
