//! Taking a row out by solving it for a column that needs no bounds.
//!
//! With p the pivot, the column's variable xⱼ is replaced by w = xⱼ + Σₖ(aₖ/p)xₖ. The row then
//! reads pw, so it is only a bound on w, and for an equation it fixes w.

use lp_model::BasisStatus;

use crate::bounds::difference;
use crate::history::{History, Saved};
use crate::matrix::Entry;
use crate::rules::{Step, fixed_column};
use crate::values::Values;
use crate::work::{Halt, Work};

/// The most by which one step may multiply a coefficient or a residual.
pub(crate) const LARGEST_MULTIPLIER: f64 = 1e2;
/// No entry of the pivot's row or column may exceed it by more than this factor.
const LARGEST_SPREAD: f64 = 1e6;

#[derive(Clone, Debug)]
pub(crate) struct Substitution {
    row: usize,
    column: usize,
    pivot: f64,
    entries: Saved,
}

/// A new coefficient is aᵢⱼaₖ/p. It stays moderate if the pivot p is large in its row or column.
pub(crate) fn is_stable(
    work: &mut Work<'_>,
    row: usize,
    column: usize,
    pivot: f64,
) -> Result<bool, Halt> {
    work.spend(work.matrix.rows.length(row))?;
    let multiplier = |line: &[Entry]| {
        line.iter().fold(0.0, |most, entry| entry.value.abs().max(most)) / pivot.abs()
    };
    let (across, down) =
        (multiplier(work.matrix.rows.get(row)), multiplier(work.matrix.columns.get(column)));
    Ok(across.min(down) <= LARGEST_MULTIPLIER && across.max(down) <= LARGEST_SPREAD)
}

pub(crate) fn substitute(
    work: &mut Work<'_>,
    row: usize,
    column: usize,
    pivot: f64,
) -> Result<(), Halt> {
    work.spend(work.matrix.rows.length(row) * work.matrix.columns.length(column))?;
    let entries = work.history.save(work.matrix.rows.get(row));
    work.history.push(Step::Substitution(Substitution { row, column, pivot, entries }));
    work.remove_row(row);
    for place in 0..work.history.terms(entries).len() {
        let (target, coefficient) = work.history.terms(entries)[place];
        if target != column {
            subtract_column(work, target, coefficient / pivot, column);
        }
    }
    let inherited = work.rows[row].moved / pivot.abs();
    for entry in work.matrix.columns.get(column) {
        work.rows[entry.index()].moved += entry.value.abs() * inherited;
    }
    work.set_column_bounds(column, work.rows[row].bounds.over(pivot));
    fixed_column::apply(work, column);
    Ok(())
}

fn subtract_column(work: &mut Work<'_>, target: usize, multiplier: f64, source: usize) {
    let cost = multiplier * work.columns[source].cost;
    work.columns[target].cost = difference(work.columns[target].cost, cost);
    for place in 0..work.matrix.columns.length(source) {
        let entry = work.matrix.columns.at(source, place);
        work.subtract_from_coefficient(entry.index(), target, multiplier * entry.value);
    }
}

impl Substitution {
    /// The row takes over the reduced cost and the status of w. No other reduced cost changes.
    pub fn undo(&self, history: &History, values: &mut Values) {
        let others = history.terms(self.entries).iter().filter(|term| term.0 != self.column);
        let terms = others.map(|&(column, value)| value / self.pivot * values.x[column]);
        let w = values.x[self.column];
        values.x[self.column] = values.remainder(0.0, terms.chain([-w]));
        let side = values.column_side(self.column);
        values.rows[self.row] = side.map_or(BasisStatus::Basic, |s| s.times(self.pivot).status());
        values.y[self.row] = values.make_basic(self.column) / self.pivot;
    }
}
