//! Mehrotra's starting point, for any mix of bounds.

use sparse_kernels::vector::{add_scaled, max_norm};

use super::blocks::Blocks;
use super::iterate::Iterate;
use super::newton::{Failure, Newton};
use crate::run::Run;
use crate::standard_form::StandardForm;

/// The least-squares solves need few digits: the point is shifted afterwards.
const ACCURACY: f64 = 1e-4;

pub(super) fn starting_point(
    form: &StandardForm,
    newton: &mut Newton,
    given_constant: f64,
    run: &mut Run<'_, '_>,
) -> Result<Iterate, Failure> {
    let (rows, columns) = (form.matrix.rows(), form.matrix.columns());
    newton.factor(form, 0, 1.0, run)?;

    // x: the point of Ax = b nearest to the anchor.
    let mut x = anchor(form);
    let mut residual = vec![0.0; rows];
    form.matrix.multiply(&x, &mut residual);
    residual.iter_mut().zip(&form.rhs).for_each(|(r, b)| *r = b - *r);
    let size = max_norm(&residual);
    newton.solve_afresh(form, &vec![0.0; columns], &residual, ACCURACY * size, run)?;
    add_scaled(&mut x, 1.0, newton.trial.dx());

    // y: the least-squares solution of Aᵀy = c.
    residual.fill(0.0);
    newton.solve_afresh(form, &form.cost, &residual, ACCURACY * max_norm(&form.cost), run)?;
    let y = newton.trial.dy().to_vec();
    let reduced: Vec<f64> =
        form.cost.iter().zip(newton.trial.priced()).map(|(c, priced)| c - priced).collect();

    let (lower, upper) = (form.lower.len(), form.upper.len());
    let share = |column: usize| if column < upper { 0.5 } else { 1.0 };
    let mut s: Vec<f64> = (0..lower).map(|j| x[j] - form.lower[j]).collect();
    let mut z: Vec<f64> = (0..lower).map(|j| share(j) * reduced[j]).collect();
    s.extend((0..upper).map(|j| form.upper[j] - x[j]));
    z.extend((0..upper).map(|j| -0.5 * reduced[j]));
    centre(&mut s, &mut z, max_norm(&x), max_norm(&form.cost));
    // Within a narrow box the shifts would only make the bounds disagree.
    for j in (0..upper).filter(|_| crate::knob("BOX", 2.0) > 0.0) {
        let shrink = (crate::knob("BW", 2.0) * (form.upper[j] - form.lower[j])
            / (s[j] + s[lower + j]))
            .min(1.0);
        for k in [j, lower + j] {
            s[k] *= shrink;
            z[k] /= shrink.powf(crate::knob("BZ", 1.0));
        }
        if crate::knob("BOX", 2.0) > 1.0 {
            x[j] = form.lower[j] + (form.upper[j] - form.lower[j]) * s[j] / (s[j] + s[lower + j]);
        }
    }
    let sides = [
        (1.0, &form.lower[..], &s[..lower], &z[..lower]),
        (-1.0, &form.upper[..], &s[lower..], &z[lower..]),
    ];
    let blocks = Blocks::new(columns, sides);
    Ok(Iterate::new(form, x, y, blocks, given_constant))
}

/// Zero moved into the bounds, or for a slack its bound.
fn anchor(form: &StandardForm) -> Vec<f64> {
    let mut x = vec![0.0; form.matrix.columns()];
    let mode = crate::knob("ANCHOR", 1.0);
    for (column, &lower) in form.lower.iter().enumerate() {
        let upper = form.upper.get(column).copied().unwrap_or(f64::INFINITY);
        let nearer = if lower.abs() <= upper.abs() { lower } else { upper };
        let at_bound = mode > 0.0 && form.is_slack(column) && nearer.abs() < 1e9;
        x[column] = if at_bound { nearer } else { lower.max(0.0).min(upper) };
    }
    x
}

/// Shifts s and z above zero and evens out their products. A bound far beyond the size of x would
/// swamp the sums, so it is left out and given the mean product.
fn centre(s: &mut [f64], z: &mut [f64], x_size: f64, cost_size: f64) {
    let far = crate::knob("FAR", 1e3) * (1.0 + x_size) + crate::knob("FAR0", 1e7);
    let near: Vec<usize> = (0..s.len()).filter(|&k| s[k] <= far).collect();
    let deficit = |values: &[f64]| near.iter().map(|&k| -values[k]).fold(0.0, f64::max);
    let cost_size = if cost_size > 0.0 { cost_size } else { 1.0 };
    let mut primal_shift = crate::knob("PS", 1.5) * deficit(s)
        + crate::knob("P1", 1.0)
        + crate::knob("PX", 0.0) * x_size;
    let mut dual_shift = crate::knob("DS", 1.5) * deficit(z)
        + crate::knob("D1", 0.0)
        + crate::knob("DC", 0.003) * cost_size;
    let (mut products, mut s_sum, mut z_sum) = (0.0, 0.0, 0.0);
    for &k in &near {
        products += (s[k] + primal_shift) * (z[k] + dual_shift);
        s_sum += s[k] + primal_shift;
        z_sum += z[k] + dual_shift;
    }
    let mut mu = (1.0 + x_size) * cost_size;
    if !near.is_empty() {
        primal_shift += crate::knob("PB", 0.2) * products / z_sum;
        dual_shift += crate::knob("DB", 0.2) * products / s_sum;
        mu = near.iter().map(|&k| (s[k] + primal_shift) * (z[k] + dual_shift)).sum::<f64>()
            / near.len() as f64;
    }
    for (s, z) in s.iter_mut().zip(z) {
        (*s, *z) = if *s <= far { (*s + primal_shift, *z + dual_shift) } else { (*s, mu / *s) };
    }
}
