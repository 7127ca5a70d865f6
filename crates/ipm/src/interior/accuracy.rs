//! How exactly Newton's equations must be solved.

use super::point::Measures;
use crate::Settings;
use crate::standard_form::StandardForm;
use crate::tuning::{
    CENTRALITY_ERROR, PAPER_CENTRALITY_ERROR, PREDICTOR_ERROR_FACTOR, PRIMAL_ERROR_SHARES,
};

/// The errors that a solve may leave; see [`kkt::KktSolver`].
#[derive(Clone, Copy)]
pub(super) struct Accuracy {
    pub primal: f64,
    pub centrality: f64,
}

impl Accuracy {
    pub fn at(measures: &Measures, form: &StandardForm, settings: &Settings) -> Self {
        let Measures { row_residual, gap, mu, .. } = *measures;
        let surely_enough = 0.1 * settings.tolerance * form.finest_row_unit;
        let of_root_mu =
            if settings.paper_rules { PAPER_CENTRALITY_ERROR } else { CENTRALITY_ERROR };
        Self {
            primal: (PRIMAL_ERROR_SHARES.0 * row_residual)
                .max(PRIMAL_ERROR_SHARES.1 * gap.min(1.0))
                .max(surely_enough),
            centrality: of_root_mu * mu.sqrt().max(1e-150),
        }
    }

    pub fn for_predictor(self) -> Self {
        Self { primal: PREDICTOR_ERROR_FACTOR * self.primal, ..self }
    }
}
