//! Whether a ray proves what it claims.

use sprs::CsMatView;

use super::exact::{Exact, exact, products, rounded, size};
use crate::error::check_vector;
use crate::horizon::Demands;
use crate::promise::CANCELLED;
use crate::{Flaw, Problem};

/// With z = −Aᵀy, each entry of y and z times the bound on its side must add up to more than 0.
pub(crate) fn check_dual_ray(problem: &Problem, y: &[f64]) -> Result<(), Flaw> {
    check_vector("the dual ray", y, problem.rows())?;
    let mut bounds = vec![0.0; y.len()];
    for (row, &value) in y.iter().enumerate().filter(|(_, value)| **value != 0.0) {
        bounds[row] = if value > 0.0 { problem.row_lower()[row] } else { problem.row_upper()[row] };
        if bounds[row].is_infinite() {
            return Err(Flaw::RaySign { place: problem.row_place(row), value });
        }
    }
    let price = |column: usize, rises| match rises {
        true => -problem.column_upper()[column],
        false => -problem.column_lower()[column],
    };
    check_gain(problem.matrix().view(), (y, &bounds), price, |j| problem.column_place(j))
}

/// cᵀx must improve along x, neither x nor Ax may move towards a finite bound, and Qx must be zero.
pub(crate) fn check_primal_ray(problem: &Problem, x: &[f64]) -> Result<(), Flaw> {
    check_vector("the primal ray", x, problem.columns())?;
    for (j, &value) in x.iter().enumerate().filter(|(_, value)| **value != 0.0) {
        let bound = if value > 0.0 { problem.column_upper()[j] } else { problem.column_lower()[j] };
        if bound.is_finite() {
            return Err(Flaw::RaySign { place: problem.column_place(j), value });
        }
    }
    let profits: Vec<f64> = problem.cost().iter().map(|c| -problem.sense().sign() * c).collect();
    let stacked = problem.with_hessian_as_rows();
    let rows = stacked.as_ref().unwrap_or(problem);
    let price = |row: usize, rises| match rises {
        true if rows.row_upper()[row].is_finite() => f64::NEG_INFINITY,
        false if rows.row_lower()[row].is_finite() => f64::INFINITY,
        _ => 0.0,
    };
    check_gain(rows.matrix().transpose_view(), (x, &profits), price, |i| problem.ray_row_place(i))
}

/// The gain is each row's weight times its price, plus each column's weighted sum times the price
/// for a sum that rises or falls. Where a sum has all but cancelled, no price is worse than the
/// horizon.
fn check_gain(
    matrix: CsMatView<'_, f64>,
    (weights, row_prices): (&[f64], &[f64]),
    price: impl Fn(usize, bool) -> f64,
    place: impl Fn(usize) -> String,
) -> Result<(), Flaw> {
    let (mut gain, mut demands) = (Exact::ZERO, Demands::none(matrix.shape()));
    let mut add = |weight: &Exact, price: f64| {
        let term = weight * exact(price);
        gain += &term;
        if term > Exact::ZERO { price.abs() } else { 0.0 }
    };
    for (row, &weight) in weights.iter().enumerate() {
        demands.rows[row] = add(&exact(weight), row_prices[row]);
    }
    let sums = products(matrix, weights);
    let (mut errors, mut charged) = (vec![0.0; sums.len()], Vec::new());
    for (column, (sum, terms)) in sums.iter().enumerate().filter(|entry| !entry.1.0.is_zero()) {
        let rises = *sum > Exact::ZERO;
        let price = price(column, rises);
        let loss = if rises { -price } else { price };
        if loss > 0.0 && size(sum) <= exact(CANCELLED) * terms {
            errors[column] = rounded(sum).abs().max(f64::MIN_POSITIVE);
            charged.push((column, loss));
        } else if price.is_finite() {
            demands.columns[column] = add(sum, price);
        } else {
            return Err(Flaw::RaySign { place: place(column), value: rounded(sum) });
        }
    }
    let horizons = demands.horizons(matrix, weights, &errors);
    for (column, loss) in charged {
        gain -= size(&sums[column].0) * exact(loss.min(horizons[column]));
    }
    if gain > Exact::ZERO { Ok(()) } else { Err(Flaw::RayGain(rounded(&gain))) }
}
