//! Whether a ray proves what it claims.

use sprs::CsMatView;

use super::{Exact, exact, products, rounded, size};
use crate::error::check_vector;
use crate::promise::{CANCELLED, HORIZON, leverages};
use crate::{Flaw, Problem};

/// With z = −Aᵀy, each entry of y and z times the bound on its side must add up to more than 0.
pub(crate) fn check_dual_ray(problem: &Problem, y: &[f64]) -> Result<(), Flaw> {
    check_vector("the dual ray", y, problem.rows())?;
    let mut gain = Gain::default();
    for (row, &value) in y.iter().enumerate().filter(|(_, value)| **value != 0.0) {
        let bound = if value > 0.0 { problem.row_lower() } else { problem.row_upper() }[row];
        if bound.is_infinite() {
            return Err(Flaw::RaySign { place: problem.row_place(row), value });
        }
        gain.add(exact(value), bound);
    }
    let negated: Vec<f64> = y.iter().map(|value| -value).collect();
    let bound =
        |j: usize, rises| if rises { problem.column_lower() } else { problem.column_upper() }[j];
    gain.check(problem.matrix().view(), &negated, bound, |j| problem.column_place(j))
}

/// The objective must improve along x, and neither x nor Ax may move towards a finite bound.
pub(crate) fn check_primal_ray(problem: &Problem, x: &[f64]) -> Result<(), Flaw> {
    check_vector("the primal ray", x, problem.columns())?;
    let mut gain = Gain::default();
    for (j, &value) in x.iter().enumerate().filter(|(_, value)| **value != 0.0) {
        if if value > 0.0 { problem.column_upper() } else { problem.column_lower() }[j].is_finite()
        {
            return Err(Flaw::RaySign { place: problem.column_place(j), value });
        }
        gain.add(exact(value), -problem.sense().sign() * problem.cost()[j]);
    }
    let price = |row: usize, rises| match rises {
        true if problem.row_upper()[row].is_finite() => f64::NEG_INFINITY,
        false if problem.row_lower()[row].is_finite() => f64::INFINITY,
        _ => 0.0,
    };
    gain.check(problem.matrix().transpose_view(), x, price, |row| problem.row_place(row))
}

#[derive(Default)]
struct Gain {
    total: Exact,
    /// The largest bound or cost that adds to the gain.
    largest: f64,
}

impl Gain {
    fn add(&mut self, weight: Exact, price: f64) {
        let term = weight * exact(price);
        if term > Exact::ZERO {
            self.largest = self.largest.max(price.abs());
        }
        self.total += term;
    }

    /// Adds each column's sum times its price, which is given for a sum that rises or falls. For
    /// a sum that has all but cancelled, the horizon takes the place of a worse price.
    fn check(
        mut self,
        matrix: CsMatView<'_, f64>,
        weights: &[f64],
        price: impl Fn(usize, bool) -> f64,
        place: impl Fn(usize) -> String,
    ) -> Result<(), Flaw> {
        let sums = products(matrix, weights);
        let mut errors = vec![0.0; sums.len()];
        let mut charged = Vec::new();
        for (column, (sum, terms)) in sums.iter().enumerate().filter(|entry| !entry.1.0.is_zero()) {
            let rises = *sum > Exact::ZERO;
            let price = price(column, rises);
            let loss = if rises { -price } else { price };
            if loss > 0.0 && size(sum) <= exact(CANCELLED) * terms {
                errors[column] = rounded(sum);
                charged.push((column, loss));
            } else if price.is_finite() {
                self.add(sum.clone(), price);
            } else {
                return Err(Flaw::RaySign { place: place(column), value: rounded(sum) });
            }
        }
        let leverages = leverages(matrix, weights, &errors);
        for (column, loss) in charged {
            let horizon = (HORIZON * self.largest * leverages[column]).min(f64::MAX);
            self.total -= size(&sums[column].0) * exact(loss.min(horizon));
        }
        if self.total > Exact::ZERO { Ok(()) } else { Err(Flaw::RayGain(rounded(&self.total))) }
    }
}
