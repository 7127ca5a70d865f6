//! The complete factor of AΘAᵀ or of the augmented system, as a preconditioner.

use sparse_kernels::{AugmentedLdl, CgReport, NormalCholesky};

use crate::draft::{CHOLESKY, Draft, LDL};
use crate::preconditioner::forward;
use crate::rung::Rung;
use crate::{Direction, Error, NewtonRequest, NormalEquations, Preconditioner};
use crate::{cost, dense_columns, refinement};

/// The complete Cholesky factor of AΘAᵀ, with which CG ends in a step or two.
///
/// Pivots that rounding wipes out are replaced, so dependent rows do no harm. If A has dense columns,
/// they stay unknowns as in [`Ldl`], and the name in logs becomes `ldl`.
#[derive(Debug, Default)]
pub struct Cholesky {
    inner: Complete,
}

impl Cholesky {
    /// A preconditioner that analyses A at its first update.
    pub fn new() -> Self {
        Self::default()
    }
}

/// The complete LDLᵀ of the regularised augmented system, with iterative refinement.
///
/// Short columns of A are eliminated as in AΘAᵀ. A long one stays an unknown, so the ordering can
/// put it off until it makes no fill.
#[derive(Debug)]
pub struct Ldl {
    inner: Complete,
}

impl Ldl {
    /// A preconditioner that analyses A at its first update.
    pub fn new() -> Self {
        Self { inner: Complete::new(true, None) }
    }
}

impl Default for Ldl {
    fn default() -> Self {
        Self::new()
    }
}

forward!(Cholesky => inner);
forward!(Ldl => inner);

#[derive(Debug, Default)]
pub(crate) struct Complete {
    keeps_long_columns: bool,
    draft: Option<Draft>,
    factor: Option<Factor>,
    /// The columns that are unknowns, if the factor is of the augmented system.
    kept: Option<Vec<usize>>,
    nonzeros: usize,
    cost_in_solves: f64,
}

#[derive(Debug)]
enum Factor {
    Normal { factor: Box<NormalCholesky>, knows_rank: bool },
    Augmented(Box<AugmentedLdl>),
}

impl Factor {
    fn solve(&mut self, rhs: &[f64], out: &mut [f64]) {
        match self {
            Self::Normal { factor, .. } => factor.solve(rhs, out),
            Self::Augmented(factor) => factor.solve(rhs, out),
        }
    }
}

impl Complete {
    /// Without a `draft`, the first update orders the system. Dense columns are kept in any case.
    pub fn new(keeps_long_columns: bool, draft: Option<Draft>) -> Self {
        Self { keeps_long_columns, draft, ..Self::default() }
    }

    fn order(&self, system: &NormalEquations<'_>) -> Result<Draft, Error> {
        if self.keeps_long_columns {
            return Draft::augmented(system, f64::INFINITY);
        }
        match &dense_columns::find(system.matrix().by_columns())[..] {
            [] => Draft::normal(system, f64::INFINITY, false),
            dense => Draft::keeping(system, dense, f64::INFINITY),
        }
    }

    fn allocate(&mut self, system: &NormalEquations<'_>) -> Result<Factor, Error> {
        let (matrix, should_stop) = (system.matrix(), system.should_stop());
        let (cycles, factor) = match self.draft.take().map_or_else(|| self.order(system), Ok)? {
            Draft::Normal(draft) => {
                let plan = draft.finish(matrix, should_stop)?;
                system.admit(CHOLESKY, plan.bytes())?;
                self.nonzeros = plan.nonzeros();
                let factor = Box::new(NormalCholesky::new(matrix, plan)?);
                (factor.cycles(), Factor::Normal { factor, knows_rank: false })
            }
            Draft::Augmented(draft) => {
                let plan = draft.finish(should_stop)?;
                system.admit(LDL, plan.bytes())?;
                self.nonzeros = plan.nonzeros();
                let factor = Box::new(AugmentedLdl::new(matrix, plan)?);
                self.kept = Some(factor.kept().to_vec());
                (factor.cycles(), Factor::Augmented(factor))
            }
        };
        self.cost_in_solves = cost::of_factor_in_solves(system, cycles);
        Ok(factor)
    }
}

impl Rung for Complete {}

impl Preconditioner for Complete {
    fn name(&self) -> &'static str {
        if self.keeps_long_columns || self.kept.is_some() { LDL } else { CHOLESKY }
    }

    fn update(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        let factor = self.factor.take().map_or_else(|| self.allocate(system), Ok)?;
        let (theta, should_stop) = (system.theta(), system.should_stop());
        match self.factor.insert(factor) {
            Factor::Normal { factor, knows_rank } => {
                // Dependent rows show most clearly under Θ = I.
                if !*knows_rank {
                    factor.factor_unweighted(should_stop)?;
                    *knows_rank = true;
                    if theta.iter().all(|&theta| theta == 1.0) {
                        return Ok(());
                    }
                }
                Ok(factor.factor(theta, should_stop)?)
            }
            Factor::Augmented(factor) => Ok(factor.factor(theta, should_stop)?),
        }
    }

    fn apply(&mut self, residual: &[f64], out: &mut [f64]) {
        let Some(factor) = &mut self.factor else { return out.copy_from_slice(residual) };
        refinement::apply(
            &mut |rhs, out| factor.solve(rhs, out),
            self.kept.as_deref(),
            residual,
            out,
        );
    }

    fn solve(
        &mut self,
        system: &NormalEquations<'_>,
        request: &NewtonRequest<'_>,
        direction: &mut Direction,
    ) -> Result<CgReport, Error> {
        let factor = self.factor.as_mut().ok_or_else(Error::no_update)?;
        let mut solve = |rhs: &[f64], out: &mut [f64]| factor.solve(rhs, out);
        Ok(refinement::solve(&mut solve, self.kept.as_deref(), system, request, direction))
    }

    fn nonzeros(&self) -> usize {
        self.nonzeros
    }

    fn is_exact(&self) -> bool {
        true
    }

    fn update_cost_in_solves(&self) -> f64 {
        self.cost_in_solves
    }
}

#[cfg(test)]
mod tests {
    use sparse_kernels::vector::{add_scaled, max_norm};
    use sparse_kernels::{SparseMatrix, TwoWayMatrix};

    use super::*;

    const ROWS: usize = 400;

    /// The arcs of a connected network, whose rows are dependent, then `full` full columns.
    fn network(full: usize) -> TwoWayMatrix {
        let mut random = fastrand::Rng::with_seed(4);
        let mut matrix = SparseMatrix::with_capacity(ROWS, 0, 0).unwrap();
        for head in (1..ROWS).chain(1..ROWS) {
            let tail = random.usize(head.saturating_sub(9)..head);
            matrix.push_column([(tail, 1.0), (head, -1.0)]).unwrap();
        }
        for _ in 0..full {
            matrix.push_column((0..ROWS).map(|row| (row, random.f64()))).unwrap();
        }
        TwoWayMatrix::new(matrix)
    }

    /// Applies the factor to AΘAᵀy and then to what is left, so many `times` in all, for a Θ that spans
    /// `decades`. Returns the relative residual, the size of the solution, and the entries of the factor.
    fn applied(matrix: &TwoWayMatrix, decades: f64, times: usize) -> (f64, f64, usize) {
        let mut random = fastrand::Rng::with_seed(5);
        let theta: Vec<f64> =
            (0..matrix.columns()).map(|_| 10f64.powf(decades * (random.f64() - 0.5))).collect();
        let mut cholesky = Cholesky::new();
        cholesky.update(&NormalEquations::new(matrix, &theta)).unwrap();
        let y: Vec<f64> = (0..ROWS).map(|_| random.f64()).collect();
        let [mut rhs, mut found, mut product] = [(); 3].map(|()| vec![0.0; ROWS]);
        matrix.multiply_normal(&theta, &y, &mut rhs, &mut Vec::new());
        let (mut residual, mut step) = (rhs.clone(), found.clone());
        for _ in 0..times {
            cholesky.apply(&residual, &mut step);
            add_scaled(&mut found, 1.0, &step);
            matrix.multiply_normal(&theta, &step, &mut product, &mut Vec::new());
            add_scaled(&mut residual, -1.0, &product);
        }
        (max_norm(&residual) / max_norm(&rhs), max_norm(&found), cholesky.nonzeros())
    }

    #[test]
    fn a_dependent_row_does_not_blow_up_under_an_uneven_theta() {
        let (residual, size, _) = applied(&network(0), 10.0, 1);
        assert!(residual < 1e-12 && size < 10.0, "residual {residual:e}, size {size:e}");
    }

    #[test]
    fn full_columns_do_not_fill_the_factor() {
        let (residual, _, nonzeros) = applied(&network(3), 6.0, 2);
        assert!(residual < 1e-8 && nonzeros < 20 * ROWS, "residual {residual:e}, {nonzeros}");
    }

    #[test]
    fn the_name_tells_which_system_is_factored() {
        for (matrix, name) in [(network(0), "cholesky"), (network(3), "ldl")] {
            let (theta, mut cholesky) = (vec![1.0; matrix.columns()], Cholesky::new());
            cholesky.update(&NormalEquations::new(&matrix, &theta)).unwrap();
            assert_eq!(cholesky.name(), name);
        }
    }

    #[test]
    fn too_little_memory_is_refused_before_and_after_the_ordering() {
        let matrix = network(0);
        let theta = vec![1.0; matrix.columns()];
        let system = |limit| NormalEquations::new(&matrix, &theta).with_limits(limit, &|| false);
        let bytes = sparse_kernels::CholeskyPlan::new(&matrix, &[], &|| false).unwrap().bytes();
        for limit in [100, bytes - 1] {
            let refused = Cholesky::new().update(&system(limit));
            assert!(matches!(refused, Err(Error::Memory { needed, .. }) if needed > limit));
        }
        assert_eq!(Cholesky::new().update(&system(bytes)), Ok(()));
    }
}
