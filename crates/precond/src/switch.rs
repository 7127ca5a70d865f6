//! When a first phase gives way to the second.

use crate::{NormalEquations, cost, tuning};

/// The fall of the gap xᵀz at which the paper switches.
const PAPER_GAP_RATIO: f64 = 1e-6;

/// When a first phase ends. Under every rule, it also ends if it fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SwitchRule {
    /// When the gap has fallen by 10⁶, or a CG solve reaches m/2 iterations.
    Paper,
    /// The same as [`Adaptive`](Self::Adaptive).
    #[deprecated(note = "use `SwitchRule::Adaptive`")]
    Responsive,
    /// At this iteration; 0 is the starting point.
    At(usize),
    /// When the gap has fallen by 10⁶, a CG solve is slow, or iterations keep costing more than
    /// those of a splitting preconditioner would.
    Adaptive,
}

impl SwitchRule {
    pub(crate) fn is_adaptive(self) -> bool {
        !matches!(self, Self::Paper | Self::At(_))
    }
}

/// A rule, with the work that the first phase has spent.
pub(crate) struct Trigger {
    rule: SwitchRule,
    /// CG's work in the last iteration and in this one, in products AΘAᵀv.
    spent: [f64; 2],
}

impl Trigger {
    pub fn of(rule: SwitchRule) -> Self {
        Self { rule, spent: [0.0; 2] }
    }

    /// Opens the account of a new iteration.
    pub fn fires_at_update(&mut self, system: &NormalEquations<'_>) -> bool {
        if let SwitchRule::At(iteration) = self.rule {
            return system.iteration() >= iteration;
        }
        let budget = tuning::first_phase_products(system.matrix().rows());
        let is_costly = system.iteration() > 2 && self.spent.iter().all(|&spent| spent > budget);
        self.spent = [self.spent[1], 0.0];
        system.gap_ratio() <= PAPER_GAP_RATIO || (is_costly && self.rule.is_adaptive())
    }

    /// The CG steps after which a solve changes over.
    pub fn step_limit(&self, system: &NormalEquations<'_>) -> usize {
        match self.rule {
            SwitchRule::Paper => system.matrix().rows().div_ceil(2),
            SwitchRule::At(_) => usize::MAX,
            _ => tuning::first_phase_steps(system.matrix().rows()),
        }
    }

    /// Counts CG steps with a factor of these `nonzeros`.
    pub fn charge(&mut self, system: &NormalEquations<'_>, nonzeros: usize, steps: usize) {
        let products = 1.0 + 2.0 * nonzeros as f64 / cost::of_product(system).max(1) as f64;
        self.spent[1] += steps as f64 * products;
    }

    /// `system` with the memory past which a basis would be cheaper than the first phase.
    pub fn limit_memory<'a>(&self, system: &NormalEquations<'a>) -> NormalEquations<'a> {
        if !self.rule.is_adaptive() {
            return *system;
        }
        let bytes = tuning::first_phase_bytes(system.matrix().by_columns().nonzeros());
        system.with_limits(bytes.min(system.memory_limit()), system.should_stop())
    }
}
