//! An inequality is dropped if it holds wherever its columns keep to the bounds that their other
//! rows imply. Those bounds are never written down, since they would narrow the interior.

use crate::bounds::{ROUNDING, Side};
use crate::changes::Sweep;
use crate::matrix::Entry;
use crate::substitution::LARGEST_MULTIPLIER;
use crate::work::{Halt, Work};

/// Only this many of a column's rows are asked for a bound.
const MOST_SOURCES: usize = 64;

pub(crate) fn apply(work: &mut Work<'_>) -> Result<(), Halt> {
    for row in work.changed_rows.take(Sweep::Implied) {
        let side = match work.rows[row].bounds.0.map(f64::is_finite) {
            [true, false] => Side::Lower,
            [false, true] => Side::Upper,
            _ => continue,
        };
        if work.rows[row].alive && is_implied(work, row, side)? {
            work.remove_row(row);
        }
    }
    Ok(())
}

fn is_implied(work: &mut Work<'_>, row: usize, side: Side) -> Result<bool, Halt> {
    let bound = work.rows[row].bounds[side];
    let holds = |activity: f64| side.sign() * (activity - bound) >= -ROUNDING * bound.abs();
    // `hope` has the columns seen so far at their worst and the others at their best. Most rows
    // lose it after a column or two.
    let (mut worst, mut hope) = (0.0, work.rows[row].activity.extreme(side.opposite()));
    for place in 0..work.matrix.rows.length(row) {
        let entry = work.matrix.rows.at(row, place);
        work.spend(work.matrix.columns.length(entry.index()).min(MOST_SOURCES))?;
        let term = entry.value * implied_bound(work, row, entry, side.times(entry.value));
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
fn implied_bound(work: &Work<'_>, row: usize, entry: Entry, side: Side) -> f64 {
    let bounds = work.columns[entry.index()].bounds;
    let mut tightest = side.sign() * bounds[side];
    for source in work.matrix.columns.get(entry.index()).iter().take(MOST_SOURCES) {
        // The source's residual comes back multiplied by the ratio of the two coefficients.
        if source.index() != row && entry.value.abs() <= LARGEST_MULTIPLIER * source.value.abs() {
            let implied = work.rows[source.index()].implied_bound(source.value, bounds, side);
            tightest = tightest.max(side.sign() * implied);
        }
    }
    side.sign() * tightest
}
