//! A column whose reduced cost has the same sign for all feasible duals sits at a bound.
//!
//! A row's dual is bounded by the row's sense, and by each column that is in no other row and
//! lacks a bound.

use super::fixed_column;
use crate::bounds::{Bounds, Pair, ROUNDING, Side};
use crate::changes::Sweep;
use crate::work::{Column, Halt, Work};

/// A column with a smaller coefficient bounds a dual too loosely once it is met only to a tolerance.
const LEAST_COEFFICIENT: f64 = 1e-3;

#[derive(Clone, Copy)]
struct Dual {
    bounds: Bounds,
    /// The columns that the bounds rest on, which must stay.
    sources: Pair<Option<u32>>,
}

pub(crate) fn apply(work: &mut Work<'_>) -> Result<(), Halt> {
    let Some(duals) = dual_bounds(work) else { return Ok(()) };
    for (row, dual) in duals.iter().enumerate() {
        let is_new =
            |&source: &u32| work.changed_columns.is_new_to(Sweep::Dominated, source as usize);
        if dual.sources.0.iter().flatten().any(is_new) {
            for entry in work.matrix.rows.get(row) {
                work.changed_columns.remind(Sweep::Dominated, entry.index());
            }
        }
    }
    for column in work.changed_columns.take(Sweep::Dominated) {
        work.spend(work.matrix.columns.length(column))?;
        if let Some(side) = dominated_side(work, &duals, column) {
            fixed_column::fix_at(work, column, side);
        }
    }
    Ok(())
}

/// None if no column bounds a dual, when dual fixing has found all there is.
fn dual_bounds(work: &Work<'_>) -> Option<Vec<Dual>> {
    let by_sense =
        |row: Bounds| Dual {
            bounds: Pair(Side::BOTH.map(|side| {
                if row[side.opposite()].is_finite() { Bounds::FREE[side] } else { 0.0 }
            })),
            sources: Pair([None; 2]),
        };
    let mut duals: Vec<_> = work.rows.iter().map(|row| by_sense(row.bounds)).collect();
    let mut any = false;
    for column in 0..work.columns.len() {
        let &[entry] = work.matrix.columns.get(column) else { continue };
        let Column { bounds, cost, .. } = work.columns[column];
        for open in Side::BOTH.into_iter().filter(|&side| bounds[side].is_infinite()) {
            // Without an upper bound, c − ay ≥ 0.
            let (dual, side) = (&mut duals[entry.index()], open.times(entry.value));
            let bound = cost / entry.value;
            if side.sign() * (bound - dual.bounds[side]) > 0.0
                && entry.value.abs() >= LEAST_COEFFICIENT
            {
                (dual.bounds[side], dual.sources[side]) = (bound, Some(column as u32));
                any = true;
            }
        }
    }
    any.then_some(duals)
}

fn dominated_side(work: &Work<'_>, duals: &[Dual], column: usize) -> Option<Side> {
    let (Column { bounds, cost, alive, .. }, entries) =
        (work.columns[column], work.matrix.columns.get(column));
    let is_source =
        matches!(entries, [entry] if duals[entry.index()].sources.0.contains(&Some(column as u32)));
    if !alive || is_source {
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
