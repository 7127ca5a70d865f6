//! The factor of the augmented system as a preconditioner.

pub(crate) mod refinement;

use sparse_kernels::{AugmentedLdl, CgReport, LdlDraft, SparseMatrix};

use crate::cost::{self, Prediction};
use crate::rung::Rung;
use crate::tuning::LONGEST_ELIMINATED;
use crate::{Direction, Error, NewtonRequest, NormalEquations, Preconditioner};

const NAME: &str = "ldl";

/// The complete LDLᵀ of the regularised augmented system, with iterative refinement.
///
/// Short columns of A are eliminated as in AΘAᵀ. A long one stays an unknown, so the ordering can
/// put it off until it makes no fill.
#[derive(Debug, Default)]
pub struct Ldl {
    /// The columns that stay unknowns, if not all long ones.
    kept: Option<Vec<usize>>,
    draft: Option<LdlDraft>,
    factor: Option<AugmentedLdl>,
    nonzeros: usize,
    cost_in_solves: f64,
}

fn long_columns(matrix: &SparseMatrix) -> Vec<usize> {
    (0..matrix.columns()).filter(|&j| matrix.column(j).0.len() > LONGEST_ELIMINATED).collect()
}

impl Ldl {
    /// A preconditioner that analyses A at its first update.
    pub fn new() -> Self {
        Self::default()
    }

    pub(crate) fn keeping(columns: Vec<usize>) -> Self {
        Self { kept: Some(columns), ..Self::default() }
    }

    /// Whether the long columns make most of the products in AΘAᵀ.
    pub(crate) fn suits(matrix: &SparseMatrix) -> bool {
        let products = |column: usize| matrix.column(column).0.len().pow(2);
        let long: usize = long_columns(matrix).into_iter().map(products).sum();
        2 * long > (0..matrix.columns()).map(products).sum()
    }

    /// Orders the system within `budget` and predicts the cost of its factor. The first update reuses
    /// the work.
    pub(crate) fn predict(
        &mut self,
        system: &NormalEquations<'_>,
        budget: f64,
    ) -> Result<Prediction, Error> {
        let draft = self.draft.insert(self.order(system, budget)?);
        Ok(Prediction::from(&*draft))
    }

    pub(crate) fn order(
        &self,
        system: &NormalEquations<'_>,
        budget: f64,
    ) -> Result<LdlDraft, Error> {
        let (matrix, allowed) = (system.matrix(), system.memory_limit());
        let kept = self.kept.clone().unwrap_or_else(|| long_columns(matrix.by_columns()));
        let limits = cost::ordering_limits(system, budget);
        LdlDraft::within(matrix, &kept, limits, system.should_stop()).map_err(|error| match error {
            // How far it would have filled in is unknown; this guesses at twice the limit.
            sparse_kernels::Error::Fill { .. } => {
                Error::Memory { name: NAME, needed: allowed.saturating_mul(2), allowed }
            }
            error => error.into(),
        })
    }

    fn allocate(&mut self, system: &NormalEquations<'_>) -> Result<AugmentedLdl, Error> {
        let draft = self.draft.take().map_or_else(|| self.order(system, f64::INFINITY), Ok)?;
        let plan = draft.finish(system.should_stop())?;
        system.admit(NAME, plan.bytes())?;
        self.nonzeros = plan.nonzeros();
        let factor = AugmentedLdl::new(system.matrix(), plan)?;
        self.cost_in_solves = cost::of_factor_in_solves(system, factor.cycles());
        Ok(factor)
    }
}

impl Rung for Ldl {}

impl Preconditioner for Ldl {
    fn name(&self) -> &'static str {
        NAME
    }

    fn update(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        let factor = self.factor.take().map_or_else(|| self.allocate(system), Ok)?;
        Ok(self.factor.insert(factor).factor(system.theta(), system.should_stop())?)
    }

    fn apply(&mut self, residual: &[f64], out: &mut [f64]) {
        let Some(factor) = &mut self.factor else { return out.copy_from_slice(residual) };
        let kept = factor.kept().len();
        refinement::apply(&mut |rhs, out| factor.solve(rhs, out), kept, residual, out);
    }

    fn solve(
        &mut self,
        system: &NormalEquations<'_>,
        request: &NewtonRequest<'_>,
        direction: &mut Direction,
    ) -> Result<CgReport, Error> {
        let factor = self.factor.as_mut().ok_or_else(Error::no_update)?;
        let kept = factor.kept().to_vec();
        Ok(refinement::solve(
            &mut |rhs, out| factor.solve(rhs, out),
            &kept,
            system,
            request,
            direction,
        ))
    }

    fn nonzeros(&self) -> usize {
        self.nonzeros
    }

    fn is_exact(&self) -> bool {
        true
    }

    fn update_cost_in_solves(&self) -> f64 {
        self.cost_in_solves
    }
}
