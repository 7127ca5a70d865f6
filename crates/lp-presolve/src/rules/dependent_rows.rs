//! An equation that is a combination of others is either redundant or contradicts them.

use sparse_kernels::Error;

use crate::bounds::{Side, is_clear_violation};
use crate::contraction::Contraction;
use crate::rank;
use crate::work::{Halt, Work};

/// The others' residuals come back divided by the dropped row's weight. So it must have this
/// fraction of the largest weight in its group.
const LEAST_WEIGHT: f64 = 0.1;
/// The dropped row bears the whole mismatch, so that is judged by its size. But a proof needs
/// this fraction of the size of all rows in it.
const PROOF_SHARE: f64 = 0.05;

/// Returns the number of equations removed.
pub(crate) fn apply(work: &mut Work<'_>) -> Result<usize, Halt> {
    let mut contraction = Contraction::new(work)?;
    let groups = contraction.groups();
    if groups.is_empty() {
        return Ok(0);
    }
    let found = contraction
        .matrix(work, &groups)
        .and_then(|matrix| rank::dependent_rows(&matrix, work.should_stop));
    let found = found.map_err(|error| match error {
        Error::Interrupted => Halt::Interrupted,
        _ => Halt::OutOfRange,
    })?;
    let sides: Vec<_> =
        groups.iter().map(|&group| right_side(work, contraction.rows(group))).collect();
    let mut dropped = Vec::new();
    for dependent in &found {
        let others = dependent.combination().iter().map(|&(k, weight)| (k, -weight));
        let weights = others.chain([(dependent.row(), 1.0)]);
        let (gain, size) = weights.clone().fold((0.0, 0.0), |(gain, size), (k, weight)| {
            (gain + weight * sides[k].0, size + weight.abs() * sides[k].1)
        });
        let (row, unit) = choose_row(work, &contraction, groups[dependent.row()]);
        let own_size = work.rows[row].bounds.size() + work.rows[row].moved;
        if is_clear_violation(gain.abs() / unit, own_size.max(PROOF_SHARE * size / unit)) {
            let ray = weights.flat_map(|(k, weight)| {
                let factor = weight * gain.signum() / unit;
                contraction.rows(groups[k]).map(move |(row, y)| (row, y * factor))
            });
            return Err(Halt::DualRay(ray.collect()));
        }
        dropped.push(row);
    }
    dropped.into_iter().for_each(|row| work.remove_row(row));
    Ok(found.len())
}

/// The weighted sum of right-hand sides, and the size that its rounding error scales with.
fn right_side(work: &Work<'_>, rows: impl Iterator<Item = (usize, f64)>) -> (f64, f64) {
    rows.fold((0.0, 0.0), |(sum, size), (row, weight)| {
        let (bound, moved) = (work.rows[row].bounds[Side::Lower], work.rows[row].moved);
        (sum + weight * bound, size + weight.abs() * (bound.abs() + moved))
    })
}

/// Any row of a dependent group may go, and the longest has the most entries in AAᵀ. Returns it
/// with the magnitude of its weight.
fn choose_row(work: &Work<'_>, contraction: &Contraction, group: usize) -> (usize, f64) {
    let rows = contraction.rows(group).map(|(row, weight)| (row, weight.abs()));
    let least = LEAST_WEIGHT * rows.clone().fold(0.0, |most, (_, weight)| weight.max(most));
    let rank = |&(row, weight): &(usize, f64)| (weight >= least, work.matrix.rows.length(row), row);
    rows.max_by_key(rank).unwrap_or((group, 1.0))
}
