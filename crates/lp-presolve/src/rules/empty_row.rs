//! A row without entries or without bounds says nothing, unless its bounds exclude zero.

use crate::bounds::{Side, is_clear_violation};
use crate::work::{Halt, Row, Work};

#[inline]
pub(crate) fn apply(work: &mut Work<'_>, row: usize) -> Result<bool, Halt> {
    let Row { bounds, moved, .. } = work.rows[row];
    if work.matrix.rows.length(row) > 0 && !bounds.is_free() {
        return Ok(false);
    }
    for side in Side::BOTH {
        if is_clear_violation(side.sign() * bounds[side], moved) {
            return Err(Halt::DualRay(vec![(row, side.sign())]));
        }
    }
    work.remove_row(row);
    Ok(true)
}
