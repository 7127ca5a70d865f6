//! Mehrotra's predictor-corrector method with Gondzio's centrality correctors.

mod accuracy;
mod blocks;
mod correctors;
mod iterate;
mod newton;
mod progress;
mod side;
mod start;
mod step_length;
mod weights;

use std::mem::swap;

use precond::Preconditioner;

pub(crate) use iterate::Measures;
pub(crate) use newton::Failure;
pub(crate) use progress::Trouble;

use crate::Iteration;
use crate::memory::Budget;
use crate::run::Run;
use crate::standard_form::StandardForm;
use accuracy::Accuracy;
use iterate::Iterate;
use newton::Newton;
use progress::Progress;
use side::Aim;
use step_length::step_lengths;

/// μ is never aimed lower than this share of itself.
const LEAST_CENTRING: f64 = 1e-6;
/// The second-order term of a predictor shorter than this is trusted only in proportion.
const TRUSTED_LENGTH: f64 = 0.1;

/// The method at work on one problem.
pub(crate) struct Interior {
    iterate: Iterate,
    newton: Newton,
    progress: Progress,
    start: Measures,
    steps_taken: usize,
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
        if !start.is_finite() {
            return Err(Failure::Numerical);
        }
        let progress = Progress::new(&start);
        let interior = Self { iterate, newton, progress, start, steps_taken: 0, sign };
        interior.publish(form, (0.0, 0.0), cg_before, run);
        Ok(interior)
    }

    /// One iteration.
    pub fn step(&mut self, form: &StandardForm, run: &mut Run<'_, '_>) -> Result<(), Failure> {
        let Self { iterate, newton, .. } = self;
        let Measures { mu, complementarity, .. } = iterate.measures;
        let cg_before = run.counters.cg_iterations;
        let accuracy = Accuracy::at(&iterate.measures, form, run.settings);
        let gap_ratio = complementarity / self.start.complementarity;
        newton.weights.update(iterate);
        newton.factor(form, self.steps_taken + 1, gap_ratio, run)?;

        // Predictor: how far μ could fall sets the centring.
        let (affine, _) =
            newton.try_step(form, iterate, Aim::Affine, accuracy.for_predictor(), run)?;
        newton.accept(iterate);
        let (primal, dual) = affine.longest();
        let left = f64::max(1.0 + affine.change((primal, dual)) / complementarity, 0.0);
        let mu = mu * left.powi(3).clamp(LEAST_CENTRING, 1.0);

        // Correctors.
        let aim = Aim::Mehrotra { mu, weight: (primal.min(dual) / TRUSTED_LENGTH).min(1.0) };
        let (reach, report) = newton.try_step(form, iterate, aim, accuracy, run)?;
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

    /// The iterations since the last progress.
    pub fn idle_iterations(&self) -> usize {
        self.progress.idle()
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
        let unit = if run.is_auxiliary() { 1.0 } else { run.objective_unit };
        let own_sense = |objective: f64| self.sign * unit * (objective + form.constant);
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
            theta: &self.newton.weights.theta,
            request: (&self.newton.dual, &self.iterate.row_residual),
        });
    }
}
