//! LDLᵀ of the augmented system, by the supernodal code of the Cholesky factor.
//!
//! Some columns U of A are *kept* as unknowns, and the others S are eliminated:
//!
//! ```text
//! [ SΘSᵀ + δ       U      ]
//! [    Uᵀ     −(Θ⁻¹ + H)  ]
//! ```
//!
//! H is the part of a Hessian off its diagonal, if there is one. The system is quasi-definite, so it has a factor with D = ±1 in any order (Vanderbei).

use super::assembled::AssembledSystem;
use super::factor::NormalCholesky;
use super::kept::{Kept, Unknowns, eliminated_part};
use super::plan::{CholeskyDraft, CholeskyPlan};
use crate::parallel::join_if;
use crate::tuning::{PARALLEL_ENTRIES, PIVOT_FLOOR};
use crate::{Error, OffDiagonal, ShouldStop, TwoWayMatrix};

/// The first ordering of an [`AugmentedLdl`], and what that factor will cost.
#[derive(Clone, Debug)]
pub struct LdlDraft {
    kept: Unknowns,
    /// S with a zero row for each kept column, and then U above the pattern of I + H. Its columns cover the
    /// edges of the augmented system, and dissection divides them.
    stars: Box<TwoWayMatrix>,
    draft: CholeskyDraft,
}

impl LdlDraft {
    /// Orders the system that keeps these columns of A.
    ///
    /// # Errors
    /// As [`CholeskyDraft::within`], whose `limits` these are.
    pub fn within(
        matrix: &TwoWayMatrix,
        kept: &[usize],
        limits: (usize, usize),
        should_stop: ShouldStop<'_>,
    ) -> Result<Self, Error> {
        Self::with_hessian(matrix, None, kept, limits, should_stop)
    }

    /// The same with H, if there is one.
    ///
    /// # Errors
    /// Also unless H has a column for each of A, and those with entries are kept.
    pub fn with_hessian(
        matrix: &TwoWayMatrix,
        hessian: Option<&OffDiagonal>,
        kept: &[usize],
        limits: (usize, usize),
        should_stop: ShouldStop<'_>,
    ) -> Result<Self, Error> {
        let mut edges = eliminated_part(matrix, kept)?;
        let (mut stars, kept) = (edges.clone(), Unknowns::new(matrix, hessian, kept)?);
        for (index, &column) in kept.columns.iter().enumerate() {
            let node = matrix.rows() + index;
            let neighbours = || {
                let coupled = kept.couplings(index).map(|(other, h)| (matrix.rows() + other, h));
                matrix.by_columns().entries(column).chain(coupled)
            };
            let mut earlier = neighbours().filter(|entry| entry.0 < node);
            earlier.try_for_each(|entry| edges.push_column([entry, (node, 1.0)]))?;
            stars.push_column(neighbours().chain([(node, 1.0)]))?;
        }
        // The AAᵀ of `edges` has the pattern of the augmented system.
        let (draft, stars) = join_if(
            matrix.by_rows().nonzeros() >= PARALLEL_ENTRIES,
            || CholeskyDraft::within(&TwoWayMatrix::new(edges), &[], limits, should_stop),
            || Box::new(TwoWayMatrix::new(stars)),
        );
        Ok(Self { kept, stars, draft: draft? })
    }

    /// The entries of the factor under this ordering.
    pub fn nonzeros(&self) -> usize {
        self.draft.nonzeros()
    }

    /// The operations of a factorization under this ordering.
    pub fn flops(&self) -> f64 {
        self.draft.flops()
    }

    /// The memory that the draft itself holds.
    pub fn bytes(&self) -> usize {
        let stars = 24 * self.stars.by_rows().nonzeros() + 8 * self.stars.columns();
        self.draft.bytes() + stars + self.kept.hessian_bytes()
    }

    /// As [`CholeskyDraft::without_dissection`].
    #[must_use]
    pub fn without_dissection(self) -> Self {
        Self { draft: self.draft.without_dissection(), ..self }
    }

    /// As [`CholeskyDraft::dissect`].
    ///
    /// # Errors
    /// On interruption.
    pub fn dissect(self, should_stop: ShouldStop<'_>) -> Result<Self, Error> {
        Ok(Self { draft: self.draft.dissect_by(&self.stars, should_stop)?, ..self })
    }

    /// Tries nested dissection where that pays, and lays the factor out.
    ///
    /// # Errors
    /// If the factor is too large, or on interruption.
    pub fn finish(self, should_stop: ShouldStop<'_>) -> Result<LdlPlan, Error> {
        let positives = self.stars.rows() - self.kept.columns.len();
        let plan = self.draft.finish_signed(&self.stars, positives, should_stop)?;
        Ok(LdlPlan { kept: self.kept, plan })
    }

    /// As [`CholeskyDraft::assemble`].
    ///
    /// # Errors
    /// Likewise.
    pub fn assemble(
        self,
        matrix: &TwoWayMatrix,
        processes: usize,
        should_stop: ShouldStop<'_>,
    ) -> Result<AssembledSystem, Error> {
        let (_, graph, elimination) = self.draft.improve(&self.stars, processes, should_stop)?;
        AssembledSystem::new(matrix, self.kept, &[], &graph, elimination)
    }
}

/// The layout of an [`AugmentedLdl`], before its memory is taken.
#[derive(Clone, Debug)]
pub struct LdlPlan {
    kept: Unknowns,
    plan: CholeskyPlan,
}

impl LdlPlan {
    /// The entries of the factor, with its diagonal.
    pub fn nonzeros(&self) -> usize {
        self.plan.nonzeros()
    }

    /// An estimate of the peak memory of the factor.
    pub fn bytes(&self) -> usize {
        self.plan.bytes() + 2 * self.kept.hessian_bytes()
    }
}

/// The factor of the augmented system, in which a long column makes no clique.
///
/// ```
/// use sparse_kernels::{AugmentedLdl, LdlDraft, SparseMatrix, TwoWayMatrix};
///
/// let mut a = SparseMatrix::with_capacity(2, 2, 3)?;
/// a.push_column([(0, 1.0), (1, 1.0)])?;
/// a.push_column([(1, 1.0)])?;
/// let a = TwoWayMatrix::new(a);
/// let draft = LdlDraft::within(&a, &[0], (usize::MAX, usize::MAX), &|| false)?;
/// let mut factor = AugmentedLdl::new(&a, draft.finish(&|| false)?)?;
/// factor.factor(&[1.0, 2.0], &|| false)?;
/// let mut found = [0.0; 3];
/// factor.solve(&[3.0, 7.0, 0.0], &mut found);
/// // One solve leaves the error of the regularisation.
/// assert!((found[1] - 2.0).abs() < 1e-6 && (found[2] - 3.0).abs() < 1e-6);
/// # Ok::<(), sparse_kernels::Error>(())
/// ```
#[derive(Debug)]
pub struct AugmentedLdl {
    kept: Kept,
    factor: NormalCholesky,
}

impl AugmentedLdl {
    /// Allocates the factor that `plan` describes.
    ///
    /// # Errors
    /// As [`NormalCholesky::new`].
    ///
    /// # Panics
    /// Likewise.
    pub fn new(matrix: &TwoWayMatrix, LdlPlan { kept, mut plan }: LdlPlan) -> Result<Self, Error> {
        let eliminated = TwoWayMatrix::new(eliminated_part(matrix, &kept.columns)?);
        plan.skipped.truncate(matrix.columns());
        let mut factor = NormalCholesky::new(&eliminated, plan)?;
        factor.couple(kept.lower_rows(matrix, factor.permutation())?);
        let kept = Kept::new(matrix, kept.columns, factor.permutation().positions());
        Ok(Self { kept, factor })
    }

    /// Forms and factors the system with a tiny δ of its own. A solve needs refinement to make up for that.
    ///
    /// # Errors
    /// As [`NormalCholesky::factor`].
    pub fn factor(&mut self, theta: &[f64], should_stop: ShouldStop<'_>) -> Result<(), Error> {
        Error::expect_size("theta", theta.len(), self.factor.columns())?;
        self.factor_regularised(theta, &self.kept.least_delta(theta), should_stop)
    }

    /// Forms and factors the system with this δ, one entry a row. The smaller δᵢ is beside θⱼaᵢⱼ² for a
    /// kept column j, the more digits are lost.
    ///
    /// # Errors
    /// As [`NormalCholesky::factor_regularised`].
    pub fn factor_regularised(
        &mut self,
        theta: &[f64],
        delta: &[f64],
        should_stop: ShouldStop<'_>,
    ) -> Result<(), Error> {
        Error::expect_size("theta", theta.len(), self.factor.columns())?;
        let extra = self.kept.diagonal(theta, delta)?;
        self.factor.factor_by(PIVOT_FLOOR, theta, |_, node| extra(node), should_stop)
    }

    /// Solves the system for the Θ that was last factored. Both vectors have one entry for each row of
    /// A, and then one for each [kept](Self::kept) column.
    ///
    /// # Panics
    /// If a vector has the wrong length.
    pub fn solve(&mut self, rhs: &[f64], out: &mut [f64]) {
        self.factor.solve(rhs, out);
    }

    /// The columns of A that are unknowns of the system.
    pub fn kept(&self) -> &[usize] {
        &self.kept.columns
    }

    /// As [`NormalCholesky::cycles`].
    pub fn cycles(&self) -> (f64, f64) {
        self.factor.cycles()
    }

    /// As [`NormalCholesky::cycles_on`].
    pub fn cycles_on(&self, threads: usize) -> (f64, f64) {
        self.factor.cycles_on(threads)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::SparseMatrix;
    use crate::vector::{add_scaled, max_norm};

    #[test]
    fn any_set_of_kept_columns_solves_the_normal_equations_on_any_threads() {
        let (mut random, rows) = (fastrand::Rng::with_seed(1), 700);
        let mut matrix = SparseMatrix::with_capacity(rows, 0, 0).unwrap();
        (0..rows).for_each(|row| matrix.push_column([(row, 1.0)]).unwrap());
        for column in 0..900 {
            let mut chosen =
                random.choose_multiple(0..rows, if column < 9 { 300 } else { 1 + column % 7 });
            chosen.sort_unstable();
            matrix.push_column(chosen.into_iter().map(|row| (row, random.f64() - 0.5))).unwrap();
        }
        let matrix = TwoWayMatrix::new(matrix);
        let theta: Vec<f64> = (0..matrix.columns()).map(|_| 0.1 + 10.0 * random.f64()).collect();
        let rhs: Vec<f64> = (0..rows).map(|_| random.f64()).collect();
        for shortest in [2, 5, 100, 1000] {
            let is_long = |&column: &usize| matrix.by_columns().column(column).0.len() >= shortest;
            let kept: Vec<usize> = (0..matrix.columns()).filter(is_long).collect();
            let solve = || {
                let draft = LdlDraft::within(&matrix, &kept, (usize::MAX, usize::MAX), &|| false);
                let plan = draft.unwrap().finish(&|| false).unwrap();
                let mut factor = AugmentedLdl::new(&matrix, plan).unwrap();
                factor.factor(&theta, &|| false).unwrap();
                let (mut y, mut product) = (vec![0.0; rows], vec![0.0; rows]);
                // The second solve makes up for the regularisation.
                for _ in 0..2 {
                    let mut step = rhs.clone();
                    matrix.multiply_normal(&theta, &y, &mut product, &mut Vec::new());
                    add_scaled(&mut step, -1.0, &product);
                    step.resize(rows + kept.len(), 0.0);
                    factor.solve(&step.clone(), &mut step);
                    add_scaled(&mut y, 1.0, &step[..rows]);
                }
                y
            };
            let pool =
                |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let (y, mut error) = (pool(1).install(solve), rhs.clone());
            assert!(y == pool(3).install(solve));
            matrix.multiply_normal(&theta, &y, &mut error, &mut Vec::new());
            add_scaled(&mut error, -1.0, &rhs);
            assert!(max_norm(&error) < 1e-11, "{shortest}: {:e}", max_norm(&error));
        }
    }
}
