//! CG on AΘAᵀ that measures its error through the basis, and leaves it in complementarity.

use sparse_kernels::vector::{dot, max_norm};
use sparse_kernels::{CgOutcome, CgReport, CgSystem};

use super::SplittingFactor;
use crate::refining::Attempt;
use crate::{Direction, NewtonRequest, NormalEquations, Preconditioner, normal_cg};

/// The error takes a solve with B to measure. That is done when rᵀM⁻¹r predicts it within this
/// factor of the tolerance, and in any case after so many steps.
const NEAR: f64 = 1.5;
const MOST_UNMEASURED: usize = 12;
/// The coarseness past which a slow solve is blamed on dropping and not on the basis.
const TOO_COARSE: f64 = 4.0;

/// Why CG was ended while its error was too large for complementarity.
#[derive(Clone, Copy, PartialEq)]
enum Exit {
    /// The error is small enough for the primal equation. Rounding can hide the light columns of B
    /// from any factor, and then only this is within reach.
    Primal,
    /// To wait for a finer factor.
    Refine,
}

struct Steps<'a> {
    owner: &'a mut SplittingFactor,
    system: &'a NormalEquations<'a>,
    work: &'a mut Vec<f64>,
    tolerance: f64,
    primal_tolerance: f64,
    patience: usize,
    taken: usize,
    /// rᵀM⁻¹r for the last residual that was preconditioned.
    energy: f64,
    /// The step at which the error was last measured, and its square over the energy then.
    measured: (usize, f64),
    /// rᵀ(BΘ_BBᵀ)⁻¹r over rᵀM⁻¹r, at its largest: about 1 if dropping did no harm.
    coarseness: f64,
    exit: Option<Exit>,
}

impl Steps<'_> {
    /// ‖Θ_B^(−1/2)·B⁻¹r‖∞.
    fn measure(&mut self, residual: &[f64]) -> f64 {
        let SplittingFactor { basis, error, .. } = &mut *self.owner;
        error.clear();
        error.extend_from_slice(residual);
        basis.solve_scaled(error);
        let size = max_norm(error);
        self.measured = (self.taken, size * size / self.energy);
        size
    }
}

impl CgSystem for Steps<'_> {
    fn multiply(&mut self, v: &[f64], out: &mut [f64]) {
        self.system.matrix().multiply_normal(self.system.theta(), v, out, self.work);
    }

    fn precondition(&mut self, residual: &[f64], out: &mut [f64]) {
        self.owner.factor.apply(residual, out);
        self.energy = dot(residual, out);
        if self.measured.0 == self.taken {
            let error = &self.owner.error;
            self.coarseness = self.coarseness.max(dot(error, error) / self.energy);
        }
        self.taken += 1;
    }

    fn converged(&mut self, residual: &[f64]) -> bool {
        let (step, ratio) = self.measured;
        let is_far = self.taken > 1 && (ratio * self.energy).sqrt() > NEAR * self.tolerance;
        if is_far && self.taken < step + MOST_UNMEASURED && residual.iter().any(|&r| r != 0.0) {
            return false;
        } else if self.measure(residual) <= self.tolerance {
            return true;
        }
        if self.coarseness > TOO_COARSE && max_norm(residual) <= self.primal_tolerance {
            self.exit = Some(Exit::Primal);
        } else if self.coarseness > TOO_COARSE && self.taken >= self.patience {
            self.exit = Some(Exit::Refine);
        }
        self.exit.is_some()
    }
}

pub(super) fn attempt(
    owner: &mut SplittingFactor,
    system: &NormalEquations<'_>,
    request: &NewtonRequest<'_>,
    direction: &mut Direction,
) -> Attempt {
    normal_cg::begin(system, request, direction);
    let Direction { residual, correction, priced_correction, pcg, .. } = direction;
    correction.fill(0.0);
    let mut steps = Steps {
        tolerance: owner.basis.tolerance(request),
        primal_tolerance: request.primal_tolerance,
        patience: owner.factor.dropping.patience(),
        owner,
        system,
        work: priced_correction,
        taken: 0,
        energy: f64::INFINITY,
        measured: (0, 0.0),
        coarseness: 1.0,
        exit: None,
    };
    let report =
        pcg.solve(&mut steps, correction, residual, request.max_iterations, system.should_stop());
    let exit = steps.exit;
    let outcome =
        if exit == Some(Exit::Refine) { CgOutcome::IterationLimit } else { report.outcome() };
    let wasted = report.iterations() as f64 * (1.0 - steps.coarseness.sqrt().recip());
    normal_cg::correct(system, report, None, direction);
    if exit.is_none() {
        owner.basis.complete(system, request, direction);
    }
    Attempt { report: CgReport::new(outcome, report.iterations()), wasted }
}
