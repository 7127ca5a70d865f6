use std::fmt;

use lp_model::{Basis, Problem, Ranging, Solution, Status};
use sparse_kernels::ShouldStop;

use crate::error::{Error, check_length, check_vector};
use crate::form::Form;
use crate::simplex::Termination;
use crate::tableau::{Limits, RunResult, Tableau};
use crate::tuning::RANGING_TOLERANCE;
use crate::vertex::Vertex;
use crate::{exact, push, ranging, refinement, simplex, solution, start};

/// Finds optimal bases of one problem, and their ranges.
#[derive(Clone, Copy)]
#[must_use]
pub struct Crossover<'a> {
    problem: &'a Problem,
    tolerance: f64,
    hint: Option<&'a [usize]>,
    limits: Limits<'a>,
}

impl<'a> Crossover<'a> {
    /// With a tolerance of 1e-8 and no limits.
    pub fn new(problem: &'a Problem) -> Self {
        let limits = Limits { should_stop: &|| false, work: usize::MAX };
        Self { problem, tolerance: 1e-8, hint: None, limits }
    }

    /// Sets the largest [error](lp_model::Point::error) that a verdict may have. Nothing passes
    /// a tolerance that is negative or NaN.
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: tolerance.max(-1.0), ..self }
    }

    /// Suggests the basis that [`start_at_point`](Self::start_at_point) starts with: column j as j, and
    /// row i as i plus the number of columns. It may be singular. It is ignored unless it has one
    /// distinct entry for each row.
    pub fn with_hint(self, basic: &'a [usize]) -> Self {
        Self { hint: Some(basic), ..self }
    }

    /// Asks `should_stop` now and then; `true` ends the work as [`Status::Interrupted`].
    pub fn with_stop(self, should_stop: ShouldStop<'a>) -> Self {
        Self { limits: Limits { should_stop, ..self.limits }, ..self }
    }

    /// Ends the work as [`Status::IterationLimit`] after about this many matrix entries have been
    /// touched. Unlike a time limit, it gives the same result on every run.
    pub fn with_work_limit(self, work: usize) -> Self {
        Self { limits: Limits { work, ..self.limits }, ..self }
    }

    /// Moves from `x` and the duals `y` to an optimal vertex. Any point will do, but the further
    /// it is from optimal, the more simplex steps follow the pushes.
    ///
    /// # Errors
    /// If a length is wrong, an entry is not finite, or the problem is too large.
    pub fn start_at_point(&self, x: &[f64], y: &[f64]) -> Result<Outcome, Error> {
        check_vector("x", x, self.problem.columns())?;
        check_vector("y", y, self.problem.rows())?;
        self.solve(|form, outcome| {
            let mut tableau = start::at_point(form, (x, y), self.hint, self.limits)?;
            outcome.pushes = push::push_duals(&mut tableau)?;
            outcome.pushes += push::push_primals(&mut tableau)?;
            self.finish(tableau, outcome)
        })
    }

    /// Takes simplex steps from `basis` until it is optimal. A basis that is singular or has the
    /// wrong number of basic entries is repaired first.
    ///
    /// # Errors
    /// If a length is wrong or the problem is too large.
    pub fn start_at_basis(&self, basis: &Basis) -> Result<Outcome, Error> {
        self.check_lengths(basis)?;
        self.solve(|form, outcome| self.finish(start::at_basis(form, basis, self.limits)?, outcome))
    }

    /// Solves the problem in rational arithmetic, which is slow, and checks `claim` against that.
    /// Give a bare [`Status::Stalled`] if you have no claim.
    ///
    /// The claim comes back if it is confirmed, a limit is reached, or rows times columns exceed a
    /// million. Otherwise the answer is the exact solution, rounded and checked. It is
    /// [`Status::Stalled`] if the claim is wrong and no rounding passes the check.
    pub fn settle_exactly(&self, claim: Solution) -> Solution {
        match self.problem.crossed_bounds() {
            Some(_) => Solution::new(Status::Infeasible),
            None => exact::settle(self.problem, claim, self.tolerance, self.limits),
        }
    }

    /// For each cost and each active bound, the values it may take alone while `basis` stays
    /// optimal. Equal bounds move together; otherwise a bound goes no further than its opposite.
    ///
    /// # Errors
    /// If the basis does not fit the problem or is not optimal, or a limit is reached.
    pub fn ranging(&self, basis: &Basis) -> Result<Ranging, Error> {
        self.check_lengths(basis)?;
        let form = Form::new(self.problem)?;
        let refusal =
            |status| if status == Status::Stalled { Error::NotOptimal } else { Error::Stopped };
        let mut tableau = start::at_basis(&form, basis, self.limits).map_err(refusal)?;
        let repaired = tableau.repaired;
        simplex::remove_shifts(&mut tableau).map_err(refusal)?;
        let tolerance = self.tolerance.max(RANGING_TOLERANCE);
        let vertex = Vertex::of(&mut tableau);
        if repaired || solution::optimum(&tableau, &vertex, tolerance).status() != Status::Optimal {
            return Err(Error::NotOptimal);
        }
        ranging::ranging(&mut tableau).map_err(refusal)
    }

    fn check_lengths(&self, basis: &Basis) -> Result<(), Error> {
        check_length("the list of column statuses", basis.columns().len(), self.problem.columns())?;
        check_length("the list of row statuses", basis.rows().len(), self.problem.rows())
    }

    fn solve(
        &self,
        work: impl FnOnce(&Form<'_>, &mut Outcome) -> RunResult<Solution>,
    ) -> Result<Outcome, Error> {
        let mut outcome =
            Outcome { solution: Solution::new(Status::Infeasible), pushes: 0, simplex_steps: 0 };
        if self.problem.crossed_bounds().is_none() {
            let ended = work(&Form::new(self.problem)?, &mut outcome);
            outcome.solution = ended.unwrap_or_else(Solution::new);
        }
        Ok(outcome)
    }

    fn finish(&self, mut tableau: Tableau<'_>, outcome: &mut Outcome) -> RunResult<Solution> {
        let before = tableau.exchanges;
        let termination = simplex::optimize(&mut tableau, self.tolerance);
        outcome.simplex_steps = tableau.exchanges - before;
        match termination? {
            Termination::Optimal => refinement::refine(tableau, self.tolerance),
            termination => {
                let vertex = Vertex::of(&mut tableau);
                Ok(solution::build(&tableau, &vertex, termination, self.tolerance))
            }
        }
    }
}

impl fmt::Debug for Crossover<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Crossover")
            .field("tolerance", &self.tolerance)
            .finish_non_exhaustive()
    }
}

/// The solution, and what it took.
#[derive(Clone, Debug)]
pub struct Outcome {
    solution: Solution,
    pushes: usize,
    simplex_steps: usize,
}

impl Outcome {
    /// The status with its point or ray, checked against the problem. An optimal solution has a
    /// basis, as has a [`Status::Stalled`] one whose last vertex only missed the tolerance.
    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// Takes the solution.
    pub fn into_solution(self) -> Solution {
        self.solution
    }

    /// The values and reduced costs that were pushed to a bound or to zero.
    pub fn pushes(&self) -> usize {
        self.pushes
    }

    /// The exchanges of the simplex method after the pushes.
    pub fn simplex_steps(&self) -> usize {
        self.simplex_steps
    }
}
