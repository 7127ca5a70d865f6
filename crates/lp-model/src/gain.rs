//! The fast measure of what a ray proves. `verify` is its exact twin.

use sprs::CsMatView;
use twofloat::TwoFloat;

use crate::Flaw;
use crate::promise::{CANCELLED, HORIZON, leverages};
use crate::sums::column_sums;

/// What double-double arithmetic may lose of a long sum.
const ROUNDING: f64 = 1e-28;
/// A ray that needs a sum to be zero, and misses by more than this share of its terms, has no margin.
const CLEAN: f64 = 1e-12;
/// Every bound or cost is taken to be uncertain in proportion to this many units.
const LEAST_UNITS: f64 = 1e-5;

/// Σ weight·price, where the prices are bounds for a dual ray and costs for a primal one.
#[derive(Default)]
pub struct Gain {
    total: TwoFloat,
    /// The largest price that adds to the total.
    largest: f64,
    /// The size of all terms, and of those with a number that is not whole.
    size: f64,
    fractional: f64,
    /// The largest share of its terms by which a sum missed zero.
    forgiven: f64,
    /// The columns whose sums did not cancel, with those sums.
    pub uncancelled: Vec<(usize, f64)>,
}

impl Gain {
    pub fn add(&mut self, weight: TwoFloat, price: f64) {
        let term = weight * price;
        self.total += term;
        self.size += term.hi().abs();
        if term.hi() > 0.0 {
            self.largest = self.largest.max(price.abs());
        }
        if price.fract() != 0.0 {
            self.fractional += term.hi().abs();
        }
    }

    /// Adds each column's weighted sum times its price, and checks that the total is above zero.
    /// For a sum that has all but cancelled, the horizon takes the place of a worse price.
    pub fn with_sums(
        mut self,
        matrix: CsMatView<'_, f64>,
        weights: &[f64],
        price: impl Fn(usize, f64) -> f64,
        place: impl Fn(usize) -> String,
    ) -> Result<Self, Flaw> {
        let sums = column_sums(matrix, weights);
        let (mut errors, mut prices) = (vec![0.0; sums.len()], vec![0.0; sums.len()]);
        for (column, sum) in sums.iter().enumerate().filter(|(_, sum)| sum.value != 0.0) {
            let value = sum.value.hi();
            let (price, cancelled) = (price(column, value), value.abs() <= CANCELLED * sum.size);
            if cancelled && price * value.signum() < 0.0 {
                errors[column] = value;
            } else if price.is_finite() && sum.size.is_finite() {
                self.add(sum.value, price);
                prices[column] = price;
            } else {
                return Err(Flaw::RaySign { place: place(column), value });
            }
            self.uncancelled.extend((!cancelled).then_some((column, value)));
        }
        let leverages = leverages(matrix, weights, &errors);
        for (column, &error) in errors.iter().enumerate().filter(|(_, error)| **error != 0.0) {
            let horizon = HORIZON * self.largest * leverages[column];
            let price = price(column, error).abs();
            self.total -= TwoFloat::new_mul(error.abs(), price.min(horizon));
            if price > horizon {
                self.forgiven = self.forgiven.max(error.abs() / sums[column].size);
            }
        }
        for (value, (row, column)) in matrix.iter().filter(|entry| entry.0.fract() != 0.0) {
            self.fractional += (value * weights[row] * prices[column]).abs();
        }
        let terms = sums.iter().zip(&prices).map(|(sum, p)| sum.size * p.abs().max(self.largest));
        let rounding = ROUNDING * (self.size + terms.sum::<f64>());
        if self.total.hi() > rounding { Ok(self) } else { Err(Flaw::RayGain(self.total.hi())) }
    }

    /// The total over the size of what is uncertain in it.
    pub fn margin(&self, unit: f64, weights: &[f64]) -> f64 {
        let least = LEAST_UNITS * unit * weights.iter().map(|weight| weight.abs()).sum::<f64>();
        if self.forgiven <= CLEAN { self.total.hi() / (self.fractional + least) } else { 0.0 }
    }
}
