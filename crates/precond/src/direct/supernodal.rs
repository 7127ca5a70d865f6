//! Our own factors, from `sparse-kernels`.

use sparse_kernels::{AugmentedLdl, NormalCholesky, ShouldStop};

use super::factor::{Factor, Layout};
use super::forms::{CHOLESKY, Draft, LDL};
use crate::{Error, LowerFactor, NormalEquations};

#[derive(Debug, Default)]
pub(crate) enum Supernodal {
    #[default]
    Unallocated,
    Normal {
        factor: Box<NormalCholesky>,
        knows_rank: bool,
    },
    Augmented(Box<AugmentedLdl>),
}

impl Factor for Supernodal {
    fn name(&self) -> Option<&'static str> {
        None
    }

    fn allocate(&mut self, system: &NormalEquations<'_>, draft: Draft) -> Result<Layout, Error> {
        let (matrix, should_stop) = (system.matrix(), system.should_stop());
        match draft {
            Draft::Normal(draft) => {
                let plan = draft.finish(matrix, should_stop)?;
                system.admit(CHOLESKY, plan.bytes())?;
                let (nonzeros, bytes) = (plan.nonzeros(), plan.bytes());
                let factor = Box::new(NormalCholesky::new(matrix, plan)?);
                let layout = Layout { kept: Vec::new(), nonzeros, bytes, cycles: factor.cycles() };
                *self = Self::Normal { factor, knows_rank: false };
                Ok(layout)
            }
            Draft::Augmented(draft) => {
                let plan = draft.finish(should_stop)?;
                system.admit(LDL, plan.bytes())?;
                let (nonzeros, bytes) = (plan.nonzeros(), plan.bytes());
                let factor = Box::new(AugmentedLdl::new(matrix, plan)?);
                let layout = Layout {
                    kept: factor.kept().to_vec(),
                    nonzeros,
                    bytes,
                    cycles: factor.cycles(),
                };
                *self = Self::Augmented(factor);
                Ok(layout)
            }
        }
    }

    fn factor(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        let (theta, should_stop) = (system.theta(), system.should_stop());
        match (self, system.delta()) {
            (Self::Unallocated, _) => return Err(Error::no_update()),
            (Self::Normal { factor, knows_rank }, Some(delta)) => {
                *knows_rank = false;
                factor.factor_regularised(theta, delta, should_stop)?;
            }
            (Self::Normal { factor, knows_rank }, None) => {
                // Without δ the dependent rows must be found, and they show most clearly under Θ = I.
                if !*knows_rank {
                    factor.factor_unweighted(should_stop)?;
                    *knows_rank = true;
                    if theta.iter().all(|&theta| theta == 1.0) {
                        return Ok(());
                    }
                }
                factor.factor(theta, should_stop)?;
            }
            (Self::Augmented(factor), Some(delta)) => {
                factor.factor_regularised(theta, delta, should_stop)?;
            }
            (Self::Augmented(factor), None) => factor.factor(theta, should_stop)?,
        }
        Ok(())
    }

    fn lower_factor(&self) -> Option<LowerFactor> {
        let Self::Normal { factor, .. } = self else { return None };
        Some(LowerFactor::new(factor.to_sprs(), factor.permutation()))
    }

    fn solve(&mut self, rhs: &[f64], out: &mut [f64], _: ShouldStop<'_>) -> Result<(), Error> {
        match self {
            Self::Unallocated => return Err(Error::no_update()),
            Self::Normal { factor, .. } => factor.solve(rhs, out),
            Self::Augmented(factor) => factor.solve(rhs, out),
        }
        Ok(())
    }
}
