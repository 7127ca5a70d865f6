//! Independent columns of large weight, chosen greedily by left-looking elimination.

use std::collections::BinaryHeap;

use super::elimination::Rules;
use super::span::Span;
use crate::tuning::{
    BASIS_RANK_TOLERANCE, BASIS_THRESHOLD, LU_RANK_TOLERANCE, NEARLY_DEPENDENT, POLL_INTERVAL,
};
use crate::{Error, ShouldStop, SparseMatrix};

/// Takes columns in falling order of `weights`, skipping those that depend on the ones taken.
/// Returns, for each row, the column that pivots on it. The columns and the unit columns of the
/// other rows make a nonsingular matrix.
///
/// Of equal weights, the sparser column goes first. A nearly dependent column is put back, with its
/// weight times the fraction of it that is independent. The search ends early once the elimination
/// has filled in to `max_nonzeros`.
///
/// # Errors
/// If there is not one weight a column, or the work was interrupted.
pub fn independent_columns(
    matrix: &SparseMatrix,
    weights: &[f64],
    max_nonzeros: usize,
    should_stop: ShouldStop<'_>,
) -> Result<Vec<Option<usize>>, Error> {
    Ok(independent_columns_within(matrix, weights, (max_nonzeros, usize::MAX), should_stop)?.0)
}

/// As [`independent_columns`], and also returns the entries that it touched.
///
/// # Errors
/// Also [`Error::Work`] once those are more than `max_work`.
pub fn independent_columns_within(
    matrix: &SparseMatrix,
    weights: &[f64],
    (max_nonzeros, max_work): (usize, usize),
    should_stop: ShouldStop<'_>,
) -> Result<(Vec<Option<usize>>, usize), Error> {
    Error::expect_size("the list of weights", weights.len(), matrix.columns())?;
    let turn = |column: usize, share: f64| {
        let weight = ((share * weights[column]) as f32).abs().to_bits() >> 7;
        let sparsity = 255 - matrix.column(column).0.len().min(255) as u32;
        u64::from(weight << 8 | sparsity) << 32 | column as u64
    };
    let mut fresh: Vec<u64> = (0..weights.len()).map(|column| turn(column, 1.0)).collect();
    fresh.sort_unstable();
    let mut waiting = BinaryHeap::new();
    let mut span = Span::new(matrix);
    let mut chosen = vec![None; matrix.rows()];
    let (mut open, mut next_check) = (matrix.rows(), POLL_INTERVAL);
    // The entries of L, the work so far and the cost of reordering, when that was last done.
    let mut reordered = (matrix.rows(), 0, 8 * matrix.nonzeros());
    while open > 0 {
        let is_slow = span.work - reordered.1 > 2 * reordered.2;
        if span.nonzeros() > max_nonzeros || (is_slow && span.nonzeros() > 2 * reordered.0) {
            let (before, work_limit) = (span.work, max_work.saturating_sub(span.work));
            let rules = Rules::new(BASIS_THRESHOLD, LU_RANK_TOLERANCE, should_stop);
            match span.reorder(&mut chosen, Rules { max_nonzeros, work_limit, ..rules }) {
                Err(Error::Fill { .. }) => break,
                result => result?,
            }
            open = chosen.iter().filter(|column| column.is_none()).count();
            reordered = (span.nonzeros(), span.work, span.work - before);
            if 2 * span.nonzeros() > max_nonzeros {
                break;
            }
        }
        Error::if_over(span.work, max_work)?;
        let next = if waiting.peek() > fresh.last() { waiting.pop() } else { fresh.pop() };
        let Some(key) = next else { break };
        if span.work > next_check {
            next_check = span.work + POLL_INTERVAL;
            Error::if_stopped(should_stop)?;
        }
        let column = key as u32 as usize;
        let share = span.independent_share(column);
        if share < BASIS_RANK_TOLERANCE {
            continue;
        }
        if share < NEARLY_DEPENDENT && turn(column, 2.0 * share) < key {
            waiting.push(turn(column, share));
        } else {
            chosen[span.take()] = Some(column);
            open -= 1;
        }
    }
    Ok((chosen, span.work))
}
