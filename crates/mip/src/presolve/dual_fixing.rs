//! A column goes to a bound if moving it that way costs nothing and violates no row.

use super::Rule;
use super::draft::Draft;
use crate::domain::{Infeasible, Side};

pub(super) struct DualFixing;

impl Rule for DualFixing {
    fn apply(&self, Draft { columns, rows, has_changed }: &mut Draft) -> Result<(), Infeasible> {
        // Whether a row stands in the way to each bound.
        let mut is_locked = vec![[false; 2]; columns.len()];
        for row in rows.iter() {
            for &(column, a) in &row.entries {
                is_locked[column][usize::from(a < 0.0)] |= row.sides[0].is_finite();
                is_locked[column][usize::from(a > 0.0)] |= row.sides[1].is_finite();
            }
        }
        for (column, is_locked) in columns.iter_mut().zip(is_locked).filter(|it| !it.0.is_fixed()) {
            let is_free_to_reach = |&side: &Side| {
                let bound = column.bounds[side as usize];
                !is_locked[side as usize] && side.inward() * column.cost >= 0.0 && bound.abs() < 1e9
            };
            if let Some(side) = Side::BOTH.into_iter().find(is_free_to_reach) {
                (column.bounds, *has_changed) = ([column.bounds[side as usize]; 2], true);
            }
        }
        Ok(())
    }
}
