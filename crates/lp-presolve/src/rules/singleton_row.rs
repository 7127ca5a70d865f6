//! A row with one entry is a bound on its column.

use super::Step;
use crate::bounds::Pair;
use crate::values::Values;
use crate::work::Work;

#[derive(Clone, Debug)]
pub(crate) struct SingletonRow {
    row: usize,
    column: usize,
    coefficient: f64,
    /// Which of the column's bounds came from the row.
    narrowed: Pair<bool>,
}

/// The row must be known to be feasible.
#[inline]
pub(crate) fn apply(work: &mut Work<'_>, row: usize) -> bool {
    let &[entry] = work.matrix.rows.get(row) else { return false };
    let (column, coefficient) = (entry.index(), entry.value);
    let mut bounds = work.columns[column].bounds;
    let narrowed = bounds.narrow(work.rows[row].bounds.over(coefficient));
    work.history.push(Step::SingletonRow(SingletonRow { row, column, coefficient, narrowed }));
    work.remove_row(row);
    work.set_column_bounds(column, bounds);
    true
}

impl SingletonRow {
    pub fn undo(&self, values: &mut Values) {
        if let Some(side) = values.column_side(self.column).filter(|&side| self.narrowed[side]) {
            values.y[self.row] = values.make_basic(self.column) / self.coefficient;
            values.rows[self.row] = side.times(self.coefficient).status();
        }
    }
}
