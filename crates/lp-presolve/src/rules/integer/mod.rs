//! The rules that hold only because columns are integer. They keep an optimal point, but no dual.

pub(crate) mod coefficients;
pub(crate) mod divisibility;
mod exact_activity;
pub(crate) mod implied_integers;
pub(crate) mod negligible_terms;
pub(crate) mod tighten_bounds;

use crate::rules::common::substitution::Pivot;
use crate::state::State;

/// Whether a quotient of the data is whole, up to its rounding.
pub(crate) fn is_whole(value: f64) -> bool {
    value.abs() < 1e12 && (value - value.round()).abs() <= 4.0 * f64::EPSILON * value.abs()
}

/// Whether the pivot's column is whole wherever its row is at a side and the row's other integer columns are whole.
pub(crate) fn is_whole_at_sides(state: &State<'_>, Pivot { row, column, value }: Pivot) -> bool {
    let mut others = state.matrix.rows.terms(row).filter(|term| term.0 != column);
    state.rows[row].bounds.0.iter().all(|side| side.is_infinite() || is_whole(side / value))
        && others.all(|(other, a)| state.columns[other].is_integer && is_whole(a / value))
}

/// Whether substitution loses no requirement that a column be whole.
pub(crate) fn allows_substitution(state: &State<'_>, pivot: Pivot) -> bool {
    !state.columns[pivot.column].is_integer
        || state.rows[pivot.row].bounds.is_point() && is_whole_at_sides(state, pivot)
}
