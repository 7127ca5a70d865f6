//! Newton's equations at the iterate: their reduction to Δx and Δy, and Δs and Δz from those.

use kkt::{Direction, NewtonRequest, NewtonSystem, SolveStatus};

use super::accuracy::Accuracy;
use super::metered::{Failure, MeteredSolver};
use super::point::Iterate;
use super::proximal::Proximal;
use super::side::{BLOCK_COLUMNS, StepToBoundary, Target, Weights};
use crate::standard_form::StandardForm;
use crate::tuning::LONG_STEP;

pub(super) struct Newton {
    pub proximal: Proximal,
    /// The two parts of the last right-hand side.
    pub dual: Vec<f64>,
    pub primal: Vec<f64>,
    pub accepted: Direction,
    pub trial: Direction,
    /// AᵀΔy − QΔx for the trial step. It is empty for a linear objective.
    forces: Vec<f64>,
    /// The iteration, and sᵀz over its first value.
    progress: (usize, f64),
    /// Whether the last factorization succeeded.
    is_factored: bool,
}

impl Newton {
    pub fn new(form: &StandardForm, has_delta: bool) -> Self {
        let columns = form.matrix.columns();
        Self {
            proximal: Proximal::new(form, has_delta),
            dual: vec![0.0; columns],
            primal: vec![0.0; form.matrix.rows()],
            accepted: Direction::new(&form.matrix),
            trial: Direction::new(&form.matrix),
            forces: form.hessian.as_ref().map_or(Vec::new(), |_| vec![0.0; columns]),
            progress: (0, 1.0),
            is_factored: false,
        }
    }

    pub fn factor(
        &mut self,
        form: &StandardForm,
        progress: (usize, f64),
        kkt: &mut MeteredSolver<'_, '_>,
    ) -> Result<(), Failure> {
        self.progress = progress;
        let factored = kkt.factor(system(form, &self.proximal, progress));
        self.is_factored = factored.is_ok();
        factored
    }

    /// Factors for a new Θ within the same iteration.
    pub fn factor_again(
        &mut self,
        form: &StandardForm,
        kkt: &mut MeteredSolver<'_, '_>,
    ) -> Result<(), Failure> {
        self.factor(form, self.progress, kkt)
    }

    /// Solves a least-squares system, of the starting point or of a ray, into the trial direction.
    pub fn solve_least_squares(
        &mut self,
        form: &StandardForm,
        dual: &[f64],
        primal: &[f64],
        tolerance: f64,
        kkt: &mut MeteredSolver<'_, '_>,
    ) -> Result<(), Failure> {
        self.trial.clear();
        self.dual.copy_from_slice(dual);
        self.primal.copy_from_slice(primal);
        // Any point will do to start from, and a ray is checked, so an inaccurate solve is no failure.
        self.solve(form, Accuracy::for_least_squares(tolerance), kkt).map(drop)
    }

    /// Finds the trial step for `target`. A corrector's solve starts from the accepted step.
    ///
    /// With `weights`, it is Colombo and Gondzio's weighted corrector: it keeps that share of the correction which
    /// allows the longest step, in the primal and in the dual space.
    pub fn try_step(
        &mut self,
        form: &StandardForm,
        iterate: &mut Iterate,
        (target, weights): (Target, Option<Weights>),
        accuracy: Accuracy,
        kkt: &mut MeteredSolver<'_, '_>,
    ) -> Result<(StepToBoundary, SolveStatus), Failure> {
        iterate.blocks.map_with(
            &mut self.dual,
            #[inline(always)]
            |block, dual| {
                dual.copy_from_slice(&block.dual_residual);
                for side in &block.sides {
                    side.aim(target, dual);
                }
            },
        );
        match target {
            Target::Affine => {
                self.trial.clear();
                self.primal.copy_from_slice(&iterate.row_residual);
            }
            _ => self.trial.start_from(&self.accepted),
        }
        let status = self.solve(form, accuracy, kkt)?;
        if let Some(hessian) = &form.hessian {
            hessian.subtract_product(self.trial.priced(), self.trial.dx(), &mut self.forces);
        }
        let rates = self.recover_steps(iterate, target, weights.as_ref());
        let mut step = iterate.blocks.trial_step();
        if let Some(weights) = weights
            && step.longest().0.min(step.longest().1) < LONG_STEP
        {
            let best = |space: usize| {
                let rate = |k: usize| rates.iter().map(|of| of[space][k]).fold(1.0, f64::max);
                let rated = weights.iter().enumerate().map(|(k, &weight)| (rate(k), weight));
                rated.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(1.0, |best| best.1)
            };
            self.blend(iterate, (best(0), best(1)));
            step = iterate.blocks.trial_step();
        }
        if step.is_finite() { Ok((step, status)) } else { Err(Failure::Numerical) }
    }

    /// Finds and measures the trial Δs and Δz. Gives each block's primal and dual rates for the `weights`.
    fn recover_steps(
        &self,
        iterate: &mut Iterate,
        target: Target,
        weights: Option<&Weights>,
    ) -> Vec<[Weights; 2]> {
        let (dx, theta) = (self.trial.dx(), &self.proximal.theta);
        let at_dy = if self.forces.is_empty() { self.trial.priced() } else { &self.forces };
        iterate.blocks.map(
            #[inline(always)]
            |block| {
                let columns = block.columns.clone();
                // What the direction leaves unmet of the dual equation.
                let error = &mut [0.0; BLOCK_COLUMNS][..columns.len()];
                for ((error, residual), at_dy) in
                    error.iter_mut().zip(&block.dual_residual).zip(&at_dy[columns.clone()])
                {
                    *error = residual - at_dy;
                }
                for side in &mut block.sides {
                    side.recover_step(target, &dx[columns.clone()], error);
                }
                let (mut scratch, mut rates) = ([[0.0; BLOCK_COLUMNS]; 2], [[1.0; _]; 2]);
                block.trial_step = StepToBoundary::default();
                for side in &mut block.sides {
                    let inverses = side.inverses(&mut scratch);
                    side.absorb_error(error, &theta[columns.clone()], inverses);
                    block.trial_step = block.trial_step.join(side.measure_trial(inverses));
                    if let Some(weights) = weights {
                        side.rate_blends(weights, inverses, &mut rates);
                    }
                }
                rates
            },
        )
    }

    /// Makes accepted + w·(trial − accepted) the trial step, with a primal and a dual w.
    fn blend(&mut self, iterate: &mut Iterate, weights: (f64, f64)) {
        if weights == (1.0, 1.0) {
            return;
        }
        self.trial.blend(&self.accepted, weights);
        iterate.blocks.map(
            #[inline(always)]
            |block| {
                let mut scratch = [[0.0; BLOCK_COLUMNS]; 2];
                block.trial_step = StepToBoundary::default();
                for side in &mut block.sides {
                    side.blend(weights);
                    let step = side.measure_trial(side.inverses(&mut scratch));
                    block.trial_step = block.trial_step.join(step);
                }
            },
        );
    }

    /// Makes the trial step the accepted one.
    pub fn accept(&mut self, iterate: &mut Iterate) {
        std::mem::swap(&mut self.accepted, &mut self.trial);
        iterate.accept_trial();
    }

    fn solve(
        &mut self,
        form: &StandardForm,
        accuracy: Accuracy,
        kkt: &mut MeteredSolver<'_, '_>,
    ) -> Result<SolveStatus, Failure> {
        // A ray is also sought after a step has failed.
        if !self.is_factored {
            return Err(Failure::Numerical);
        }
        let request =
            NewtonRequest::new(&self.dual, &self.primal, accuracy.primal, accuracy.centrality)
                .with_scaled_primal_tolerance(accuracy.scaled_primal);
        kkt.solve(system(form, &self.proximal, self.progress), &request, &mut self.trial)
    }
}

fn system<'a>(
    form: &'a StandardForm,
    proximal: &'a Proximal,
    progress: (usize, f64),
) -> NewtonSystem<'a> {
    let system =
        NewtonSystem::new(&form.matrix, &proximal.theta).with_progress(progress.0, progress.1);
    let coupled = form.hessian.as_ref().and_then(|hessian| hessian.off_diagonal.as_ref());
    let system = coupled.map_or(system, |hessian| system.with_hessian(hessian));
    proximal.delta.as_ref().map_or(system, |delta| system.with_delta(delta))
}

#[cfg(test)]
mod tests {
    use kkt::{KktSolver, direct};
    use lp_model::{Model, Sense};

    use super::*;
    use crate::context::{Callbacks, Context};
    use crate::interior::start::starting_point;
    use crate::limits::Limits;
    use crate::memory::Budget;
    use crate::plan::Plan;
    use crate::{Cancel, Settings};

    /// Every kind of row and of bounded column.
    fn form() -> StandardForm {
        let mut model = Model::new(Sense::Minimize);
        let below = model.variable("below", 2.0, 1.0..);
        let above = model.variable("above", -1.0, ..=-2.0);
        let boxed = model.variable("boxed", -3.0, 1.0..=4.0);
        model.constraint("equal", [(below, -1.0), (above, 1.0), (boxed, 2.0)], 1.0..=1.0);
        model.constraint("range", [(below, 1.0), (boxed, 3.0)], -2.0..=15.0);
        model.constraint("most", [(above, 1.0), (boxed, 1.0)], ..=1.0);
        StandardForm::new(&model.build().unwrap(), false, &|| false).unwrap()
    }

    fn check_the_affine_step(mut solver: impl KktSolver) {
        let (form, settings) = (form(), Settings::default());
        let (plan, limits) = (Plan::of(&settings, false), Limits::start(&settings, &Cancel::new()));
        let mut no_solver = || -> Box<dyn KktSolver> { unreachable!() };
        let kkt = &mut MeteredSolver {
            solver: &mut solver,
            memory: Budget::new(&form, usize::MAX, 0).unwrap(),
            context: &mut Context::new(&plan, &limits, &mut no_solver, Callbacks::default()),
        };
        let mut newton = Newton::new(&form, false);
        let mut iterate = starting_point(&form, &mut newton, 0.0, kkt).ok().unwrap();
        // This takes ρ down to nothing, so that the step is Newton's own.
        (0..6).for_each(|_| newton.proximal.note_divergence(true));
        newton.proximal.update(&form, &mut iterate);
        newton.factor(&form, (1, 1.0), kkt).ok().unwrap();
        newton
            .try_step(
                &form,
                &mut iterate,
                (Target::Affine, None),
                Accuracy::for_least_squares(1e-12),
                kkt,
            )
            .ok()
            .unwrap();

        // A full step meets the linear equations, and zΔs + sΔz = −sz.
        let sum =
            |a: &[f64], b: &[f64]| -> Vec<f64> { a.iter().zip(b).map(|(a, b)| a + b).collect() };
        let (x, y) = (sum(&iterate.x, newton.trial.dx()), sum(&iterate.y, newton.trial.dy()));
        let (mut ax, mut aty) = (vec![0.0; y.len()], vec![0.0; x.len()]);
        form.matrix.multiply(&x, &mut ax);
        form.matrix.multiply_transposed(&y, &mut aty);
        let mut misses = Vec::new();
        for side in &iterate.blocks.0[0].sides {
            for (k, (&s, &z)) in side.s.iter().zip(&side.z).enumerate() {
                let (ds, dz) = (side.trial.ds[k], side.trial.dz[k]);
                misses.extend([
                    side.sign * (x[k] - side.bound[k]) - (s + ds),
                    z * ds + s * dz + s * z,
                ]);
                aty[k] += side.sign * (z + dz);
            }
        }
        misses
            .extend(ax.iter().zip(&form.rhs).chain(aty.iter().zip(&form.cost)).map(|(a, b)| a - b));
        assert!(misses.len() > 20 && misses.iter().all(|miss| miss.abs() < 1e-8), "{misses:?}");
    }

    #[test]
    fn a_step_meets_the_unreduced_newton_equations() {
        check_the_affine_step(direct::cholesky());
        check_the_affine_step(direct::ldl());
    }
}
