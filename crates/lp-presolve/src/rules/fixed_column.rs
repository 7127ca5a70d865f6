//! A column whose bounds are equal is removed.
//!
//! Quadratic objectives: it holds, and the column's terms of Q become costs and a constant.

use crate::bounds::Side;
use crate::state::{PresolveResult, State};

#[inline]
pub(crate) fn apply(state: &mut State<'_>, column: usize) -> PresolveResult<bool> {
    let is_fixed = state.columns[column].bounds.is_point();
    if is_fixed {
        state.fix_at_bound(column, Side::Lower);
    }
    Ok(is_fixed)
}
