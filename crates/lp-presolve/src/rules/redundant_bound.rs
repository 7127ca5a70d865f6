//! A column's cost keeps it from moving further than its rows require. If they never require it to
//! pass its bound, that bound is redundant and is dropped, like x ≤ 1 in a covering problem.
//!
//! Quadratic objectives: it holds for a linear column.

use crate::bounds::{Bounds, Side};
use crate::postsolve::{PostsolveStack, Step, Values};
use crate::state::{Column, PresolveResult, State};

#[derive(Debug)]
struct RedundantBound {
    column: usize,
    side: Side,
    bound: f64,
}

pub(crate) fn apply(state: &mut State<'_>) -> PresolveResult<()> {
    (0..state.columns.len()).try_for_each(|column| apply_to(state, column))
}

fn apply_to(state: &mut State<'_>, column: usize) -> PresolveResult<()> {
    let Column { mut bounds, cost, alive, is_linear, .. } = state.columns[column];
    if !alive || !is_linear || bounds.0.iter().any(|bound| bound.is_infinite()) || cost == 0.0 {
        return Ok(());
    }
    let side = Side::of(-cost);
    for place in 0..state.matrix.columns.length(column) {
        state.add_work(0)?;
        let entry = state.matrix.columns.at(column, place);
        let (row, row_side) = (&state.rows[entry.index()], side.opposite().times(entry.value));
        let activity =
            row.residual_activity(entry.value, bounds, side) + entry.value * bounds[side];
        if row_side.sign() * activity < row_side.sign() * row.bounds[row_side] {
            return Ok(());
        }
    }
    state.stack.push(RedundantBound { column, side, bound: bounds[side] });
    bounds[side] = Bounds::FREE[side];
    state.set_column_bounds(column, bounds);
    Ok(())
}

impl Step for RedundantBound {
    /// No optimum lies beyond the bound, but a nearby point or a ray may.
    fn undo(&self, _: &PostsolveStack, values: &mut Values) {
        let bound = values.bound(self.bound);
        if self.side.sign() * (bound - values.x[self.column]) > 0.0 {
            values.x[self.column] = bound;
        }
    }
}
