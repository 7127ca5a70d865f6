//! The two ways of changing from one preconditioner to another.

use crate::ladder::Ladder;
use crate::phases::Phases;
use crate::preconditioner::forward;
use crate::{IncompleteCholesky, Preconditioner, SwitchRule};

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

    /// Takes in each iteration the cheapest that fits in memory: the diagonal, approximate Cholesky
    /// for a network, [`Splitting`](crate::Splitting), [`Cholesky`](crate::Cholesky) or
    /// [`Ldl`](crate::Ldl). One that overruns its budget is abandoned. `first_phase` serves when all
    /// of them have failed.
    ///
    /// Under a `rule` other than [`SwitchRule::Adaptive`], the choice is between `Cholesky`, and
    /// `first_phase` followed by `Splitting`.
    pub fn by_cost(first_phase: IncompleteCholesky, rule: SwitchRule) -> Self {
        Self { inner: Box::new(Ladder::new(first_phase, rule)) }
    }
}

forward!(Strategy => inner);
