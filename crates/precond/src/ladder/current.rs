//! The rung that is at work.

use crate::direct::{Direct, Supernodal};
use crate::rung::Rung;
use crate::{Error, KktSolver, NormalCg, NormalEquations, cost};

pub(super) enum Current {
    Iterative(NormalCg<dyn Rung>),
    Direct(Box<Direct<Supernodal>>),
}

impl Current {
    pub fn iterative(preconditioner: impl Rung + 'static) -> Self {
        Self::Iterative(NormalCg(Box::new(preconditioner)))
    }

    pub fn solver(&self) -> &dyn KktSolver {
        match self {
            Self::Iterative(solver) => solver,
            Self::Direct(solver) => &**solver,
        }
    }

    pub fn solver_mut(&mut self) -> &mut dyn KktSolver {
        match self {
            Self::Iterative(solver) => solver,
            Self::Direct(solver) => &mut **solver,
        }
    }

    /// As [`Rung::update_within`]. The cost of a complete factor is known from its ordering.
    pub fn factor_within(
        &mut self,
        system: &NormalEquations<'_>,
        budget: f64,
    ) -> Result<f64, Error> {
        match self {
            Self::Iterative(solver) => solver.0.update_within(system, budget),
            Self::Direct(solver) => solver.factor(system).map(|()| 0.0),
        }
    }

    /// As [`Rung::park`].
    pub fn park(&mut self) -> bool {
        match self {
            Self::Iterative(solver) => solver.0.park(),
            Self::Direct(_) => false,
        }
    }

    pub fn step_cost(&self, system: &NormalEquations<'_>) -> f64 {
        match self {
            Self::Iterative(solver) => solver.0.step_cost(system),
            Self::Direct(solver) => cost::of_cg_step(system, solver.nonzeros()),
        }
    }

    pub fn apply(&mut self, residual: &[f64], out: &mut [f64]) {
        match self {
            Self::Iterative(solver) => solver.0.apply(residual, out),
            Self::Direct(solver) => solver.apply(residual, out),
        }
    }
}
