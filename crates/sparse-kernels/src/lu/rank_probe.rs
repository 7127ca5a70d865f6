//! A test of full row rank that needs no elimination.

use crate::vector::dot;
use crate::{CgSystem, Pcg, ShouldStop, SparseMatrix, TwoWayMatrix};

/// The residual at which CG has converged, and about the chance that a dependency goes unnoticed.
const RESIDUAL: f64 = 1e-5;

struct Normal {
    matrix: TwoWayMatrix,
    diagonal: Vec<f64>,
    priced: Vec<f64>,
}

impl CgSystem for Normal {
    fn multiply(&mut self, v: &[f64], out: &mut [f64]) {
        self.matrix.multiply_transposed(v, &mut self.priced);
        self.matrix.multiply(&self.priced, out);
    }

    fn precondition(&mut self, residual: &[f64], out: &mut [f64]) {
        out.iter_mut().zip(residual).zip(&self.diagonal).for_each(|((out, r), d)| *out = r / d);
    }

    fn converged(&mut self, residual: &[f64]) -> bool {
        dot(residual, residual) <= RESIDUAL * RESIDUAL
    }
}

/// Whether CG soon solves AAᵀy = b for a random b. With dependent rows it cannot, as b has a part
/// outside the range of A. `false` says nothing.
pub(super) fn has_full_rank(matrix: &SparseMatrix, should_stop: ShouldStop<'_>) -> bool {
    let matrix = TwoWayMatrix::new(matrix.clone());
    let rows = (0..matrix.rows()).map(|row| matrix.by_rows().column(row).1);
    let diagonal: Vec<f64> = rows.map(|row| dot(row, row)).collect();
    let mut random = fastrand::Rng::with_seed(0);
    let mut residual: Vec<f64> = diagonal.iter().map(|_| 2.0 * random.f64() - 1.0).collect();
    let (mut y, priced) = (vec![0.0; matrix.rows()], vec![0.0; matrix.columns()]);
    let mut normal = Normal { matrix, diagonal, priced };
    Pcg::new().solve(&mut normal, &mut y, &mut residual, 150, should_stop).converged()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_dependent_row_among_many_is_noticed() {
        // The rows of a graph's incidence matrix sum to zero, unless its arcs lose some of their flow.
        for (gain, expected) in [(0.9, true), (1.0, false)] {
            let (mut random, rows) = (fastrand::Rng::with_seed(1), 2000);
            let mut matrix = SparseMatrix::with_capacity(rows, 0, 0).unwrap();
            for tail in (0..5 * rows).map(|arc| arc % rows) {
                let head = (tail + random.usize(1..rows)) % rows;
                matrix.push_column([(tail, 1.0), (head, -gain)]).unwrap();
            }
            assert_eq!(has_full_rank(&matrix, &|| false), expected);
        }
    }
}
