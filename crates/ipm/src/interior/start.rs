//! Mehrotra's starting point, for any mix of bounds.

use kkt::Direction;
use sparse_kernels::vector::{add_scaled, max_norm};

use super::blocks::Blocks;
use super::metered::{Failure, MeteredSolver};
use super::newton::Newton;
use super::point::Iterate;
use crate::standard_form::StandardForm;
use crate::tuning::{
    HUGE_BOUND, MIN_START_DUAL, QUADRATIC_START_SHARE, SECOND_SHIFT, START_ACCURACY,
};

pub(super) fn starting_point(
    form: &StandardForm,
    newton: &mut Newton,
    given_constant: f64,
    kkt: &mut MeteredSolver<'_, '_>,
) -> Result<Iterate, Failure> {
    let (rows, columns) = (form.matrix.rows(), form.matrix.columns());
    newton.factor(form, (0, 1.0), kkt)?;

    // x: the point of Ax = b nearest to a reference point, in the norm of I + Q.
    let mut x = reference_point(form);
    let mut residual = vec![0.0; rows];
    form.matrix.multiply(&x, &mut residual);
    residual.iter_mut().zip(&form.rhs).for_each(|(r, b)| *r = b - *r);
    let size = max_norm(&residual);
    newton.solve_least_squares(form, &vec![0.0; columns], &residual, START_ACCURACY * size, kkt)?;
    add_scaled(&mut x, 1.0, newton.trial.dx());

    // y: the least-squares solution of Aᵀy = c + Qx.
    residual.fill(0.0);
    let gradient = form.gradient(&x);
    let tolerance = START_ACCURACY * max_norm(&gradient);
    newton.solve_least_squares(form, &gradient, &residual, tolerance, kkt)?;
    let y = newton.trial.dy().to_vec();
    let reduced: Vec<f64> =
        gradient.iter().zip(newton.trial.priced()).map(|(c, aty)| c - aty).collect();

    Ok(centred(form, x, y, &reduced, given_constant))
}

/// A new starting point, at these primal and dual `lengths` along `step` from `iterate`.
pub(super) fn point_beyond(
    form: &StandardForm,
    iterate: &Iterate,
    step: &Direction,
    lengths: (f64, f64),
) -> Iterate {
    let (mut x, mut y) = (iterate.x.clone(), iterate.y.clone());
    add_scaled(&mut x, lengths.0, step.dx());
    add_scaled(&mut y, lengths.1, step.dy());
    let mut reduced = vec![0.0; x.len()];
    form.matrix.multiply_transposed(&y, &mut reduced);
    reduced.iter_mut().zip(&*form.gradient(&x)).for_each(|(aty, cost)| *aty = cost - *aty);
    centred(form, x, y, &reduced, iterate.given_constant)
}

/// The point (x, y), which may lie outside the bounds, with distances and multipliers that are positive and
/// have even products. `reduced` is c + Qx − Aᵀy.
fn centred(
    form: &StandardForm,
    mut x: Vec<f64>,
    y: Vec<f64>,
    reduced: &[f64],
    given_constant: f64,
) -> Iterate {
    let (lower, upper) = (form.lower.len(), form.upper.len());
    let share = |column: usize| if column < upper { 0.5 } else { 1.0 };
    let mut s: Vec<f64> = (0..lower).map(|j| x[j] - form.lower[j]).collect();
    let mut z: Vec<f64> = (0..lower).map(|j| share(j) * reduced[j]).collect();
    s.extend((0..upper).map(|j| form.upper[j] - x[j]));
    z.extend((0..upper).map(|j| -0.5 * reduced[j]));
    let (x_size, cost_size) =
        (max_norm(&x), max_norm(&form.cost).max(max_norm(&form.gradient(&x))));
    centre(&mut s, &mut z, (x_size, least_distance(form, x_size)), cost_size);
    fit_boxes(form, &mut x, &mut s, &mut z);
    let sides = [
        (1.0, [&form.lower[..], &s[..lower], &z[..lower]]),
        (-1.0, [&form.upper[..], &s[lower..], &z[lower..]]),
    ];
    Iterate::new(form, x, y, Blocks::new(form.matrix.columns(), sides), given_constant)
}

/// Zero moved into the bounds, or for a slack its bound, unless that is huge.
fn reference_point(form: &StandardForm) -> Vec<f64> {
    let mut x = vec![0.0; form.matrix.columns()];
    for (column, &lower) in form.lower.iter().enumerate() {
        let upper = form.upper.get(column).copied().unwrap_or(f64::INFINITY);
        let nearer = if lower.abs() <= upper.abs() { lower } else { upper };
        let at_bound = form.is_slack(column) && nearer.abs() < HUGE_BOUND;
        x[column] = if at_bound { nearer } else { lower.max(0.0).min(upper) };
    }
    x
}

/// Every s starts above this. The weights of a portfolio are all far below 1, and a start that dwarfs them
/// loses the central path on its way down.
fn least_distance(form: &StandardForm, x_size: f64) -> f64 {
    match form.hessian {
        Some(_) if x_size > 0.0 => (QUADRATIC_START_SHARE * x_size).clamp(1e-5, 1.0),
        _ => 1.0,
    }
}

/// Shifts s and z above zero and evens out their products. A far bound would swamp the sums, so it
/// is left out and given the mean product.
fn centre(s: &mut [f64], z: &mut [f64], (x_size, least): (f64, f64), cost_size: f64) {
    // If b = 0 then x = 0, and only the nearest other bound tells how large a solution is.
    let nearest = || s.iter().copied().filter(|&s| s > 0.0).reduce(f64::min).unwrap_or(0.0);
    let size = if x_size > 0.0 { x_size } else { nearest().min(HUGE_BOUND) };
    let far = 1e3 * size + 1e7;
    let near: Vec<usize> = (0..s.len()).filter(|&k| s[k] <= far).collect();
    let deficit = |values: &[f64]| near.iter().map(|&k| -values[k]).fold(0.0, f64::max);
    let cost_size = if cost_size > 0.0 { cost_size } else { 1.0 };
    let mut primal_shift = 1.5 * deficit(s) + least;
    let mut dual_shift = 1.5 * deficit(z) + MIN_START_DUAL * cost_size;
    let (mut products, mut s_sum, mut z_sum) = (0.0, 0.0, 0.0);
    for &k in &near {
        products += (s[k] + primal_shift) * (z[k] + dual_shift);
        s_sum += s[k] + primal_shift;
        z_sum += z[k] + dual_shift;
    }
    let mut mu = (1.0 + x_size) * cost_size;
    if !near.is_empty() {
        primal_shift += SECOND_SHIFT * products / z_sum;
        dual_shift += SECOND_SHIFT * products / s_sum;
        mu = near.iter().map(|&k| (s[k] + primal_shift) * (z[k] + dual_shift)).sum::<f64>()
            / near.len() as f64;
    }
    for (s, z) in s.iter_mut().zip(z) {
        (*s, *z) = if *s <= far { (*s + primal_shift, *z + dual_shift) } else { (*s, mu / *s) };
    }
}

/// Shrinks the two distances of a variable with two bounds to at most twice its range, keeping
/// their products, and puts it between the bounds in their proportion.
fn fit_boxes(form: &StandardForm, x: &mut [f64], s: &mut [f64], z: &mut [f64]) {
    for (below, (&lower, &upper)) in form.lower.iter().zip(&form.upper).enumerate() {
        let above = form.lower.len() + below;
        let ratio = (upper - lower) / (s[below] + s[above]);
        // Measured from the nearer bound, since the other may be huge.
        x[below] =
            if s[below] <= s[above] { lower + ratio * s[below] } else { upper - ratio * s[above] };
        let shrink = (2.0 * ratio).min(1.0);
        for k in [below, above] {
            (s[k], z[k]) = (s[k] * shrink, z[k] / shrink);
        }
    }
}
