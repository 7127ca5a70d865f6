//! The rows of a matrix that are combinations of the others.

use super::elimination::Rules;
use super::markowitz::eliminate;
use super::rank_probe::has_full_rank;
use super::sweep::Sweeper;
use crate::permutation::inverse;
use crate::tuning::{PIVOT_THRESHOLD, POLL_INTERVAL};
use crate::vector::max_norm;
use crate::{Error, ShouldStop, SparseMatrix, SparseVector};

/// A row that is a combination of independent rows.
#[derive(Clone, Debug, PartialEq)]
pub struct DependentRow {
    row: usize,
    combination: Vec<(usize, f64)>,
}

impl DependentRow {
    /// The row.
    pub fn row(&self) -> usize {
        self.row
    }

    /// The (row, weight) pairs whose weighted sum is the row. None of those rows is reported as
    /// dependent. It is empty for a row of zeros.
    pub fn combination(&self) -> &[(usize, f64)] {
        &self.combination
    }
}

/// Finds rows that can be dropped without lowering the rank, in rising order. Each combination
/// has been checked against the matrix.
///
/// After touching about `work_limit` entries it returns those found by then. A network matrix
/// needs some tens of times its nonzeros.
///
/// # Errors
/// If the work was interrupted.
pub fn dependent_rows(
    matrix: &SparseMatrix,
    work_limit: usize,
    should_stop: ShouldStop<'_>,
) -> Result<Vec<DependentRow>, Error> {
    let (scaled, scales) = equilibrate(matrix);
    let rules = Rules::new(PIVOT_THRESHOLD, 1e-10, should_stop);
    // If a short search finds nothing, CG is asked whether there is anything to find.
    let quick_limit = work_limit.min(25 * matrix.nonzeros() + POLL_INTERVAL);
    let mut elimination = eliminate(&scaled, Rules { work_limit: quick_limit, ..rules })?;
    let mut found = Vec::new();
    if elimination.work > quick_limit && quick_limit < work_limit {
        if elimination.vanished_rows.is_empty() && has_full_rank(&scaled, should_stop) {
            return Ok(found);
        }
        elimination = eliminate(&scaled, Rules { work_limit, ..rules })?;
    }
    if elimination.vanished_rows.is_empty() {
        return Ok(found);
    }
    let (lower_rows, by_rows) = (elimination.take_lower().transpose(), scaled.transpose());
    let slot_rows = inverse(&elimination.row_steps);
    let mut sweeper = Sweeper::default();
    sweeper.reserve(matrix.rows());
    let mut sums = [SparseVector::new(matrix.columns()), SparseVector::new(matrix.columns())];
    let mut work = 0;
    for &row in &elimination.vanished_rows {
        Error::if_stopped(should_stop)?;
        if work > work_limit {
            break;
        }
        // This row of L⁻¹ holds the weights with which the rows cancel.
        let row = row as usize;
        sweeper.load([(elimination.row_steps[row] as usize, 1.0)].into_iter());
        sweeper.negligible = 1e-12;
        work += sweeper.solve::<false>(&lower_rows);
        let weights = sweeper.found.iter().map(|e| (slot_rows[e.index()] as usize, e.value));
        // Tiny weights are dropped, and larger ones too if the rows do not cancel then.
        let trimmed =
            [1e-12, 1e-8].map(|threshold| weights.clone().filter(move |w| w.1.abs() > threshold));
        let proven =
            trimmed.into_iter().find(|weights| cancels(&by_rows, weights.clone(), &mut sums));
        if let Some(weights) = proven {
            let unscaled =
                |(other, weight): (usize, f64)| (other, -weight * scales[other] / scales[row]);
            found.push(DependentRow { row, combination: weights.skip(1).map(unscaled).collect() });
        }
        work += sums[0].entries().len();
    }
    found.sort_by_key(DependentRow::row);
    Ok(found)
}

/// The matrix with its columns, then its rows, scaled by powers of two to a largest entry near 1,
/// and the factors of the rows.
fn equilibrate(matrix: &SparseMatrix) -> (SparseMatrix, Vec<f64>) {
    let factor = |largest: f64| match largest.is_normal() {
        true => f64::from_bits(largest.to_bits() & f64::INFINITY.to_bits()).recip(),
        false => 1.0,
    };
    let columns: Vec<f64> =
        (0..matrix.columns()).map(|j| factor(max_norm(matrix.column(j).1))).collect();
    let mut rows = vec![0.0f64; matrix.rows()];
    for (column, scale) in columns.iter().enumerate() {
        matrix
            .entries(column)
            .for_each(|(row, value)| rows[row] = rows[row].max(scale * value.abs()));
    }
    rows.iter_mut().for_each(|largest| *largest = factor(*largest));
    let mut scaled = matrix.clone();
    scaled.scale(&rows, &columns);
    (scaled, rows)
}

fn cancels(
    by_rows: &SparseMatrix,
    weights: impl Iterator<Item = (usize, f64)>,
    [sums, sizes]: &mut [SparseVector; 2],
) -> bool {
    sums.clear();
    sizes.clear();
    for (row, weight) in weights {
        for (column, value) in by_rows.entries(row) {
            sums.add(column, weight * value);
            sizes.add(column, (weight * value).abs());
        }
    }
    sums.entries().all(|(column, sum)| sum.abs() <= 1e-9 * sizes.values()[column])
}
