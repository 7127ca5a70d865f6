//! Newton's equations at the iterate, solved through the preconditioner.

use precond::{Direction, NewtonRequest, NormalEquations, Preconditioner};
use sparse_kernels::vector::max_norm;
use sparse_kernels::{CgOutcome, CgReport};

use super::iterate::Iterate;
use super::side::{Aim, Reach};
use crate::memory::Budget;
use crate::run::Run;
use crate::standard_form::StandardForm;
use crate::{Error, Phase};

/// Why there is no step.
pub(crate) enum Failure {
    /// A limit was reached.
    Stopped,
    /// The preconditioner or CG failed.
    Numerical,
    /// The solve cannot go on at all.
    Fatal(Error),
}

/// The errors that a solve may leave; see [`NewtonRequest`].
#[derive(Clone, Copy)]
pub(super) struct Accuracy {
    pub primal: f64,
    pub centrality: f64,
}

impl Accuracy {
    /// Enough for the predictor, which is never stepped along.
    pub fn loosened(self) -> Self {
        Self {
            primal: crate::knob("LP", 100.0) * self.primal,
            centrality: crate::knob("LC", 1.0) * self.centrality,
        }
    }
}

pub(super) struct Newton {
    pub preconditioner: Box<dyn Preconditioner>,
    pub theta: Vec<f64>,
    /// The dual part of the last right-hand side.
    pub dual: Vec<f64>,
    pub accepted: Direction,
    pub trial: Direction,
    error: Vec<f64>,
    budget: Budget,
    iteration: usize,
    gap_ratio: f64,
    /// The largest θ with which the equations can still be solved, as far as is known.
    ceiling: f64,
    pub damping: f64,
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
            theta: vec![1.0; columns],
            dual: vec![0.0; columns],
            accepted: Direction::new(&form.matrix),
            trial: Direction::new(&form.matrix),
            error: vec![0.0; columns],
            budget,
            iteration: 0,
            gap_ratio: 1.0,
            ceiling: f64::INFINITY,
            damping: 0.0,
        }
    }

    /// Θ⁻¹ = Σz/s. A free variable gets the curvature μ/width² of a barrier that is `width` away: a
    /// proximal term that fades with μ and leaves it no heavier than a basic variable.
    pub fn weigh(&mut self, iterate: &mut Iterate) {
        let (mu, x_size) = (iterate.measures.mu, iterate.measures.x_size);
        let mu = if mu > 0.0 { mu } else { 1e-8 };
        let (free_width, free_floor) =
            (crate::knob("FW", 10.0), crate::knob("FF", 1e-3) * x_size + crate::knob("F1", 1.0));
        let theta_of = |distance: f64| (distance * (1.0 + x_size)).powi(2) / mu;
        self.ceiling = self.ceiling.max(theta_of(crate::knob("CMIN", 0.05)));
        let least = self.ceiling.min(theta_of(crate::knob("CAP", 100.0))).recip();
        iterate.blocks.map(
            &mut self.theta,
            #[inline(always)]
            |block, theta| {
                theta.fill(0.0);
                for side in &block.sides {
                    side.add_curvature(theta);
                }
                let x = &iterate.x[block.columns.clone()];
                for (curvature, x) in theta.iter_mut().zip(x).skip(block.sides[0].len()) {
                    *curvature = mu / (free_width * (x.abs() + free_floor)).powi(2);
                }
                theta.iter_mut().for_each(|theta| *theta = 1.0 / theta.max(least));
            },
        );
    }

    /// Lowers the ceiling on θ after a solve that failed, and lifts it after one that did not.
    pub fn learn_from(&mut self, report: CgReport) {
        let strained = self.preconditioner.is_exact() && report.iterations() >= 4;
        self.ceiling = if report.converged() && !strained {
            crate::knob("CUP", 3.0) * self.ceiling
        } else {
            max_norm(&self.theta) / crate::knob("CDOWN", 30.0)
        };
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
        let accuracy = Accuracy { primal: tolerance, centrality: tolerance };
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
        let damping = match aim {
            Aim::Affine => 0.0,
            Aim::Mehrotra { mu, .. } | Aim::Gondzio { mu, .. } => self.damping * mu,
        };
        iterate.blocks.map(
            &mut self.dual,
            #[inline(always)]
            |block, dual| {
                dual.copy_from_slice(&block.dual_residual);
                dual[block.one_sided()].iter_mut().for_each(|dual| *dual += damping);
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
        let (dx, priced, theta) = (self.trial.dx(), self.trial.priced(), &self.theta);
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
                error[block.one_sided()].iter_mut().for_each(|error| *error += damping);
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
        let system = NormalEquations::new(&form.matrix, &self.theta)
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
