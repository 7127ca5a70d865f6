//! The Newton system that `auto` would factor for a problem, and our factor of it.

use std::sync::mpsc::{self, Sender};

use anyhow::{Context, Result};
use ipm::{Cancel, Settings, Solver};
use kkt::NewtonSystem;
use kkt::direct::{self, DirectSolver};
use lp_model::Problem;
use sparse_kernels::{
    AssembledSystem, AugmentedLdl, CholeskyPlan, LdlDraft, NormalCholesky, ShouldStop, TwoWayMatrix,
};

pub struct System {
    /// A, presolved and scaled, with its slacks.
    pub matrix: TwoWayMatrix,
    pub assembled: AssembledSystem,
}

/// Takes the place of a factorization, and ends the solve once it has the system.
struct Spy(Sender<System>, Cancel);

impl DirectSolver for Spy {
    fn name(&self) -> &'static str {
        "spy"
    }

    fn factor(
        &mut self,
        system: &NewtonSystem<'_>,
        assembled: &AssembledSystem,
    ) -> Result<(), kkt::Error> {
        self.1.cancel();
        let system = System { matrix: system.matrix().clone(), assembled: assembled.clone() };
        self.0.send(system).map_err(|error| kkt::Error::Fatal(error.to_string()))
    }

    fn solve(&mut self, _: &mut [f64], _: ShouldStop<'_>) -> Result<(), kkt::Error> {
        Err(sparse_kernels::Error::Interrupted.into())
    }
}

impl System {
    pub fn of(problem: &Problem) -> Result<Self> {
        let ((sender, systems), cancel) = (mpsc::channel(), Cancel::new());
        let spy = || direct::external(Spy(sender.clone(), cancel.clone()));
        Solver::new(&Settings::default()).cancel_with(&cancel).kkt_solver(spy).solve(problem)?;
        systems.try_recv().context("presolve leaves nothing to factor")
    }

    /// The number of unknowns.
    pub fn size(&self) -> usize {
        self.assembled.lower().columns()
    }

    pub fn is_augmented(&self) -> bool {
        !self.assembled.kept().is_empty()
    }

    /// Orders the system, and lays its factor out.
    pub fn analyse(&self) -> Result<Factor> {
        let (matrix, never) = (&self.matrix, &|| false);
        Ok(if self.is_augmented() {
            let draft =
                LdlDraft::within(matrix, self.assembled.kept(), (usize::MAX, usize::MAX), never)?;
            Factor::Augmented(Box::new(AugmentedLdl::new(matrix, draft.finish(never)?)?))
        } else {
            Factor::Normal(Box::new(NormalCholesky::new(
                matrix,
                CholeskyPlan::new(matrix, &[], never)?,
            )?))
        })
    }
}

pub enum Factor {
    Normal(Box<NormalCholesky>),
    Augmented(Box<AugmentedLdl>),
}

impl Factor {
    pub fn factor(&mut self, theta: &[f64], delta: &[f64]) -> Result<(), sparse_kernels::Error> {
        match self {
            Self::Normal(factor) => factor.factor_regularised(theta, delta, &|| false),
            Self::Augmented(factor) => factor.factor_regularised(theta, delta, &|| false),
        }
    }

    pub fn solve(&mut self, rhs: &[f64], out: &mut [f64]) {
        match self {
            Self::Normal(factor) => factor.solve(rhs, out),
            Self::Augmented(factor) => factor.solve(rhs, out),
        }
    }

    /// How many times as fast a factorization and a solve are on so many threads, by their critical paths.
    pub fn speed_ups(&self, threads: usize) -> (f64, f64) {
        let (alone, shared) = match self {
            Self::Normal(factor) => (factor.cycles(), factor.cycles_on(threads)),
            Self::Augmented(factor) => (factor.cycles(), factor.cycles_on(threads)),
        };
        (alone.0 / shared.0, alone.1 / shared.1)
    }
}
