//! An equation in two columns gives one in terms of the other, which inherits its bounds.

use super::Step;
use crate::bounds::{Bounds, Pair, Side};
use crate::fill::is_sparse;
use crate::substitution::{LARGEST_MULTIPLIER, substitute};
use crate::values::{Kind, Values};
use crate::work::{Halt, Work};

#[derive(Clone, Debug)]
pub(crate) struct DoubletonEquation {
    row: u32,
    kept: u32,
    removed: u32,
    kept_coefficient: f64,
    removed_coefficient: f64,
    removed_bounds: Bounds,
    /// Which of the kept column's bounds came from the removed one.
    narrowed: Pair<bool>,
}

/// The row must be known to be feasible.
#[inline]
pub(crate) fn apply(work: &mut Work<'_>, row: usize) -> Result<bool, Halt> {
    let &[mut removed, mut kept] = work.matrix.rows.get(row) else { return Ok(false) };
    if !work.rows[row].bounds.is_point() {
        return Ok(false);
    }
    let lengths = [removed, kept].map(|entry| work.matrix.columns.length(entry.index()));
    if (lengths[0], kept.value.abs()) > (lengths[1], removed.value.abs()) {
        (removed, kept) = (kept, removed);
    }
    if kept.value.abs() > LARGEST_MULTIPLIER * removed.value.abs() {
        (removed, kept) = (kept, removed);
    }
    if !is_sparse(work, row, removed.index())? {
        return Ok(false);
    }
    let removed_bounds = work.columns[removed.index()].bounds;
    let implied = work.rows[row].bounds.minus(removed_bounds.times(removed.value));
    let mut bounds = work.columns[kept.index()].bounds;
    let narrowed = bounds.narrow(implied.over(kept.value));
    work.history.push(Step::DoubletonEquation(DoubletonEquation {
        row: row as u32,
        kept: kept.index() as u32,
        removed: removed.index() as u32,
        kept_coefficient: kept.value,
        removed_coefficient: removed.value,
        removed_bounds,
        narrowed,
    }));
    work.set_column_bounds(kept.index(), bounds);
    substitute(work, row, removed.index(), removed.value)?;
    Ok(true)
}

impl DoubletonEquation {
    /// If the kept column is at an inherited bound, hands its reduced cost to the removed one.
    pub fn undo(&self, values: &mut Values) {
        let [row, kept, removed] = [self.row, self.kept, self.removed].map(|index| index as usize);
        let Some(side) = values.column_side(kept).filter(|&side| self.narrowed[side]) else {
            return;
        };
        let change = values.make_basic(kept) / self.kept_coefficient;
        values.y[row] = values.less(values.y[row], -change);
        values.rows[row] = Side::of(values.y[row]).status();
        let side = side.times(self.kept_coefficient).times(-self.removed_coefficient);
        values.z[removed] = -self.removed_coefficient * change;
        values.columns[removed] = side.status();
        if values.kind == Kind::Vertex {
            values.x[removed] = self.removed_bounds[side];
        }
    }
}
