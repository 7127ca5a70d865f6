//! A column without entries is fixed at the bound that its cost prefers.
//!
//! Quadratic objectives: a column with only a square goes to its minimum, and a coupled one stays.

use lp_model::BasisStatus;

use crate::bounds::Side;
use crate::state::{Column, PresolveResult, PresolveStatus, State};

#[inline]
pub(crate) fn apply(state: &mut State<'_>, column: usize) -> PresolveResult<bool> {
    if state.matrix.columns.length(column) > 0 {
        return Ok(false);
    }
    let Column { bounds, cost, is_linear, .. } = state.columns[column];
    if !is_linear {
        let terms: Vec<_> = state.quadratic_terms(column).take(2).collect();
        let square = match terms[..] {
            [(other, square)] if other == column && square > 0.0 => square,
            _ => return Ok(false),
        };
        let least = (-cost / square).max(bounds[Side::Lower]).min(bounds[Side::Upper]);
        state.fix(column, (least, BasisStatus::Basic));
        return Ok(true);
    }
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
