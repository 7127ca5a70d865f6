//! A row bound that the column bounds imply is dropped. A row left without bounds is removed.
//!
//! Quadratic objectives: it holds, since it argues from the constraints alone.

use crate::bounds::{Bounds, Side};
use crate::state::{PresolveResult, State};
use crate::tuning::ROUNDING;

#[inline]
pub(crate) fn apply(state: &mut State<'_>, row: usize) -> PresolveResult<bool> {
    let data = &state.rows[row];
    let mut bounds = data.bounds;
    for side in Side::BOTH {
        let margin = side.sign() * (data.activity.extreme(side) - bounds[side]);
        if margin >= -ROUNDING * (bounds[side].abs() + data.moved) {
            bounds[side] = Bounds::FREE[side];
        }
    }
    if bounds.is_free() {
        state.remove_row(row);
    } else if bounds != data.bounds {
        state.set_row_bounds(row, bounds);
    } else {
        return Ok(false);
    }
    Ok(true)
}
