//! CG on AΘAᵀ that measures its error through the basis, and leaves it in complementarity.

use sparse_kernels::vector::{dot, max_norm};
use sparse_kernels::{CgOutcome, CgReport, CgSystem};

use crate::basis::Basis;
use crate::primal_test::PrimalTest;
use crate::refactoring::Attempt;
use crate::tuning::{MAX_UNMEASURED_STEPS, TOO_COARSE};
use crate::{Direction, NewtonRequest, NormalEquations, Preconditioner, normal_cg};

/// Why CG was ended while its error was too large for complementarity.
#[derive(Clone, Copy, PartialEq)]
enum EarlyExit {
    /// The error is small enough for the primal equation. Rounding can hide the light columns of B
    /// from any factor, and then only this is within reach.
    Primal,
    /// To wait for a finer factor.
    Refactor,
}

struct BasisCg<'a> {
    basis: &'a mut Basis,
    factor: &'a mut dyn Preconditioner,
    /// Θ_B^(−1/2)·B⁻¹r, as last measured.
    error: &'a mut Vec<f64>,
    system: &'a NormalEquations<'a>,
    work: &'a mut Vec<f64>,
    tolerance: f64,
    primal_test: PrimalTest<'a>,
    step_limit: usize,
    taken: usize,
    /// rᵀM⁻¹r for the last residual that was preconditioned.
    energy: f64,
    /// The step at which the error was last measured, and its square over the energy then.
    measured: (usize, f64),
    /// rᵀ(BΘ_BBᵀ)⁻¹r over rᵀM⁻¹r, at its largest: about 1 if dropping did no harm.
    coarseness: f64,
    exit: Option<EarlyExit>,
}

impl BasisCg<'_> {
    /// ‖Θ_B^(−1/2)·B⁻¹r‖∞.
    fn measure(&mut self, residual: &[f64]) -> f64 {
        let Self { basis, error, .. } = self;
        error.clear();
        error.extend_from_slice(residual);
        basis.solve_scaled(error);
        let size = max_norm(error);
        self.measured = (self.taken, size * size / self.energy);
        size
    }
}

impl CgSystem for BasisCg<'_> {
    fn multiply(&mut self, v: &[f64], out: &mut [f64]) {
        self.system.matrix().multiply_normal(self.system.theta(), v, out, self.work);
    }

    fn precondition(&mut self, residual: &[f64], out: &mut [f64]) {
        self.factor.apply(residual, out);
        self.energy = dot(residual, out);
        if self.measured.0 == self.taken {
            let error = &self.error;
            self.coarseness = self.coarseness.max(dot(error, error) / self.energy);
        }
        self.taken += 1;
    }

    fn converged(&mut self, residual: &[f64]) -> bool {
        let (step, ratio) = self.measured;
        // Measuring costs a solve with B, so it waits until rᵀM⁻¹r predicts an error near the tolerance.
        let is_far = self.taken > 1 && (ratio * self.energy).sqrt() > 1.5 * self.tolerance;
        if self.coarseness > TOO_COARSE && self.primal_test.passes(residual) {
            self.exit = Some(EarlyExit::Primal);
            return true;
        } else if is_far
            && self.taken < step + MAX_UNMEASURED_STEPS
            && residual.iter().any(|&r| r != 0.0)
        {
            return false;
        } else if self.measure(residual) <= self.tolerance {
            return true;
        }
        if self.coarseness > TOO_COARSE && self.taken >= self.step_limit {
            self.exit = Some(EarlyExit::Refactor);
        }
        self.exit.is_some()
    }
}

pub(super) fn attempt(
    (basis, factor, error): (&mut Basis, &mut dyn Preconditioner, &mut Vec<f64>),
    step_limit: usize,
    system: &NormalEquations<'_>,
    request: &NewtonRequest<'_>,
    direction: &mut Direction,
) -> Attempt {
    normal_cg::begin(system, request, direction);
    let Direction { residual, correction, priced_correction, pcg, .. } = direction;
    correction.fill(0.0);
    let mut cg = BasisCg {
        tolerance: basis.tolerance(request),
        primal_test: PrimalTest::new(system, request),
        step_limit,
        basis,
        factor,
        error,
        system,
        work: priced_correction,
        taken: 0,
        energy: f64::INFINITY,
        measured: (0, 0.0),
        coarseness: 1.0,
        exit: None,
    };
    let report =
        pcg.solve(&mut cg, correction, residual, request.max_iterations, system.should_stop());
    let exit = cg.exit;
    let outcome = if exit == Some(EarlyExit::Refactor) {
        CgOutcome::IterationLimit
    } else {
        report.outcome()
    };
    let wasted = report.iterations() as f64 * (1.0 - cg.coarseness.sqrt().recip());
    normal_cg::correct(system, report, direction);
    if exit.is_none() {
        basis.complete(system, request, direction);
    }
    Attempt { report: CgReport::new(outcome, report.iterations()), wasted }
}
