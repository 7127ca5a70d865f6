//! A free or implied free column, whose bounds are infinite or implied by its rows, is basic in
//! some optimum. It is substituted out, with one of its rows.
//!
//! Quadratic objectives: it holds for a linear column.

use super::common::fill::has_low_fill;
use super::common::substitution::{Pivot, is_stable, substitute};
use super::integer::allows_substitution;
use crate::bounds::{Bounds, Side};
use crate::state::{Entry, PresolveResult, Row, State, Sweep};
use crate::tuning::{MAX_FREE_COLUMN, MAX_MULTIPLIER, MAX_PIVOT_CANDIDATES, ROUNDING};

/// The columns that may have become free, the shortest first since they add the fewest entries.
pub(crate) fn candidates(state: &mut State<'_>) -> PresolveResult<Vec<usize>> {
    for row in state.changed_rows.take(Sweep::Free) {
        for side in Side::BOTH {
            // With two infinite terms in its activity, a row implies no finite bound.
            let Row { alive, bounds, activity, .. } = &state.rows[row];
            if *alive && bounds[side].is_finite() && activity.infinite_terms[side.opposite()] <= 1 {
                state.add_work(state.matrix.rows.length(row))?;
                mark_implied_bounds(state, row, side);
            }
        }
    }
    let may_be_free = |&column: &usize| {
        let data = &state.columns[column];
        let is_open = |side| data.was_implied[side] | data.bounds[side].is_infinite();
        is_open(Side::Lower) & is_open(Side::Upper) & data.is_linear
            && (1..=MAX_FREE_COLUMN).contains(&state.matrix.columns.length(column))
    };
    let mut columns: Vec<_> = state.changed_columns.take(Sweep::Free).filter(may_be_free).collect();
    columns.sort_by_key(|&column| state.matrix.columns.length(column));
    Ok(columns)
}

fn mark_implied_bounds(state: &mut State<'_>, row: usize, row_side: Side) {
    for entry in state.matrix.rows.get(row) {
        let (column, side) = (&mut state.columns[entry.index()], row_side.times(entry.value));
        if implies(&state.rows[row], entry.value, column.bounds, side) {
            column.was_implied[side] = true;
            state.changed_columns.mark_for(Sweep::Free, entry.index());
        }
    }
}

/// Whether a row, with the bounds of its other columns, implies this finite bound of a column.
#[inline]
pub(super) fn implies(row: &Row, coefficient: f64, bounds: Bounds, side: Side) -> bool {
    let row_side = side.times(coefficient);
    let (bound, others) = (row.bounds[row_side], row.residual_activity(coefficient, bounds, side));
    let margin = row_side.sign() * (bound - others - coefficient * bounds[side]);
    margin.is_finite() & (margin >= -ROUNDING * (bound.abs() + others.abs()))
}

pub(crate) fn apply(state: &mut State<'_>, column: usize) -> PresolveResult<bool> {
    state.add_work(state.matrix.columns.length(column))?;
    let (entries, bounds) = (state.matrix.columns.get(column), state.columns[column].bounds);
    let largest = state.matrix.columns.max_norm(column);
    let is_implied_by =
        |entry: &Entry, side| implies(&state.rows[entry.index()], entry.value, bounds, side);
    // A row's residual is divided by the coefficient, so a small one implies no reliable bound.
    // The pivot row is exempt, since postsolve satisfies it exactly.
    let is_reliable = |entry: &&Entry| entry.value.abs() * MAX_MULTIPLIER >= largest;
    let is_open = Side::BOTH.map(|side| {
        bounds[side].is_infinite()
            || entries.iter().filter(is_reliable).any(|entry| is_implied_by(entry, side))
    });
    let frees = |pivot: &&Entry| {
        Side::BOTH.into_iter().all(|side| is_open[side as usize] || is_implied_by(pivot, side))
    };
    let mut pivots: Vec<_> = entries.iter().filter(frees).copied().collect();
    pivots.sort_unstable_by_key(|entry| {
        let row = entry.index();
        (!state.rows[row].bounds.is_point(), state.matrix.rows.length(row), row)
    });
    for entry in pivots.into_iter().take(MAX_PIVOT_CANDIDATES) {
        let pivot = Pivot { row: entry.index(), column, value: entry.value };
        if allows_substitution(state, pivot)
            && has_low_fill(state, pivot)?
            && is_stable(state, pivot)?
        {
            substitute(state, pivot)?;
            return Ok(true);
        }
    }
    Ok(false)
}
