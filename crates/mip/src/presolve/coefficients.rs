//! Coefficient tightening, which brings a big M down to what is needed.
//!
//! If the greatest activity passes a row's only side by e, then a step of an integer column whose coefficient is
//! larger than e makes the row redundant. So does a coefficient of e.

use twofloat::TwoFloat;

use super::Rule;
use super::draft::{Activity, Draft, rounded_up};
use crate::domain::{Infeasible, Side};

/// A smaller excess would leave a coefficient that is mostly rounding error.
const MIN_EXCESS: f64 = 1e-6;

pub(super) struct Coefficients;

impl Rule for Coefficients {
    fn apply(&self, Draft { columns, rows, has_changed }: &mut Draft) -> Result<(), Infeasible> {
        for row in rows {
            let side = match row.sides.map(f64::is_finite) {
                [true, false] => Side::Lower,
                [false, true] => Side::Upper,
                _ => continue,
            };
            let Some(activity) = Activity::of(&row.entries, columns, side).value() else {
                continue;
            };
            let (mut value, sign) = (TwoFloat::from(row.sides[side as usize]), -side.inward());
            let excess = rounded_up(sign * (activity - value));
            for (column, a) in row.entries.iter_mut().filter(|_| excess > MIN_EXCESS) {
                if columns[*column].is_integer && a.abs() > 1.000_001 * excess {
                    let (extreme, smaller) =
                        (columns[*column].extreme(*a, side), excess.copysign(*a));
                    value += TwoFloat::new_mul(smaller, extreme) - TwoFloat::new_mul(*a, extreme);
                    (*a, *has_changed) = (smaller, true);
                }
            }
            row.sides[side as usize] = sign * rounded_up(sign * value);
        }
        Ok(())
    }
}
