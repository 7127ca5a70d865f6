//! Mehrotra's predictor-corrector method, with Gondzio's centrality correctors.

use std::time::Duration;

use kkt::SolveStatus;
use lp_model::Point;

use super::accuracy::Accuracy;
use super::convergence::{Convergence, Infeasibility};
use super::metered::{Failure, MeteredSolver};
use super::newton::Newton;
use super::point::{Iterate, Measures};
use super::polishing::{self, Polishing};
use super::ray;
use super::side::{StepToBoundary, Target, Weights};
use super::start::{point_beyond, starting_point};
use super::step_length::step_lengths;
use crate::Iteration;
use crate::candidate::Candidate;
use crate::plan::BarrierRules;
use crate::standard_form::StandardForm;
use crate::tuning::{
    CLOSE, DIRECT_CORRECTOR_WEIGHT, LONG_STEP, MAX_CENTRING, MIN_CORRECTOR_GAIN, MIN_WEIGHT,
    POLISHING_STEPS, RESIDUAL_CENTRING, SHORT_PREDICTOR,
};

pub(crate) struct PredictorCorrector {
    iterate: Iterate,
    newton: Newton,
    convergence: Convergence,
    first_complementarity: f64,
    steps_taken: usize,
    restarts: usize,
    last_lengths: (f64, f64),
    /// The steps after which a polishing that failed may be tried again.
    next_polishing: usize,
}

/// Mehrotra's direction, how well it was solved, and what further correctors aim at.
#[derive(Clone, Copy)]
struct Corrected {
    step: StepToBoundary,
    status: SolveStatus,
    mu: f64,
    accuracy: Accuracy,
}

impl PredictorCorrector {
    /// `given_constant` is the constant of the caller's objective.
    pub fn start(
        form: &StandardForm,
        given_constant: f64,
        rules: &BarrierRules,
        kkt: &mut MeteredSolver<'_, '_>,
    ) -> Result<Self, Failure> {
        let mut newton = Newton::new(form, rules.has_dual_regularisation);
        let iterate = starting_point(form, &mut newton, given_constant, kkt)?;
        if !iterate.measures.is_finite() {
            return Err(Failure::Numerical);
        }
        newton.proximal.follow(&iterate, None);
        let (convergence, first_complementarity) =
            (Convergence::new(&iterate.measures), iterate.measures.complementarity);
        Ok(Self {
            iterate,
            newton,
            convergence,
            first_complementarity,
            steps_taken: 0,
            restarts: 0,
            last_lengths: (0.0, 0.0),
            next_polishing: 1,
        })
    }

    /// One iteration.
    pub fn step(
        &mut self,
        form: &StandardForm,
        rules: &BarrierRules,
        kkt: &mut MeteredSolver<'_, '_>,
    ) -> Result<(), Failure> {
        if self.is_jammed() && self.restarts < rules.max_restarts {
            self.restart(form);
        }

        // A poor direction would undo the feasibility that is won, so a solver that δ can steady factors again first.
        let corrected = loop {
            let found = self.predict_and_correct(form, rules, kkt);
            let is_poor = matches!(
                found,
                Ok(Corrected { status: SolveStatus::Inaccurate, .. }) | Err(Failure::Numerical)
            );
            if !(is_poor && kkt.solver.takes_delta() && self.newton.proximal.strengthen()) {
                break found?;
            }
        };
        self.newton.proximal.adapt(corrected.status);
        let step = self.correct_centrality(form, corrected, rules, kkt)?;

        let Self { iterate, newton, .. } = self;
        self.last_lengths = step_lengths(iterate, &step);
        iterate.advance(form, newton.accepted.dx(), newton.accepted.dy(), self.last_lengths);
        newton.proximal.follow(iterate, Some(&newton.accepted));
        if form.hessian.is_some() {
            newton.proximal.follow_violations(iterate);
        }
        self.steps_taken += 1;
        kkt.context.counters.iterations += 1;
        if !iterate.measures.is_finite() {
            return Err(Failure::Numerical);
        }
        let divergence = self.convergence.divergence(&iterate.measures, form.is_dual());
        newton.proximal.note_divergence(divergence.is_some());
        self.convergence.record(&iterate.measures, self.last_lengths, rules.tolerance);
        Ok(())
    }

    /// Whether the steps have shrunk because the starting point was far smaller than any solution. The
    /// residuals then outweigh sᵀz, which puts the dual objective above the primal one.
    fn is_jammed(&self) -> bool {
        let Measures { primal_objective, dual_objective, .. } = self.iterate.measures;
        let is_blocked = self.convergence.is_blocked(false) || self.convergence.is_blocked(true);
        is_blocked && dual_objective > primal_objective
    }

    /// Starts again from the end of the last direction, which tells how large a solution is.
    fn restart(&mut self, form: &StandardForm) {
        let (primal, dual) = self.last_lengths;
        self.iterate =
            point_beyond(form, &self.iterate, &self.newton.accepted, (1.0 - primal, 1.0 - dual));
        self.convergence = Convergence::new(&self.iterate.measures);
        self.first_complementarity = self.iterate.measures.complementarity;
        self.newton.proximal.follow(&self.iterate, None);
        self.newton.proximal.note_divergence(false);
        self.restarts += 1;
    }

    /// Factors, and accepts Mehrotra's direction.
    fn predict_and_correct(
        &mut self,
        form: &StandardForm,
        rules: &BarrierRules,
        kkt: &mut MeteredSolver<'_, '_>,
    ) -> Result<Corrected, Failure> {
        let Self { iterate, newton, .. } = self;
        let Measures { mu, complementarity, .. } = iterate.measures;
        let gap_ratio = complementarity / self.first_complementarity;
        newton.proximal.update(form, iterate);
        newton.factor(form, (self.steps_taken + 1, gap_ratio), kkt)?;
        let mut accuracy = Accuracy::at(&iterate.measures, gap_ratio, form, rules);
        if kkt.solver.is_direct() {
            accuracy = accuracy.for_direct_solver(&iterate.measures);
        }

        // Predictor: the affine-scaling direction.
        let (affine, _) = newton.try_step(
            form,
            iterate,
            (Target::Affine, None),
            accuracy.for_predictor(),
            kkt,
        )?;
        newton.accept(iterate);

        // Centring: σ = (μ after that step / μ)³.
        let (primal, dual) = affine.longest();
        let ratio = f64::max(1.0 + affine.change((primal, dual)) / complementarity, 0.0);
        let is_capped = rules.caps_centring && kkt.solver.is_direct();
        let most = if is_capped { max_centring(&iterate.measures) } else { 1.0 };
        let mu = mu * ratio.powi(3).clamp(1e-6, most);
        if rules.tightens_on_fast_fall {
            accuracy = accuracy.for_fall(ratio);
        }

        // Corrector: towards σμ, with the predictor's second-order term.
        let target = Target::Mehrotra { mu, weight: (primal.min(dual) / SHORT_PREDICTOR).min(1.0) };
        let (step, status) = newton.try_step(form, iterate, (target, None), accuracy, kkt)?;
        newton.accept(iterate);
        Ok(Corrected { step, status, mu, accuracy })
    }

    /// Gondzio's correctors lengthen the step with the same factor. One is tried for each doubling
    /// of the cost of a factorization over that of a solve, and up to two more with a complete factor.
    fn correct_centrality(
        &mut self,
        form: &StandardForm,
        Corrected { mut step, mu, accuracy, .. }: Corrected,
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
            let least = (primal * dual).max(MIN_WEIGHT);
            let notch = (1.0 - least) / (Weights::default().len() - 1) as f64;
            let weights = Some(std::array::from_fn(|k| 1.0 - notch * k as f64));
            let (trial, status) =
                self.newton.try_step(form, &mut self.iterate, (target, weights), accuracy, kkt)?;
            let gain = (trial.longest().0 + trial.longest().1) / (primal + dual);
            // Δs and Δz with unlike weights can allow long steps and still blow a product up.
            let raises_mu = trial.change(trial.longest()) > step.change((primal, dual)).max(0.0);
            if gain <= 1.0 || raises_mu || status == SolveStatus::Inaccurate {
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

    pub fn steps_taken(&self) -> usize {
        self.steps_taken
    }

    /// The iterations since the last progress.
    pub fn idle_iterations(&self) -> usize {
        self.convergence.idle()
    }

    pub fn reset_idle(&mut self) {
        self.convergence.reset_idle();
    }

    /// The kind of infeasibility that the objectives suggest, if any.
    pub fn divergence(&self, form: &StandardForm) -> Option<Infeasibility> {
        self.convergence.divergence(&self.iterate.measures, form.is_dual())
    }

    /// Whether the steps towards a feasible point of the problem have shrunk.
    pub fn is_blocked(&self, form: &StandardForm) -> bool {
        self.convergence.is_blocked(form.is_dual())
    }

    /// The nearest that the iterate comes to a proof of `kind`, in the problem's terms.
    pub fn ray(
        &mut self,
        form: &StandardForm,
        kind: Infeasibility,
        kkt: &mut MeteredSolver<'_, '_>,
    ) -> Result<Candidate, Failure> {
        let Self { iterate, newton, .. } = self;
        let (x, y) = if (kind == Infeasibility::Primal) != form.is_dual() {
            form.restore_direction(&iterate.x, &ray::dual(form, iterate, newton, kkt)?)
        } else {
            form.restore_direction(&ray::primal(form, iterate, newton, kkt)?, &iterate.y)
        };
        Ok(match kind {
            Infeasibility::Primal => Candidate::DualRay(y),
            Infeasibility::Dual => Candidate::PrimalRay(x),
        })
    }

    /// Whether polishing may win digits that the iterations lack. `has_passed` says that the iterate passes the check.
    pub fn is_worth_polishing(&self, has_passed: bool, rules: &BarrierRules) -> bool {
        let worst = self.iterate.measures.worst();
        let is_stuck = worst <= rules.tolerance || worst <= CLOSE && self.idle_iterations() >= 2;
        match has_passed {
            true => polishing::ambiguity(&self.iterate) > 10.0 * rules.tolerance,
            false => is_stuck && self.steps_taken >= self.next_polishing,
        }
    }

    /// Polishes a copy of the iterate for as long as the error of the points that `measure` makes of it falls. Gives
    /// the first that is within the tolerance.
    pub fn polish(
        &mut self,
        (form, rules): (&StandardForm, &BarrierRules),
        kkt: &mut MeteredSolver<'_, '_>,
        measure: impl Fn(&[f64], &[f64]) -> Option<Point>,
    ) -> Result<Option<Point>, Failure> {
        self.next_polishing = self.steps_taken + POLISHING_STEPS;
        let (mut polishing, mut least) = (Polishing::new(&self.iterate), f64::INFINITY);
        for _ in 0..POLISHING_STEPS {
            let point = match polishing.step(form, &mut self.newton, rules, kkt) {
                Ok((x, y)) => measure(x, y),
                Err(Failure::Numerical | Failure::Stopped) => None,
                Err(fatal) => return Err(fatal),
            };
            match point {
                Some(point) if point.error() <= rules.tolerance => return Ok(Some(point)),
                Some(point) if point.error() < least => least = point.error(),
                _ => break,
            }
        }
        Ok(None)
    }

    pub fn measures(&self) -> &Measures {
        &self.iterate.measures
    }

    /// x and y.
    pub fn point(&self) -> (&[f64], &[f64]) {
        (&self.iterate.x, &self.iterate.y)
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
            theta: &self.newton.proximal.theta,
            request: (&self.newton.dual, &self.newton.primal),
        }
    }
}

/// After a short predictor Mehrotra's σ is nearly 1, which gains little where Gondzio's correctors can centre instead.
/// But a small σ lets μ fall as fast as the residuals, so it is taken only while those are a small part of the gap.
fn max_centring(measures: &Measures) -> f64 {
    let gap = measures.primal_objective - measures.dual_objective;
    let residuals_share = (gap / measures.complementarity - 1.0).abs();
    (MAX_CENTRING + RESIDUAL_CENTRING * residuals_share).min(1.0)
}
