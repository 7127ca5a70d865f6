//! Coefficient tightening, which brings a big M down to what is needed.
//!
//! If the greatest activity passes a row's only side by e, then a step of an integer column whose coefficient is
//! larger than e makes the row redundant. So does a coefficient of e.

use twofloat::TwoFloat;

use super::exact_activity::{ExactActivity, rounded_up};
use crate::bounds::Side;
use crate::state::{PresolveResult, State};

/// A smaller excess would leave a coefficient that is mostly rounding error.
const MIN_EXCESS: f64 = 1e-6;
const NEGLIGIBLE_ERROR: f64 = 1e-11;

pub(crate) fn apply(state: &mut State<'_>, row: usize) -> PresolveResult<bool> {
    let mut bounds = state.rows[row].bounds;
    let side = match bounds.0.map(f64::is_finite) {
        [true, false] => Side::Lower,
        [false, true] => Side::Upper,
        _ => return Ok(false),
    };
    let outward = -side.sign();
    let too_large = |state: &State<'_>, excess: f64| -> Vec<_> {
        let terms = state.matrix.rows.terms(row);
        terms
            .filter(|&(j, a)| a.abs() > 1.000_001 * excess && state.columns[j].is_integer)
            .collect()
    };
    let rough = outward * (state.rows[row].activity.extreme(side) - bounds[side]);
    if rough.is_infinite() || too_large(state, rough).is_empty() {
        return Ok(false);
    }
    let exact = ExactActivity::of(state, state.matrix.rows.terms(row), side);
    let Some(activity) = exact.value() else { return Ok(false) };
    // Large numbers that are not whole have been rounded. The small row would take that error for data.
    let is_exact = too_large(state, rough)
        .iter()
        .map(|term| term.1)
        .chain([bounds[side]])
        .all(|it| it == it.round());
    let error = Some(exact.data_error(state, row, side))
        .filter(|&error| !is_exact && error > NEGLIGIBLE_ERROR);
    let mut value = TwoFloat::from(bounds[side]) + outward * error.unwrap_or(0.0);
    let excess = rounded_up(outward * (activity - value));
    let terms = too_large(state, excess);
    if excess <= MIN_EXCESS || terms.is_empty() {
        return Ok(false);
    }
    for (column, a) in terms {
        let (extreme, smaller) = (state.columns[column].bounds[side.times(a)], excess.copysign(a));
        value += TwoFloat::new_mul(smaller, extreme) - TwoFloat::new_mul(a, extreme);
        state.update_coefficient(row, column, |_| smaller);
    }
    bounds[side] = outward * rounded_up(outward * value);
    state.set_row_bounds(row, bounds);
    Ok(true)
}
