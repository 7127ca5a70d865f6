//! An empty or free row is removed. An empty row whose bounds exclude zero proves infeasibility.
//!
//! Quadratic objectives: it holds, since it argues from the constraints alone.

use crate::bounds::{Side, is_clear_violation};
use crate::state::{PresolveResult, PresolveStatus, Row, State};

#[inline]
pub(crate) fn apply(state: &mut State<'_>, row: usize) -> PresolveResult<bool> {
    let Row { bounds, moved, .. } = state.rows[row];
    if state.matrix.rows.length(row) > 0 && !bounds.is_free() {
        return Ok(false);
    }
    for side in Side::BOTH {
        if is_clear_violation(side.sign() * bounds[side], moved) {
            return Err(PresolveStatus::Infeasible(vec![(row, side.sign())]));
        }
    }
    state.remove_row(row);
    Ok(true)
}
