use sprs::CsMatView;

use crate::ordering::minimum_degree;
use crate::packed::Packed;
use crate::tuning::ASYMMETRY;
use crate::vector::{dot, max_norm};
use crate::{
    CgOutcome, CgSystem, Error, Graph, Ichol, IcholOptions, Pcg, Permutation, SparseMatrix,
};

/// Solves Cx = b for a symmetric positive definite C, by conjugate gradients with an incomplete
/// Cholesky factor in minimum degree order.
///
/// ```
/// use sparse_kernels::{IcholOptions, SpdSolver, sprs::CsMat};
///
/// let matrix = CsMat::new((2, 2), vec![0, 2, 4], vec![0, 1, 0, 1], vec![4.0, 1.0, 1.0, 3.0]);
/// let mut x = [0.0; 2];
/// SpdSolver::new(matrix.view(), IcholOptions::default())?.solve(&[6.0, 7.0], &mut x, 1e-10)?;
/// assert!((x[0] - 1.0).abs() < 1e-9 && (x[1] - 2.0).abs() < 1e-9);
/// # Ok::<(), sparse_kernels::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SpdSolver {
    permutation: Permutation,
    system: Permuted,
    pcg: Pcg,
    max_iterations: usize,
}

#[derive(Clone, Debug)]
struct Permuted {
    matrix: Packed,
    factor: Ichol,
    squared_tolerance: f64,
}

impl CgSystem for Permuted {
    fn multiply(&mut self, v: &[f64], out: &mut [f64]) {
        self.matrix.dots(v, out);
    }

    fn precondition(&mut self, residual: &[f64], out: &mut [f64]) {
        out.copy_from_slice(residual);
        self.factor.solve_in_place(out);
    }

    fn converged(&mut self, residual: &[f64]) -> bool {
        dot(residual, residual) <= self.squared_tolerance
    }
}

impl SpdSolver {
    /// Orders and factors `matrix`, which holds both triangles in either storage order.
    /// The shift of `options` is raised if the factorization breaks down.
    ///
    /// # Errors
    /// [`Error::Size`] if the matrix is not square, [`Error::Asymmetric`], and those of
    /// [`Ichol::factor`].
    pub fn new(matrix: CsMatView<'_, f64>, options: IcholOptions) -> Result<Self, Error> {
        let given = SparseMatrix::from_sprs(matrix)?;
        let permutation = minimum_degree(&Graph::of_symmetric(&given)?, &|| false)?;
        check_symmetry(matrix)?;
        let (order, positions, size) = (permutation.order(), permutation.positions(), given.rows());
        let mut matrix = SparseMatrix::with_capacity(size, size, given.nonzeros())?;
        for &column in order {
            let entries = given.entries(column as usize);
            matrix.push_column(entries.map(|(row, value)| (positions[row] as usize, value)))?;
        }
        let mut factor = Ichol::new();
        factor.factor(&matrix, &options.with_rising_shift(), &|| false).map_err(
            |error| match error {
                Error::Breakdown { column } => Error::Breakdown { column: order[column] as usize },
                other => other,
            },
        )?;
        let system = Permuted { matrix: Packed::new(&matrix), factor, squared_tolerance: 0.0 };
        Ok(Self { permutation, system, pcg: Pcg::new(), max_iterations: 1000 + 2 * size })
    }

    /// Sets the limit on the iterations of one solve; 1000 + 2n by default.
    #[must_use]
    pub fn with_max_iterations(self, max_iterations: usize) -> Self {
        Self { max_iterations, ..self }
    }

    /// The entries of the factor.
    pub fn factor_nonzeros(&self) -> usize {
        self.system.factor.nonzeros()
    }

    /// Improves the guess `x` until ‖b − Cx‖₂ ≤ `tolerance`·‖b‖₂, and gives the iterations taken.
    ///
    /// # Errors
    /// [`Error::Size`], [`Error::Setting`] for an invalid tolerance, and [`Error::NotConverged`],
    /// which leaves the last iterate in `x`.
    pub fn solve(&mut self, b: &[f64], x: &mut [f64], tolerance: f64) -> Result<usize, Error> {
        let (order, system) = (self.permutation.order(), &mut self.system);
        Error::expect_size("the right-hand side", b.len(), order.len())?;
        Error::expect_size("the solution", x.len(), order.len())?;
        Error::expect_nonnegative("the tolerance", tolerance)?;
        // In units of ‖b‖∞, squares neither overflow nor vanish.
        let unit = max_norm(b);
        if unit == 0.0 {
            x.fill(0.0);
            return Ok(0);
        }
        let permute = |v: &[f64]| order.iter().map(|&at| v[at as usize] / unit).collect::<Vec<_>>();
        let (b, mut guess, mut residual) = (permute(b), permute(x), vec![0.0; order.len()]);
        system.squared_tolerance = tolerance * tolerance * dot(&b, &b);
        let mut iterations = 0;
        // CG's recursive residual drifts from the true one, so only a recomputed one ends the
        // solve.
        let outcome = loop {
            system.multiply(&guess, &mut residual);
            residual.iter_mut().zip(&b).for_each(|(r, b)| *r = b - *r);
            let left = self.max_iterations - iterations;
            let report = self.pcg.solve(system, &mut guess, &mut residual, left, &|| false);
            iterations += report.iterations();
            if !report.converged() || report.iterations() == 0 {
                break report.outcome();
            }
        };
        order.iter().zip(guess).for_each(|(&at, value)| x[at as usize] = value * unit);
        match outcome {
            CgOutcome::Converged => Ok(iterations),
            outcome => Err(Error::NotConverged { outcome, iterations }),
        }
    }
}

fn check_symmetry(matrix: CsMatView<'_, f64>) -> Result<(), Error> {
    let at = |row: usize, column: usize| matrix.get(row, column).copied().unwrap_or(0.0);
    let roots: Vec<f64> = (0..matrix.rows()).map(|row| at(row, row).abs().sqrt()).collect();
    for (value, (row, column)) in matrix.iter() {
        if (value - at(column, row)).abs() > ASYMMETRY * roots[row] * roots[column] {
            return Err(Error::Asymmetric { row, column });
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use sprs::CsMat;

    use super::*;

    fn two_by_two(values: [f64; 4]) -> Result<SpdSolver, Error> {
        let matrix = CsMat::new((2, 2), vec![0, 2, 4], vec![0, 1, 0, 1], values.to_vec());
        SpdSolver::new(matrix.view(), IcholOptions::default())
    }

    #[test]
    fn bad_matrices_are_named() {
        let error = |values| two_by_two(values).unwrap_err();
        assert_eq!(error([2.0, 1.0, 0.0, 2.0]), Error::Asymmetric { row: 0, column: 1 });
        assert_eq!(error([2.0, 0.0, 0.0, -2.0]), Error::Breakdown { column: 1 });
        assert!(matches!(error([2.0, f64::NAN, f64::NAN, 2.0]), Error::Breakdown { .. }));
        let wide = SpdSolver::new(CsMat::zero((2, 3)).view(), IcholOptions::default());
        assert!(matches!(wide, Err(Error::Size { .. })));
    }

    #[test]
    fn a_solve_that_fails_is_an_error() {
        let mut singular = two_by_two([1.0; 4]).unwrap();
        for b in [[1.0, -1.0], [f64::NAN, 1.0], [f64::INFINITY, 1.0]] {
            let result = singular.solve(&b, &mut [0.0; 2], 1e-8);
            assert!(matches!(result, Err(Error::NotConverged { .. })), "{b:?}");
        }
        assert!(matches!(singular.solve(&[1.0], &mut [0.0; 2], 1e-8), Err(Error::Size { .. })));
    }

    #[test]
    fn the_size_of_the_right_hand_side_does_not_matter() {
        let mut solver = two_by_two([4.0, 1.0, 1.0, 3.0]).unwrap();
        for size in [1e-200, 1e200, 0.0] {
            let mut x = [0.0; 2];
            solver.solve(&[6.0 * size, 7.0 * size], &mut x, 1e-12).unwrap();
            assert!((x[1] - 2.0 * size).abs() <= 1e-10 * size);
        }
    }
}
