use std::time::Duration;

use kkt::{NewtonRequest, NewtonSystem};
use sparse_kernels::TwoWayMatrix;
use sprs::CsMat;

/// One interior point iteration, after its step. Number 0 is the starting point.
///
/// Residuals and gap are those of the presolved, scaled problem, so they differ a little from the
/// solution's, which are measured on the problem as given.
#[derive(Clone, Copy, Debug)]
pub struct Iteration<'a> {
    pub(crate) number: usize,
    pub(crate) auxiliary: bool,
    pub(crate) objectives: (f64, f64),
    pub(crate) residuals: (f64, f64),
    pub(crate) gap: f64,
    pub(crate) mu: f64,
    pub(crate) steps: (f64, f64),
    pub(crate) cg_iterations: usize,
    pub(crate) preconditioner: &'static str,
    pub(crate) factor_nonzeros: usize,
    pub(crate) elapsed: Duration,
    pub(crate) matrix: &'a TwoWayMatrix,
    pub(crate) theta: &'a [f64],
    pub(crate) request: (&'a [f64], &'a [f64]),
}

impl Iteration<'_> {
    /// The count of iterations so far.
    pub fn number(&self) -> usize {
        self.number
    }

    /// Whether it works on an auxiliary problem, to prove the user's infeasible or unbounded.
    pub fn is_auxiliary(&self) -> bool {
        self.auxiliary
    }

    /// The primal objective, in the problem's own sense.
    pub fn primal_objective(&self) -> f64 {
        self.objectives.0
    }

    /// The dual objective, in the problem's own sense.
    pub fn dual_objective(&self) -> f64 {
        self.objectives.1
    }

    /// The relative primal residual.
    pub fn primal_residual(&self) -> f64 {
        self.residuals.0
    }

    /// The relative dual residual.
    pub fn dual_residual(&self) -> f64 {
        self.residuals.1
    }

    /// The relative gap.
    pub fn gap(&self) -> f64 {
        self.gap
    }

    /// The mean complementarity product μ.
    pub fn mu(&self) -> f64 {
        self.mu
    }

    /// The primal step length.
    pub fn primal_step(&self) -> f64 {
        self.steps.0
    }

    /// The dual step length.
    pub fn dual_step(&self) -> f64 {
        self.steps.1
    }

    /// The conjugate gradient iterations of this iteration's solves.
    pub fn cg_iterations(&self) -> usize {
        self.cg_iterations
    }

    /// The name of the preconditioner that finished this iteration.
    pub fn preconditioner(&self) -> &'static str {
        self.preconditioner
    }

    /// The entries that the preconditioner stores.
    pub fn factor_nonzeros(&self) -> usize {
        self.factor_nonzeros
    }

    /// The time since the solve began.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }

    /// A copy of the A in AΘAᵀΔy = r: presolved, scaled, and with slack columns.
    pub fn matrix(&self) -> CsMat<f64> {
        self.matrix.by_columns().to_sprs()
    }

    /// The diagonal of Θ.
    pub fn theta(&self) -> &[f64] {
        self.theta
    }

    /// The r of the last system that this iteration solved. It is computed on each call.
    pub fn right_hand_side(&self) -> Vec<f64> {
        let (dual, primal) = self.request;
        let system = NewtonSystem::new(self.matrix, self.theta);
        NewtonRequest::new(dual, primal, 0.0, 0.0).right_hand_side(&system)
    }
}
