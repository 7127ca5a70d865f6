//! The primal-dual interior point method. `docs/newton-system.md` states its equations.

mod accuracy;
mod blocks;
mod convergence;
mod metered;
mod newton;
mod point;
mod polishing;
mod predictor_corrector;
mod proximal;
mod ray;
mod side;
mod start;
mod step_length;

pub(crate) use convergence::Infeasibility;
pub(crate) use metered::{Failure, MeteredSolver};
pub(crate) use predictor_corrector::PredictorCorrector;
