//! A row that can only just reach one of its bounds fixes all its columns. One that cannot reach
//! it proves the problem infeasible.

use super::{Step, fixed_column};
use crate::bounds::{ROUNDING, Side, is_clear_violation};
use crate::history::{History, Saved};
use crate::values::Values;
use crate::work::{Halt, Work};

#[derive(Clone, Debug)]
pub(crate) struct ForcingRow {
    row: usize,
    /// The bound that is only just reached.
    side: Side,
    entries: Saved,
}

#[inline]
pub(crate) fn apply(work: &mut Work<'_>, row: usize) -> Result<bool, Halt> {
    let data = &work.rows[row];
    for side in Side::BOTH {
        let (bound, reach) = (data.bounds[side], data.activity.extreme(side.opposite()));
        let (shortfall, size) = (side.sign() * (bound - reach), bound.abs() + data.moved);
        if bound.is_infinite() || shortfall < -ROUNDING * size {
            continue;
        }
        if is_clear_violation(shortfall, size) {
            return Err(Halt::DualRay(vec![(row, side.sign())]));
        }
        force(work, row, side);
        return Ok(true);
    }
    Ok(false)
}

fn force(work: &mut Work<'_>, row: usize, side: Side) {
    let entries = work.history.save(work.matrix.rows.get(row));
    work.history.push(Step::ForcingRow(ForcingRow { row, side, entries }));
    work.remove_row(row);
    for place in 0..work.history.terms(entries).len() {
        let (column, coefficient) = work.history.terms(entries)[place];
        fixed_column::fix_at(work, column, side.opposite().times(coefficient));
    }
}

impl ForcingRow {
    /// Gives the row the least dual with which every reduced cost suits its column's bound.
    pub fn undo(&self, history: &History, values: &mut Values) {
        let entries = history.terms(self.entries);
        let (mut y, mut tightest) = (0.0, None);
        for &(column, coefficient) in entries {
            let needed = values.z[column] / coefficient;
            if self.side.sign() * (needed - y) > 0.0 {
                (y, tightest) = (needed, Some(column));
            }
        }
        let Some(tightest) = tightest else { return };
        for &(column, coefficient) in entries {
            values.z[column] = values.less(values.z[column], coefficient * y);
            values.columns[column] = self.side.opposite().times(coefficient).status();
        }
        values.make_basic(tightest);
        values.y[self.row] = y;
        values.rows[self.row] = self.side.status();
    }
}
