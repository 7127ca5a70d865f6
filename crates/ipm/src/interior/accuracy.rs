//! How exactly Newton's equations must be solved.

use super::point::Measures;
use crate::plan::BarrierRules;
use crate::standard_form::StandardForm;
use crate::tuning::{FAST_FALL, PREDICTOR_ERROR_FACTOR, PRIMAL_ERROR_SHARES, SCALED_PRIMAL_ERROR};

/// The errors that a solve may leave; see [`kkt::KktSolver`].
#[derive(Clone, Copy, Default)]
pub(super) struct Accuracy {
    pub primal: f64,
    /// Of each row, over the root of its diagonal entry in AΘAᵀ.
    pub scaled_primal: f64,
    pub centrality: f64,
    /// A primal error that passes the final check.
    surely_enough: f64,
}

impl Accuracy {
    /// `gap_ratio` is sᵀz over its first value.
    pub fn at(
        measures: &Measures,
        gap_ratio: f64,
        form: &StandardForm,
        rules: &BarrierRules,
    ) -> Self {
        let Measures { row_residual, gap, mu, .. } = *measures;
        let surely_enough = 0.1 * rules.tolerance * form.finest_row_unit;
        // On the central path, √(μ·AΘAᵀ)ᵢᵢ is the size of row i's distances to their bounds.
        let (share, head_start) = SCALED_PRIMAL_ERROR;
        Self {
            primal: (PRIMAL_ERROR_SHARES.0 * row_residual)
                .max(PRIMAL_ERROR_SHARES.1 * gap.min(1.0))
                .max(surely_enough),
            scaled_primal: share * gap.min(1.0).min(head_start * gap_ratio) * mu.sqrt(),
            centrality: rules.centrality_error * mu.sqrt().max(1e-150),
            surely_enough,
        }
    }

    /// For a least-squares system of the starting point. An error in the first block only makes x
    /// less close to the least-norm point.
    pub fn for_start(tolerance: f64) -> Self {
        Self { primal: tolerance, centrality: 100.0 * tolerance, ..Self::default() }
    }

    pub fn for_predictor(self) -> Self {
        self.times(PREDICTOR_ERROR_FACTOR)
    }

    /// For a step that takes μ to `ratio` of itself. Infeasibility must fall as fast as μ does, or a
    /// problem with no interior has no central path left to follow.
    pub fn for_fall(self, ratio: f64) -> Self {
        self.times((ratio / FAST_FALL.0).clamp(FAST_FALL.1, 1.0))
    }

    fn times(self, factor: f64) -> Self {
        let primal = (factor * self.primal).max(self.surely_enough);
        Self { primal, scaled_primal: factor * self.scaled_primal, ..self }
    }
}
