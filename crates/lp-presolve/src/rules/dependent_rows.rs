//! An equation that is a combination of others is either redundant or contradicts them.
//!
//! Quadratic objectives: it holds, since it argues from the constraints alone.

use sparse_kernels::Error;

use super::common::rank;
use super::common::row_groups::RowGroups;
use crate::bounds::{Side, is_clear_violation};
use crate::state::{PresolveResult, PresolveStatus, State};

/// Returns the number of equations removed.
pub(crate) fn apply(state: &mut State<'_>) -> PresolveResult<usize> {
    let mut row_groups = RowGroups::new(state)?;
    let groups = row_groups.groups();
    if groups.is_empty() {
        return Ok(0);
    }
    let found = row_groups
        .matrix(state, &groups)
        .and_then(|matrix| rank::dependent_rows(&matrix, state.spare_memory, state.should_stop));
    let found = found.map_err(|error| match error {
        Error::Interrupted => PresolveStatus::Interrupted,
        _ => PresolveStatus::OutOfRange,
    })?;
    let sides: Vec<_> =
        groups.iter().map(|&group| right_side(state, row_groups.rows(group))).collect();
    let mut dropped = Vec::new();
    for dependent in &found {
        let others = dependent.combination().iter().map(|&(k, weight)| (k, -weight));
        let weights = others.chain([(dependent.row(), 1.0)]);
        let (mismatch, size) = weights.clone().fold((0.0, 0.0), |(mismatch, size), (k, weight)| {
            (mismatch + weight * sides[k].0, size + weight.abs() * sides[k].1)
        });
        let (row, unit) = choose_row(state, &row_groups, groups[dependent.row()]);
        let own_size = state.rows[row].bounds.size() + state.rows[row].moved;
        // The mismatch carries the rounding error of all the rows involved.
        let reference = own_size.max(0.05 * size / unit);
        if is_clear_violation(mismatch.abs() / unit, reference) {
            let ray = weights.flat_map(|(k, weight)| {
                let factor = weight * mismatch.signum() / unit;
                row_groups.rows(groups[k]).map(move |(row, y)| (row, y * factor))
            });
            return Err(PresolveStatus::Infeasible(ray.collect()));
        }
        dropped.push(row);
    }
    dropped.into_iter().for_each(|row| state.remove_row(row));
    Ok(found.len())
}

/// The weighted sum of right-hand sides, and the size that its rounding error scales with.
fn right_side(state: &State<'_>, rows: impl Iterator<Item = (usize, f64)>) -> (f64, f64) {
    rows.fold((0.0, 0.0), |(sum, size), (row, weight)| {
        let (bound, moved) = (state.rows[row].bounds[Side::Lower], state.rows[row].moved);
        (sum + weight * bound, size + weight.abs() * (bound.abs() + moved))
    })
}

/// The row of a dependent group to drop, and the magnitude of its weight. Any would do; the longest
/// saves the most entries of AAᵀ.
fn choose_row(state: &State<'_>, row_groups: &RowGroups, group: usize) -> (usize, f64) {
    let rows = row_groups.rows(group).map(|(row, weight)| (row, weight.abs()));
    // The dropped row's residual is that of the others over its weight, so that must not be small.
    let threshold = 0.1 * rows.clone().fold(0.0, |largest, (_, weight)| weight.max(largest));
    let best =
        rows.max_by_key(|&(row, size)| (size >= threshold, state.matrix.rows.length(row), row));
    best.unwrap_or((group, 1.0))
}
