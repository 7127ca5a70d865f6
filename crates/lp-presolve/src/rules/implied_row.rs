//! An inequality is dropped if it holds wherever its columns keep to the bounds that their other
//! rows imply. Those bounds are never written down, since they would narrow the interior.

use crate::bounds::{Pair, ROUNDING, Side};
use crate::changes::Sweep;
use crate::matrix::Entry;
use crate::substitution::LARGEST_MULTIPLIER;
use crate::work::{Halt, Work};

/// Only this many of a column's rows are asked for a bound.
const MOST_SOURCES: usize = 64;
/// Most problems have no such rows, so the search lives on what it finds. It may visit this many
/// entries, one more for every few in the rows that it is given,
const BASE_GRANT: usize = 2000;
const ENTRIES_PER_GRANT: usize = 4;
/// and this many for each entry of a row that goes. The row itself counts as some entries.
const REWARD: usize = 50;
const ENTRIES_PER_ROW: usize = 10;

/// For each side of a column, the place of the entry whose row gave the tightest bound.
type Sources = Pair<Option<u8>>;

pub(crate) fn apply(work: &mut Work<'_>) -> Result<(), Halt> {
    let mut sources = vec![Sources::default(); work.columns.len()];
    let rows: Vec<_> = work.changed_rows.take(Sweep::Implied).collect();
    let entries: usize = rows.iter().map(|&row| work.matrix.rows.length(row)).sum();
    let mut limit = work.effort() + BASE_GRANT + entries / ENTRIES_PER_GRANT;
    for row in rows {
        if work.effort() > limit {
            break;
        }
        let side = match work.rows[row].bounds.0.map(f64::is_finite) {
            [true, false] => Side::Lower,
            [false, true] => Side::Upper,
            _ => continue,
        };
        if work.rows[row].alive && is_implied(work, &mut sources, row, side)? {
            work.matrix
                .rows
                .get(row)
                .iter()
                .for_each(|entry| sources[entry.index()] = Sources::default());
            limit += REWARD * (work.matrix.rows.length(row) + ENTRIES_PER_ROW);
            work.remove_row(row);
        }
    }
    Ok(())
}

fn is_implied(
    work: &mut Work<'_>,
    sources: &mut [Sources],
    row: usize,
    side: Side,
) -> Result<bool, Halt> {
    let bound = work.rows[row].bounds[side];
    let holds = |activity: f64| side.sign() * (activity - bound) >= -ROUNDING * bound.abs();
    // `hope` has the columns seen so far at their worst and the others at their best. Most rows
    // lose it after a column or two.
    let (mut worst, mut hope) = (0.0, work.rows[row].activity.extreme(side.opposite()));
    for place in 0..work.matrix.rows.length(row) {
        let entry = work.matrix.rows.at(row, place);
        let column_side = side.times(entry.value);
        let source = &mut sources[entry.index()][column_side];
        let term = entry.value * implied_bound(work, row, entry, column_side, source)?;
        worst += term;
        if hope.is_finite() {
            hope += term - work.columns[entry.index()].bounds.times(entry.value)[side.opposite()];
        }
        if term.is_infinite() || !holds(hope) {
            return Ok(false);
        }
    }
    Ok(holds(worst))
}

/// The tightest bound on the entry's column that does not rest on `row`.
fn implied_bound(
    work: &mut Work<'_>,
    row: usize,
    entry: Entry,
    side: Side,
    best_source: &mut Option<u8>,
) -> Result<f64, Halt> {
    let column = entry.index();
    let (bounds, length) = (work.columns[column].bounds, work.matrix.columns.length(column));
    // The source's residual comes back multiplied by the ratio of the two coefficients.
    let serves = |source: Entry| {
        source.index() != row && entry.value.abs() <= LARGEST_MULTIPLIER * source.value.abs()
    };
    let places = match best_source.map(usize::from) {
        Some(place) if serves(work.matrix.columns.at(column, place)) => place..place + 1,
        _ => 0..length.min(MOST_SOURCES),
    };
    work.spend(places.len())?;
    let (mut best, mut usable) = ((f64::NEG_INFINITY, places.start), side.sign() * bounds[side]);
    for place in places {
        let source = work.matrix.columns.at(column, place);
        let implied =
            side.sign() * work.rows[source.index()].implied_bound(source.value, bounds, side);
        if implied > best.0 {
            best = (implied, place);
        }
        if serves(source) {
            usable = usable.max(implied);
        }
    }
    *best_source = Some(best.1 as u8);
    Ok(side.sign() * usable)
}
