//! An equation in two columns gives one in terms of the other, which inherits its bounds.
//!
//! That never adds entries to A. A long column that it makes is left to the augmented system.
//!
//! Quadratic objectives: the column that goes must be linear.

use super::common::substitution::{Pivot, substitute};
use super::integer::allows_substitution;
use crate::bounds::{Bounds, Pair, Side};
use crate::postsolve::{Kind, PostsolveStack, Step, Values};
use crate::state::{Entry, PresolveResult, State};
use crate::tuning::MAX_MULTIPLIER;

#[derive(Debug)]
struct DoubletonEquation {
    row: u32,
    kept: u32,
    removed: u32,
    kept_coefficient: f64,
    removed_coefficient: f64,
    removed_bounds: Bounds,
    /// Which of the kept column's bounds came from the removed one.
    tightened: Pair<bool>,
}

/// The row must be known to be feasible.
#[inline]
pub(crate) fn apply(state: &mut State<'_>, row: usize) -> PresolveResult<bool> {
    let &[mut removed, mut kept] = state.matrix.rows.get(row) else { return Ok(false) };
    if !state.rows[row].bounds.is_point() {
        return Ok(false);
    }
    let lengths = [removed, kept].map(|entry| state.matrix.columns.length(entry.index()));
    if (lengths[0], kept.value.abs()) > (lengths[1], removed.value.abs()) {
        (removed, kept) = (kept, removed);
    }
    if kept.value.abs() > MAX_MULTIPLIER * removed.value.abs() {
        (removed, kept) = (kept, removed);
    }
    let may_go = |entry: Entry| {
        state.columns[entry.index()].is_linear
            && allows_substitution(state, Pivot { row, column: entry.index(), value: entry.value })
    };
    if !may_go(removed) {
        (removed, kept) = (kept, removed);
        let is_stable = kept.value.abs() <= MAX_MULTIPLIER * removed.value.abs();
        if !(is_stable && may_go(removed)) {
            return Ok(false);
        }
    }
    let pivot = Pivot { row, column: removed.index(), value: removed.value };
    let removed_bounds = state.columns[removed.index()].bounds;
    let implied = state.rows[row].bounds.minus(removed_bounds.times(removed.value));
    let mut bounds = state.columns[kept.index()].bounds;
    let tightened = match state.columns[kept.index()].is_integer {
        // It has its rounded bounds already.
        true => Pair([false; 2]),
        false => bounds.tighten(implied.over(kept.value)),
    };
    state.stack.push(DoubletonEquation {
        row: row as u32,
        kept: kept.index() as u32,
        removed: removed.index() as u32,
        kept_coefficient: kept.value,
        removed_coefficient: removed.value,
        removed_bounds,
        tightened,
    });
    state.set_column_bounds(kept.index(), bounds);
    substitute(state, pivot)?;
    Ok(true)
}

impl Step for DoubletonEquation {
    /// If the kept column is at an inherited bound, it becomes basic and the removed one nonbasic.
    fn undo(&self, _: &PostsolveStack, values: &mut Values) {
        let [row, kept, removed] = [self.row, self.kept, self.removed].map(|index| index as usize);
        let Some(side) = values.column_side(kept).filter(|&side| self.tightened[side]) else {
            return;
        };
        let change = values.make_basic(kept) / self.kept_coefficient;
        values.y[row] = values.subtract(values.y[row], -change);
        values.rows[row] = Side::of(values.y[row]).status();
        let side = side.times(self.kept_coefficient).times(-self.removed_coefficient);
        values.z[removed] = -self.removed_coefficient * change;
        values.columns[removed] = side.status();
        if values.kind == Kind::Vertex {
            values.x[removed] = self.removed_bounds[side];
        }
    }
}
