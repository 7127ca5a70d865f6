//! A column whose bounds are absent, or enforced by its rows, is basic in some optimum. One of
//! its rows can then define it, and go.

use crate::bounds::{Bounds, ROUNDING, Side};
use crate::changes::Sweep;
use crate::fill::is_sparse;
use crate::matrix::Entry;
use crate::substitution::{LARGEST_MULTIPLIER, is_stable, substitute};
use crate::work::{Halt, Row, Work};

/// Longer columns are not tried.
const LONGEST_COLUMN: usize = 40;
/// How many of a column's rows are tried, equations and short rows first.
const MOST_PIVOTS: usize = 3;

/// The columns that may have become free, the shortest first since they add the fewest entries.
pub(crate) fn candidates(work: &mut Work<'_>) -> Result<Vec<usize>, Halt> {
    for row in work.changed_rows.take(Sweep::Free) {
        for side in Side::BOTH {
            if work.rows[row].bounds_a_column(side) {
                work.spend(work.matrix.rows.length(row))?;
                note_enforced_bounds(work, row, side);
            }
        }
    }
    let may_be_free = |&column: &usize| {
        let data = &work.columns[column];
        let is_open = |side| data.was_enforced[side] | data.bounds[side].is_infinite();
        is_open(Side::Lower) & is_open(Side::Upper)
            && (1..=LONGEST_COLUMN).contains(&work.matrix.columns.length(column))
    };
    let mut columns: Vec<_> = work.changed_columns.take(Sweep::Free).filter(may_be_free).collect();
    columns.sort_by_key(|&column| work.matrix.columns.length(column));
    Ok(columns)
}

fn note_enforced_bounds(work: &mut Work<'_>, row: usize, row_side: Side) {
    for entry in work.matrix.rows.get(row) {
        let (column, side) = (&mut work.columns[entry.index()], row_side.times(entry.value));
        if enforces(&work.rows[row], entry.value, column.bounds, side) {
            column.was_enforced[side] = true;
            work.changed_columns.remind(Sweep::Free, entry.index());
        }
    }
}

/// Whether a row, with the bounds of its other columns, enforces this finite bound of a column.
#[inline]
fn enforces(row: &Row, coefficient: f64, bounds: Bounds, side: Side) -> bool {
    let row_side = side.times(coefficient);
    let (bound, others) = (row.bounds[row_side], row.others(coefficient, bounds, side));
    let margin = row_side.sign() * (bound - others - coefficient * bounds[side]);
    margin.is_finite() & (margin >= -ROUNDING * (bound.abs() + others.abs()))
}

pub(crate) fn apply(work: &mut Work<'_>, column: usize) -> Result<bool, Halt> {
    let length = work.matrix.columns.length(column);
    work.spend(length)?;
    let (entries, bounds) = (work.matrix.columns.get(column), work.columns[column].bounds);
    let largest = entries.iter().fold(0.0, |most, entry| entry.value.abs().max(most));
    let is_enforced_by =
        |entry: &Entry, side| enforces(&work.rows[entry.index()], entry.value, bounds, side);
    // A row that is met only to a tolerance says little about a column with a tiny share in it.
    // The pivot's row is met exactly.
    let is_sturdy = |entry: &&Entry| entry.value.abs() * LARGEST_MULTIPLIER >= largest;
    let is_open = Side::BOTH.map(|side| {
        bounds[side].is_infinite()
            || entries.iter().filter(is_sturdy).any(|entry| is_enforced_by(entry, side))
    });
    let frees = |pivot: &&Entry| {
        Side::BOTH.into_iter().all(|side| is_open[side as usize] || is_enforced_by(pivot, side))
    };
    let mut pivots: Vec<_> = entries.iter().filter(frees).copied().collect();
    pivots.sort_unstable_by_key(|entry| {
        let row = entry.index();
        (!work.rows[row].bounds.is_point(), work.matrix.rows.length(row), row)
    });
    for pivot in pivots.into_iter().take(MOST_PIVOTS) {
        let row = pivot.index();
        if is_sparse(work, row, column)? && is_stable(work, row, column, pivot.value)? {
            substitute(work, row, column, pivot.value)?;
            return Ok(true);
        }
    }
    Ok(false)
}
