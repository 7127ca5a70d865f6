//! When a [`Strategy`](crate::Strategy) changes to its reserve.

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

/// What ends the use of a preconditioner, with the work that it has spent.
pub(crate) enum Trigger {
    /// Only its failure.
    Failure,
    /// `spent` is CG's work in the last iteration and in this one, in products AΘAᵀv.
    Phase { rule: SwitchRule, spent: [f64; 2] },
    /// Each iteration adds `allowance` to `credit`, and CG spends it.
    Budget { allowance: f64, credit: f64 },
}

impl Trigger {
    pub fn of(rule: SwitchRule) -> Self {
        Self::Phase { rule, spent: [0.0; 2] }
    }

    /// Fires when CG costs several times as much as an iteration with the reserve.
    pub fn over_budget(reserve_cost: f64) -> Self {
        Self::Budget { allowance: tuning::OVERRUN * reserve_cost, credit: 0.0 }
    }

    /// Opens the account of a new iteration.
    pub fn fires_at_update(&mut self, system: &NormalEquations<'_>) -> bool {
        match self {
            Self::Failure => false,
            Self::Phase { rule: SwitchRule::At(iteration), .. } => system.iteration() >= *iteration,
            Self::Phase { rule, spent } => {
                let budget = tuning::first_phase_products(system.matrix().rows());
                let is_costly = system.iteration() > 2 && spent.iter().all(|&spent| spent > budget);
                *spent = [spent[1], 0.0];
                system.gap_ratio() <= PAPER_GAP_RATIO || (is_costly && rule.is_adaptive())
            }
            // Savings carry over one hard iteration, but not a run of them.
            Self::Budget { allowance, credit } => {
                *credit = credit.min(*allowance) + *allowance;
                false
            }
        }
    }

    /// The CG steps after which a solve changes over, if any, for a factor with these `nonzeros`.
    pub fn step_limit(&self, system: &NormalEquations<'_>, nonzeros: usize) -> Option<usize> {
        let rows = system.matrix().rows();
        Some(match *self {
            Self::Failure => return None,
            Self::Phase { rule: SwitchRule::Paper, .. } => rows.div_ceil(2),
            Self::Phase { rule: SwitchRule::At(_), .. } => usize::MAX,
            Self::Phase { .. } => tuning::first_phase_steps(rows),
            Self::Budget { credit, .. } => (credit / cost::of_cg_step(system, nonzeros)) as usize,
        })
    }

    pub fn charge(&mut self, system: &NormalEquations<'_>, nonzeros: usize, steps: usize) {
        match self {
            Self::Failure => {}
            Self::Phase { spent, .. } => {
                let products = 1.0 + 2.0 * nonzeros as f64 / cost::of_product(system).max(1) as f64;
                spent[1] += steps as f64 * products;
            }
            Self::Budget { credit, .. } => {
                *credit -= steps as f64 * cost::of_cg_step(system, nonzeros)
            }
        }
    }

    /// `system` with the memory past which a basis would be cheaper than the first phase.
    pub fn limit_memory<'a>(&self, system: &NormalEquations<'a>) -> NormalEquations<'a> {
        if !matches!(self, Self::Phase { rule, .. } if rule.is_adaptive()) {
            return *system;
        }
        let bytes = tuning::first_phase_bytes(system.matrix().by_columns().nonzeros());
        system.with_limits(bytes.min(system.memory_limit()), system.should_stop())
    }
}
