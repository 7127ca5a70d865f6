//! Dual fixing: a column with no locks in a direction that does not raise the objective is fixed at
//! its bound there. A *lock* is a row that a move in that direction may violate.
//!
//! If the bound is infinite and the cost is not zero, the problem is dual infeasible. With a zero
//! cost it is a *forcing column*: it can satisfy all its rows alone, so they are removed with it.
//!
//! Quadratic objectives: it holds for a linear column.

use lp_model::BasisStatus;

use crate::bounds::Side;
use crate::postsolve::{PostsolveStack, SavedEntries, Step, Values};
use crate::state::{Column, Entry, PresolveResult, PresolveStatus, State};

#[derive(Debug)]
struct ForcingColumn {
    column: usize,
    rows: Vec<RemovedRow>,
}

#[derive(Debug)]
struct RemovedRow {
    row: usize,
    coefficient: f64,
    side: Side,
    bound: f64,
    entries: SavedEntries,
}

#[inline]
pub(crate) fn apply(state: &mut State<'_>, column: usize) -> PresolveResult<bool> {
    let Column { bounds, cost, is_linear: true, .. } = state.columns[column] else {
        return Ok(false);
    };
    for side in Side::BOTH.into_iter().filter(|side| side.sign() * cost >= 0.0) {
        let locks =
            |entry: &Entry| state.rows[entry.index()].bounds[side.times(entry.value)].is_finite();
        if let Some(place) = state.matrix.columns.get(column).iter().position(locks) {
            state.add_work(place)?;
            continue;
        }
        match (bounds[side].is_finite(), cost == 0.0) {
            // A huge value would swamp the other terms of its rows.
            (true, true) if bounds[side].abs() > 1e9 => continue,
            (true, _) => state.fix_at_bound(column, side),
            (false, true) if state.columns[column].is_integer => continue,
            (false, true) => remove_with_rows(state, column, side),
            (false, false) => {
                return Err(PresolveStatus::DualInfeasible(vec![(column, -side.sign())]));
            }
        }
        return Ok(true);
    }
    Ok(false)
}

fn remove_with_rows(state: &mut State<'_>, column: usize, towards: Side) {
    let mut rows = Vec::new();
    while let Some(&entry) = state.matrix.columns.get(column).last() {
        let (row, side) = (entry.index(), towards.times(entry.value).opposite());
        let (bound, entries) = (state.rows[row].bounds[side], state.save_row(row));
        rows.push(RemovedRow { row, coefficient: entry.value, side, bound, entries });
        state.remove_row(row);
    }
    state.stack.push(ForcingColumn { column, rows });
    state.fix(column, state.columns[column].bounds.nearest_zero());
}

impl Step for ForcingColumn {
    /// Moves the column just far enough to satisfy all its rows.
    fn undo(&self, stack: &PostsolveStack, values: &mut Values) {
        let mut tightest = None;
        for row in self.rows.iter().filter(|row| row.bound.is_finite()) {
            let shortfall = values.residual(row.bound, stack.terms(row.entries));
            if row.side.sign() * shortfall > 0.0 {
                values.x[self.column] += shortfall / row.coefficient;
                tightest = Some(row);
            }
        }
        if let Some(row) = tightest {
            values.columns[self.column] = BasisStatus::Basic;
            values.rows[row.row] = row.side.status();
        }
    }
}
