//! The integer terms of a row add up to a multiple of their common divisor. If no multiple fits between the sides,
//! the problem is infeasible. If the row has no other terms, its sides move to the multiples that fit.

use super::Rule;
use super::draft::{Activity, Draft};
use crate::domain::{Infeasible, Side};
use crate::numbers::common_step;

pub(super) struct Divisibility;

impl Rule for Divisibility {
    fn apply(&self, Draft { columns, rows, has_changed }: &mut Draft) -> Result<(), Infeasible> {
        for row in rows {
            let whole = row.entries.iter().filter(|entry| columns[entry.0].is_integer);
            let Some(step) = common_step(whole.map(|entry| entry.1)) else { continue };
            let others = || row.entries.iter().filter(|entry| !columns[entry.0].is_integer);
            let multiples = Side::BOTH.map(|side| {
                let (value, activity) =
                    (row.sides[side as usize], Activity::of(others(), columns, side.opposite()));
                match activity.value().filter(|_| value.is_finite()) {
                    Some(rest) => {
                        let outer = side.inward() * (value - rest).hi() - activity.leniency(value);
                        side.inward() * (outer / step).ceil()
                    }
                    None => -side.inward() * f64::INFINITY,
                }
            });
            if multiples[0] > multiples[1] {
                return Err(Infeasible);
            }
            let sides = multiples.map(|multiple| multiple * step + 0.0);
            let gains = |side: Side| {
                side.inward() * (sides[side as usize] - row.sides[side as usize]) > 1e-6 * step
            };
            if others().next().is_none() && Side::BOTH.into_iter().any(gains) {
                (row.sides, *has_changed) = (sides, true);
            }
        }
        Ok(())
    }
}
