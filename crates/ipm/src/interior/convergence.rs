//! Tells a method that is converging from one that has stalled or diverges.

use super::point::Measures;
use crate::tuning::{
    BLOCKED_ITERATIONS, BLOCKED_STEP, DIVERGENCE_RATIO, NEARLY_FEASIBLE, PROGRESS_RATIO,
};

/// Which problem seems to have no feasible point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Infeasibility {
    /// The dual objective diverges.
    Primal,
    /// The primal objective diverges, so the problem may be unbounded.
    Dual,
}

impl Infeasibility {
    /// In the order in which rays are sought.
    pub const BOTH: [Self; 2] = [Self::Primal, Self::Dual];
}

pub(super) struct Convergence {
    lowest: [f64; 4],
    idle: usize,
    /// The short primal steps in a row, and the dual ones, while that side has never been nearly feasible.
    blocked: [usize; 2],
    /// The size of the objectives at the start.
    start_size: f64,
}

impl Convergence {
    pub fn new(start: &Measures) -> Self {
        Self {
            lowest: [f64::INFINITY; 4],
            idle: 0,
            blocked: [0; 2],
            start_size: start.complementarity + start.primal_objective.abs(),
        }
    }

    pub fn reset_idle(&mut self) {
        self.idle = 0;
    }

    pub fn record(&mut self, measures: &Measures, lengths: (f64, f64), tolerance: f64) {
        let Measures { primal, dual, gap, mu, .. } = *measures;
        // Once far below the tolerance, a further fall is no progress.
        let floor = 1e-3 * tolerance;
        let mu = if measures.relative_complementarity > floor { mu } else { f64::INFINITY };
        self.idle += 1;
        for (side, length) in [lengths.0, lengths.1].into_iter().enumerate() {
            let is_blocked = length < BLOCKED_STEP && self.lowest[side] >= NEARLY_FEASIBLE;
            self.blocked[side] = if is_blocked { self.blocked[side] + 1 } else { 0 };
        }
        for (lowest, value) in
            self.lowest.iter_mut().zip([primal.max(floor), dual.max(floor), gap.max(floor), mu])
        {
            if value < PROGRESS_RATIO * *lowest {
                (*lowest, self.idle) = (value, 0);
            }
        }
    }

    pub fn idle(&self) -> usize {
        self.idle
    }

    /// `is_dual` says that the measures are those of the problem's dual.
    pub fn divergence(&self, measures: &Measures, is_dual: bool) -> Option<Infeasibility> {
        let Measures { primal_objective, dual_objective, dual_objective_bound, .. } = *measures;
        let rises =
            dual_objective + measures.quadratic > DIVERGENCE_RATIO * (1.0 + dual_objective_bound);
        let falls =
            -primal_objective > DIVERGENCE_RATIO * (1.0 + dual_objective.abs() + self.start_size);
        (rises || falls).then_some(if rises != is_dual {
            Infeasibility::Primal
        } else {
            Infeasibility::Dual
        })
    }

    /// Whether the steps towards a feasible point have shrunk. Either there is none, or the starting point
    /// was too small. `is_dual` asks about the dual side.
    pub fn is_blocked(&self, is_dual: bool) -> bool {
        self.blocked[usize::from(is_dual)] >= BLOCKED_ITERATIONS
    }
}
