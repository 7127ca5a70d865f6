//! A fixed column's terms move to the sides of its rows. Rows without an entry or without a side go.

use super::Rule;
use super::draft::{Activity, Draft};
use crate::domain::{Infeasible, Side};
use crate::numbers::rounding_error;

pub(super) struct FixedColumns;

impl Rule for FixedColumns {
    fn apply(&self, Draft { columns, rows, .. }: &mut Draft) -> Result<(), Infeasible> {
        for row in rows.iter_mut() {
            let fixed = row.entries.iter().filter(|entry| columns[entry.0].is_fixed());
            let activity = Activity::of(fixed, columns, Side::Lower);
            let allowed = row.sides.map(|side| activity.leniency(side));
            row.entries.retain(|entry| !columns[entry.0].is_fixed());
            for side in row.sides.iter_mut().filter(|side| side.is_finite()) {
                // What is left of 0.3 − 0.1 − 0.2 must not pass for a small number of the model's.
                let rest = (*side - activity.finite).hi();
                *side = if rest.abs() <= rounding_error(0, activity.size) && rest.fract() != 0.0 {
                    0.0
                } else {
                    rest
                };
            }
            if activity.unbounded_terms > 0 {
                // A term has overflowed, so the row is left to the check of each point.
                row.entries.clear();
            } else if row.entries.is_empty()
                && (row.sides[0] > allowed[0] || -row.sides[1] > allowed[1])
            {
                return Err(Infeasible);
            }
        }
        rows.retain(|row| !row.entries.is_empty() && row.sides.iter().any(|side| side.is_finite()));
        Ok(())
    }
}
