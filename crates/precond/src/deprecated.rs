//! The names under which [`Strategy`] was first released.
#![allow(deprecated)]

use sparse_kernels::CgReport;

use crate::{Direction, Error, IncompleteCholesky, NewtonRequest, NormalEquations};
use crate::{Preconditioner, Strategy, SwitchRule};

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

macro_rules! forward {
    ($($wrapper:ty),*) => {$(
        impl Preconditioner for $wrapper {
            fn name(&self) -> &'static str { self.strategy.name() }
            fn update(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
                self.strategy.update(system)
            }
            fn apply(&mut self, residual: &[f64], out: &mut [f64]) {
                self.strategy.apply(residual, out)
            }
            fn nonzeros(&self) -> usize { self.strategy.nonzeros() }
            fn solve(
                &mut self,
                system: &NormalEquations<'_>,
                request: &NewtonRequest<'_>,
                direction: &mut Direction,
            ) -> Result<CgReport, Error> { self.strategy.solve(system, request, direction) }
            fn basic_columns(&self) -> Option<Vec<usize>> { self.strategy.basic_columns() }
            fn update_cost_in_solves(&self) -> f64 { self.strategy.update_cost_in_solves() }
            fn is_exact(&self) -> bool { self.strategy.is_exact() }
            fn has_switched(&self) -> bool { self.strategy.has_switched() }
            fn fall_back(&mut self) -> bool { self.strategy.fall_back() }
        }
    )*};
}

forward!(Auto, Hybrid);
