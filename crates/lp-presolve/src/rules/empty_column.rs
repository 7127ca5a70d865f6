//! A column without entries is fixed at the bound that its cost prefers.

use crate::bounds::Side;
use crate::state::{Column, PresolveResult, PresolveStatus, State};

#[inline]
pub(crate) fn apply(state: &mut State<'_>, column: usize) -> PresolveResult<bool> {
    if state.matrix.columns.length(column) > 0 {
        return Ok(false);
    }
    let Column { bounds, cost, .. } = state.columns[column];
    let side = Side::of(cost);
    if cost == 0.0 {
        state.fix(column, bounds.nearest_zero());
    } else if bounds[side].is_finite() {
        state.fix_at_bound(column, side);
    } else {
        return Err(PresolveStatus::DualInfeasible(vec![(column, -side.sign())]));
    }
    Ok(true)
}
