//! A Newton solver as a preconditioner, for the released names and the splitting factor's complete factor.

use sparse_kernels::{CgOutcome, CgReport};

use crate::direct::{Direct, Factor};
use crate::{Direction, Error, KktSolver, Ladder, LowerFactor, NewtonRequest, NormalEquations};
use crate::{Preconditioner, SolveStatus};

#[derive(Debug)]
pub(crate) struct AsPreconditioner<S>(pub S);

/// A solver that has an M⁻¹.
pub(crate) trait Applies: KktSolver {
    fn apply(&mut self, residual: &[f64], out: &mut [f64]);
}

impl<F: Factor> Applies for Direct<F> {
    fn apply(&mut self, residual: &[f64], out: &mut [f64]) {
        Self::apply(self, residual, out);
    }
}

impl Applies for Ladder {
    fn apply(&mut self, residual: &[f64], out: &mut [f64]) {
        Self::apply(self, residual, out);
    }
}

impl<S: Applies> Preconditioner for AsPreconditioner<S> {
    fn name(&self) -> &'static str {
        self.0.name()
    }

    fn update(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        self.0.factor(system)
    }

    fn apply(&mut self, residual: &[f64], out: &mut [f64]) {
        self.0.apply(residual, out);
    }

    fn nonzeros(&self) -> usize {
        self.0.nonzeros()
    }

    fn solve(
        &mut self,
        system: &NormalEquations<'_>,
        request: &NewtonRequest<'_>,
        direction: &mut Direction,
    ) -> Result<CgReport, Error> {
        let report = self.0.solve(system, request, direction)?;
        let outcome = match report.outcome() {
            SolveStatus::Accurate | SolveStatus::IllConditioned => CgOutcome::Converged,
            _ if system.should_stop()() => CgOutcome::Interrupted,
            _ if report.iterations() >= request.max_iterations => CgOutcome::IterationLimit,
            _ => CgOutcome::Breakdown,
        };
        Ok(CgReport::new(outcome, report.iterations()))
    }

    fn lower_factor(&self) -> Option<LowerFactor> {
        self.0.lower_factor()
    }

    fn basic_columns(&self) -> Option<Vec<usize>> {
        self.0.basic_columns()
    }

    fn update_cost_in_solves(&self) -> f64 {
        self.0.factor_cost_in_solves()
    }

    fn is_exact(&self) -> bool {
        self.0.is_direct()
    }

    fn takes_delta(&self) -> bool {
        self.0.takes_delta()
    }

    fn has_switched(&self) -> bool {
        self.0.has_switched()
    }

    fn fall_back(&mut self) -> bool {
        self.0.fall_back()
    }
}
