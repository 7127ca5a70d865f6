//! A column whose value is known moves into the row bounds.

use lp_model::BasisStatus;

use super::Step;
use crate::bounds::Side;
use crate::history::{History, Saved};
use crate::values::Values;
use crate::work::Work;

#[derive(Clone, Debug)]
pub(crate) struct FixedColumn {
    column: usize,
    value: f64,
    cost: f64,
    /// None if both bounds are equal, when the reduced cost chooses.
    status: Option<BasisStatus>,
    entries: Saved,
}

/// Removes a column whose bounds are equal.
#[inline]
pub(crate) fn apply(work: &mut Work<'_>, column: usize) -> bool {
    let is_fixed = work.columns[column].bounds.is_point();
    if is_fixed {
        fix_at(work, column, Side::Lower);
    }
    is_fixed
}

/// Removes a column at a finite bound.
pub(super) fn fix_at(work: &mut Work<'_>, column: usize, side: Side) {
    fix(work, column, (work.columns[column].bounds[side], side.status()));
}

pub(super) fn fix(work: &mut Work<'_>, column: usize, (value, status): (f64, BasisStatus)) {
    let entries = work.history.save(work.matrix.columns.get(column));
    let status = (!work.columns[column].bounds.is_point()).then_some(status);
    let cost = work.columns[column].cost;
    work.history.push(Step::FixedColumn(FixedColumn { column, value, cost, status, entries }));
    work.remove_column_at(column, value);
}

impl FixedColumn {
    pub fn undo(&self, history: &History, values: &mut Values) {
        let z = values.reduced_cost(self.cost, history.terms(self.entries));
        values.x[self.column] = values.datum(self.value);
        values.z[self.column] = z;
        values.columns[self.column] = self.status.unwrap_or(Side::of(z).status());
    }
}
