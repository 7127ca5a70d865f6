//! From the plan to the Newton solver that it names.

use kkt::{KktSolver, Ladder, NormalCg, direct};
use precond::{Cholesky, IncompleteCholesky, Ldl, Preconditioner, SplittingFactor, Strategy};

use crate::plan::{FirstPhase, NewtonPlan, SecondPhase};

type Make<'a, T> = Option<Box<dyn Fn() -> Box<T> + Send + 'a>>;

/// The parts that the caller brings in place of ours.
#[derive(Default)]
pub(crate) struct OwnParts<'a> {
    pub solver: Make<'a, dyn KktSolver>,
    pub first_phase: Make<'a, dyn Preconditioner>,
    pub second_phase: Make<'a, dyn Preconditioner>,
}

impl OwnParts<'_> {
    pub fn is_empty(&self) -> bool {
        self.solver.is_none() && self.first_phase.is_none() && self.second_phase.is_none()
    }
}

pub(crate) fn make(plan: &NewtonPlan, own: &OwnParts<'_>) -> Box<dyn KktSolver> {
    let has_no_own_phase = own.first_phase.is_none() && own.second_phase.is_none();
    match (&own.solver, &plan.first) {
        (Some(make), _) => make(),
        (None, FirstPhase::Ladder) if has_no_own_phase => {
            Box::new(Ladder::new(incomplete_cholesky(plan), plan.switch))
        }
        (None, FirstPhase::Cholesky) if has_no_own_phase => Box::new(direct::cholesky()),
        (None, FirstPhase::Ldl) if has_no_own_phase => Box::new(direct::ldl()),
        (None, _) => Box::new(NormalCg::new(preconditioner(plan, own))),
    }
}

/// Before a second phase of the caller's, the ladder or a complete factor serves as a preconditioner.
fn preconditioner(plan: &NewtonPlan, own: &OwnParts<'_>) -> Box<dyn Preconditioner> {
    let first: Box<dyn Preconditioner> = match (&own.first_phase, &plan.first) {
        (Some(make), _) => make(),
        (None, FirstPhase::Ladder) => {
            Box::new(Strategy::by_cost(incomplete_cholesky(plan), plan.switch))
        }
        (None, FirstPhase::Cholesky) => Box::new(Cholesky::new()),
        (None, FirstPhase::Ldl) => Box::new(Ldl::new()),
        (None, FirstPhase::Incomplete) => Box::new(incomplete_cholesky(plan)),
    };
    let second: Box<dyn Preconditioner> = match (&own.second_phase, &plan.second) {
        (Some(make), _) => make(),
        (None, Some(SecondPhase::Splitting(make))) => Box::new(make()),
        (None, Some(SecondPhase::SplittingFactor(make))) => {
            Box::new(splitting_factor(make(), plan))
        }
        (None, None) => return first,
    };
    Box::new(Strategy::phases(first, second, plan.switch))
}

fn incomplete_cholesky(plan: &NewtonPlan) -> IncompleteCholesky {
    let mut factor = (plan.incomplete)();
    if let Some(shift) = plan.shift {
        factor = factor.with_shift(shift);
    }
    if let Some(tolerance) = plan.drop_tolerance {
        factor = factor.with_drop_tolerance(tolerance);
    }
    factor
}

fn splitting_factor(mut factor: SplittingFactor, plan: &NewtonPlan) -> SplittingFactor {
    if let Some(shift) = plan.shift {
        factor = factor.with_shift(shift);
    }
    if let Some(tolerance) = plan.drop_tolerance {
        factor = factor.with_drop_tolerance(tolerance);
    }
    factor
}
