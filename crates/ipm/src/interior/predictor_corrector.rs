//! Mehrotra's predictor-corrector method, with Gondzio's centrality correctors.

use std::time::Duration;

use kkt::SolveStatus;

use super::accuracy::Accuracy;
use super::convergence::{Convergence, Infeasibility};
use super::metered::{Failure, MeteredSolver};
use super::newton::Newton;
use super::point::{Iterate, Measures};
use super::side::{StepToBoundary, Target};
use super::start::starting_point;
use super::step_length::step_lengths;
use crate::Iteration;
use crate::plan::BarrierRules;
use crate::standard_form::StandardForm;
use crate::tuning::{DIRECT_CORRECTOR_WEIGHT, LONG_STEP, MIN_CORRECTOR_GAIN, SHORT_PREDICTOR};

pub(crate) struct PredictorCorrector {
    iterate: Iterate,
    newton: Newton,
    convergence: Convergence,
    first_complementarity: f64,
    steps_taken: usize,
    last_lengths: (f64, f64),
}

impl PredictorCorrector {
    /// `given_constant` is the constant of the caller's objective.
    pub fn start(
        form: &StandardForm,
        given_constant: f64,
        kkt: &mut MeteredSolver<'_, '_>,
    ) -> Result<Self, Failure> {
        let mut newton = Newton::new(form);
        let iterate = starting_point(form, &mut newton, given_constant, kkt)?;
        if !iterate.measures.is_finite() {
            return Err(Failure::Numerical);
        }
        let (convergence, first_complementarity) =
            (Convergence::new(&iterate.measures), iterate.measures.complementarity);
        Ok(Self {
            iterate,
            newton,
            convergence,
            first_complementarity,
            steps_taken: 0,
            last_lengths: (0.0, 0.0),
        })
    }

    /// One iteration.
    pub fn step(
        &mut self,
        form: &StandardForm,
        rules: &BarrierRules,
        kkt: &mut MeteredSolver<'_, '_>,
    ) -> Result<(), Failure> {
        let Self { iterate, newton, .. } = self;
        let Measures { mu, complementarity, .. } = iterate.measures;
        let gap_ratio = complementarity / self.first_complementarity;
        let accuracy = Accuracy::at(&iterate.measures, gap_ratio, form, rules);
        newton.theta.update(iterate);
        newton.factor(form, (self.steps_taken + 1, gap_ratio), kkt)?;

        // Predictor: the affine-scaling direction.
        let (affine, _) =
            newton.try_step(form, iterate, Target::Affine, accuracy.for_predictor(), kkt)?;
        newton.accept(iterate);

        // Centring: σ = (μ after that step / μ)³.
        let (primal, dual) = affine.longest();
        let ratio = f64::max(1.0 + affine.change((primal, dual)) / complementarity, 0.0);
        let mu = mu * ratio.powi(3).clamp(1e-6, 1.0);
        let accuracy =
            if rules.tightens_on_fast_fall { accuracy.for_fall(ratio) } else { accuracy };

        // Corrector: towards σμ, with the predictor's second-order term.
        let target = Target::Mehrotra { mu, weight: (primal.min(dual) / SHORT_PREDICTOR).min(1.0) };
        let (step, status) = newton.try_step(form, iterate, target, accuracy, kkt)?;
        newton.accept(iterate);
        newton.theta.adapt_regularisation(status);
        let step = self.correct_centrality(form, step, mu, accuracy, rules, kkt)?;

        // Step.
        let Self { iterate, newton, .. } = self;
        self.last_lengths = step_lengths(iterate, &step);
        iterate.advance(form, newton.accepted.dx(), newton.accepted.dy(), self.last_lengths);
        self.steps_taken += 1;
        kkt.context.counters.iterations += 1;
        if !iterate.measures.is_finite() {
            return Err(Failure::Numerical);
        }
        self.convergence.record(&iterate.measures, self.last_lengths, rules.tolerance);
        Ok(())
    }

    /// Gondzio's correctors lengthen the step with the same factor. One is tried for each doubling
    /// of the cost of a factorization over that of a solve, and up to two more with a complete factor.
    fn correct_centrality(
        &mut self,
        form: &StandardForm,
        mut step: StepToBoundary,
        mu: f64,
        accuracy: Accuracy,
        rules: &BarrierRules,
        kkt: &mut MeteredSolver<'_, '_>,
    ) -> Result<StepToBoundary, Failure> {
        let weight = if kkt.solver.is_direct() { DIRECT_CORRECTOR_WEIGHT } else { 1.0 };
        let doublings = (weight * kkt.solver.factor_cost_in_solves()).max(1.0).log2() as usize;
        for _ in 0..doublings.min(rules.max_correctors) {
            let (primal, dual) = step.longest();
            if primal.min(dual) >= LONG_STEP {
                break;
            }
            let longer = |length: f64| (1.5 * length + 0.3).min(1.0);
            let target = Target::Gondzio { mu, primal: longer(primal), dual: longer(dual) };
            let (trial, status) =
                self.newton.try_step(form, &mut self.iterate, target, accuracy, kkt)?;
            let gain = (trial.longest().0 + trial.longest().1) / (primal + dual);
            if gain <= 1.0 || status == SolveStatus::Inaccurate {
                break;
            }
            self.newton.accept(&mut self.iterate);
            step = trial;
            if gain < MIN_CORRECTOR_GAIN {
                break;
            }
        }
        Ok(step)
    }

    /// The iterations since the last progress.
    pub fn idle_iterations(&self) -> usize {
        self.convergence.idle()
    }

    /// Starts that count again, and tells whether a step could be taken from here.
    pub fn can_go_on(&mut self) -> bool {
        self.convergence.reset_idle();
        self.iterate.measures.is_finite()
    }

    /// The kind of infeasibility that the iterates suggest, if any.
    pub fn divergence(&self, form: &StandardForm, rules: &BarrierRules) -> Option<Infeasibility> {
        let is_blocked = rules.short_steps_diverge && self.convergence.is_blocked(form.is_dual());
        let divergence = self.convergence.divergence(&self.iterate.measures, form.is_dual());
        divergence.or(is_blocked.then_some(Infeasibility::Primal))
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

    /// The last iteration for the caller, whose objective is `factor` times the form's.
    pub fn iteration<'a>(&'a self, form: &'a StandardForm, factor: f64) -> Iteration<'a> {
        let Measures { primal, dual, gap, mu, primal_objective, dual_objective, .. } =
            self.iterate.measures;
        let ordered = |(a, b)| if form.is_dual() { (b, a) } else { (a, b) };
        let objective = |value: f64| factor * (value + form.constant);
        Iteration {
            number: 0,
            auxiliary: false,
            objectives: ordered((objective(primal_objective), objective(dual_objective))),
            residuals: ordered((primal, dual)),
            gap,
            mu,
            steps: ordered(self.last_lengths),
            cg_iterations: 0,
            preconditioner: "",
            factor_nonzeros: 0,
            elapsed: Duration::ZERO,
            matrix: &form.matrix,
            theta: &self.newton.theta.diagonal,
            request: (&self.newton.dual, &self.iterate.row_residual),
        }
    }
}
