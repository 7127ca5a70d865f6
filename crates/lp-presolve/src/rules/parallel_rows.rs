//! Of two rows that are multiples of each other, one stays, with the tighter bounds of both.

use lp_model::BasisStatus;

use super::Step;
use crate::bounds::{Pair, Side, is_clear_violation};
use crate::changes::Sweep;
use crate::multiples::Multiples;
use crate::values::Values;
use crate::work::{Halt, Work};

#[derive(Clone, Debug)]
pub(crate) struct ParallelRows {
    kept: usize,
    removed: usize,
    /// The removed row over the kept one.
    factor: f64,
    /// Which of the kept row's bounds came from the removed one.
    narrowed: Pair<bool>,
}

pub(crate) fn apply(work: &mut Work<'_>, multiples: &mut Multiples) -> Result<(), Halt> {
    let changed = work.changed_rows.take(Sweep::Parallel);
    work.spend(changed.len())?;
    multiples.begin(&work.matrix.rows, changed, work.columns.len());
    while let Some((first, second, factor)) = multiples.next(&work.matrix.rows) {
        work.spend(work.matrix.rows.length(second))?;
        // Keeping the larger row means that a residual shrinks on its way back.
        if factor.abs() <= 1.0 {
            merge(work, first, second, factor)?;
        } else {
            merge(work, second, first, factor.recip())?;
            multiples.promote();
        }
    }
    Ok(())
}

fn merge(work: &mut Work<'_>, kept: usize, removed: usize, factor: f64) -> Result<(), Halt> {
    let (mut bounds, other) = (work.rows[kept].bounds, work.rows[removed].bounds.over(factor));
    let moved = work.rows[kept].moved + work.rows[removed].moved / factor.abs();
    for side in Side::BOTH {
        let violation = side.sign() * (bounds[side] - other[side.opposite()]);
        if is_clear_violation(violation, bounds[side].abs() + moved) {
            return Err(Halt::DualRay(vec![(kept, side.sign()), (removed, -side.sign() / factor)]));
        }
    }
    let narrowed = bounds.narrow(other);
    work.history.push(Step::ParallelRows(ParallelRows { kept, removed, factor, narrowed }));
    work.remove_row(removed);
    work.set_row_bounds(kept, bounds);
    work.rows[kept].moved = moved;
    Ok(())
}

impl ParallelRows {
    pub fn undo(&self, values: &mut Values) {
        if let Some(side) = values.row_side(self.kept).filter(|&side| self.narrowed[side]) {
            values.y[self.removed] = std::mem::take(&mut values.y[self.kept]) / self.factor;
            values.rows[self.removed] = side.times(self.factor).status();
            values.rows[self.kept] = BasisStatus::Basic;
        }
    }
}
