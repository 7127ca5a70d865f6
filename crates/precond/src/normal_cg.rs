//! The Newton solve of a preconditioner without a basis: CG on AΘAᵀ, its error left in AΔx.

use sparse_kernels::vector::{add_scaled, max_norm};
use sparse_kernels::{CgReport, CgSystem};

use crate::{Direction, NewtonRequest, NormalEquations, Preconditioner};

struct Normal<'a, P: ?Sized> {
    preconditioner: &'a mut P,
    system: &'a NormalEquations<'a>,
    tolerance: f64,
    work: &'a mut Vec<f64>,
}

impl<P: Preconditioner + ?Sized> CgSystem for Normal<'_, P> {
    fn multiply(&mut self, v: &[f64], out: &mut [f64]) {
        self.system.matrix().multiply_normal(self.system.theta(), v, out, self.work);
    }

    fn precondition(&mut self, residual: &[f64], out: &mut [f64]) {
        self.preconditioner.apply(residual, out);
    }

    fn converged(&mut self, residual: &[f64]) -> bool {
        max_norm(residual) <= self.tolerance
    }
}

pub(crate) fn solve<P: Preconditioner + ?Sized>(
    preconditioner: &mut P,
    system: &NormalEquations<'_>,
    request: &NewtonRequest<'_>,
    direction: &mut Direction,
) -> CgReport {
    let Direction { dx, dy, priced, residual, correction, work, pcg } = direction;
    let (matrix, theta) = (system.matrix(), system.theta());
    let recover = |dx: &mut [f64], priced: &[f64]| {
        for (((dx, theta), priced), dual) in dx.iter_mut().zip(theta).zip(priced).zip(request.dual)
        {
            *dx = theta * (priced - dual);
        }
    };
    recover(dx, priced);
    matrix.multiply(dx, residual);
    residual.iter_mut().zip(request.primal).for_each(|(r, primal)| *r = primal - *r);
    correction.fill(0.0);
    let mut normal = Normal { preconditioner, system, tolerance: request.primal_tolerance, work };
    let report =
        pcg.solve(&mut normal, correction, residual, request.max_iterations, system.should_stop());
    add_scaled(dy, 1.0, correction);
    matrix.multiply_transposed(dy, priced);
    recover(dx, priced);
    report
}
