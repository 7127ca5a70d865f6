//! A row bound that the column bounds already enforce is dropped, and the row goes with its last.

use crate::bounds::{Bounds, ROUNDING, Side};
use crate::work::Work;

#[inline]
pub(crate) fn apply(work: &mut Work<'_>, row: usize) -> bool {
    let data = &work.rows[row];
    let mut bounds = data.bounds;
    for side in Side::BOTH {
        let margin = side.sign() * (data.activity.extreme(side) - bounds[side]);
        if margin >= -ROUNDING * (bounds[side].abs() + data.moved) {
            bounds[side] = Bounds::FREE[side];
        }
    }
    if bounds.is_free() {
        work.remove_row(row);
    } else if bounds != data.bounds {
        work.set_row_bounds(row, bounds);
    } else {
        return false;
    }
    true
}
