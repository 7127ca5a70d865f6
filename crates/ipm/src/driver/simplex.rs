//! The driver's calls of the simplex method: from scratch, from an iterate, and from a kept basis.

use crossover::WarmStart;
use lp_model::{Problem, Solution, Status};

use super::Driver;
use crate::Phase;
use crate::presolved::{Presolved, has_verdict};
use crate::stages::iterate::IpmRun;
use crate::stages::vertex;

impl Driver<'_> {
    /// As [`solve`](Self::solve), from `start`. None if `work` is not enough, or the method stalls.
    pub fn solve_from(
        &mut self,
        given: &Problem,
        start: &mut WarmStart,
        work: usize,
    ) -> Option<Solution> {
        self.observer.enter(Phase::Simplex);
        let should_stop = self.limits.should_stop();
        let simplex =
            vertex::simplex(given, self.settings.tolerance, &should_stop).with_work_limit(work);
        let outcome = simplex.resume(start).ok()?;
        self.counters.repaired_basis = outcome.was_repaired();
        let solution = self.counters.count(outcome);
        self.counters.note("simplex", "basis", solution.status().name());
        if !has_verdict(&solution) || solution.status() == Status::InfeasibleOrUnbounded {
            return self.limits.reached().map(Solution::new);
        }
        let solution = self.solve_exactly_if_in_doubt(given, solution);
        Some(self.add_ranging(given, solution))
    }

    /// The verdict that the simplex method reaches from scratch within `work`.
    pub(super) fn simplex_alone(
        &mut self,
        presolved: &Presolved<'_>,
        work: usize,
    ) -> Option<Solution> {
        self.observer.enter(Phase::Simplex);
        let (tolerance, should_stop) = (self.settings.tolerance, self.limits.should_stop());
        let simplex =
            |problem| vertex::simplex(problem, tolerance, &should_stop).with_work_limit(work);
        vertex::from_scratch(presolved, simplex, &mut self.counters)
    }

    /// Crossover from the run's best point.
    pub(super) fn simplex_from(&mut self, run: &IpmRun<'_>, work: usize) -> Option<Solution> {
        self.observer.enter(Phase::Crossover);
        let (point, hint) = (run.best_reduced()?, run.basis_hint().unwrap_or_default());
        let (tolerance, should_stop) = (self.settings.tolerance, self.limits.should_stop());
        let simplex =
            |problem| vertex::simplex(problem, tolerance, &should_stop).with_work_limit(work);
        vertex::from_point(run.presolved(), point, &hint, simplex, &mut self.counters)
    }
}
