//! How exactly Newton's equations must be solved.

use super::Measures;
use crate::Settings;
use crate::standard_form::StandardForm;

/// A primal error stays in the iterate. It must be this small beside the row residual that the step
/// removes, or else beside the relative gap.
const OF_RESIDUAL: f64 = 0.05;
const OF_GAP: f64 = 1e-3;
/// An error in complementarity may be this multiple of √μ. The larger one costs a few iterations
/// and saves a third of the CG steps.
const OF_ROOT_MU: f64 = 0.5;
const PAPER_OF_ROOT_MU: f64 = 0.1;
/// No step is taken along the predictor, so its primal error may be this many times larger.
const PREDICTOR_SLACK: f64 = 10.0;

/// The errors that a solve may leave; see [`precond::NewtonRequest`].
#[derive(Clone, Copy)]
pub(super) struct Accuracy {
    pub primal: f64,
    pub centrality: f64,
}

impl Accuracy {
    pub fn at(measures: &Measures, form: &StandardForm, settings: &Settings) -> Self {
        let Measures { row_residual, gap, mu, .. } = *measures;
        let surely_enough = 0.1 * settings.tolerance * form.finest_row_unit;
        let of_root_mu = if settings.paper_rules { PAPER_OF_ROOT_MU } else { OF_ROOT_MU };
        Self {
            primal: (OF_RESIDUAL * row_residual).max(OF_GAP * gap.min(1.0)).max(surely_enough),
            centrality: of_root_mu * mu.sqrt().max(1e-150),
        }
    }

    pub fn for_predictor(self) -> Self {
        Self { primal: PREDICTOR_SLACK * self.primal, ..self }
    }
}
