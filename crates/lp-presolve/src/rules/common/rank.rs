//! Dependent rows of a matrix that may be very wide.
//!
//! A sample of a few columns for each row usually has the rank of the whole matrix. So the LU
//! factors a sample. Columns that violate the dependencies found join it, until none does.

use sparse_kernels::{DependentRow, Error, ShouldStop, SparseMatrix};

use crate::hash::hash;
use crate::tuning::DEPENDENCY_TOLERANCE;

/// An elimination that fills in stores about this much for each entry that it touches.
const BYTES_A_VISIT: usize = 8;

pub(crate) fn dependent_rows(
    matrix: &SparseMatrix,
    memory_limit: usize,
    should_stop: ShouldStop<'_>,
) -> Result<Vec<DependentRow>, Error> {
    let mut sample = SparseMatrix::with_capacity(matrix.rows(), 0, 0)?;
    let mut is_sampled = vec![false; matrix.columns()];
    let mut wanted: Vec<_> = (0..matrix.columns()).collect();
    loop {
        let room = (3 * matrix.rows()).max(sample.columns() / 2).max(1);
        for &column in wanted.iter().step_by((wanted.len() / room).max(1)) {
            sample.push_column(matrix.entries(column))?;
            is_sampled[column] = true;
        }
        // So few visits as these make hardly any fill.
        let fitting = (memory_limit / BYTES_A_VISIT).max(25 * sample.nonzeros());
        let limit = (10_000_000 + 200 * sample.nonzeros()).min(fitting);
        let found = sparse_kernels::dependent_rows(&sample, limit, should_stop)?;
        if found.is_empty() {
            return Ok(found);
        }
        let weights = random_combination(&found, matrix.rows());
        let violates = |&column: &usize| !is_sampled[column] && !cancels(matrix, column, &weights);
        wanted = (0..matrix.columns()).filter(violates).collect();
        if wanted.is_empty() {
            return Ok(found);
        }
    }
}

/// A random sum of the dependencies. A column that violates one almost surely violates the sum.
fn random_combination(found: &[DependentRow], rows: usize) -> Vec<f64> {
    let mut weights = vec![0.0; rows];
    for dependent in found {
        let largest =
            dependent.combination().iter().fold(1.0, |largest, term| term.1.abs().max(largest));
        let random = hash(dependent.row() as u64) as f64 / u64::MAX as f64;
        let share = (1.0 + random) / largest;
        weights[dependent.row()] += share;
        dependent.combination().iter().for_each(|&(row, weight)| weights[row] -= share * weight);
    }
    weights
}

fn cancels(matrix: &SparseMatrix, column: usize, weights: &[f64]) -> bool {
    let terms = matrix.entries(column).map(|(row, value)| value * weights[row]);
    let (sum, size) = terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()));
    f64::abs(sum) <= DEPENDENCY_TOLERANCE * size
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_column_in_a_thousand_breaks_a_dependency() {
        for odd_one in [None, Some(1), Some(998)] {
            let mut random = fastrand::Rng::with_seed(1);
            let mut matrix = SparseMatrix::with_capacity(4, 0, 0).unwrap();
            for column in 0..1000 {
                let (a, b) = (1.0 + random.f64(), 1.0 + random.f64());
                let error = if odd_one == Some(column) { 1e-4 } else { 0.0 };
                let values = [a, b, a + b, 3.0 * a + b + error];
                matrix.push_column(values.into_iter().enumerate()).unwrap();
            }
            let found = dependent_rows(&matrix, usize::MAX, &|| false).unwrap();
            assert_eq!(found.len(), if odd_one.is_some() { 1 } else { 2 });
        }
    }
}
