//! From a diverging iterate to a ray, with the factor in hand.
//!
//! Such an iterate is a huge multiple of a ray, plus a part that meets b or c. Newton steps on the
//! homogeneous equations take that part away, and Θ keeps them off the variables that are near a bound.

use sparse_kernels::vector::{add_scaled, max_norm};

use super::metered::{Failure, MeteredSolver};
use super::newton::Newton;
use super::point::Iterate;
use crate::standard_form::StandardForm;

/// The share of an error that a solve may leave.
const ACCURACY: f64 = 1e-6;
const MAX_STEPS: usize = 6;

/// x, moved until Ax = 0, Qx = 0 and it meets no bound.
pub(super) fn primal(
    form: &StandardForm,
    iterate: &Iterate,
    newton: &mut Newton,
    kkt: &mut MeteredSolver<'_, '_>,
) -> Result<Vec<f64>, Failure> {
    let mut x = iterate.x.clone();
    let (mut error, mut forces) = (vec![0.0; iterate.y.len()], vec![0.0; x.len()]);
    let mut before = f64::INFINITY;
    for _ in 0..MAX_STEPS {
        x[..form.upper.len()].fill(0.0);
        x[..form.lower.len()].iter_mut().for_each(|x| *x = x.max(0.0));
        form.matrix.multiply(&x, &mut error);
        let mut size = max_norm(&error);
        if let Some(hessian) = &form.hessian {
            hessian.multiply(&x, &mut forces);
            forces.iter_mut().for_each(|force| *force = -*force);
            size = size.max(max_norm(&forces) / hessian.largest);
        }
        if !is_falling(size, &mut before) {
            break;
        }
        newton.solve_least_squares(form, &forces, &error, ACCURACY * size, kkt)?;
        add_scaled(&mut x, -1.0, newton.trial.dx());
    }
    Ok(x)
}

/// y, moved until Aᵀy is zero in the free columns, and at most zero in those with only a lower bound.
pub(super) fn dual(
    form: &StandardForm,
    iterate: &Iterate,
    newton: &mut Newton,
    kkt: &mut MeteredSolver<'_, '_>,
) -> Result<Vec<f64>, Failure> {
    let mut y = iterate.y.clone();
    let (mut error, zeros) = (vec![0.0; iterate.x.len()], vec![0.0; y.len()]);
    let mut before = f64::INFINITY;
    for _ in 0..MAX_STEPS {
        form.matrix.multiply_transposed(&y, &mut error);
        error[..form.upper.len()].fill(0.0);
        // A sum of the wrong sign aims as far below zero, so that the step's own error leaves it there.
        error[..form.lower.len()].iter_mut().for_each(|sum| *sum = 2.0 * sum.max(0.0));
        if !is_falling(max_norm(&error), &mut before) {
            break;
        }
        let weighted = error.iter().zip(&newton.proximal.theta).map(|(error, theta)| error * theta);
        let tolerance = ACCURACY * weighted.map(f64::abs).fold(0.0, f64::max);
        newton.solve_least_squares(form, &error, &zeros, tolerance, kkt)?;
        add_scaled(&mut y, -1.0, newton.trial.dy());
    }
    Ok(y)
}

/// Whether an error is left, and the last step at least halved it.
fn is_falling(size: f64, before: &mut f64) -> bool {
    size > 0.0 && size < 0.5 * std::mem::replace(before, size)
}
