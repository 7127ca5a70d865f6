//! The names under which [`Strategy`] was first released.
#![allow(deprecated)]

use crate::preconditioner::forward;
use crate::{IncompleteCholesky, Preconditioner, Strategy, SwitchRule};

/// [`Strategy::by_cost`].
#[deprecated(note = "use `Strategy::by_cost`")]
pub struct Auto {
    strategy: Strategy,
}

impl Auto {
    /// With the adaptive first phase and rule.
    pub fn new() -> Self {
        Self { strategy: Strategy::by_cost(IncompleteCholesky::new(), SwitchRule::Adaptive) }
    }

    /// Sets the first phase and the rule.
    #[must_use]
    pub fn with_phases(self, first_phase: IncompleteCholesky, rule: SwitchRule) -> Self {
        Self { strategy: Strategy::by_cost(first_phase, rule) }
    }
}

impl Default for Auto {
    fn default() -> Self {
        Self::new()
    }
}

impl std::fmt::Debug for Auto {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Auto").field("current", &self.name()).finish_non_exhaustive()
    }
}

/// [`Strategy::phases`].
#[deprecated(note = "use `Strategy::phases`")]
pub struct Hybrid {
    strategy: Strategy,
}

impl Hybrid {
    /// Starts with `first`, and changes to `second` by `rule`.
    pub fn new(
        first: Box<dyn Preconditioner>,
        second: Box<dyn Preconditioner>,
        rule: SwitchRule,
    ) -> Self {
        Self { strategy: Strategy::phases(first, second, rule) }
    }
}

forward!(Auto => strategy);
forward!(Hybrid => strategy);
