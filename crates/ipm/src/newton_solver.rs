//! From the plan to the Newton solver that it names.

use kkt::{KktSolver, Ladder, NormalCg, direct};
use precond::{Cholesky, Diagonal, Ldl, Network, Preconditioner, Strategy};

use crate::plan::{FirstPhase, NewtonPlan, SecondPhase};
use crate::standard_form::StandardForm;
use crate::{Error, Settings};

/// An incomplete factor of either type, with what the caller has fixed of it.
macro_rules! tuned {
    ($factor:expr, $plan:expr) => {{
        let mut factor = $factor;
        if let Some(shift) = $plan.shift {
            factor = factor.with_shift(shift);
        }
        if let Some(tolerance) = $plan.drop_tolerance {
            factor = factor.with_drop_tolerance(tolerance);
        }
        if let Some(fill) = $plan.fill {
            factor = factor.with_fill(fill);
        }
        factor
    }};
}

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

/// Refuses a solver that would ignore a part of the Hessian.
pub(crate) fn require_support(form: &StandardForm, solver: &dyn KktSolver) -> Result<(), Error> {
    let is_coupled = form.hessian.as_ref().is_some_and(|hessian| hessian.off_diagonal.is_some());
    if is_coupled && !solver.takes_hessian() {
        return Err(Error::Unsupported {
            what: format!("the Newton solver {}", solver.name()),
            model: "a Hessian with entries off its diagonal",
            advice: "use the method auto, cholesky or ldl",
        });
    }
    Ok(())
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
        (None, FirstPhase::Diagonal) => Box::new(Diagonal::default()),
        (None, FirstPhase::Network) => Box::new(Network::default()),
    };
    let second: Box<dyn Preconditioner> = match (&own.second_phase, &plan.second) {
        (Some(make), _) => make(),
        (None, Some(SecondPhase::Splitting)) => Box::new((plan.splitting)()),
        (None, Some(SecondPhase::SplittingFactor)) => Box::new(splitting_factor(plan)),
        (None, None) => return first,
    };
    Box::new(Strategy::phases(first, second, plan.switch))
}

fn incomplete_cholesky(plan: &NewtonPlan) -> precond::IncompleteCholesky {
    tuned!((plan.incomplete)(), plan)
}

fn splitting_factor(plan: &NewtonPlan) -> precond::SplittingFactor {
    tuned!((plan.splitting_factor)(), plan)
}

impl Settings {
    /// The names that [`preconditioner`](Self::preconditioner) takes.
    pub const PRECONDITIONERS: &[&str] =
        &["diagonal", "network", "ichol", "splitting", "splitting-factor", "cholesky"];

    /// One preconditioner alone, to be tried on systems outside a solve. It follows the preset, the drop
    /// tolerance, the shift and the fill of these settings.
    ///
    /// # Errors
    /// Unless `name` is among the [`PRECONDITIONERS`](Self::PRECONDITIONERS).
    pub fn preconditioner(&self, name: &str) -> Result<Box<dyn Preconditioner>, Error> {
        let plan = &NewtonPlan::of(self);
        Ok(match name {
            "diagonal" => Box::new(Diagonal::default()),
            "network" => Box::new(Network::default()),
            "ichol" => Box::new(incomplete_cholesky(plan)),
            "splitting" => Box::new((plan.splitting)()),
            "splitting-factor" => Box::new(splitting_factor(plan)),
            "cholesky" => Box::new(Cholesky::new()),
            _ => return Err(Error::setting("the preconditioner", "a built-in one", name)),
        })
    }
}
