//! A row that meets a bound only at its extreme activity fixes all its columns. If even that
//! activity violates the bound, the problem is infeasible.
//!
//! Quadratic objectives: it holds, since it argues from the constraints alone.

use crate::bounds::{Side, is_clear_violation};
use crate::postsolve::{Kind, PostsolveStack, SavedEntries, Step, Values};
use crate::state::{PresolveResult, PresolveStatus, State};
use crate::tuning::{HUGE_DUAL, HUGE_DUAL_MARGIN, ROUNDING};

#[derive(Debug)]
struct ForcingRow {
    row: usize,
    /// The bound that the extreme activity meets.
    side: Side,
    entries: SavedEntries,
}

#[inline]
pub(crate) fn apply(state: &mut State<'_>, row: usize) -> PresolveResult<bool> {
    let data = &state.rows[row];
    for side in Side::BOTH {
        let (bound, activity) = (data.bounds[side], data.activity.extreme(side.opposite()));
        let (shortfall, size) = (side.sign() * (bound - activity), bound.abs() + data.moved);
        if bound.is_infinite() || shortfall < -ROUNDING * size {
            continue;
        }
        if is_clear_violation(shortfall, size) {
            return Err(PresolveStatus::Infeasible(vec![(row, side.sign())]));
        }
        force(state, row, side);
        return Ok(true);
    }
    Ok(false)
}

fn force(state: &mut State<'_>, row: usize, side: Side) {
    let entries = state.save_row(row);
    state.stack.push(ForcingRow { row, side, entries });
    state.remove_row(row);
    for place in 0..state.stack.terms(entries).len() {
        let (column, coefficient) = state.stack.terms(entries)[place];
        state.fix_at_bound(column, side.opposite().times(coefficient));
    }
}

impl Step for ForcingRow {
    /// Gives the row the smallest dual for which every reduced cost has the right sign.
    fn undo(&self, stack: &PostsolveStack, values: &mut Values) {
        let entries = stack.terms(self.entries);
        let (mut y, mut tightest) = (0.0, None);
        for &(column, coefficient) in entries {
            let needed = values.z[column] / coefficient;
            if self.side.sign() * (needed - y) > 0.0 {
                (y, tightest) = (needed, Some(column));
            }
        }
        let Some(tightest) = tightest else { return };
        // A chain of such rows can multiply duals without end. The rounding error of a huge one could
        // give a reduced cost the wrong sign, so it gets a margin.
        let has_margin = values.kind == Kind::Point && y.abs() >= HUGE_DUAL;
        y *= if has_margin { 1.0 + HUGE_DUAL_MARGIN } else { 1.0 };
        for &(column, coefficient) in entries {
            values.z[column] = values.subtract(values.z[column], coefficient * y);
            values.columns[column] = self.side.opposite().times(coefficient).status();
        }
        if !has_margin {
            values.make_basic(tightest);
        }
        values.y[self.row] = y;
        values.rows[self.row] = self.side.status();
    }
}
