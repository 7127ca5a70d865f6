//! How exactly Newton's equations must be solved.

use super::point::Measures;
use crate::plan::BarrierRules;
use crate::standard_form::StandardForm;
use crate::tuning::{
    GAP_ERROR_SHARE, PREDICTOR_ERROR_FACTOR, RESIDUAL_ERROR_SHARE, SCALED_ERROR_HEAD_START,
    SCALED_ERROR_SHARE,
};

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
        Self {
            primal: (RESIDUAL_ERROR_SHARE * row_residual)
                .max(GAP_ERROR_SHARE * gap.min(1.0))
                .max(surely_enough),
            scaled_primal: SCALED_ERROR_SHARE
                * gap.min(1.0).min(SCALED_ERROR_HEAD_START * gap_ratio)
                * mu.sqrt(),
            centrality: centrality(measures, form, rules),
            surely_enough,
        }
    }

    /// In a least-squares system, an error in the first block only makes x less close to the
    /// least-norm point.
    pub fn for_least_squares(tolerance: f64) -> Self {
        Self { primal: tolerance, centrality: 100.0 * tolerance, ..Self::default() }
    }

    /// For a complete factor, whose digits come cheaply. An error f moves the gap by yᵀf, which
    /// is kept to about a hundredth of sᵀz.
    pub fn for_direct_solver(self, measures: &Measures) -> Self {
        let harmless = (RESIDUAL_ERROR_SHARE * measures.row_residual)
            .max(0.01 * measures.complementarity / measures.y_size)
            .max(self.surely_enough);
        Self { primal: self.primal.min(harmless), ..self }
    }

    /// For a step that is to be the last.
    pub fn for_polishing(measures: &Measures, form: &StandardForm, rules: &BarrierRules) -> Self {
        let share = 0.01 * rules.tolerance;
        let centrality = for_dual_residual(share, measures, form);
        Self { primal: share * form.finest_row_unit, centrality, ..Self::default() }
    }

    pub fn for_predictor(self) -> Self {
        self.times(PREDICTOR_ERROR_FACTOR)
    }

    /// For a step that takes μ to `ratio` of itself. Infeasibility must fall as fast as μ does, or a
    /// problem with no interior has no central path left to follow. So the errors shrink in
    /// proportion where μ falls more than twentyfold.
    pub fn for_fall(self, ratio: f64) -> Self {
        self.times((ratio / 0.05).clamp(1e-3, 1.0))
    }

    fn times(self, factor: f64) -> Self {
        let primal = (factor * self.primal).max(self.surely_enough);
        Self { primal, scaled_primal: factor * self.scaled_primal, ..self }
    }
}

/// In a linear column the error lands in complementarity. In a quadratic one it stays in the dual residual, and
/// must then be small beside that residual or beside the gap.
fn centrality(measures: &Measures, form: &StandardForm, rules: &BarrierRules) -> f64 {
    let of_products = rules.centrality_error * measures.mu.sqrt().max(1e-150);
    if form.hessian.is_none() {
        return of_products;
    }
    let harmless = (RESIDUAL_ERROR_SHARE * measures.dual)
        .max(0.1 * GAP_ERROR_SHARE * measures.gap.min(1.0))
        .max(0.01 * rules.tolerance);
    let of_residual = for_dual_residual(harmless, measures, form);
    if measures.mu > 0.0 { of_products.min(of_residual) } else { of_residual }
}

/// The centrality tolerance that leaves this `relative` dual residual: an error e leaves about √qⱼⱼ·e.
fn for_dual_residual(relative: f64, measures: &Measures, form: &StandardForm) -> f64 {
    relative * measures.cost_size / form.hessian.as_ref().map_or(1.0, |q| q.largest).sqrt()
}
