//! Mehrotra's predictor-corrector method with Gondzio's centrality correctors.

mod blocks;
mod iterate;
mod newton;
mod progress;
mod side;
mod start;
mod step_length;

use std::mem::swap;

use precond::Preconditioner;

pub(crate) use iterate::Measures;
pub(crate) use newton::Failure;
pub(crate) use progress::Trouble;

use crate::Iteration;
use crate::memory::Budget;
use crate::run::Run;
use crate::standard_form::StandardForm;
use iterate::Iterate;
use newton::{Accuracy, Newton};
use progress::Progress;
use side::{Aim, Reach};
use step_length::step_lengths;

/// The method at work on one problem.
pub(crate) struct Interior {
    iterate: Iterate,
    newton: Newton,
    progress: Progress,
    start: Measures,
    steps_taken: usize,
    /// The row residual that is surely small enough.
    finest_residual: f64,
    /// The user's objective over the form's: ±1.
    sign: f64,
}

impl Interior {
    /// Finds the starting point. `given` is the problem that `form` was reduced from.
    pub fn start(
        form: &StandardForm,
        given: &lp_model::Problem,
        preconditioner: Box<dyn Preconditioner>,
        run: &mut Run<'_, '_>,
    ) -> Result<Self, Failure> {
        let budget = Budget::new(form, run.settings).map_err(Failure::Fatal)?;
        let mut newton = Newton::new(form, preconditioner, budget);
        let sign = given.sense().sign() * if form.is_dual() { -1.0 } else { 1.0 };
        let cg_before = run.counters.cg_iterations;
        let iterate = start::starting_point(form, &mut newton, sign * given.constant(), run)?;
        let start = iterate.measures;
        newton.damping = crate::knob("DAMP", 1e-3) / (1.0 + start.x_size);
        if !start.is_finite() {
            return Err(Failure::Numerical);
        }
        let finest_residual =
            crate::knob("FLOOR", 0.1) * run.settings.tolerance * form.finest_row_unit();
        let progress = Progress::new(&start);
        let interior =
            Self { iterate, newton, progress, start, steps_taken: 0, finest_residual, sign };
        interior.publish(form, (0.0, 0.0), cg_before, run);
        Ok(interior)
    }

    /// One iteration.
    pub fn step(&mut self, form: &StandardForm, run: &mut Run<'_, '_>) -> Result<(), Failure> {
        let (cg_before, accuracy) =
            (run.counters.cg_iterations, self.accuracy(run.settings.paper_rules));
        let Self { iterate, newton, .. } = self;
        let Measures { mu, complementarity, .. } = iterate.measures;
        newton.weigh(iterate);
        newton.factor(
            form,
            self.steps_taken + 1,
            complementarity / self.start.complementarity,
            run,
        )?;

        // Predictor: how far μ could fall sets the centring.
        let (affine, _) = newton.try_step(form, iterate, Aim::Affine, accuracy.loosened(), run)?;
        newton.accept(iterate);
        let fall = (1.0 + affine.change(affine.longest()) / complementarity).max(0.0).min(1.0);
        let mu = mu * fall.powf(crate::knob("SP", 3.0)).max(crate::knob("SMIN", 1e-6));

        // Corrector.
        let short = affine.longest().0.min(affine.longest().1);
        let weight = (short / crate::knob("WT", 0.1)).min(1.0);
        let (reach, report) =
            newton.try_step(form, iterate, Aim::Mehrotra { mu, weight }, accuracy, run)?;
        newton.accept(iterate);
        newton.learn_from(report);
        let reach = self.correct_centrality(form, reach, mu, accuracy, run)?;

        let lengths = step_lengths(&self.iterate, &reach);
        self.iterate.advance(form, self.newton.accepted.dx(), self.newton.accepted.dy(), lengths);
        self.steps_taken += 1;
        run.counters.iterations += 1;
        if !self.iterate.measures.is_finite() {
            return Err(Failure::Numerical);
        }
        self.progress.record(&self.iterate.measures, run.settings.tolerance);
        self.publish(form, lengths, cg_before, run);
        Ok(())
    }

    /// Lengthens the accepted step with as many correctors as the factor's cost justifies.
    fn correct_centrality(
        &mut self,
        form: &StandardForm,
        mut reach: Reach,
        mu: f64,
        accuracy: Accuracy,
        run: &mut Run<'_, '_>,
    ) -> Result<Reach, Failure> {
        let cost = self.newton.preconditioner.update_cost_in_solves();
        let correctors = (crate::knob("K0", 0.0) + crate::knob("K1", 1.0) * cost.max(1.0).log2())
            .min(crate::knob("KMAX", 8.0)) as usize;
        for _ in 0..if run.settings.paper_rules { 0 } else { correctors } {
            let (primal, dual) = reach.longest();
            if primal.min(dual) >= crate::knob("KSTOP", 0.9) {
                break;
            }
            let (times, plus) = (crate::knob("KT", 1.5), crate::knob("KP", 0.3));
            let longer = |length: f64| (times * length + plus).min(1.0);
            let aim = Aim::Gondzio { mu, primal: longer(primal), dual: longer(dual) };
            let (trial, report) =
                self.newton.try_step(form, &mut self.iterate, aim, accuracy, run)?;
            let gain = (trial.longest().0 + trial.longest().1) / (primal + dual);
            if gain <= 1.0 || !report.converged() {
                break;
            }
            self.newton.accept(&mut self.iterate);
            reach = trial;
            if gain < crate::knob("KG", 1.03) {
                break;
            }
        }
        Ok(reach)
    }

    /// A primal error stays in the iterate, so it must be small beside the residual that the step
    /// removes, or beside the distance to the optimum.
    fn accuracy(&self, paper_rules: bool) -> Accuracy {
        let Measures { row_residual, gap, mu, .. } = self.iterate.measures;
        let primal = (crate::knob("TR", 0.05) * row_residual)
            .max(crate::knob("TG", 1e-3) * gap.min(1.0))
            .max(self.finest_residual);
        Accuracy {
            primal,
            centrality: (if paper_rules { 0.1 } else { crate::knob("TC", 0.5) })
                * mu.sqrt().max(1e-150),
        }
    }

    pub fn is_stuck(&self) -> bool {
        self.progress.is_stuck()
    }

    pub fn divergence(&self, form: &StandardForm) -> Option<Trouble> {
        self.progress.divergence(&self.iterate.measures).map(|trouble| match trouble {
            Trouble::DualDiverges if form.is_dual() => Trouble::PrimalDiverges,
            Trouble::PrimalDiverges if form.is_dual() => Trouble::DualDiverges,
            same => same,
        })
    }

    /// Asks the preconditioner for a sturdier way. If there is one, the method may go on.
    pub fn recover(&mut self) -> bool {
        self.progress.renew();
        self.iterate.measures.is_finite() && self.newton.preconditioner.fall_back()
    }

    pub fn measures(&self) -> &Measures {
        &self.iterate.measures
    }

    /// x and y.
    pub fn point(&self) -> (&[f64], &[f64]) {
        (&self.iterate.x, &self.iterate.y)
    }

    /// Δx and Δy of the last step.
    pub fn last_direction(&self) -> (&[f64], &[f64]) {
        (self.newton.accepted.dx(), self.newton.accepted.dy())
    }

    pub fn basic_columns(&self) -> Option<Vec<usize>> {
        self.newton.preconditioner.basic_columns()
    }

    fn publish(
        &self,
        form: &StandardForm,
        steps: (f64, f64),
        cg_before: usize,
        run: &mut Run<'_, '_>,
    ) {
        let (mut measures, mut steps) = (self.iterate.measures, steps);
        if form.is_dual() {
            swap(&mut measures.primal, &mut measures.dual);
            swap(&mut measures.primal_objective, &mut measures.dual_objective);
            swap(&mut steps.0, &mut steps.1);
        }
        let own_sense = |objective: f64| self.sign * (objective + form.constant);
        run.publish(&Iteration {
            number: run.counters.iterations,
            auxiliary: run.is_auxiliary(),
            objectives: (own_sense(measures.primal_objective), own_sense(measures.dual_objective)),
            measures,
            steps,
            cg_iterations: run.counters.cg_iterations - cg_before,
            preconditioner: self.newton.preconditioner.name(),
            factor_nonzeros: self.newton.preconditioner.nonzeros(),
            elapsed: run.limits.elapsed(),
            matrix: &form.matrix,
            theta: &self.newton.theta,
            request: (&self.newton.dual, &self.iterate.row_residual),
        });
    }
}
