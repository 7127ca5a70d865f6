//! Columns dominated by dual bounds: if cⱼ − aⱼᵀy has the same sign for all y within the bounds on
//! the duals, column j is fixed at a bound.
//!
//! A row's dual is bounded by the row's sense, and by each singleton column with an infinite bound.
//!
//! Quadratic objectives: only linear columns bound a dual, and only they are fixed.

use crate::bounds::{Bounds, Pair, Side};
use crate::state::{Column, PresolveResult, State, Sweep};
use crate::tuning::ROUNDING;

#[derive(Clone, Copy)]
struct DualBounds {
    bounds: Bounds,
    /// The singleton columns that imply the bounds. They must not be removed.
    sources: Pair<Option<u32>>,
}

pub(crate) fn apply(state: &mut State<'_>) -> PresolveResult<()> {
    let Some(duals) = dual_bounds(state) else { return Ok(()) };
    for (row, dual) in duals.iter().enumerate() {
        let is_new =
            |&source: &u32| state.changed_columns.is_marked_for(Sweep::Dominated, source as usize);
        if dual.sources.0.iter().flatten().any(is_new) {
            for entry in state.matrix.rows.get(row) {
                state.changed_columns.mark_for(Sweep::Dominated, entry.index());
            }
        }
    }
    for column in state.changed_columns.take(Sweep::Dominated) {
        state.add_work(state.matrix.columns.length(column))?;
        if let Some(side) = dominated_side(state, &duals, column) {
            state.fix_at_bound(column, side);
        }
    }
    Ok(())
}

/// None if no column bounds a dual: this rule then finds no more than dual fixing.
fn dual_bounds(state: &State<'_>) -> Option<Vec<DualBounds>> {
    let by_sense = |row: Bounds| {
        let bound =
            |side: Side| if row[side.opposite()].is_finite() { Bounds::FREE[side] } else { 0.0 };
        DualBounds { bounds: Pair(Side::BOTH.map(bound)), sources: Pair([None; 2]) }
    };
    let mut duals: Vec<_> = state.rows.iter().map(|row| by_sense(row.bounds)).collect();
    let mut any = false;
    for column in 0..state.columns.len() {
        let &[entry] = state.matrix.columns.get(column) else { continue };
        let Column { bounds, cost, is_linear: true, is_integer: false, .. } = state.columns[column]
        else {
            continue;
        };
        for open in Side::BOTH.into_iter().filter(|&side| bounds[side].is_infinite()) {
            // Without an upper bound, c − ay ≥ 0.
            let (dual, side) = (&mut duals[entry.index()], open.times(entry.value));
            let bound = cost / entry.value;
            // A tiny coefficient would magnify the dual tolerance.
            if side.sign() * (bound - dual.bounds[side]) > 0.0 && entry.value.abs() >= 1e-3 {
                (dual.bounds[side], dual.sources[side]) = (bound, Some(column as u32));
                any = true;
            }
        }
    }
    any.then_some(duals)
}

fn dominated_side(state: &State<'_>, duals: &[DualBounds], column: usize) -> Option<Side> {
    let (Column { bounds, cost, alive, is_linear, .. }, entries) =
        (state.columns[column], state.matrix.columns.get(column));
    let is_source =
        matches!(entries, [entry] if duals[entry.index()].sources.0.contains(&Some(column as u32)));
    if !alive || !is_linear || is_source {
        return None;
    }
    Side::BOTH.into_iter().filter(|&side| bounds[side].is_finite()).find(|&side| {
        let mut reduced_cost = cost;
        for entry in entries {
            let dual = duals[entry.index()].bounds[side.opposite().times(entry.value)];
            if dual.is_infinite() {
                return false;
            }
            reduced_cost -= entry.value * dual;
        }
        side.sign() * reduced_cost >= -ROUNDING * cost.abs()
    })
}
