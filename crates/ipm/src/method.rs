//! From the settings to the preconditioner that they name.

use precond::{
    Auto, Cholesky, Hybrid, IncompleteCholesky, Preconditioner, Splitting, SplittingFactor,
    SwitchRule,
};

use crate::run::Run;
use crate::{Method, Settings};

pub(crate) fn preconditioner(run: &Run<'_, '_>) -> Box<dyn Preconditioner> {
    let settings = run.settings;
    let rule = if settings.paper_rules { SwitchRule::Paper } else { SwitchRule::Responsive };
    let rule = settings.switch_at.map_or(rule, SwitchRule::At);
    let first: Box<dyn Preconditioner> = match (&run.hooks.first_phase, settings.method) {
        (Some(make), _) => make(),
        (None, Method::Auto) => {
            Box::new(Auto::new().with_phases(incomplete_cholesky(settings), rule))
        }
        (None, Method::Cholesky) => Box::new(Cholesky::new()),
        (None, _) => Box::new(incomplete_cholesky(settings)),
    };
    let second: Box<dyn Preconditioner> = match (&run.hooks.second_phase, settings.method) {
        (Some(make), _) => make(),
        (None, Method::Splitting) if settings.paper_rules => Box::new(Splitting::paper()),
        (None, Method::Splitting) => Box::new(Splitting::new()),
        (None, Method::SplittingFactor) => Box::new(splitting_factor(settings)),
        (None, _) => return first,
    };
    Box::new(Hybrid::new(first, second, rule))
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
