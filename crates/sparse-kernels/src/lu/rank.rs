//! Independent columns, chosen for sparsity.

use super::elimination::Rules;
use super::markowitz::eliminate;
use crate::tuning::BASIS_THRESHOLD;
use crate::{Error, ShouldStop, SparseMatrix};

/// The (row, column) pivots of a Markowitz elimination of a matrix of any shape. Their columns and
/// the unit columns of the other rows make a nonsingular matrix. A column is dependent once less
/// than the fraction `rank_tolerance` of it is left.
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
    let rules = Rules { max_nonzeros, ..Rules::new(BASIS_THRESHOLD, rank_tolerance, should_stop) };
    let pivots = eliminate(matrix, rules)?.pivots;
    Ok(pivots.iter().map(|pivot| (pivot.row as usize, pivot.column as usize)).collect())
}
