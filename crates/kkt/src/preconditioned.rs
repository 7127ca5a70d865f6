use precond::Preconditioner;

use crate::{Direction, Error, KktSolver, NewtonRequest, NewtonSystem, SolveReport, SolveStatus};

/// A complete factor that needs this many CG steps has lost digits. Set by trial on Netlib.
const ILL_CONDITIONED_STEPS: usize = 8;

/// Any [`Preconditioner`] as a Newton solver.
///
/// The preconditioner's own `solve` does the work. That is CG on AΘAᵀΔy = primal + AΘ·dual by default, and
/// iterative refinement for a complete factor of that matrix or of the augmented system.
pub struct NormalCg(Box<dyn Preconditioner>);

impl NormalCg {
    /// The solver with this preconditioner, whose name it takes.
    pub fn new(preconditioner: Box<dyn Preconditioner>) -> Self {
        Self(preconditioner)
    }
}

impl KktSolver for NormalCg {
    fn name(&self) -> &'static str {
        self.0.name()
    }

    fn factor(&mut self, system: &NewtonSystem<'_>) -> Result<(), Error> {
        self.0.update(system)
    }

    fn solve(
        &mut self,
        system: &NewtonSystem<'_>,
        request: &NewtonRequest<'_>,
        direction: &mut Direction,
    ) -> Result<SolveReport, Error> {
        let report = self.0.solve(system, request, direction)?;
        let outcome = match report.iterations() {
            _ if !report.converged() => SolveStatus::Inaccurate,
            ILL_CONDITIONED_STEPS.. if self.0.is_exact() => SolveStatus::IllConditioned,
            _ => SolveStatus::Accurate,
        };
        Ok(SolveReport::new(outcome, report.iterations()))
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

    fn basic_columns(&self) -> Option<Vec<usize>> {
        self.0.basic_columns()
    }

    fn has_switched(&self) -> bool {
        self.0.has_switched()
    }

    fn fall_back(&mut self) -> bool {
        self.0.fall_back()
    }
}
