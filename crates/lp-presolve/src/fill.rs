//! Whether solving a row for a column leaves A and AAᵀ as sparse as they are.
//!
//! The column's p other rows are copied into each other column of the row. In AAᵀ the row's own
//! entries go, and each of those p rows may be joined to each of the row's other neighbours.

use crate::work::{Halt, Work};

/// The most entries that a substitution may write, unless it only moves one row into another.
const MOST_UPDATES: usize = 400;
/// The most by which it may raise the number of entries in A, and in a triangle of AAᵀ.
const MOST_GROWTH: usize = 8;
const MOST_NEW_PAIRS: usize = 15;
/// A longer column would hardly pass, and scanning it once for each of its rows is quadratic.
const LONGEST_TARGET: usize = 200;

/// When each row was last met. Moving `now` on forgets them all.
pub(crate) struct Visits {
    stamps: Vec<u64>,
    now: u64,
}

impl Visits {
    pub fn new(rows: usize) -> Self {
        Self { stamps: vec![0; rows], now: 0 }
    }
}

pub(crate) fn is_sparse(work: &mut Work<'_>, row: usize, column: usize) -> Result<bool, Halt> {
    let (other_rows, other_columns) =
        (work.matrix.columns.length(column) - 1, work.matrix.rows.length(row) - 1);
    if other_rows <= 1 {
        return Ok(true);
    } else if other_rows * other_columns > MOST_UPDATES {
        return Ok(false);
    }
    let Visits { stamps, now } = &mut work.visits;
    *now += 2;
    let (in_column, is_neighbour) = (*now, *now - 1);
    work.matrix.columns.get(column).iter().for_each(|entry| stamps[entry.index()] = in_column);
    // An inequality leaves its slack behind in the column's place.
    let freed = if work.rows[row].bounds.is_point() { other_rows } else { 0 };
    let room = MOST_GROWTH + other_columns + 1 + freed;
    let (mut entries, mut pairs, mut neighbours, mut visited) = (0, 0, 0, 0);
    for target in work.matrix.rows.get(row).iter().filter(|target| target.index() != column) {
        let (target, mut shared) = (work.matrix.columns.get(target.index()), 0);
        if target.len() > LONGEST_TARGET {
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
    work.spend(visited)?;
    let joined = pairs.min(other_rows * neighbours);
    Ok(entries <= room && joined <= MOST_NEW_PAIRS + other_rows + neighbours)
}
