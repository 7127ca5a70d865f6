//! The Newton solve of a preconditioner without a basis: CG on AΘAᵀ, its error left in AΔx.

use sparse_kernels::parallel::in_chunks;
use sparse_kernels::vector::add_scaled;
use sparse_kernels::{CgReport, CgSystem};

use crate::primal_test::PrimalTest;
use crate::{Direction, NewtonRequest, NormalEquations};

/// Columns that one thread takes at a time.
pub(crate) const CHUNK: usize = 1 << 14;

/// out = M⁻¹·residual.
pub(crate) type Apply<'a> = &'a mut dyn FnMut(&[f64], &mut [f64]);

/// What CG works with, beside A and Θ.
pub(crate) struct Operators<'a> {
    pub preconditioner: Apply<'a>,
    /// out = AΘAᵀv, where that is to be had more cheaply than from A.
    pub product: Option<Apply<'a>>,
    /// What is added to the diagonal of AΘAᵀ. It is empty if δ is declined.
    pub delta: &'a [f64],
}

impl<'a> Operators<'a> {
    pub fn of(preconditioner: Apply<'a>) -> Self {
        Self { preconditioner, product: None, delta: &[] }
    }
}

struct Normal<'a, 'o> {
    operators: Operators<'o>,
    system: &'a NormalEquations<'a>,
    test: PrimalTest<'a>,
    work: &'a mut Vec<f64>,
}

impl CgSystem for Normal<'_, '_> {
    fn multiply(&mut self, v: &[f64], out: &mut [f64]) {
        match &mut self.operators.product {
            Some(product) => product(v, out),
            None => self.system.matrix().multiply_normal(self.system.theta(), v, out, self.work),
        }
        add_products(out, 1.0, self.operators.delta, v);
    }

    fn precondition(&mut self, residual: &[f64], out: &mut [f64]) {
        (self.operators.preconditioner)(residual, out);
    }

    fn converged(&mut self, residual: &[f64]) -> bool {
        self.test.passes(residual)
    }
}

/// out += sign·δv, entry by entry.
fn add_products(out: &mut [f64], sign: f64, delta: &[f64], v: &[f64]) {
    out.iter_mut().zip(delta).zip(v).for_each(|((out, delta), v)| *out += sign * delta * v);
}

/// CG to the requested accuracy, however many steps that takes.
pub(crate) fn solve(
    operators: Operators<'_>,
    system: &NormalEquations<'_>,
    request: &NewtonRequest<'_>,
    direction: &mut Direction,
) -> CgReport {
    begin(system, request, direction);
    let Direction { dy, residual, correction, work, pcg, .. } = direction;
    add_products(residual, -1.0, operators.delta, dy);
    correction.fill(0.0);
    let mut normal = Normal { operators, system, test: PrimalTest::new(system, request), work };
    let report =
        pcg.solve(&mut normal, correction, residual, request.max_iterations, system.should_stop());
    correct(system, report, direction);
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
    system.matrix().multiply_then(dx, residual, |first, residual| {
        residual.iter_mut().zip(&request.primal[first..]).for_each(|(r, primal)| *r = primal - *r);
        0.0
    });
}

/// Adds CG's correction to Δy. Δx is corrected too, not found anew: Θ would magnify the rounding
/// error of AᵀΔy − dual.
pub(crate) fn correct(system: &NormalEquations<'_>, report: CgReport, direction: &mut Direction) {
    if report.iterations() == 0 {
        return;
    }
    let Direction { dx, dy, priced, correction, .. } = direction;
    add_scaled(dy, 1.0, correction);
    system.matrix().multiply_transposed_into(
        correction,
        [dx, priced],
        |first, changes, [dx, priced]| {
            add_scaled(priced, 1.0, changes);
            for ((dx, change), theta) in dx.iter_mut().zip(changes).zip(&system.theta()[first..]) {
                *dx += theta * change;
            }
        },
    );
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
