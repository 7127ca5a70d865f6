//! A row with one entry is a bound on its column.
//!
//! Quadratic objectives: it holds, since it argues from the constraints alone.

use crate::bounds::Pair;
use crate::postsolve::{PostsolveStack, Step, Values};
use crate::state::{PresolveResult, State};

#[derive(Debug)]
struct SingletonRow {
    row: usize,
    column: usize,
    coefficient: f64,
    /// Which of the column's bounds came from the row.
    tightened: Pair<bool>,
}

/// The row must be known to be feasible.
#[inline]
pub(crate) fn apply(state: &mut State<'_>, row: usize) -> PresolveResult<bool> {
    let &[entry] = state.matrix.rows.get(row) else { return Ok(false) };
    let (column, coefficient) = (entry.index(), entry.value);
    let mut bounds = state.columns[column].bounds;
    let tightened = match state.columns[column].is_integer {
        // It has its rounded bounds already.
        true => Pair([false; 2]),
        false => bounds.tighten(state.rows[row].bounds.over(coefficient)),
    };
    state.stack.push(SingletonRow { row, column, coefficient, tightened });
    state.remove_row(row);
    state.set_column_bounds(column, bounds);
    Ok(true)
}

impl Step for SingletonRow {
    fn undo(&self, _: &PostsolveStack, values: &mut Values) {
        if let Some(side) = values.column_side(self.column).filter(|&side| self.tightened[side]) {
            values.y[self.row] = values.make_basic(self.column) / self.coefficient;
            values.rows[self.row] = side.times(self.coefficient).status();
        }
    }
}
