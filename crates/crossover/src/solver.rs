//! Crossover and the simplex method behind one type, which reports every ending as a [`Status`].

use std::fmt;

use lp_model::{Basis, DualRay, PrimalRay, Problem, Ranging, Solution, Status};
use simplex::{Error, Options, Run, Scaling, Simplex, Stop};
use sparse_kernels::ShouldStop;

use crate::push::cross_over;

/// Finds optimal bases of one problem, and their ranges.
#[derive(Clone, Copy)]
#[must_use]
pub struct Crossover<'a> {
    problem: &'a Problem,
    hint: &'a [usize],
    tolerance: f64,
    should_stop: ShouldStop<'a>,
    work: usize,
}

impl<'a> Crossover<'a> {
    /// With a tolerance of 1e-8 and no limits.
    pub fn new(problem: &'a Problem) -> Self {
        Self { problem, hint: &[], tolerance: 1e-8, should_stop: &|| false, work: usize::MAX }
    }

    /// See [`Options::with_tolerance`].
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Suggests the first basis of [`start_at_point`](Self::start_at_point), as in [`cross_over`].
    pub fn with_hint(self, basic: &'a [usize]) -> Self {
        Self { hint: basic, ..self }
    }

    /// Asks `should_stop` now and then; `true` ends the work as [`Status::Interrupted`].
    pub fn with_stop(self, should_stop: ShouldStop<'a>) -> Self {
        Self { should_stop, ..self }
    }

    /// Ends the work as [`Status::IterationLimit`] after about this many matrix entries were visited.
    pub fn with_work_limit(self, work: usize) -> Self {
        Self { work, ..self }
    }

    /// Moves from `x` and the duals `y` to an optimal vertex.
    ///
    /// # Errors
    /// As [`cross_over`].
    pub fn start_at_point(&self, x: &[f64], y: &[f64]) -> Result<Outcome, Error> {
        let crossed = cross_over(self.problem, x, y, self.hint, &self.options())?;
        Ok(Outcome { pushes: crossed.pushes, ..Outcome::of(crossed.run) })
    }

    /// Takes simplex steps from `basis`, which is repaired first if it is singular or has the wrong
    /// number of basic entries.
    ///
    /// # Errors
    /// If a length is wrong or the problem is too large.
    pub fn start_at_basis(&self, basis: &Basis) -> Result<Outcome, Error> {
        for (what, found, expected) in [
            ("the list of column statuses", basis.columns().len(), self.problem.columns()),
            ("the list of row statuses", basis.rows().len(), self.problem.rows()),
        ] {
            if found != expected {
                return Err(Error::Length { what, found, expected });
            }
        }
        self.resume(&mut Simplex::from_basis(basis.clone()))
    }

    /// Takes simplex steps from where `warm` stands, and leaves it where they end.
    ///
    /// # Errors
    /// As [`Simplex::solve`].
    pub fn resume(&self, warm: &mut Simplex) -> Result<Outcome, Error> {
        warm.solve(self.problem, &self.options()).map(Outcome::of)
    }

    /// As [`simplex::settle_exactly`]. The claim also comes back if a limit is reached.
    pub fn settle_exactly(&self, claim: Solution) -> Solution {
        simplex::settle_exactly(self.problem, claim.clone(), &self.options())
            .result
            .unwrap_or(claim)
    }

    /// The intervals of the costs and active bounds over which `basis` stays optimal.
    ///
    /// # Errors
    /// As [`simplex::ranging`].
    pub fn ranging(&self, basis: &Basis) -> Result<Ranging, Error> {
        simplex::ranging(self.problem, basis, &self.options())
    }

    fn options(&self) -> Options<'a> {
        Options::new()
            .with_tolerance(self.tolerance)
            .with_stop(self.should_stop)
            .with_work_limit(self.work)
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
    work: usize,
    repaired: bool,
}

impl Outcome {
    fn of(run: Run) -> Self {
        let solution = run.result.unwrap_or_else(|stop| {
            Solution::new(match stop {
                Stop::Interrupted => Status::Interrupted,
                Stop::WorkLimit => Status::IterationLimit,
                _ => Status::Stalled,
            })
        });
        Self {
            solution,
            pushes: 0,
            simplex_steps: run.pivots,
            work: run.work,
            repaired: run.repaired,
        }
    }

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

    /// The pivots of the simplex method after the pushes.
    pub fn simplex_steps(&self) -> usize {
        self.simplex_steps
    }

    /// The work done, in the unit of [`Crossover::with_work_limit`].
    pub fn work(&self) -> usize {
        self.work
    }

    /// Whether the basis to start from was singular, or had too few or too many basic entries.
    pub fn was_repaired(&self) -> bool {
        self.repaired
    }
}

/// As [`simplex::clean_dual_ray`], with a scaling that is computed for this call.
pub fn clean_dual_ray(problem: &Problem, y: &[f64]) -> Option<DualRay> {
    simplex::clean_dual_ray(problem, y, &Scaling::new(problem.matrix()))
}

/// As [`simplex::clean_primal_ray`], with a scaling that is computed for this call.
pub fn clean_primal_ray(problem: &Problem, x: &[f64]) -> Option<PrimalRay> {
    simplex::clean_primal_ray(problem, x, &Scaling::new(problem.matrix()))
}
