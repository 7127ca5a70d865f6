//! Incomplete Cholesky factorization.

mod column;
mod eliminate;
mod factor;
mod options;
mod tail;

use eliminate::Elimination;
use factor::Factor;
use options::DropRule;
pub use options::IcholOptions;

use crate::tuning::{RELAXATION_GROWTH, SHIFT_GROWTH};
use crate::{Error, ShouldStop, SparseMatrix};

/// An incomplete Cholesky factor L with LLᵀ ≈ C. As in Matlab's `ichol`, C is not reordered.
///
/// Factoring again reuses the memory.
#[derive(Clone, Debug, Default)]
pub struct Ichol {
    factor: Factor,
    elimination: Elimination,
    shift: f64,
    relaxation: f64,
}

impl Ichol {
    /// A bound on the bytes held for each entry of the factor.
    pub const BYTES_PER_ENTRY: usize = 16;

    /// The factor of the matrix with no rows.
    pub fn new() -> Self {
        Self::default()
    }

    /// Factors the symmetric matrix whose lower triangle is that of `matrix`.
    ///
    /// # Errors
    /// [`Error::Size`] if the matrix is not square, [`Error::Setting`] for invalid options,
    /// [`Error::Breakdown`] at a pivot that is not positive and finite, [`Error::Fill`] and
    /// [`Error::Interrupted`]. The factor is then that of the matrix with no rows.
    pub fn factor(
        &mut self,
        matrix: &SparseMatrix,
        options: &IcholOptions,
        should_stop: ShouldStop<'_>,
    ) -> Result<(), Error> {
        let done = options
            .validate()
            .and_then(|()| Error::expect_size("a column", matrix.rows(), matrix.columns()))
            .and_then(|()| self.eliminate(matrix, *options, should_stop));
        if done.is_err() {
            self.factor.clear();
        }
        done
    }

    fn eliminate(
        &mut self,
        matrix: &SparseMatrix,
        mut options: IcholOptions,
        should_stop: ShouldStop<'_>,
    ) -> Result<(), Error> {
        self.elimination.operations = 0;
        let relaxes = options.rule == DropRule::Compensated;
        options.relaxation = if relaxes { options.relaxation.min(1.0) } else { 1.0 };
        let min_shift = match options.rule {
            DropRule::Pattern => 1e-3,
            _ => (options.drop_tolerance / 100.0).clamp(1e-14, 1e-2),
        };
        // A shift of n makes any semidefinite matrix diagonally dominant.
        let enough = if options.raises_shift { matrix.rows() as f64 } else { 0.0 };
        loop {
            (self.shift, self.relaxation) = (options.shift, options.relaxation);
            match self.elimination.run(matrix, &options, &mut self.factor, should_stop) {
                Err(Error::Breakdown { .. }) if options.relaxation < 1.0 => {
                    options.relaxation = (RELAXATION_GROWTH * options.relaxation).clamp(0.01, 1.0);
                }
                Err(Error::Breakdown { .. }) if options.shift < enough => {
                    options.shift = (SHIFT_GROWTH * options.shift).max(min_shift);
                }
                result => return result,
            }
        }
    }

    /// The number of rows of L.
    pub fn size(&self) -> usize {
        self.factor.size()
    }

    /// The entries of L, its diagonal included.
    pub fn nonzeros(&self) -> usize {
        self.factor.nonzeros()
    }

    /// A rough count of the multiplications of the last factorization, failed attempts included.
    pub fn operations(&self) -> usize {
        self.elimination.operations
    }

    /// Whether the last factorization's cap dropped an entry that its tolerance would have kept.
    pub fn was_capped(&self) -> bool {
        self.elimination.was_capped
    }

    /// The shift with which the last factorization ended.
    pub fn shift(&self) -> f64 {
        self.shift
    }

    /// The relaxation with which the last factorization ended.
    pub fn relaxation(&self) -> f64 {
        self.relaxation
    }

    /// x = (LLᵀ)⁻¹x.
    ///
    /// # Panics
    /// If the length of `x` is not [`size`](Self::size).
    pub fn solve_in_place(&self, x: &mut [f64]) {
        self.factor.forward(x);
        x.iter_mut().zip(self.factor.inverse_pivots()).for_each(|(x, inverse)| *x *= inverse);
        self.factor.backward(x);
    }

    /// x = L⁻¹x.
    ///
    /// # Panics
    /// If the length of `x` is not [`size`](Self::size).
    pub fn solve_lower(&self, x: &mut [f64]) {
        self.factor.forward(x);
        self.divide_by_diagonal(x);
    }

    /// x = L⁻ᵀx.
    ///
    /// # Panics
    /// If the length of `x` is not [`size`](Self::size).
    pub fn solve_upper(&self, x: &mut [f64]) {
        self.divide_by_diagonal(x);
        self.factor.backward(x);
    }

    fn divide_by_diagonal(&self, x: &mut [f64]) {
        let inverses = self.factor.inverse_pivots();
        x.iter_mut().zip(inverses).for_each(|(x, inverse)| *x *= inverse.sqrt());
    }

    /// A copy of L, stored by columns.
    pub fn to_sprs(&self) -> sprs::CsMat<f64> {
        self.factor.to_sprs()
    }
}
