//! Crossover from an unfolded vertex, which is an average of vertices.
//!
//! The primal pushes run on the presolved face of that point, which is small. Where the symmetry is
//! large, they first run on finer and finer foldings, each of which fixes more columns at little cost.
//! The dual pushes follow on the problem itself, from the basis of the face.

use std::sync::Arc;

use lp_model::{Basis, Point, Problem, Status};

use super::pivoting::budget_for_vertex;
use crate::context::Context;
use crate::engine::{CrossoverStart, Engine, Event};
use crate::form::{Form, Transform};
use crate::transforms::{Face, Folding};
use crate::work::Work;
use crate::{Error, Phase};

pub(crate) struct Unfolding<'p> {
    pub form: Arc<Form<'p>>,
    /// An optimum. If it is not exactly complementary, it gets the ordinary crossover.
    pub point: Point,
}

impl<'p> Engine<'p> for Unfolding<'p> {
    fn advance(&mut self, budget: Work, context: &mut Context<'_>) -> Result<Event<'p>, Error> {
        context.enter(Phase::Crossover);
        let (problem, mut x, mut hint) = (self.form.problem(), self.point.x().to_vec(), None);
        let budget = budget_for_vertex(problem, self.point.y(), budget);
        if context.plan.folds && Face::is_optimal_at(problem, &self.point) {
            for folding in Folding::ever_finer(problem, context.limits.should_stop()) {
                let mut folded = folding.fold_primal(&x);
                if push_to_vertex(folding.problem(), &mut folded, budget, context).is_none() {
                    break;
                }
                x = folding.unfold_primal(&folded);
            }
            hint = push_to_vertex(problem, &mut x, budget, context);
        }
        let start = CrossoverStart { x, y: self.point.y().into(), hint: hint.unwrap_or_default() };
        Ok(Event::Unfolded(start, budget))
    }
}

/// Moves `x` to a vertex of its face, and gives the basic variables there. A failure leaves `x` alone.
fn push_to_vertex(
    problem: &Problem,
    x: &mut [f64],
    budget: Work,
    context: &mut Context<'_>,
) -> Option<Vec<usize>> {
    let face = Face::at(problem, x)?;
    let (vertex, basis) = any_vertex(face.problem(), &face.restrict(x), budget, context)?;
    face.move_to(&vertex, x);
    Some(face.basic_variables(problem, &basis))
}

/// A vertex of a problem without costs, by presolve and pushes from the feasible `x`.
fn any_vertex(
    problem: &Problem,
    x: &[f64],
    budget: Work,
    context: &mut Context<'_>,
) -> Option<(Vec<f64>, Basis)> {
    let (reduction, x) = lp_presolve::presolve_at(problem, x, context.limits.should_stop())?;
    let reduced = reduction.problem();
    let (y, options) = (vec![0.0; reduced.rows()], context.simplex_options(reduced, budget));
    let run = crossover::cross_over(reduced, &x, &y, &[], &options).ok()?.run;
    context.counters.simplex_iterations += run.pivots;
    context.counters.work += Work(run.work);
    let vertex = run.result.ok().filter(|found| found.status() == Status::Optimal)?;
    let (x, _, basis) = reduction.restore_vertex(vertex.point()?.x(), &y, vertex.basis()?);
    Some((x, basis))
}
