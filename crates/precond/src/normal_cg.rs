//! The Newton solve of a preconditioner without a basis: CG on AΘAᵀ, its error left in AΔx.

use rayon::prelude::*;
use sparse_kernels::vector::{add_scaled, max_norm};
use sparse_kernels::{CgReport, CgSystem};

use crate::primal_test::PrimalTest;
use crate::{Direction, NewtonRequest, NormalEquations};

/// Columns that one thread takes at a time.
pub(crate) const CHUNK: usize = 1 << 14;

/// out = M⁻¹·residual.
pub(crate) type Apply<'a> = &'a mut dyn FnMut(&[f64], &mut [f64]);

/// Whether CG ends at this residual.
type Ends<'a> = &'a mut dyn FnMut(&[f64]) -> bool;

struct Normal<'a> {
    preconditioner: Apply<'a>,
    system: &'a NormalEquations<'a>,
    ends: Ends<'a>,
    work: &'a mut Vec<f64>,
    /// Aᵀp for CG's first direction p. If one step is enough, AᵀΔy is a multiple of it.
    first_priced: &'a mut [f64],
    /// ‖p‖∞ of that direction.
    first_size: Option<f64>,
}

impl CgSystem for Normal<'_> {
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
        (self.preconditioner)(residual, out);
    }

    fn converged(&mut self, residual: &[f64]) -> bool {
        (self.ends)(residual)
    }
}

/// CG to the requested accuracy, however many steps that takes.
pub(crate) fn solve(
    preconditioner: Apply<'_>,
    system: &NormalEquations<'_>,
    request: &NewtonRequest<'_>,
    direction: &mut Direction,
) -> CgReport {
    begin(system, request, direction);
    let mut test = PrimalTest::new(system, request);
    let (report, first_size) =
        iterate(preconditioner, system, &mut |r| test.passes(r), request.max_iterations, direction);
    correct(system, report, first_size, direction);
    report
}

/// Finds Δx and the residual for the Δy that is there.
pub(crate) fn begin(
    system: &NormalEquations<'_>,
    request: &NewtonRequest<'_>,
    direction: &mut Direction,
) {
    recover(system, request, direction);
    find_residual(system, request, direction);
}

/// Δx = Θ(AᵀΔy − dual).
pub(crate) fn recover(
    system: &NormalEquations<'_>,
    request: &NewtonRequest<'_>,
    Direction { dx, priced, .. }: &mut Direction,
) {
    let theta = system.theta();
    in_chunks(dx, |start, dx| {
        let inputs = theta[start..].iter().zip(&priced[start..]).zip(&request.dual[start..]);
        for (dx, ((theta, priced), dual)) in dx.iter_mut().zip(inputs) {
            *dx = theta * (priced - dual);
        }
    });
}

pub(crate) fn find_residual(
    system: &NormalEquations<'_>,
    request: &NewtonRequest<'_>,
    Direction { dx, residual, .. }: &mut Direction,
) {
    system.matrix().multiply(dx, residual);
    residual.iter_mut().zip(request.primal).for_each(|(r, primal)| *r = primal - *r);
}

/// Runs CG on the residual, into the correction. Also gives the size of its first direction.
pub(crate) fn iterate(
    preconditioner: Apply<'_>,
    system: &NormalEquations<'_>,
    ends: Ends<'_>,
    max_steps: usize,
    direction: &mut Direction,
) -> (CgReport, Option<f64>) {
    let Direction { residual, correction, priced_correction, work, pcg, .. } = direction;
    correction.fill(0.0);
    priced_correction.resize(system.theta().len(), 0.0);
    let first_priced = &mut priced_correction[..];
    let mut normal = Normal { preconditioner, system, ends, work, first_priced, first_size: None };
    let report = pcg.solve(&mut normal, correction, residual, max_steps, system.should_stop());
    (report, normal.first_size)
}

/// Adds the correction to Δy. Δx is corrected too, not found anew: Θ would magnify the rounding
/// error of AᵀΔy − dual.
pub(crate) fn correct(
    system: &NormalEquations<'_>,
    report: CgReport,
    first_size: Option<f64>,
    direction: &mut Direction,
) {
    let Direction { dx, dy, priced, correction, priced_correction, .. } = direction;
    let step = match (report.iterations(), first_size) {
        (0, _) => return,
        (1, Some(size)) => max_norm(correction) / size,
        _ => {
            system.matrix().multiply_transposed(correction, priced_correction);
            1.0
        }
    };
    add_scaled(dy, 1.0, correction);
    combine(dx, system.theta(), priced_correction, |dx, theta, change| dx + step * theta * change);
    in_chunks(priced, |start, priced| add_scaled(priced, step, &priced_correction[start..]));
}

/// outⱼ = rule(outⱼ, aⱼ, bⱼ).
pub(crate) fn combine(
    out: &mut [f64],
    a: &[f64],
    b: &[f64],
    rule: impl Fn(f64, f64, f64) -> f64 + Sync,
) {
    in_chunks(out, |start, out| {
        for ((out, &a), &b) in out.iter_mut().zip(&a[start..]).zip(&b[start..]) {
            *out = rule(*out, a, b);
        }
    });
}

/// Gives `work` each chunk of `out` with the index at which it starts.
fn in_chunks(out: &mut [f64], work: impl Fn(usize, &mut [f64]) + Sync) {
    if out.len() < 4 * CHUNK {
        return work(0, out);
    }
    out.par_chunks_mut(CHUNK).enumerate().for_each(|(index, chunk)| work(index * CHUNK, chunk));
}
