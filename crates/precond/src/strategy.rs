//! The two ways of changing from one preconditioner to another.

use crate::as_preconditioner::AsPreconditioner;
use crate::phases::Phases;
use crate::preconditioner::forward;
use crate::{IncompleteCholesky, Ladder, Preconditioner, SwitchRule};

/// Runs one preconditioner at a time, and changes over by a rule or by cost.
///
/// Work is counted, never timed, so a change comes at the same step in every run.
pub struct Strategy {
    inner: Box<dyn Preconditioner>,
}

impl Strategy {
    /// Starts with `first`, and changes to `second` by `rule` or if the first fails. The paper's
    /// hybrid is incomplete Cholesky and the splitting factor under [`SwitchRule::Paper`].
    pub fn phases(
        first: Box<dyn Preconditioner>,
        second: Box<dyn Preconditioner>,
        rule: SwitchRule,
    ) -> Self {
        Self { inner: Box::new(Phases::new(first, second, rule)) }
    }

    /// A [`Ladder`] as a preconditioner.
    pub fn by_cost(first_phase: IncompleteCholesky, rule: SwitchRule) -> Self {
        Self { inner: Box::new(AsPreconditioner(Ladder::new(first_phase, rule))) }
    }
}

forward!(Strategy => inner);
