//! A column that neither its cost nor any row holds back goes all the way to its bound.
//!
//! If that bound is infinite, a cost makes the problem unbounded. Without a cost the column can
//! satisfy each of its rows alone, so they go.

use lp_model::BasisStatus;

use super::{Step, fixed_column};
use crate::bounds::Side;
use crate::history::{History, Saved};
use crate::matrix::Entry;
use crate::values::Values;
use crate::work::{Column, Halt, Work};

/// A column is not sent to a bound beyond this for no gain: it would swamp its rows' other terms.
const FAR_BOUND: f64 = 1e9;

#[derive(Clone, Debug)]
pub(crate) struct Escape {
    column: usize,
    rows: Vec<EscapedRow>,
}

#[derive(Clone, Debug)]
struct EscapedRow {
    row: usize,
    coefficient: f64,
    side: Side,
    bound: f64,
    entries: Saved,
}

#[inline]
pub(crate) fn apply(work: &mut Work<'_>, column: usize) -> Result<bool, Halt> {
    let Column { bounds, cost, .. } = work.columns[column];
    for side in Side::BOTH.into_iter().filter(|side| side.sign() * cost >= 0.0) {
        let holds =
            |entry: &Entry| work.rows[entry.index()].bounds[side.times(entry.value)].is_finite();
        if let Some(place) = work.matrix.columns.get(column).iter().position(holds) {
            work.spend(place)?;
            continue;
        }
        match (bounds[side].is_finite(), cost == 0.0) {
            (true, true) if bounds[side].abs() > FAR_BOUND => continue,
            (true, _) => fixed_column::fix_at(work, column, side),
            (false, true) => escape(work, column, side),
            (false, false) => return Err(Halt::PrimalRay(vec![(column, -side.sign())])),
        }
        return Ok(true);
    }
    Ok(false)
}

fn escape(work: &mut Work<'_>, column: usize, towards: Side) {
    let mut rows = Vec::new();
    while let Some(&entry) = work.matrix.columns.get(column).last() {
        let (row, side) = (entry.index(), towards.times(entry.value).opposite());
        let (bound, entries) =
            (work.rows[row].bounds[side], work.history.save(work.matrix.rows.get(row)));
        rows.push(EscapedRow { row, coefficient: entry.value, side, bound, entries });
        work.remove_row(row);
    }
    work.history.push(Step::Escape(Escape { column, rows }));
    fixed_column::fix(work, column, work.columns[column].bounds.rest());
}

impl Escape {
    /// Moves the column from where it rests, as far as its most demanding row needs.
    pub fn undo(&self, history: &History, values: &mut Values) {
        let mut tightest = None;
        for row in self.rows.iter().filter(|row| row.bound.is_finite()) {
            let shortfall = values.shortfall(row.bound, history.terms(row.entries));
            if row.side.sign() * shortfall > 0.0 {
                values.x[self.column] += shortfall / row.coefficient;
                tightest = Some(row);
            }
        }
        if let Some(row) = tightest {
            values.columns[self.column] = BasisStatus::Basic;
            values.rows[row.row] = row.side.status();
        }
    }
}
