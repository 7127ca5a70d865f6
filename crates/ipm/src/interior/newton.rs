//! Newton's equations at the iterate, solved through the preconditioner.

use precond::{Direction, NewtonRequest, NormalEquations, Preconditioner};
use sparse_kernels::{CgOutcome, CgReport};

use super::accuracy::Accuracy;
use super::iterate::Iterate;
use super::side::{Aim, Reach};
use super::weights::Weights;
use crate::memory::Budget;
use crate::run::Run;
use crate::standard_form::StandardForm;
use crate::{Error, Phase};

/// An exact factor that needs this many CG steps has lost digits.
const STRAINED_STEPS: usize = 4;

/// Why there is no step.
pub(crate) enum Failure {
    /// A limit was reached.
    Stopped,
    /// The preconditioner or CG failed.
    Numerical,
    /// The solve cannot go on at all.
    Fatal(Error),
}

pub(super) struct Newton {
    pub preconditioner: Box<dyn Preconditioner>,
    pub weights: Weights,
    /// The dual part of the last right-hand side.
    pub dual: Vec<f64>,
    pub accepted: Direction,
    pub trial: Direction,
    error: Vec<f64>,
    budget: Budget,
    iteration: usize,
    gap_ratio: f64,
}

impl Newton {
    /// Starts with Θ = I.
    pub fn new(
        form: &StandardForm,
        preconditioner: Box<dyn Preconditioner>,
        budget: Budget,
    ) -> Self {
        let columns = form.matrix.columns();
        Self {
            preconditioner,
            weights: Weights::new(columns),
            dual: vec![0.0; columns],
            accepted: Direction::new(&form.matrix),
            trial: Direction::new(&form.matrix),
            error: vec![0.0; columns],
            budget,
            iteration: 0,
            gap_ratio: 1.0,
        }
    }

    /// Narrows Θ for the next iteration if this solve shows that it has spread too far.
    pub fn learn_from(&mut self, report: CgReport) {
        let strained = self.preconditioner.is_exact() && report.iterations() >= STRAINED_STEPS;
        self.weights.learn(strained || !report.converged());
    }

    /// Builds the preconditioner for the present Θ.
    pub fn factor(
        &mut self,
        form: &StandardForm,
        iteration: usize,
        gap_ratio: f64,
        run: &mut Run<'_, '_>,
    ) -> Result<(), Failure> {
        (self.iteration, self.gap_ratio) = (iteration, gap_ratio);
        self.with_system(form, Phase::Factor, run, |preconditioner, system, _| {
            preconditioner.update(system)
        })
    }

    /// Solves one system of the starting point into the trial direction.
    pub fn solve_afresh(
        &mut self,
        form: &StandardForm,
        dual: &[f64],
        primal: &[f64],
        tolerance: f64,
        run: &mut Run<'_, '_>,
    ) -> Result<(), Failure> {
        self.trial.clear();
        self.dual.copy_from_slice(dual);
        // With a basis the equations are met exactly, and the error only makes x less short.
        let accuracy = Accuracy { primal: tolerance, centrality: 100.0 * tolerance };
        // Any point will do to start from, so a solve that falls short is no failure.
        self.solve(form, primal, accuracy, run).map(drop)
    }

    /// Finds the trial step for `aim`. It starts from the accepted one, unless it is the predictor.
    pub fn try_step(
        &mut self,
        form: &StandardForm,
        iterate: &mut Iterate,
        aim: Aim,
        accuracy: Accuracy,
        run: &mut Run<'_, '_>,
    ) -> Result<(Reach, CgReport), Failure> {
        iterate.blocks.map(
            &mut self.dual,
            #[inline(always)]
            |block, dual| {
                dual.copy_from_slice(&block.dual_residual);
                for side in &mut block.sides {
                    side.aim(aim, dual);
                }
            },
        );
        match aim {
            Aim::Affine => self.trial.clear(),
            _ => self.trial.start_from(&self.accepted),
        }
        let report = self.solve(form, &iterate.row_residual, accuracy, run)?;
        let (dx, priced, theta) = (self.trial.dx(), self.trial.priced(), &self.weights.theta);
        let reaches = iterate.blocks.map(
            &mut self.error,
            #[inline(always)]
            |block, error| {
                let columns = block.columns.clone();
                for ((error, residual), priced) in
                    error.iter_mut().zip(&block.dual_residual).zip(&priced[columns.clone()])
                {
                    *error = residual - priced;
                }
                for side in &mut block.sides {
                    side.follow(&dx[columns.clone()], error);
                }
                let [lower, upper] = &mut block.sides;
                block.trial_reach = lower
                    .absorb(error, &theta[columns.clone()])
                    .join(upper.absorb(error, &theta[columns]));
                block.trial_reach
            },
        );
        let reach = reaches.into_iter().fold(Reach::default(), Reach::join);
        if reach.is_finite() { Ok((reach, report)) } else { Err(Failure::Numerical) }
    }

    /// Makes the trial step the accepted one.
    pub fn accept(&mut self, iterate: &mut Iterate) {
        std::mem::swap(&mut self.accepted, &mut self.trial);
        for block in &mut iterate.blocks.0 {
            block.accepted_reach = block.trial_reach;
            for side in &mut block.sides {
                std::mem::swap(&mut side.accepted, &mut side.trial);
            }
        }
    }

    fn solve(
        &mut self,
        form: &StandardForm,
        primal: &[f64],
        accuracy: Accuracy,
        run: &mut Run<'_, '_>,
    ) -> Result<CgReport, Failure> {
        let report =
            self.with_system(form, Phase::Solve, run, |preconditioner, system, (dual, trial)| {
                let request =
                    NewtonRequest::new(dual, primal, accuracy.primal, accuracy.centrality);
                preconditioner.solve(system, &request, trial)
            })?;
        run.counters.cg_iterations += report.iterations();
        if report.outcome() == CgOutcome::Interrupted { Err(Failure::Stopped) } else { Ok(report) }
    }

    fn with_system<T>(
        &mut self,
        form: &StandardForm,
        phase: Phase,
        run: &mut Run<'_, '_>,
        work: impl FnOnce(
            &mut dyn Preconditioner,
            &NormalEquations<'_>,
            (&[f64], &mut Direction),
        ) -> Result<T, precond::Error>,
    ) -> Result<T, Failure> {
        let should_stop = run.limits.should_stop();
        let system = NormalEquations::new(&form.matrix, &self.weights.theta)
            .with_progress(self.iteration, self.gap_ratio)
            .with_limits(self.budget.left(), &should_stop);
        run.enter(phase);
        let result = work(self.preconditioner.as_mut(), &system, (&self.dual, &mut self.trial));
        run.enter(Phase::Iterate);
        let number = if self.iteration == 0 { 0 } else { run.counters.iterations + 1 };
        run.note_preconditioner(self.preconditioner.as_ref(), number);
        result.map_err(|error| match error {
            precond::Error::Memory { name, needed, .. } => {
                Failure::Fatal(self.budget.refusal(name, needed))
            }
            precond::Error::Kernel(error @ sparse_kernels::Error::TooLarge { .. }) => {
                Failure::Fatal(Error::TooLarge(error.to_string()))
            }
            _ if should_stop() => Failure::Stopped,
            _ => Failure::Numerical,
        })
    }
}
