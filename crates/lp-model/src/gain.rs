//! The fast measure of what a ray proves. `verify` is its exact twin.

use sprs::CsMatView;
use twofloat::TwoFloat;

use crate::Flaw;
use crate::horizon::Demands;
use crate::promise::CANCELLED;
use crate::sums::column_sums;

/// What double-double arithmetic may lose of a long sum.
const ROUNDING: f64 = 1e-26;
/// A ray that needs a sum to be zero, and misses by more than this share of its terms, has no margin.
const CLEAN: f64 = 1e-12;
/// Every bound or cost is taken to be uncertain in proportion to this many units.
const MIN_UNITS: f64 = 1e-5;

/// Σ weight·price, where the prices are bounds for a dual ray and costs for a primal one.
#[derive(Default)]
pub struct Gain {
    total: TwoFloat,
    /// The size of all terms, and of those with a number that is not whole.
    size: f64,
    fractional: f64,
    /// The largest share of its terms by which a sum missed zero.
    forgiven: f64,
    /// The columns whose sums did not cancel, with those sums.
    pub uncancelled: Vec<(usize, f64)>,
}

impl Gain {
    /// Adds each row's weight times its price, and each column's weighted sum times the price for
    /// that sum. Where a sum has all but cancelled, no price is worse than the horizon.
    ///
    /// # Errors
    /// If the total is not above zero.
    pub fn new(
        matrix: CsMatView<'_, f64>,
        (weights, row_prices): (&[f64], &[f64]),
        price: impl Fn(usize, f64) -> f64,
        place: impl Fn(usize) -> String,
    ) -> Result<Self, Flaw> {
        let (mut gain, mut demands) = (Self::default(), Demands::none(matrix.shape()));
        for (row, &weight) in weights.iter().enumerate().filter(|(_, weight)| **weight != 0.0) {
            demands.rows[row] = gain.add(weight.into(), row_prices[row]);
        }
        let sums = column_sums(matrix, weights);
        let (mut errors, mut prices) = (vec![0.0; sums.len()], vec![0.0; sums.len()]);
        for (column, sum) in sums.iter().enumerate().filter(|(_, sum)| sum.value() != 0.0) {
            let value = sum.value().hi();
            let (price, cancelled) = (price(column, value), value.abs() <= CANCELLED * sum.size);
            if cancelled && price * value.signum() < 0.0 {
                errors[column] = value;
            } else if price.is_finite() && sum.size.is_finite() {
                (demands.columns[column], prices[column]) = (gain.add(sum.value(), price), price);
            } else {
                return Err(Flaw::RaySign { place: place(column), value });
            }
            gain.uncancelled.extend((!cancelled).then_some((column, value)));
        }
        let horizons = demands.horizons(matrix, weights, &errors);
        for (column, &error) in errors.iter().enumerate().filter(|(_, error)| **error != 0.0) {
            let price = price(column, error).abs();
            gain.total -= TwoFloat::new_mul(error.abs(), price.min(horizons[column]));
            if price > horizons[column] {
                gain.forgiven = gain.forgiven.max(error.abs() / sums[column].size);
            }
        }
        for (value, (row, column)) in matrix.iter().filter(|entry| prices[entry.1.1] != 0.0) {
            if value.fract() != 0.0 {
                gain.fractional += (value * weights[row] * prices[column]).abs();
            }
        }
        let terms = sums.iter().zip(&prices).map(|(sum, price)| sum.size * price.abs());
        let rounding = ROUNDING * (gain.size + terms.sum::<f64>());
        if gain.total.hi() > rounding { Ok(gain) } else { Err(Flaw::RayGain(gain.total.hi())) }
    }

    /// Gives the size of the price if the term adds to the total, and else 0.
    fn add(&mut self, weight: TwoFloat, price: f64) -> f64 {
        let term = weight * price;
        self.total += term;
        self.size += term.hi().abs();
        if price.fract() != 0.0 {
            self.fractional += term.hi().abs();
        }
        if term.hi() > 0.0 { price.abs() } else { 0.0 }
    }

    /// The total over the size of what is uncertain in it.
    pub fn margin(&self, unit: f64, weights: &[f64]) -> f64 {
        let least = MIN_UNITS * unit * weights.iter().map(|weight| weight.abs()).sum::<f64>();
        if self.forgiven <= CLEAN { self.total.hi() / (self.fractional + least) } else { 0.0 }
    }
}
