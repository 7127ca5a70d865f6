//! Newton's equations at the iterate: their reduction to Δx and Δy, and Δs and Δz from those.

use kkt::{Direction, NewtonRequest, NewtonSystem, Outcome};

use super::accuracy::Accuracy;
use super::metered::{Failure, MeteredSolver};
use super::point::Iterate;
use super::side::{StepToBoundary, Target};
use super::theta::Theta;
use crate::standard_form::StandardForm;

pub(super) struct Newton {
    pub theta: Theta,
    /// The dual part of the last right-hand side.
    pub dual: Vec<f64>,
    pub accepted: Direction,
    pub trial: Direction,
    /// What a direction leaves unmet of the dual equation.
    error: Vec<f64>,
    /// The iteration, and sᵀz over its first value.
    progress: (usize, f64),
}

impl Newton {
    /// Starts with Θ = I.
    pub fn new(form: &StandardForm) -> Self {
        let columns = form.matrix.columns();
        Self {
            theta: Theta::new(columns),
            dual: vec![0.0; columns],
            accepted: Direction::new(&form.matrix),
            trial: Direction::new(&form.matrix),
            error: vec![0.0; columns],
            progress: (0, 1.0),
        }
    }

    pub fn factor(
        &mut self,
        form: &StandardForm,
        progress: (usize, f64),
        kkt: &mut MeteredSolver<'_, '_>,
    ) -> Result<(), Failure> {
        self.progress = progress;
        kkt.factor(system(form, &self.theta, progress))
    }

    /// Solves a least-squares system of the starting point into the trial direction.
    pub fn solve_for_start(
        &mut self,
        form: &StandardForm,
        dual: &[f64],
        primal: &[f64],
        tolerance: f64,
        kkt: &mut MeteredSolver<'_, '_>,
    ) -> Result<(), Failure> {
        self.trial.clear();
        self.dual.copy_from_slice(dual);
        // Any point will do to start from, so an inaccurate solve is no failure.
        self.solve(form, primal, Accuracy::for_start(tolerance), kkt).map(drop)
    }

    /// Finds the trial step for `target`. A corrector's solve starts from the accepted step.
    pub fn try_step(
        &mut self,
        form: &StandardForm,
        iterate: &mut Iterate,
        target: Target,
        accuracy: Accuracy,
        kkt: &mut MeteredSolver<'_, '_>,
    ) -> Result<(StepToBoundary, Outcome), Failure> {
        iterate.blocks.map(
            &mut self.dual,
            #[inline(always)]
            |block, dual| {
                dual.copy_from_slice(&block.dual_residual);
                for side in &mut block.sides {
                    side.set_target(target, dual);
                }
            },
        );
        match target {
            Target::Affine => self.trial.clear(),
            _ => self.trial.start_from(&self.accepted),
        }
        let outcome = self.solve(form, &iterate.row_residual, accuracy, kkt)?;
        let (dx, priced, theta) = (self.trial.dx(), self.trial.priced(), &self.theta.diagonal);
        let steps = iterate.blocks.map(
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
                    side.recover_step(&dx[columns.clone()], error);
                }
                let [lower, upper] = &mut block.sides;
                block.trial_step = lower
                    .absorb_error(error, &theta[columns.clone()])
                    .join(upper.absorb_error(error, &theta[columns]));
                block.trial_step
            },
        );
        let step = steps.into_iter().fold(StepToBoundary::default(), StepToBoundary::join);
        if step.is_finite() { Ok((step, outcome)) } else { Err(Failure::Numerical) }
    }

    /// Makes the trial step the accepted one.
    pub fn accept(&mut self, iterate: &mut Iterate) {
        std::mem::swap(&mut self.accepted, &mut self.trial);
        for block in &mut iterate.blocks.0 {
            block.accepted_step = block.trial_step;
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
        kkt: &mut MeteredSolver<'_, '_>,
    ) -> Result<Outcome, Failure> {
        let request = NewtonRequest::new(&self.dual, primal, accuracy.primal, accuracy.centrality)
            .with_scaled_primal_tolerance(accuracy.scaled_primal);
        kkt.solve(system(form, &self.theta, self.progress), &request, &mut self.trial)
    }
}

fn system<'a>(
    form: &'a StandardForm,
    theta: &'a Theta,
    progress: (usize, f64),
) -> NewtonSystem<'a> {
    NewtonSystem::new(&form.matrix, &theta.diagonal).with_progress(progress.0, progress.1)
}
