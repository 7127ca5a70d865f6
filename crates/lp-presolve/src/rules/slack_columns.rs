//! A column with one entry and no cost is its row's slack: it only widens the row's bounds.

use super::Step;
use crate::history::{History, Saved};
use crate::merger::Merger;
use crate::values::Values;
use crate::work::{Halt, Work};

/// All the slacks of one row.
#[derive(Clone, Debug)]
pub(crate) struct SlackColumns {
    row: usize,
    /// Each column, and how it was merged with the row's activity.
    slacks: Vec<(usize, Merger)>,
    others: Saved,
}

#[inline]
pub(crate) fn apply(work: &mut Work<'_>, column: usize) -> Result<bool, Halt> {
    let is_slack =
        |column: usize| work.columns[column].cost == 0.0 && work.matrix.columns.length(column) == 1;
    if !is_slack(column) {
        return Ok(false);
    }
    let row = work.matrix.columns.at(column, 0).index();
    let mut bounds = work.rows[row].bounds;
    let mut slacks = Vec::new();
    for entry in work.matrix.rows.get(row).iter().filter(|entry| is_slack(entry.index())) {
        let merger = Merger::new(bounds, -entry.value, work.columns[entry.index()].bounds);
        bounds = merger.bounds();
        slacks.push((entry.index(), merger));
    }
    work.spend(work.matrix.rows.length(row))?;
    slacks.iter().for_each(|&(column, _)| work.remove_column(column));
    let others = work.history.save(work.matrix.rows.get(row));
    work.history.push(Step::SlackColumns(SlackColumns { row, slacks, others }));
    work.set_row_bounds(row, bounds);
    if bounds.is_free() {
        work.remove_row(row);
    }
    Ok(true)
}

impl SlackColumns {
    pub fn undo(&self, history: &History, values: &mut Values) {
        let y = values.y[self.row];
        let mut row = (-values.shortfall(0.0, history.terms(self.others)), values.rows[self.row]);
        for &(column, merger) in self.slacks.iter().rev() {
            [row, (values.x[column], values.columns[column])] = merger.split(values, row, y);
            values.z[column] = merger.factor() * y;
        }
        values.rows[self.row] = row.1;
    }
}
