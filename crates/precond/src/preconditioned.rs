//! A preconditioner as a Newton solver.

use crate::{Direction, Error, KktSolver, LowerFactor, NewtonRequest, NormalEquations};
use crate::{Preconditioner, SolveReport};

/// Any [`Preconditioner`] as a Newton solver.
///
/// The preconditioner's own `solve` does the work. By default that is CG on AΘAᵀΔy = primal + AΘ·dual,
/// which declines δ.
pub struct NormalCg<P: ?Sized = dyn Preconditioner>(pub(crate) Box<P>);

impl NormalCg {
    /// The solver with this preconditioner, whose name it takes.
    pub fn new(preconditioner: Box<dyn Preconditioner>) -> Self {
        Self(preconditioner)
    }
}

impl<P: Preconditioner + ?Sized> KktSolver for NormalCg<P> {
    fn name(&self) -> &'static str {
        self.0.name()
    }

    fn factor(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        self.0.update(system)
    }

    fn solve(
        &mut self,
        system: &NormalEquations<'_>,
        request: &NewtonRequest<'_>,
        direction: &mut Direction,
    ) -> Result<SolveReport, Error> {
        let report = self.0.solve(system, request, direction)?;
        Ok(SolveReport::of_steps(report, self.0.is_exact()))
    }

    fn nonzeros(&self) -> usize {
        self.0.nonzeros()
    }

    fn factor_cost_in_solves(&self) -> f64 {
        self.0.update_cost_in_solves()
    }

    fn is_direct(&self) -> bool {
        self.0.is_exact()
    }

    fn lower_factor(&self) -> Option<LowerFactor> {
        self.0.lower_factor()
    }

    fn basic_columns(&self) -> Option<Vec<usize>> {
        self.0.basic_columns()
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
