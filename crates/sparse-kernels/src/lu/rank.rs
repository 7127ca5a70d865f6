//! Independent columns, chosen for sparsity.

use super::elimination::{Elimination, Rules};
use super::filling;
use super::markowitz::eliminate;
use crate::matrix::NONE;
use crate::tuning::BASIS_THRESHOLD;
use crate::{Error, ShouldStop, SparseMatrix};

/// The (row, column) pivots of a Markowitz elimination of a matrix of any shape. Their columns and
/// the unit columns of the other rows make a nonsingular matrix. A column is dependent once less
/// than the fraction `rank_tolerance` of it is left.
///
/// If the elimination fills in, the pivots are those of an incomplete one, provided that an iterative
/// solve shows them to be independent. They may then be fewer than the rank.
///
/// Where no column is preferred, this is far quicker than
/// [`independent_columns`](super::independent_columns).
///
/// # Errors
/// If the elimination fills in to `max_nonzeros`, or the work was interrupted.
pub fn sparse_pivots(
    matrix: &SparseMatrix,
    rank_tolerance: f64,
    max_nonzeros: usize,
    should_stop: ShouldStop<'_>,
) -> Result<Vec<(usize, usize)>, Error> {
    Ok(sparse_pivots_and_work(matrix, rank_tolerance, max_nonzeros, should_stop)?.0)
}

/// As [`sparse_pivots`], and also returns the entries that it touched.
///
/// # Errors
/// The same.
pub fn sparse_pivots_and_work(
    matrix: &SparseMatrix,
    rank_tolerance: f64,
    max_nonzeros: usize,
    should_stop: ShouldStop<'_>,
) -> Result<(Vec<(usize, usize)>, usize), Error> {
    let rules = Rules { max_nonzeros, ..Rules::new(BASIS_THRESHOLD, rank_tolerance, should_stop) };
    let mut work = 0;
    let mut elimination = eliminate(matrix, Rules { patience: 0, ..rules })?;
    if elimination.fills_in {
        work += elimination.work;
        elimination = filling::incomplete(matrix, rules)?;
        // An incomplete elimination cannot tell the rank, so its pivots must pass the trial.
        let (solver, trial_work) = match elimination.fills_in {
            true => (None, 0),
            false => filling::iterative(&block(matrix, &elimination)?, rules)?,
        };
        work += trial_work;
        if solver.is_none() {
            work += elimination.work;
            elimination = eliminate(matrix, rules)?;
        }
    }
    let pivots = elimination.pivots.iter().map(|pivot| (pivot.row as usize, pivot.column as usize));
    Ok((pivots.collect(), work + elimination.work))
}

/// The square matrix of the rows and columns that have a pivot.
fn block(matrix: &SparseMatrix, elimination: &Elimination) -> Result<SparseMatrix, Error> {
    let Elimination { pivots, row_steps, .. } = elimination;
    let mut block = SparseMatrix::with_capacity(pivots.len(), pivots.len(), matrix.nonzeros())?;
    for pivot in pivots {
        let entries = matrix.entries(pivot.column as usize).filter(|e| row_steps[e.0] != NONE);
        block.push_column(entries.map(|(row, value)| (row_steps[row] as usize, value)))?;
    }
    Ok(block)
}
