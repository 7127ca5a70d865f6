//! A column whose bounds are absent, or enforced by its rows, is basic in some optimum. One of
//! its rows can then define it, and go.

use crate::bounds::{ROUNDING, Side};
use crate::matrix::Entry;
use crate::substitution::{LARGEST_MULTIPLIER, substitute};
use crate::work::{Halt, Work};

/// The most entries that a substitution may write, unless it only moves one row into another.
const MOST_UPDATES: usize = 400;
/// The most by which it may raise the number of nonzeros.
const MOST_GROWTH: usize = 2;
/// No column is made longer than this, since a column of length p puts p² entries in AAᵀ.
const LONGEST_COLUMN: usize = 40;

#[inline]
pub(crate) fn apply(work: &mut Work<'_>, column: usize) -> Result<bool, Halt> {
    let entries = work.matrix.columns.get(column);
    if entries.is_empty() || entries.len() > LONGEST_COLUMN {
        return Ok(false);
    }
    let largest = entries.iter().fold(0.0, |most, entry| entry.value.abs().max(most));
    // A row that is met only to a tolerance says little about a column with a tiny share in it.
    let sturdy =
        || entries.iter().filter(|entry| entry.value.abs() * LARGEST_MULTIPLIER >= largest);
    let is_open = |side| {
        work.columns[column].bounds[side].is_infinite()
            || sturdy().any(|entry| enforces(work, entry, column, side))
    };
    if !Side::BOTH.into_iter().all(is_open) {
        return Ok(false);
    }
    let mut candidates: Vec<_> = sturdy().copied().collect();
    candidates.sort_unstable_by_key(|entry| {
        let row = entry.index();
        (!work.rows[row].bounds.is_point(), work.matrix.rows.length(row), row)
    });
    for pivot in candidates {
        if is_good_pivot(work, pivot, column)? {
            substitute(work, pivot.index(), column, pivot.value)?;
            return Ok(true);
        }
    }
    Ok(false)
}

/// Whether the entry's row, with the bounds of its other columns, enforces this bound of the column.
#[inline]
fn enforces(work: &Work<'_>, entry: &Entry, column: usize, side: Side) -> bool {
    let (row, row_side) = (&work.rows[entry.index()], side.times(entry.value));
    let term = work.columns[column].bounds.times(entry.value);
    let others = row.activity.extreme_without(row_side.opposite(), term[row_side.opposite()]);
    let margin = row_side.sign() * (row.bounds[row_side] - others - term[row_side]);
    margin.is_finite() && margin >= -ROUNDING * (row.bounds[row_side].abs() + others.abs())
}

fn is_good_pivot(work: &mut Work<'_>, pivot: Entry, column: usize) -> Result<bool, Halt> {
    let row = pivot.index();
    let (other_rows, other_columns) =
        (work.matrix.columns.length(column) - 1, work.matrix.rows.length(row) - 1);
    if other_rows > 1 && other_rows * other_columns > MOST_UPDATES {
        return Ok(false);
    }
    work.spend(other_columns)?;
    let entries = work.matrix.rows.get(row);
    if entries.iter().any(|entry| entry.value.abs() > LARGEST_MULTIPLIER * pivot.value.abs()) {
        return Ok(false);
    }
    if other_rows <= 1 {
        return Ok(true);
    }
    // An inequality leaves its slack behind in the column's place.
    let freed = if work.rows[row].bounds.is_point() { other_rows } else { 0 };
    let mut room = MOST_GROWTH + other_columns + 1 + freed;
    for target in entries.iter().map(Entry::index).filter(|&target| target != column) {
        let rows = work.matrix.columns.get(column).iter();
        let fill = rows.filter(|entry| !work.matrix.contains(entry.index(), target)).count();
        let too_long = fill > 1 && work.matrix.columns.length(target) + fill > LONGEST_COLUMN;
        if too_long || fill > room {
            return Ok(false);
        }
        room -= fill;
    }
    Ok(true)
}
