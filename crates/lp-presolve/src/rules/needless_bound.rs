//! A column's cost keeps it from going further than its rows need. If they can never need more
//! than its bound, the bound goes, as x ≤ 1 does in a covering problem.

use super::Step;
use crate::bounds::{Bounds, Side};
use crate::values::Values;
use crate::work::{Column, Halt, Work};

#[derive(Clone, Debug)]
pub(crate) struct NeedlessBound {
    column: usize,
    side: Side,
    bound: f64,
}

#[inline]
pub(crate) fn apply(work: &mut Work<'_>, column: usize) -> Result<bool, Halt> {
    let Column { mut bounds, cost, .. } = work.columns[column];
    if bounds.0.iter().any(|bound| bound.is_infinite()) || cost == 0.0 {
        return Ok(false);
    }
    let side = Side::of(-cost);
    for place in 0..work.matrix.columns.length(column) {
        work.spend(0)?;
        let entry = work.matrix.columns.at(column, place);
        let (row, needy) = (&work.rows[entry.index()], side.opposite().times(entry.value));
        let supplied = row.others(entry.value, bounds, side) + entry.value * bounds[side];
        if needy.sign() * supplied < needy.sign() * row.bounds[needy] {
            return Ok(false);
        }
    }
    work.history.push(Step::NeedlessBound(NeedlessBound { column, side, bound: bounds[side] }));
    bounds[side] = Bounds::FREE[side];
    work.set_column_bounds(column, bounds);
    Ok(true)
}

impl NeedlessBound {
    /// No optimum lies beyond the bound, but a nearby point or a ray may.
    pub fn undo(&self, values: &mut Values) {
        let bound = values.datum(self.bound);
        if self.side.sign() * (bound - values.x[self.column]) > 0.0 {
            values.x[self.column] = bound;
        }
    }
}
