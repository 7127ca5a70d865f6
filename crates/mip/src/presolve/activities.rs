//! What the least and the greatest activity of a row show: a conflict, a side that cannot be violated, or bounds.

use twofloat::TwoFloat;

use super::Rule;
use super::draft::{Activity, Column, Draft, Row, rounded_up};
use crate::domain::{Infeasible, Side};
use crate::tuning::{CONTINUOUS_SHARE, MAX_DERIVED_BOUND};

pub(super) struct Activities;

impl Rule for Activities {
    fn apply(&self, Draft { columns, rows, has_changed }: &mut Draft) -> Result<(), Infeasible> {
        for row in rows {
            for side in Side::BOTH {
                if row.sides[side as usize].is_finite() {
                    *has_changed |= tighten_bounds(row, side, columns)?;
                    *has_changed |= drop_if_redundant(row, side, columns);
                }
            }
        }
        Ok(())
    }
}

/// An equation stays whole, since it says more to the other rules and to the simplex method.
fn drop_if_redundant(row: &mut Row, side: Side, columns: &[Column]) -> bool {
    let is_redundant = |side: Side| {
        let (value, activity) =
            (row.sides[side as usize], Activity::of(&row.entries, columns, side).value());
        activity.is_some_and(|activity| {
            side.inward() * (value - activity).hi() <= 1e-13 * (1.0 + value.abs())
        })
    };
    let is_equation = row.sides[0] == row.sides[1];
    if !is_redundant(side) || (is_equation && !is_redundant(side.opposite())) {
        return false;
    }
    row.sides[side as usize] = -side.inward() * f64::INFINITY;
    true
}

/// With the side as Σ aⱼxⱼ ≤ b, a term is at most b less the least value of the others.
fn tighten_bounds(row: &Row, side: Side, columns: &mut [Column]) -> Result<bool, Infeasible> {
    let (value, sign) = (row.sides[side as usize], -side.inward());
    let activity = Activity::of(&row.entries, columns, side.opposite());
    let (slack, leniency) = (sign * (value - activity.finite), activity.leniency(value));
    if activity.unbounded_terms == 0 && slack.hi() < -leniency {
        return Err(Infeasible);
    }
    let mut has_changed = false;
    for &(column, a) in row.entries.iter().filter(|_| activity.unbounded_terms <= 1) {
        let (column, kept) =
            (&mut columns[column], if sign * a > 0.0 { Side::Lower } else { Side::Upper });
        let (base, range) = (column.bounds[kept as usize], column.bounds[1] - column.bounds[0]);
        let base = match activity.unbounded_terms {
            0 if a.abs() * range > slack.hi() => base,
            1 if base.is_infinite() => 0.0,
            _ => continue,
        };
        // The new bound is `limit` for an upper one, and its negative for a lower one.
        let most = slack + TwoFloat::new_mul(a.abs(), kept.inward() * base);
        let limit = match column.is_integer {
            true => quotient_up(most + leniency, a.abs()).floor(),
            false => quotient_up(most, a.abs()),
        };
        let [least, old] =
            [kept, kept.opposite()].map(|side| kept.inward() * column.bounds[side as usize]);
        let is_worthwhile = column.is_integer
            || row.entries.len() == 1
            || range.is_infinite() && (old.is_infinite() || old - limit > 1e-3 * (1.0 + old.abs()))
            || limit - least < CONTINUOUS_SHARE * range && range > 1e-6;
        if is_worthwhile && limit < old && limit.abs() <= MAX_DERIVED_BOUND {
            column.bounds[kept.opposite() as usize] = kept.inward() * limit.max(least) + 0.0;
            has_changed = true;
        }
    }
    Ok(has_changed)
}

/// An `f64` that is no less than the quotient, and equal to it if it can be.
fn quotient_up(dividend: TwoFloat, divisor: f64) -> f64 {
    let dividend = rounded_up(dividend);
    let quotient = dividend / divisor;
    if quotient.mul_add(divisor, -dividend) < 0.0 { quotient.next_up() } else { quotient }
}
