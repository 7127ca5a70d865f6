//! The Newton solve of a preconditioner without a basis: CG on AΘAᵀ, its error left in AΔx.

use rayon::prelude::*;
use sparse_kernels::vector::{add_scaled, max_norm};
use sparse_kernels::{CgReport, CgSystem};

use crate::{Direction, NewtonRequest, NormalEquations, Preconditioner};

/// Columns that one thread takes at a time.
const RUN: usize = 1 << 14;

struct Normal<'a, P: ?Sized> {
    preconditioner: &'a mut P,
    system: &'a NormalEquations<'a>,
    tolerance: f64,
    work: &'a mut Vec<f64>,
    /// Aᵀp for the first direction p. A complete factor needs no second, and then it serves again.
    first_priced: &'a mut [f64],
    /// ‖p‖∞ of that direction.
    first_size: Option<f64>,
}

impl<P: Preconditioner + ?Sized> CgSystem for Normal<'_, P> {
    fn multiply(&mut self, v: &[f64], out: &mut [f64]) {
        let (matrix, theta) = (self.system.matrix(), self.system.theta());
        if self.first_size.is_some() {
            return matrix.multiply_normal(theta, v, out, self.work);
        }
        self.first_size = Some(max_norm(v));
        matrix.multiply_transposed(v, self.first_priced);
        self.work.resize(theta.len(), 0.0);
        combine(self.work, theta, self.first_priced, |_, theta, priced| theta * priced);
        matrix.multiply(self.work, out);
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
    let Direction { dx, dy, priced, residual, correction, priced_correction, work, pcg, .. } =
        direction;
    let (matrix, theta) = (system.matrix(), system.theta());
    in_runs(dx, |start, dx| {
        let inputs = theta[start..].iter().zip(&priced[start..]).zip(&request.dual[start..]);
        for (dx, ((theta, priced), dual)) in dx.iter_mut().zip(inputs) {
            *dx = theta * (priced - dual);
        }
    });
    matrix.multiply(dx, residual);
    residual.iter_mut().zip(request.primal).for_each(|(r, primal)| *r = primal - *r);

    correction.fill(0.0);
    priced_correction.resize(theta.len(), 0.0);
    let (tolerance, first_priced) = (request.primal_tolerance, &mut priced_correction[..]);
    let mut normal =
        Normal { preconditioner, system, tolerance, work, first_priced, first_size: None };
    let report =
        pcg.solve(&mut normal, correction, residual, request.max_iterations, system.should_stop());
    let step = match (report.iterations(), normal.first_size) {
        (0, _) => return report,
        (1, Some(size)) => max_norm(correction) / size,
        _ => {
            matrix.multiply_transposed(correction, priced_correction);
            1.0
        }
    };

    // Δx is corrected, not found anew: Θ would magnify the rounding error of AᵀΔy − dual.
    add_scaled(dy, 1.0, correction);
    combine(dx, theta, priced_correction, |dx, theta, change| dx + step * theta * change);
    in_runs(priced, |start, priced| add_scaled(priced, step, &priced_correction[start..]));
    report
}

/// outⱼ = rule(outⱼ, aⱼ, bⱼ).
fn combine(out: &mut [f64], a: &[f64], b: &[f64], rule: impl Fn(f64, f64, f64) -> f64 + Sync) {
    in_runs(out, |start, out| {
        for ((out, &a), &b) in out.iter_mut().zip(&a[start..]).zip(&b[start..]) {
            *out = rule(*out, a, b);
        }
    });
}

/// Gives `work` each run of `out` with the index at which it starts.
fn in_runs(out: &mut [f64], work: impl Fn(usize, &mut [f64]) + Sync) {
    if out.len() < 2 * RUN {
        return work(0, out);
    }
    out.par_chunks_mut(RUN).enumerate().for_each(|(index, run)| work(index * RUN, run));
}
