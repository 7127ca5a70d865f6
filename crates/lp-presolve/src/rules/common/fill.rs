//! The fill-in that a substitution would cause in A and in AAᵀ.
//!
//! The pivot column's p other entries are copied into each other column of the pivot row. AAᵀ loses
//! the pivot row's entries, and may gain one between each of those p rows and each *neighbour*: a
//! further row that shares a column with the pivot row.

use super::substitution::Pivot;
use crate::state::{PresolveResult, State};
use crate::tuning::{MAX_FILL, MAX_NORMAL_FILL, MAX_UPDATED_COLUMN};

pub(crate) fn has_low_fill(state: &mut State<'_>, pivot: Pivot) -> PresolveResult<bool> {
    let Pivot { row, column, .. } = pivot;
    let (other_rows, other_columns) =
        (state.matrix.columns.length(column) - 1, state.matrix.rows.length(row) - 1);
    if other_rows <= 1 {
        return Ok(true);
    } else if other_rows * other_columns > 400 {
        // With such a Markowitz count the fill is not worth counting.
        return Ok(false);
    }
    state.stamp += 2;
    let (stamps, in_column, is_neighbour) = (&mut state.row_stamps, state.stamp, state.stamp - 1);
    state.matrix.columns.get(column).iter().for_each(|entry| stamps[entry.index()] = in_column);
    // An inequality leaves its slack behind in the column's place.
    let freed = if state.rows[row].bounds.is_point() { other_rows } else { 0 };
    let room = MAX_FILL + other_columns + 1 + freed;
    let (mut entries, mut pairs, mut neighbours, mut visited) = (0, 0, 0, 0);
    for target in state.matrix.rows.get(row).iter().filter(|target| target.index() != column) {
        let (target, mut shared) = (state.matrix.columns.get(target.index()), 0);
        if target.len() > MAX_UPDATED_COLUMN {
            entries = usize::MAX;
            break;
        }
        for entry in target {
            let stamp = &mut stamps[entry.index()];
            shared += usize::from(*stamp == in_column);
            neighbours += usize::from(*stamp < is_neighbour);
            *stamp = is_neighbour.max(*stamp);
        }
        entries += other_rows + 1 - shared;
        pairs += (other_rows + 1 - shared) * (target.len() - shared);
        visited += target.len();
        if entries > room {
            break;
        }
    }
    state.add_work(visited)?;
    let joined = pairs.min(other_rows * neighbours);
    // If A shrinks, the augmented system does too, whatever becomes of AAᵀ.
    let shrinks = entries.saturating_add(MAX_FILL) <= room;
    Ok(shrinks || entries <= room && joined <= MAX_NORMAL_FILL + other_rows + neighbours)
}
