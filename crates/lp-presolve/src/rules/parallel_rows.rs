//! Of two rows that are multiples of each other, one stays, with the tighter bounds of both.
//!
//! Quadratic objectives: it holds, since it argues from the constraints alone.

use lp_model::BasisStatus;

use crate::bounds::{Pair, Side, is_clear_violation};
use crate::postsolve::{PostsolveStack, Step, Values};
use crate::state::{PresolveResult, PresolveStatus, State, Sweep};

#[derive(Debug)]
struct ParallelRows {
    kept: usize,
    removed: usize,
    /// The removed row is this multiple of the kept one.
    factor: f64,
    /// Which of the kept row's bounds came from the removed one.
    tightened: Pair<bool>,
}

pub(crate) fn apply(state: &mut State<'_>) -> PresolveResult<()> {
    let changed = state.changed_rows.take(Sweep::Parallel);
    state.add_work(changed.len())?;
    state.parallel_rows.begin(&state.matrix.rows, changed);
    while let Some((first, second, factor)) = state.parallel_rows.next(&state.matrix.rows) {
        state.add_work(state.matrix.rows.length(second))?;
        // Keep the larger row: the other's residual is then no larger than its own.
        if factor.abs() <= 1.0 {
            merge(state, first, second, factor)?;
        } else {
            merge(state, second, first, factor.recip())?;
            state.parallel_rows.promote();
        }
    }
    Ok(())
}

fn merge(state: &mut State<'_>, kept: usize, removed: usize, factor: f64) -> PresolveResult<()> {
    let (mut bounds, other) = (state.rows[kept].bounds, state.rows[removed].bounds.over(factor));
    let moved = state.rows[kept].moved + state.rows[removed].moved / factor.abs();
    for side in Side::BOTH {
        let violation = side.sign() * (bounds[side] - other[side.opposite()]);
        if is_clear_violation(violation, bounds[side].abs() + moved) {
            return Err(PresolveStatus::Infeasible(vec![
                (kept, side.sign()),
                (removed, -side.sign() / factor),
            ]));
        }
    }
    let tightened = bounds.tighten(other);
    state.stack.push(ParallelRows { kept, removed, factor, tightened });
    state.remove_row(removed);
    state.set_row_bounds(kept, bounds);
    state.rows[kept].moved = moved;
    Ok(())
}

impl Step for ParallelRows {
    fn undo(&self, _: &PostsolveStack, values: &mut Values) {
        if let Some(side) = values.row_side(self.kept).filter(|&side| self.tightened[side]) {
            values.y[self.removed] = std::mem::take(&mut values.y[self.kept]) / self.factor;
            values.rows[self.removed] = side.times(self.factor).status();
            values.rows[self.kept] = BasisStatus::Basic;
        }
    }
}
