//! Two columns that are multiples of each other are merged if their costs are in the same ratio.
//! Otherwise the dearer one is fixed at a bound, if the other can replace it without limit.
//!
//! Integer columns are not merged. The dearer one is also fixed if a row implies the other's bound, as for two equal
//! columns of a partition.
//!
//! Quadratic objectives: it holds if both columns are linear.

use super::free_column::implies;
use super::integer::is_whole;
use crate::bounds::{Side, difference};
use crate::postsolve::{MergedVariable, PostsolveStack, Step, Values};
use crate::state::{PresolveResult, PresolveStatus, State, Sweep};

#[derive(Debug)]
struct ParallelColumns {
    kept: u32,
    removed: u32,
    merged: MergedVariable,
}

/// A column that was fixed at `value`, since another can do its part.
#[derive(Debug)]
struct Replaced {
    column: usize,
    other: usize,
    factor: f64,
    value: f64,
}

pub(crate) fn apply(state: &mut State<'_>) -> PresolveResult<()> {
    let changed = state.changed_columns.take(Sweep::Parallel);
    state.add_work(changed.len())?;
    let changed = changed.filter(|&column| state.columns[column].is_linear);
    state.parallel_columns.begin(&state.matrix.columns, changed);
    while let Some((first, second, factor)) = state.parallel_columns.next(&state.matrix.columns) {
        state.add_work(state.matrix.columns.length(second))?;
        let excess = difference(state.columns[second].cost, factor * state.columns[first].cost);
        let has_integer = state.columns[first].is_integer || state.columns[second].is_integer;
        if excess == 0.0 && !has_integer {
            merge(state, first, second, factor);
        } else if !fix_dearer(state, [second, first], factor, excess)? {
            fix_dearer(state, [first, second], factor.recip(), -excess / factor)?;
        }
        // Only a column with an infinite bound can dominate later ones.
        let is_open = state.columns[second].bounds.0.iter().any(|bound| bound.is_infinite());
        if state.columns[second].alive && (is_open || !state.columns[first].alive) {
            state.parallel_columns.promote();
        }
    }
    Ok(())
}

/// `column` is `factor` times `other`, and costs `excess` more than that much of it.
fn fix_dearer(
    state: &mut State<'_>,
    [column, other]: [usize; 2],
    factor: f64,
    excess: f64,
) -> PresolveResult<bool> {
    let side = Side::of(excess);
    let (towards, bounds) = (side.opposite().times(factor), state.columns[other].bounds);
    let is_implied = |(row, a): (usize, f64)| implies(&state.rows[row], a, bounds, towards);
    let has_room = bounds[towards].is_infinite()
        || state.has_integers && state.matrix.columns.terms(other).any(is_implied);
    let stays_whole =
        !state.columns[other].is_integer || state.columns[column].is_integer && is_whole(factor);
    let value = state.columns[column].bounds[side];
    if !has_room || !stays_whole || excess == 0.0 && value.is_infinite() {
        return Ok(false);
    }
    if value.is_infinite() {
        let ray = vec![(column, -side.sign()), (other, side.sign() * factor)];
        return Err(PresolveStatus::DualInfeasible(ray));
    }
    if state.has_integers {
        state.stack.push(Replaced { column, other, factor, value });
    }
    state.fix_at_bound(column, side);
    Ok(true)
}

fn merge(state: &mut State<'_>, kept: usize, removed: usize, factor: f64) {
    let (first, second) = (state.columns[kept].bounds, state.columns[removed].bounds);
    let merged = MergedVariable { first, factor, second };
    if merged.keeps_vertices() {
        state.stack.push(ParallelColumns { kept: kept as u32, removed: removed as u32, merged });
        state.remove_column(removed);
        state.set_column_bounds(kept, merged.bounds());
    }
}

impl Step for ParallelColumns {
    fn undo(&self, _: &PostsolveStack, values: &mut Values) {
        let (kept, removed) = (self.kept as usize, self.removed as usize);
        let sum = (values.x[kept], values.columns[kept]);
        let parts = self.merged.split(values, sum, values.z[kept]);
        (values.x[kept], values.columns[kept]) = parts[0];
        (values.x[removed], values.columns[removed]) = parts[1];
        values.z[removed] = self.merged.factor * values.z[kept];
    }

    fn redo(&self, _: &PostsolveStack, x: &mut [f64]) {
        x[self.kept as usize] += self.merged.factor * x[self.removed as usize];
    }
}

impl Step for Replaced {
    fn undo(&self, _: &PostsolveStack, _: &mut Values) {}

    fn redo(&self, _: &PostsolveStack, x: &mut [f64]) {
        x[self.other] += self.factor * (x[self.column] - self.value);
    }
}
