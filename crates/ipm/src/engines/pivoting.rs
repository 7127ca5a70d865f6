//! The simplex method: from a cold start, from a kept basis, or after crossover's pushes.

use std::borrow::BorrowMut;
use std::sync::Arc;

use lp_model::{Point, Problem, Status};
use simplex::{Run, Simplex};
use sparse_kernels::vector::max_norm;

use crate::candidate::Candidate;
use crate::certify::Finding;
use crate::context::Context;
use crate::engine::{CrossoverStart, Engine, Event};
use crate::form::Form;
use crate::work::Work;
use crate::{Error, Phase};

/// `S` is a `Simplex`, or the borrowed one of an editable model.
pub(crate) struct Pivoting<'p, S = Simplex> {
    form: Arc<Form<'p>>,
    simplex: S,
    start: Option<CrossoverStart>,
    /// A run that was made elsewhere, and stands for the first one.
    finished: Option<Run>,
    /// Crossover's pivots finish the interior point method's work, so the iteration limit leaves them alone.
    is_crossover: bool,
    /// Whether the optimum has passed the check already, so that only a basis is lacking.
    is_optimum_known: bool,
    /// The point of a run that has ended without an optimum.
    last_point: Option<Point>,
}

impl<'p> Pivoting<'p> {
    pub fn crossover(form: &Arc<Form<'p>>, start: CrossoverStart) -> Self {
        Self { start: Some(start), is_crossover: true, ..Self::new(form, Simplex::new()) }
    }

    /// Goes on from a `run` that `simplex` has made on this form.
    pub fn after(form: &Arc<Form<'p>>, simplex: Simplex, run: Run) -> Self {
        Self { finished: Some(run), ..Self::new(form, simplex) }
    }

    pub fn at_known_optimum(self) -> Self {
        Self { is_optimum_known: true, ..self }
    }
}

impl<'p, S: BorrowMut<Simplex>> Pivoting<'p, S> {
    pub fn new(form: &Arc<Form<'p>>, simplex: S) -> Self {
        Self {
            form: form.clone(),
            simplex,
            start: None,
            finished: None,
            is_crossover: false,
            is_optimum_known: false,
            last_point: None,
        }
    }

    /// One run on the present form, counted and logged.
    fn run(&mut self, budget: Work, context: &mut Context<'_>) -> Result<Run, Error> {
        let (problem, limits) = (self.form.problem(), context.limits);
        let earlier_pivots = context.counters.simplex_iterations;
        let pivots =
            if self.is_crossover { usize::MAX } else { limits.pivots_left(earlier_pivots) };
        let options = context.simplex_options(problem, budget).with_pivot_limit(pivots);
        let (simplex, start) = (self.simplex.borrow_mut(), self.start.take());
        let solve = |options: &simplex::Options<'_>| match start {
            None => simplex.solve(problem, options),
            Some(CrossoverStart { x, y, hint }) => {
                crossover::cross_over(problem, &x, &y, &hint, options).map(|crossed| {
                    *simplex = crossed.simplex;
                    crossed.run
                })
            }
        };
        let run = match self.finished.take() {
            Some(run) => Ok(run),
            None => context.logging_pivots(options, problem, self.form.objective_unit(), solve),
        };
        let run = match run {
            Ok(run) => run,
            Err(simplex::Error::TooLarge(cause)) => return Err(Error::TooLarge(cause)),
            // The lengths fit, so this is a starting point that has overflowed.
            Err(_) => Run::without_steps(Err(simplex::Stop::Stalled)),
        };
        context.counters.simplex_iterations += run.pivots;
        context.counters.work += Work(run.work);
        Ok(run)
    }
}

/// Where the duals dwarf every cost past the last digit, a basic column's reduced cost is zero only if
/// they cancel exactly. No pivots bring that about, so only a small problem is given the chance.
pub(super) fn budget_for_vertex(problem: &Problem, y: &[f64], budget: Work) -> Work {
    let cost = max_norm(problem.cost()).max(1.0);
    let is_huge = |(&row, entry): (&usize, &f64)| f64::EPSILON * (entry * y[row]).abs() > cost;
    let mut entries = problem.matrix().indices().iter().zip(problem.matrix().data());
    if entries.any(is_huge) { budget.min(Work(5_000_000)) } else { budget }
}

impl<'p, S: BorrowMut<Simplex> + Send> Engine<'p> for Pivoting<'p, S> {
    fn advance(&mut self, budget: Work, context: &mut Context<'_>) -> Result<Event<'p>, Error> {
        context.enter(if self.is_crossover { Phase::Crossover } else { Phase::Simplex });
        let mut run = self.run(budget, context)?;
        if self.form.transform().is_none() {
            context.counters.repaired_basis |= run.repaired && !self.is_crossover;
        } else if let Ok(vertex) = &run.result
            && let Some((form, basis, y)) = self.form.carry_basis(Candidate::of(vertex))
            // Unfolding drops the basis, and makes its own.
            && !(self.is_optimum_known && form.transform().is_some())
        {
            let budget = match self.is_optimum_known {
                true => budget_for_vertex(form.problem(), &y, budget),
                false => budget,
            };
            // Solving again at the restored basis removes postsolve's rounding error, and shows that
            // the basis is nonsingular.
            let (inner, vertex) = (std::mem::replace(&mut self.form, form), vertex.clone());
            *self.simplex.borrow_mut() = Simplex::from_basis(basis);
            run = self.run(budget, context)?;
            let has_stalled = match &run.result {
                Ok(solution) => solution.status() == Status::Stalled,
                Err(stop) => *stop == simplex::Stop::Stalled,
            };
            // Postsolve's own point may pass the check, though not as a vertex.
            if has_stalled {
                self.last_point = run.result.ok().and_then(|solution| solution.point().cloned());
                return Ok(Event::Found(Finding::Checked(inner, vertex)));
            }
        }
        let solution = match run.result {
            Ok(solution) => solution,
            Err(stop) => {
                return Event::of_stop(stop, "the simplex method", self.form.problem(), context);
            }
        };
        if solution.status() != Status::Optimal {
            self.last_point = solution.point().cloned();
        }
        Ok(match solution.status() {
            Status::Stalled => Event::Failed("stalled"),
            _ => Event::Found(Finding::Checked(self.form.clone(), solution)),
        })
    }

    fn best(&mut self) -> Option<Finding<'p>> {
        let basic_solution = || self.simplex.borrow_mut().point(self.form.problem());
        let point = self.last_point.take().or_else(basic_solution)?;
        let point = Candidate::point(point.x().to_vec(), point.y().to_vec());
        Some(Finding::Unchecked(self.form.clone(), point))
    }
}

#[cfg(test)]
mod tests {
    use lp_model::{Model, Sense};

    use super::*;

    #[test]
    fn a_dual_is_huge_only_together_with_its_entries() {
        let budget = |entry: f64| {
            let mut model = Model::new(Sense::Minimize);
            let x = model.variable("x", 5.0, 0.0..);
            model.constraint("r", [(x, entry)], 0.0..);
            budget_for_vertex(&model.build().unwrap(), &[1e18], Work::UNLIMITED)
        };
        assert_eq!(budget(1e-9), Work::UNLIMITED);
        assert!(budget(1.0) < Work::UNLIMITED);
    }
}
