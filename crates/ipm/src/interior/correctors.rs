//! Gondzio's centrality correctors: further solves with one factor that lengthen the step.

use super::accuracy::Accuracy;
use super::side::{Aim, Reach};
use super::{Failure, Interior};
use crate::run::Run;
use crate::standard_form::StandardForm;

const MOST_CORRECTORS: usize = 8;
/// A step this long needs no help.
const LONG_ENOUGH: f64 = 0.9;
/// Another corrector follows only if the last lengthened the step by this factor.
const WORTHWHILE_GAIN: f64 = 1.03;

impl Interior {
    /// Tries one corrector for each doubling of an update's cost over a solve's.
    pub(super) fn correct_centrality(
        &mut self,
        form: &StandardForm,
        mut reach: Reach,
        mu: f64,
        accuracy: Accuracy,
        run: &mut Run<'_, '_>,
    ) -> Result<Reach, Failure> {
        let Self { iterate, newton, .. } = self;
        let doublings = newton.preconditioner.update_cost_in_solves().max(1.0).log2() as usize;
        let correctors = if run.settings.paper_rules { 0 } else { doublings.min(MOST_CORRECTORS) };
        for _ in 0..correctors {
            let (primal, dual) = reach.longest();
            if primal.min(dual) >= LONG_ENOUGH {
                break;
            }
            let longer = |length: f64| (1.5 * length + 0.3).min(1.0);
            let aim = Aim::Gondzio { mu, primal: longer(primal), dual: longer(dual) };
            let (trial, report) = newton.try_step(form, iterate, aim, accuracy, run)?;
            let gain = (trial.longest().0 + trial.longest().1) / (primal + dual);
            if gain <= 1.0 || !report.converged() {
                break;
            }
            newton.accept(iterate);
            reach = trial;
            if gain < WORTHWHILE_GAIN {
                break;
            }
        }
        Ok(reach)
    }
}
