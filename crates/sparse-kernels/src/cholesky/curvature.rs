//! Whether a symmetric matrix is positive semidefinite, but for the rounding of its entries.
//!
//! The matrix is scaled to a unit diagonal, each diagonal entry is raised by what rounding may have
//! taken from its row, and a Cholesky factorization is tried.

use sprs::CsMatView;

use super::factor::NormalCholesky;
use super::plan::CholeskyDraft;
use crate::vector::max_norm;
use crate::{Error, Graph, ShouldStop, SparseMatrix, TwoWayMatrix};

/// The shift, as a share of the scaled row's 2-norm. It covers entries that were rounded to six digits.
const ROUNDING: f64 = 1e-5;

/// A variable that takes part in a direction d with dᵀ(`sign`·Q)d < 0, if there is such a direction beyond
/// what rounding the entries to six digits explains. `matrix` is Q, with both of its triangles.
///
/// # Errors
/// If the matrix is not square, its factor needs more than `max_bytes` or 31 bits, or on interruption.
pub fn negative_curvature(
    matrix: CsMatView<'_, f64>,
    sign: f64,
    max_bytes: usize,
    should_stop: ShouldStop<'_>,
) -> Result<Option<usize>, Error> {
    Error::expect_size("a row of a square matrix", matrix.cols(), matrix.rows())?;
    // What cancellation leaves of a zero may have either sign.
    let noise = 4.0 * f64::EPSILON * max_norm(matrix.data());
    let (mut coupled, mut scales) = (Vec::new(), Vec::new());
    for (column, entries) in matrix.outer_iterator().enumerate() {
        let diagonal = sign * entries.get(column).unwrap_or(&0.0);
        if entries.iter().all(|(row, _)| row == column) {
            if diagonal < 0.0 {
                return Ok(Some(column));
            }
        } else if diagonal + noise > 0.0 {
            coupled.push(column);
            scales.push((diagonal + noise).sqrt().recip());
        } else {
            return Ok(Some(column));
        }
    }
    let scaled = off_diagonal(matrix, &coupled, &scales, sign)?;
    let sum = |column: usize, term: fn(f64) -> f64| -> f64 {
        scaled.column(column).1.iter().copied().map(term).sum()
    };
    // No entry of a semidefinite matrix is above 1 now, so a larger one earns no larger shift.
    let shifted = |column| 1.0 + ROUNDING * (1.0 + sum(column, |q| (q * q).min(1.0))).sqrt();
    let diagonal: Vec<f64> = (0..coupled.len()).map(shifted).collect();
    if diagonal.iter().enumerate().all(|(column, &entry)| sum(column, f64::abs) <= entry) {
        return Ok(None);
    }
    let failed = first_failed_pivot(&scaled, &diagonal, max_bytes, should_stop)?;
    Ok(failed.map(|index| coupled[index]))
}

/// The scaled entries off the diagonal, among the `coupled` columns.
fn off_diagonal(
    matrix: CsMatView<'_, f64>,
    coupled: &[usize],
    scales: &[f64],
    sign: f64,
) -> Result<SparseMatrix, Error> {
    let mut places = vec![None; matrix.rows()];
    coupled.iter().enumerate().for_each(|(place, &column)| places[column] = Some(place));
    let mut scaled = SparseMatrix::with_capacity(coupled.len(), coupled.len(), matrix.nnz())?;
    for (column, entries) in matrix.outer_iterator().enumerate() {
        let Some(own) = places[column] else { continue };
        let placed = entries.iter().filter_map(|(row, q)| Some((places[row]?, q)));
        let others = placed.filter(|entry| entry.0 != own);
        scaled.push_column(others.map(|(row, q)| (row, sign * q * scales[row] * scales[own])))?;
    }
    Ok(scaled)
}

/// The variables before a failed pivot have a definite matrix, so its own is in every direction of
/// negative curvature among them.
fn first_failed_pivot(
    off_diagonal: &SparseMatrix,
    diagonal: &[f64],
    max_bytes: usize,
    should_stop: ShouldStop<'_>,
) -> Result<Option<usize>, Error> {
    let size = diagonal.len();
    let no_columns = TwoWayMatrix::new(SparseMatrix::with_capacity(size, 0, 0)?);
    let graph = Graph::of_symmetric(off_diagonal)?;
    let draft = CholeskyDraft::of_graph(Vec::new(), graph, usize::MAX, should_stop)?;
    let plan = draft.without_dissection().finish(&no_columns, should_stop)?;
    let needed = plan.bytes() + 32 * off_diagonal.nonzeros();
    if needed > max_bytes {
        return Err(Error::Memory { needed });
    }
    let mut factor = NormalCholesky::new(&no_columns, plan)?;
    let positions = factor.permutation().positions();
    let mut lower = SparseMatrix::with_capacity(size, size, off_diagonal.nonzeros() / 2)?;
    for &column in factor.permutation().order() {
        let placed = off_diagonal.entries(column as usize).map(|(i, q)| (positions[i] as usize, q));
        lower.push_column(placed.filter(|entry| entry.0 > positions[column as usize] as usize))?;
    }
    factor.add_constants(&lower);
    factor.factor_regularised(&[], diagonal, should_stop)?;
    Ok(factor.first_replaced_pivot())
}

#[cfg(test)]
mod tests {
    use sprs::{CsMat, TriMat};

    use super::*;

    fn test(matrix: &CsMat<f64>, sign: f64) -> Option<usize> {
        negative_curvature(matrix.view(), sign, usize::MAX, &|| false).unwrap()
    }

    /// Σ weight·vvᵀ, with each entry passed through `round`.
    fn outer_products(
        size: usize,
        terms: &[(f64, Vec<(usize, f64)>)],
        round: fn(f64) -> f64,
    ) -> CsMat<f64> {
        let mut sum = TriMat::new((size, size));
        for (weight, v) in terms {
            for (&(i, a), &(j, b)) in v.iter().flat_map(|a| v.iter().map(move |b| (a, b))) {
                sum.add_triplet(i, j, weight * (a * b));
            }
        }
        sum.to_csc::<usize>().map(|&entry| round(entry))
    }

    /// Of half the full rank, on the first 200 variables, whose units span twelve decades.
    fn singular(length: usize) -> Vec<(f64, Vec<(usize, f64)>)> {
        let mut random = fastrand::Rng::with_seed(length as u64);
        let vector = |_| {
            let chosen = random.choose_multiple(0..200, length);
            let entry = |j: usize| (j, (random.f64() - 0.5) * 10f64.powi(j as i32 % 7 - 3));
            (1.0, chosen.into_iter().map(entry).collect())
        };
        (0..100).map(vector).collect()
    }

    #[test]
    fn a_singular_matrix_passes_even_with_six_digits() {
        for length in [2, 5, 200] {
            let matrix =
                outer_products(210, &singular(length), |q| format!("{q:.5e}").parse().unwrap());
            assert_eq!(test(&matrix, 1.0), None);
            assert!(test(&matrix, -1.0).is_some());
        }
    }

    #[test]
    fn the_variable_is_one_of_a_direction_of_negative_curvature() {
        // Each pair of these three has a definite matrix.
        let mut terms = singular(5);
        terms.extend((203..206).map(|j| (1.0, vec![(j, 1.0)])));
        terms.push((-0.334, (203..206).map(|j| (j, 1.0)).collect()));
        let found = test(&outer_products(210, &terms, |q| q), 1.0);
        assert!(matches!(found, Some(203..206)), "{found:?}");
    }

    #[test]
    fn a_lone_entry_gets_no_allowance_and_a_product_needs_its_squares() {
        let lone = CsMat::new_csc((2, 2), vec![0, 1, 2], vec![0, 1], vec![1e10, -1e-10]);
        assert_eq!(test(&lone, 1.0), Some(1));
        let product = CsMat::new_csc((2, 2), vec![0, 2, 3], vec![0, 1, 0], vec![1.0, 1e-3, 1e-3]);
        assert!(test(&product, 1.0).is_some());
    }

    #[test]
    fn a_factor_that_does_not_fit_is_refused() {
        let matrix = outer_products(200, &singular(5), |q| q);
        let refused = negative_curvature(matrix.view(), 1.0, 1000, &|| false);
        assert!(matches!(refused, Err(Error::Memory { needed: 1001.. })));
    }
}
