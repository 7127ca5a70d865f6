//! An inequality is redundant if it holds within the bounds that other rows imply for its columns.
//! Those bounds are never written into the problem, since they would shrink its interior.
//!
//! Most problems have no such rows, so the work budget starts small and each removal adds to it.
//!
//! Quadratic objectives: it holds, since it argues from the constraints alone.

use crate::bounds::{Pair, Side};
use crate::state::{Entry, PresolveResult, State, Sweep};
use crate::tuning::{MAX_MULTIPLIER, ROUNDING};

/// For each side of a column, the place of the entry whose row gave the tightest bound.
type Sources = Pair<Option<u8>>;

pub(crate) fn apply(state: &mut State<'_>) -> PresolveResult<()> {
    let mut sources = vec![Sources::default(); state.columns.len()];
    let rows: Vec<_> = state.changed_rows.take(Sweep::Implied).collect();
    let entries: usize = rows.iter().map(|&row| state.matrix.rows.length(row)).sum();
    let mut limit = state.work + 2000 + entries / 4;
    for row in rows {
        if state.work > limit {
            break;
        }
        if state.rows[row].alive && is_implied(state, &mut sources, row)? {
            for entry in state.matrix.rows.get(row) {
                sources[entry.index()] = Sources::default();
            }
            limit += 50 * (state.matrix.rows.length(row) + 10);
            state.remove_row(row);
        }
    }
    Ok(())
}

fn is_implied(state: &mut State<'_>, sources: &mut [Sources], row: usize) -> PresolveResult<bool> {
    let side = match state.rows[row].bounds.0.map(f64::is_finite) {
        [true, false] => Side::Lower,
        [false, true] => Side::Upper,
        _ => return Ok(false),
    };
    let bound = state.rows[row].bounds[side];
    let holds = |activity: f64| side.sign() * (activity - bound) >= -ROUNDING * bound.abs();
    // `optimistic` takes the columns seen so far at their worst and the others at their best. For
    // most rows it violates the bound after a column or two, which ends the test early.
    let (mut worst, mut optimistic) = (0.0, state.rows[row].activity.extreme(side.opposite()));
    for place in 0..state.matrix.rows.length(row) {
        let entry = state.matrix.rows.at(row, place);
        let column_side = side.times(entry.value);
        let source = &mut sources[entry.index()][column_side];
        let term = entry.value * implied_bound(state, row, entry, column_side, source)?;
        worst += term;
        if optimistic.is_finite() {
            optimistic +=
                term - state.columns[entry.index()].bounds.times(entry.value)[side.opposite()];
        }
        if term.is_infinite() || !holds(optimistic) {
            return Ok(false);
        }
    }
    Ok(holds(worst))
}

/// The tightest bound on the entry's column that does not depend on `row`.
fn implied_bound(
    state: &mut State<'_>,
    row: usize,
    entry: Entry,
    side: Side,
    best_source: &mut Option<u8>,
) -> PresolveResult<f64> {
    let column = entry.index();
    let (bounds, length) = (state.columns[column].bounds, state.matrix.columns.length(column));
    // The source row's residual reaches this row multiplied by the ratio of the two coefficients.
    let is_usable = |source: Entry| {
        source.index() != row && entry.value.abs() <= MAX_MULTIPLIER * source.value.abs()
    };
    let places = match best_source.map(usize::from) {
        Some(place) if is_usable(state.matrix.columns.at(column, place)) => place..place + 1,
        // Only the first rows of a long column are searched, so a place fits a `u8`.
        _ => 0..length.min(64),
    };
    state.add_work(places.len())?;
    let (mut best, mut usable) = ((f64::NEG_INFINITY, places.start), side.sign() * bounds[side]);
    for place in places {
        let source = state.matrix.columns.at(column, place);
        let implied =
            side.sign() * state.rows[source.index()].implied_bound(source.value, bounds, side);
        if implied > best.0 {
            best = (implied, place);
        }
        if is_usable(source) {
            usable = usable.max(implied);
        }
    }
    *best_source = Some(best.1 as u8);
    Ok(side.sign() * usable)
}
