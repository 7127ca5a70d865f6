//! Activities in twice the precision. Rounding a bound magnifies any error, and a big M cancels many digits.

use twofloat::TwoFloat;

use crate::bounds::Side;
use crate::state::State;

/// The least or the greatest value of a sum of terms, without those that have no bound.
#[derive(Clone, Copy, Default)]
pub(super) struct ExactActivity {
    pub finite: TwoFloat,
    pub infinite_terms: usize,
    /// The sum of the terms' sizes.
    size: f64,
}

impl ExactActivity {
    /// `side` is `Lower` for the least value.
    pub fn of(state: &State<'_>, terms: impl Iterator<Item = (usize, f64)>, side: Side) -> Self {
        let mut activity = Self::default();
        for (column, a) in terms {
            match state.columns[column].bounds[side.times(a)] {
                0.0 => {}
                bound if (a * bound).abs() < 1e100 => {
                    activity.finite += TwoFloat::new_mul(a, bound);
                    activity.size += (a * bound).abs();
                }
                _ => activity.infinite_terms += 1,
            }
        }
        activity
    }

    pub fn value(self) -> Option<TwoFloat> {
        (self.infinite_terms == 0).then_some(self.finite)
    }

    /// The violation of a row's side that rounded data explains, as in 0.1 + 0.2 ≤ 0.3.
    pub fn leniency(self, state: &State<'_>, row: usize, side: Side) -> f64 {
        1e-9 * (1.0 + state.rows[row].bounds[side].abs().min(100.0))
            + self.data_error(state, row, side)
    }

    /// The part of that which grows with the row's numbers.
    pub fn data_error(self, state: &State<'_>, row: usize, side: Side) -> f64 {
        4.0 * f64::EPSILON
            * (state.rows[row].bounds[side].abs() + state.rows[row].moved + self.size)
    }
}

/// The nearest `f64` that is no less.
pub(super) fn rounded_up(value: TwoFloat) -> f64 {
    if value.lo() > 0.0 { value.hi().next_up() } else { value.hi() }
}
