//! Of two columns that are multiples of each other, one does the work of both if their costs are
//! in the same ratio. If not, the dearer one is needed only once the other has met a bound.

use lp_model::BasisStatus;

use super::{Step, fixed_column};
use crate::bounds::{Side, difference};
use crate::changes::Sweep;
use crate::merger::Merger;
use crate::multiples::Multiples;
use crate::values::Values;
use crate::work::{Halt, Work};

#[derive(Clone, Debug)]
pub(crate) struct ParallelColumns {
    kept: u32,
    removed: u32,
    merger: Merger,
}

pub(crate) fn apply(work: &mut Work<'_>, multiples: &mut Multiples) -> Result<(), Halt> {
    let changed = work.changed_columns.take(Sweep::Parallel);
    work.spend(changed.len())?;
    multiples.begin(&work.matrix.columns, changed, work.rows.len());
    while let Some((first, second, factor)) = multiples.next(&work.matrix.columns) {
        work.spend(work.matrix.columns.length(second))?;
        let excess = difference(work.columns[second].cost, factor * work.columns[first].cost);
        if excess == 0.0 {
            merge(work, first, second, factor);
        } else if !fix_dearer(work, second, first, factor, excess)? {
            fix_dearer(work, first, second, factor.recip(), -excess / factor)?;
        }
        // Only a column that lacks a bound can displace later ones.
        let is_open = work.columns[second].bounds.0.iter().any(|bound| bound.is_infinite());
        if work.columns[second].alive && (is_open || !work.columns[first].alive) {
            multiples.promote();
        }
    }
    Ok(())
}

/// `column` is `factor` times `other`, and costs `excess` more than that much of it.
fn fix_dearer(
    work: &mut Work<'_>,
    column: usize,
    other: usize,
    factor: f64,
    excess: f64,
) -> Result<bool, Halt> {
    let side = Side::of(excess);
    if work.columns[other].bounds[side.opposite().times(factor)].is_finite() {
        return Ok(false);
    }
    if work.columns[column].bounds[side].is_infinite() {
        return Err(Halt::PrimalRay(vec![(column, -side.sign()), (other, side.sign() * factor)]));
    }
    fixed_column::fix_at(work, column, side);
    Ok(true)
}

fn merge(work: &mut Work<'_>, kept: usize, removed: usize, factor: f64) {
    let merger = Merger::new(work.columns[kept].bounds, factor, work.columns[removed].bounds);
    if merger.keeps_vertices() {
        let step = ParallelColumns { kept: kept as u32, removed: removed as u32, merger };
        work.history.push(Step::ParallelColumns(step));
        work.remove_column(removed);
        work.set_column_bounds(kept, merger.bounds());
    }
}

impl ParallelColumns {
    pub fn undo(&self, values: &mut Values) {
        let (kept, removed) = (self.kept as usize, self.removed as usize);
        let merged: (f64, BasisStatus) = (values.x[kept], values.columns[kept]);
        let parts = self.merger.split(values, merged, values.z[kept]);
        (values.x[kept], values.columns[kept]) = parts[0];
        (values.x[removed], values.columns[removed]) = parts[1];
        values.z[removed] = self.merger.factor() * values.z[kept];
    }
}
