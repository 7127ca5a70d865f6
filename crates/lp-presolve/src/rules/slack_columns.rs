//! A column with one entry and no cost is its row's slack: it only widens the row's bounds.
//!
//! Quadratic objectives: it holds for a linear column.

use crate::postsolve::{MergedVariable, PostsolveStack, SavedEntries, Step, Values};
use crate::state::{Column, PresolveResult, State};

/// All the slacks of one row.
#[derive(Debug)]
struct SlackColumns {
    row: usize,
    /// Each column, and how it was merged with the row's activity.
    slacks: Vec<(usize, MergedVariable)>,
    others: SavedEntries,
}

#[inline]
pub(crate) fn apply(state: &mut State<'_>, column: usize) -> PresolveResult<bool> {
    let is_slack = |column: usize| {
        let Column { cost, is_linear, is_integer, .. } = state.columns[column];
        cost == 0.0 && is_linear && !is_integer && state.matrix.columns.length(column) == 1
    };
    if !is_slack(column) {
        return Ok(false);
    }
    let row = state.matrix.columns.at(column, 0).index();
    let mut bounds = state.rows[row].bounds;
    let mut slacks = Vec::new();
    for entry in state.matrix.rows.get(row).iter().filter(|entry| is_slack(entry.index())) {
        let second = state.columns[entry.index()].bounds;
        let merged = MergedVariable { first: bounds, factor: -entry.value, second };
        bounds = merged.bounds();
        slacks.push((entry.index(), merged));
    }
    state.add_work(state.matrix.rows.length(row))?;
    slacks.iter().for_each(|&(column, _)| state.remove_column(column));
    let others = state.save_row(row);
    state.stack.push(SlackColumns { row, slacks, others });
    state.set_row_bounds(row, bounds);
    if bounds.is_free() {
        state.remove_row(row);
    }
    Ok(true)
}

impl Step for SlackColumns {
    fn undo(&self, stack: &PostsolveStack, values: &mut Values) {
        let y = values.y[self.row];
        let mut row = (-values.residual(0.0, stack.terms(self.others)), values.rows[self.row]);
        for &(column, merged) in self.slacks.iter().rev() {
            [row, (values.x[column], values.columns[column])] = merged.split(values, row, y);
            values.z[column] = merged.factor * y;
        }
        values.rows[self.row] = row.1;
    }
}
