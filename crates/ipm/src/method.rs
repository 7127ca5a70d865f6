//! From the settings to the Newton solver that they name.

use kkt::{KktSolver, NormalCg};
use precond::{Cholesky, IncompleteCholesky, Ldl, Preconditioner, Splitting, SplittingFactor};
use precond::{Strategy, SwitchRule};

use crate::{Method, Settings};

pub(crate) type MakeSolver<'a> = dyn Fn() -> Box<dyn KktSolver> + 'a;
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

pub(crate) fn solver(settings: &Settings, own: &OwnParts<'_>) -> Box<dyn KktSolver> {
    match &own.solver {
        Some(make) => make(),
        None => Box::new(NormalCg::new(preconditioner(settings, own))),
    }
}

fn preconditioner(settings: &Settings, own: &OwnParts<'_>) -> Box<dyn Preconditioner> {
    let rule = if settings.paper_rules { SwitchRule::Paper } else { SwitchRule::Adaptive };
    let rule = settings.switch_at.map_or(rule, SwitchRule::At);
    let first: Box<dyn Preconditioner> = match (&own.first_phase, settings.method) {
        (Some(make), _) => make(),
        (None, Method::Auto) => Box::new(Strategy::by_cost(incomplete_cholesky(settings), rule)),
        (None, Method::Cholesky) => Box::new(Cholesky::new()),
        (None, Method::Ldl) => Box::new(Ldl::new()),
        (None, _) => Box::new(incomplete_cholesky(settings)),
    };
    let second: Box<dyn Preconditioner> = match (&own.second_phase, settings.method) {
        (Some(make), _) => make(),
        (None, Method::Splitting) if settings.paper_rules => Box::new(Splitting::paper()),
        (None, Method::Splitting) => Box::new(Splitting::new()),
        (None, Method::SplittingFactor) => Box::new(splitting_factor(settings)),
        (None, _) => return first,
    };
    Box::new(Strategy::phases(first, second, rule))
}

fn incomplete_cholesky(settings: &Settings) -> IncompleteCholesky {
    let factor =
        if settings.paper_rules { IncompleteCholesky::paper() } else { IncompleteCholesky::new() };
    let factor = settings.shift.into_iter().fold(factor, IncompleteCholesky::with_shift);
    settings.drop_tolerance.into_iter().fold(factor, IncompleteCholesky::with_drop_tolerance)
}

fn splitting_factor(settings: &Settings) -> SplittingFactor {
    let factor =
        if settings.paper_rules { SplittingFactor::paper() } else { SplittingFactor::new() };
    let factor = settings.shift.into_iter().fold(factor, SplittingFactor::with_shift);
    settings.drop_tolerance.into_iter().fold(factor, SplittingFactor::with_drop_tolerance)
}
