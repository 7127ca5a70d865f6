use std::fmt;

use lp_model::{Basis, Problem, Ranging, Solution, Status};
use sparse_kernels::ShouldStop;

use crate::error::{Error, check_length, check_vector};
use crate::form::Form;
use crate::outcome::Outcome;
use crate::simplex::{Simplex, Termination};
use crate::tableau::Tableau;
use crate::task::{Limits, RunResult, Task};
use crate::tuning::RANGING_TOLERANCE;
use crate::vertex::Vertex;
use crate::warm::{State, WarmStart};
use crate::{exact, push, ranging, refinement, simplex, solution, start};

/// Finds optimal bases of one problem, and their ranges.
#[derive(Clone, Copy)]
#[must_use]
pub struct Crossover<'a> {
    task: Task<'a>,
    hint: Option<&'a [usize]>,
}

impl<'a> Crossover<'a> {
    /// With a tolerance of 1e-8 and no limits.
    pub fn new(problem: &'a Problem) -> Self {
        let limits = Limits { should_stop: &|| false, work: usize::MAX };
        Self { task: Task { problem, tolerance: 1e-8, limits }, hint: None }
    }

    /// Sets the largest [error](lp_model::Point::error) that a verdict may have. Nothing passes
    /// a tolerance that is negative or NaN.
    pub fn with_tolerance(mut self, tolerance: f64) -> Self {
        self.task.tolerance = tolerance.max(-1.0);
        self
    }

    /// Suggests the basis that [`start_at_point`](Self::start_at_point) starts with: column j as j, and
    /// row i as i plus the number of columns. It may be singular. It is ignored unless it has one
    /// distinct entry for each row.
    pub fn with_hint(self, basic: &'a [usize]) -> Self {
        Self { hint: Some(basic), ..self }
    }

    /// Asks `should_stop` now and then; `true` ends the work as [`Status::Interrupted`].
    pub fn with_stop(mut self, should_stop: ShouldStop<'a>) -> Self {
        self.task.limits.should_stop = should_stop;
        self
    }

    /// Ends the work as [`Status::IterationLimit`] after about this many matrix entries have been
    /// touched. Unlike a time limit, it gives the same result on every run.
    pub fn with_work_limit(mut self, work: usize) -> Self {
        self.task.limits.work = work;
        self
    }

    /// Moves from `x` and the duals `y` to an optimal vertex. Any point will do, but the further
    /// it is from optimal, the more simplex steps follow the pushes.
    ///
    /// # Errors
    /// If a length is wrong, an entry is not finite, or the problem is too large.
    pub fn start_at_point(&self, x: &[f64], y: &[f64]) -> Result<Outcome, Error> {
        check_vector("x", x, self.task.problem.columns())?;
        check_vector("y", y, self.task.problem.rows())?;
        let Task { problem, limits, .. } = self.task;
        if problem.crossed_bounds().is_some() {
            return Ok(Outcome::of(Status::Infeasible));
        }
        let pushed = start::at_point(Form::new(problem)?, (x, y), self.hint, self.task).and_then(
            |mut tableau| {
                let pushes = push::push_duals(&mut tableau, limits)?;
                Ok((pushes + push::push_primals(&mut tableau, limits)?, tableau))
            },
        );
        Ok(pushed.map_or_else(Outcome::of, |(pushes, tableau)| {
            let (work, mut simplex) = (tableau.work(), Simplex::new(tableau));
            let rest = self.with_work_limit(limits.work.saturating_sub(work));
            let outcome = rest.finish(&mut simplex, simplex::optimize);
            Outcome { pushes, work: work + outcome.work, repaired: false, ..outcome }
        }))
    }

    /// Takes simplex steps from `basis` until it is optimal. A basis that is singular or has the
    /// wrong number of basic entries is repaired first.
    ///
    /// # Errors
    /// If a length is wrong or the problem is too large.
    pub fn start_at_basis(&self, basis: &Basis) -> Result<Outcome, Error> {
        self.check_lengths(basis)?;
        self.resume(&mut WarmStart::from_basis(basis.clone()))
    }

    /// Takes simplex steps from where `warm` stands, and leaves it where they end, also at a limit.
    /// From an empty one this is a whole solve by the dual simplex method.
    ///
    /// # Errors
    /// If `warm` has more rows or columns than the problem, or the problem is too large.
    pub fn resume(&self, warm: &mut WarmStart) -> Result<Outcome, Error> {
        if self.task.problem.crossed_bounds().is_some() {
            return Ok(Outcome::of(Status::Infeasible));
        }
        let is_cold = matches!(warm.state, State::Empty);
        let optimize = if is_cold { simplex::optimize_from_afar } else { simplex::optimize };
        Ok(warm.take(self.task.problem, self.task.limits)?.map_or_else(
            Outcome::of,
            |mut simplex| {
                let outcome = self.finish(&mut simplex, optimize);
                if outcome.solution.status() != Status::Stalled {
                    warm.keep(simplex);
                }
                outcome
            },
        ))
    }

    /// Solves the problem in rational arithmetic, which is slow, and checks `claim` against that.
    /// Give a bare [`Status::Stalled`] if you have no claim.
    ///
    /// The claim comes back if it is confirmed, a limit is reached, or rows times columns exceed a
    /// million. Otherwise the answer is the exact solution, rounded and checked. It is
    /// [`Status::Stalled`] if the claim is wrong and no rounding passes the check.
    pub fn settle_exactly(&self, claim: Solution) -> Solution {
        let Task { problem, tolerance, limits } = self.task;
        match problem.crossed_bounds() {
            Some(_) => Solution::new(Status::Infeasible),
            None => exact::settle(problem, claim, tolerance, limits),
        }
    }

    /// For each cost and each active bound, the values it may take alone while `basis` stays
    /// optimal. Equal bounds move together; otherwise a bound goes no further than its opposite.
    ///
    /// # Errors
    /// If the basis does not fit the problem or is not optimal, or a limit is reached.
    pub fn ranging(&self, basis: &Basis) -> Result<Ranging, Error> {
        self.check_lengths(basis)?;
        let form = Form::new(self.task.problem)?;
        let refusal =
            |status| if status == Status::Stalled { Error::NotOptimal } else { Error::Stopped };
        let mut tableau = start::at_basis(form, basis, self.task.limits).map_err(refusal)?;
        let repaired = tableau.repaired;
        tableau.remove_shifts().map_err(refusal)?;
        let task = self.with_tolerance(self.task.tolerance.max(RANGING_TOLERANCE)).task;
        let vertex = Vertex::of(&mut tableau);
        if repaired || solution::optimum(&mut tableau, &vertex, task).status() != Status::Optimal {
            return Err(Error::NotOptimal);
        }
        ranging::ranging(&mut tableau, task).map_err(refusal)
    }

    fn check_lengths(&self, basis: &Basis) -> Result<(), Error> {
        check_length(
            "the list of column statuses",
            basis.columns().len(),
            self.task.problem.columns(),
        )?;
        check_length("the list of row statuses", basis.rows().len(), self.task.problem.rows())
    }

    /// Optimizes and checks, with the work counted from here.
    fn finish(
        &self,
        simplex: &mut Simplex,
        optimize: fn(&mut Simplex, Task<'_>) -> RunResult<Termination>,
    ) -> Outcome {
        let Tableau { exchanges, repaired, .. } = simplex.tableau;
        let work = simplex.tableau.work();
        let task = self.with_work_limit(work.saturating_add(self.task.limits.work)).task;
        let mut run = || {
            if !simplex.tableau.is_factored {
                simplex.tableau.factor(task.limits)?;
            }
            match optimize(simplex, task)? {
                Termination::Optimal => refinement::refine(&mut simplex.tableau, task),
                Termination::Infeasible(ray) => {
                    Ok(Solution::new(Status::Infeasible).with_dual_ray(ray))
                }
                Termination::Unbounded(ray) => {
                    let vertex = Vertex::of(&mut simplex.tableau);
                    Ok(solution::build(
                        &mut simplex.tableau,
                        &vertex,
                        Termination::Unbounded(ray),
                        task,
                    ))
                }
            }
        };
        let solution = run().unwrap_or_else(Solution::new);
        let (simplex_steps, work) =
            (simplex.tableau.exchanges - exchanges, simplex.tableau.work() - work);
        Outcome { solution, pushes: 0, simplex_steps, work, repaired }
    }
}

impl fmt::Debug for Crossover<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Crossover")
            .field("tolerance", &self.task.tolerance)
            .finish_non_exhaustive()
    }
}
