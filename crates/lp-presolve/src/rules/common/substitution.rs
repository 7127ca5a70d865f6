//! Substitution: a row is solved for a free or implied free column, and removed.
//!
//! With p the pivot, the column's variable xⱼ is replaced by w = xⱼ + Σₖ(aₖ/p)xₖ. The row then
//! reads pw, so it is only a bound on w, and for an equation it fixes w.

use lp_model::BasisStatus;

use crate::bounds::{Side, difference};
use crate::postsolve::{PostsolveStack, SavedEntries, Step, Values};
use crate::state::{PresolveResult, State};
use crate::tuning::MAX_MULTIPLIER;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pivot {
    pub row: usize,
    pub column: usize,
    pub value: f64,
}

#[derive(Debug)]
struct Substitution {
    pivot: Pivot,
    entries: SavedEntries,
}

/// A new coefficient is aᵢⱼaₖ/p. It stays moderate if the pivot p is large in its row or column.
pub(crate) fn is_stable(state: &mut State<'_>, pivot: Pivot) -> PresolveResult<bool> {
    state.add_work(state.matrix.rows.length(pivot.row))?;
    let across = state.matrix.rows.max_norm(pivot.row) / pivot.value.abs();
    let down = state.matrix.columns.max_norm(pivot.column) / pivot.value.abs();
    // No entry of the row or the column may dwarf the pivot.
    Ok(across.min(down) <= MAX_MULTIPLIER && across.max(down) <= 1e6)
}

pub(crate) fn substitute(state: &mut State<'_>, pivot: Pivot) -> PresolveResult<()> {
    let Pivot { row, column, value } = pivot;
    state.add_work(state.matrix.rows.length(row) * state.matrix.columns.length(column))?;
    let entries = state.save_row(row);
    state.stack.push(Substitution { pivot, entries });
    state.remove_row(row);
    for place in 0..state.stack.terms(entries).len() {
        let (target, coefficient) = state.stack.terms(entries)[place];
        if target != column {
            subtract_column(state, target, coefficient / value, column);
        }
    }
    let inherited = state.rows[row].moved / value.abs();
    for entry in state.matrix.columns.get(column) {
        state.rows[entry.index()].moved += entry.value.abs() * inherited;
    }
    state.set_column_bounds(column, state.rows[row].bounds.over(value));
    if state.columns[column].bounds.is_point() {
        state.fix_at_bound(column, Side::Lower);
    }
    Ok(())
}

fn subtract_column(state: &mut State<'_>, target: usize, multiplier: f64, source: usize) {
    let cost = multiplier * state.columns[source].cost;
    state.columns[target].cost = difference(state.columns[target].cost, cost);
    for place in 0..state.matrix.columns.length(source) {
        let entry = state.matrix.columns.at(source, place);
        state.subtract_from_coefficient(entry.index(), target, multiplier * entry.value);
    }
}

impl Step for Substitution {
    /// The row takes over the reduced cost and the status of w. No other reduced cost changes.
    fn undo(&self, stack: &PostsolveStack, values: &mut Values) {
        let Pivot { row, column, value: pivot } = self.pivot;
        let others = stack.terms(self.entries).iter().filter(|term| term.0 != column);
        let terms = others.map(|&(other, value)| value / pivot * values.x[other]);
        values.x[column] = values.subtract_sum(0.0, terms.chain([-values.x[column]]));
        let side = values.column_side(column);
        values.rows[row] = side.map_or(BasisStatus::Basic, |side| side.times(pivot).status());
        values.y[row] = values.make_basic(column) / pivot;
    }

    fn redo(&self, stack: &PostsolveStack, x: &mut [f64]) {
        let activity: f64 = stack.terms(self.entries).iter().map(|&(j, value)| value * x[j]).sum();
        x[self.pivot.column] = activity / self.pivot.value;
    }
}
