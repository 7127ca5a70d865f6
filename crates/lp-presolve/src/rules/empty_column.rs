//! A column in no row goes where its cost sends it.

use super::fixed_column;
use crate::bounds::Side;
use crate::work::{Column, Halt, Work};

#[inline]
pub(crate) fn apply(work: &mut Work<'_>, column: usize) -> Result<bool, Halt> {
    if work.matrix.columns.length(column) > 0 {
        return Ok(false);
    }
    let Column { bounds, cost, .. } = work.columns[column];
    let side = Side::of(cost);
    if cost == 0.0 {
        fixed_column::fix(work, column, bounds.rest());
    } else if bounds[side].is_finite() {
        fixed_column::fix_at(work, column, side);
    } else {
        return Err(Halt::PrimalRay(vec![(column, -side.sign())]));
    }
    Ok(true)
}
