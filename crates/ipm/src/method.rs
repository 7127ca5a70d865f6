//! From the settings to the preconditioner that they name.

use precond::{Cholesky, Hybrid, Preconditioner, SwitchRule};

use crate::Method;
use crate::run::Run;

pub(crate) fn preconditioner(run: &Run<'_, '_>) -> Box<dyn Preconditioner> {
    let settings = run.settings;
    let first: Box<dyn Preconditioner> = match (&run.hooks.first_phase, settings.method) {
        (Some(make), _) => make(),
        (None, _) => Box::new(Cholesky::new()),
    };
    let second: Box<dyn Preconditioner> = match (&run.hooks.second_phase, settings.method) {
        (Some(make), _) => make(),
        (None, Method::Splitting | Method::SplittingFactor) => Box::new(Cholesky::new()),
        (None, _) => return first,
    };
    let rule = if settings.paper_rules { SwitchRule::Paper } else { SwitchRule::Responsive };
    Box::new(Hybrid::new(first, second, settings.switch_at.map_or(rule, SwitchRule::At)))
}
