//! The complete Cholesky factor as a preconditioner.

use sparse_kernels::{CgReport, CholeskyDraft, Graph, NormalCholesky};

use crate::cost::{self, BYTES_AN_ENTRY, Prediction};
use crate::rung::Rung;
use crate::{Direction, Error, Ldl, NewtonRequest, NormalEquations, Preconditioner};
use crate::{dense_columns, normal_cg};

const NAME: &str = "cholesky";

/// The complete Cholesky factor of AΘAᵀ, with which CG ends in a step or two.
///
/// Dense columns of A stay unknowns, as in [`Ldl`]. Pivots that rounding wipes out are replaced, so
/// dependent rows do no harm.
#[derive(Debug, Default)]
pub struct Cholesky {
    normal: Normal,
    /// In its place if A has dense columns.
    augmented: Option<Ldl>,
}

impl Cholesky {
    /// A preconditioner that analyses A at its first update.
    pub fn new() -> Self {
        Self::default()
    }

    fn chosen(&self) -> &dyn Preconditioner {
        self.augmented.as_ref().map_or(&self.normal, |augmented| augmented)
    }

    fn chosen_mut(&mut self) -> &mut dyn Preconditioner {
        self.augmented.as_mut().map_or(&mut self.normal, |augmented| augmented)
    }
}

impl Preconditioner for Cholesky {
    fn name(&self) -> &'static str {
        NAME
    }

    fn update(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        if self.nonzeros() == 0 {
            let dense = dense_columns::find(system.matrix().by_columns());
            self.augmented = (!dense.is_empty()).then(|| Ldl::keeping(dense));
        }
        self.chosen_mut().update(system)
    }

    fn apply(&mut self, residual: &[f64], out: &mut [f64]) {
        self.chosen_mut().apply(residual, out);
    }

    fn solve(
        &mut self,
        system: &NormalEquations<'_>,
        request: &NewtonRequest<'_>,
        direction: &mut Direction,
    ) -> Result<CgReport, Error> {
        self.chosen_mut().solve(system, request, direction)
    }

    fn nonzeros(&self) -> usize {
        self.chosen().nonzeros()
    }

    fn is_exact(&self) -> bool {
        true
    }

    fn update_cost_in_solves(&self) -> f64 {
        self.chosen().update_cost_in_solves()
    }
}

/// The factor of the whole of AΘAᵀ.
#[derive(Debug, Default)]
pub(crate) struct Normal {
    draft: Option<CholeskyDraft>,
    factor: Option<NormalCholesky>,
    nonzeros: usize,
    cost_in_solves: f64,
    /// Whether `factor` has found its dependent rows.
    knows_rank: bool,
}

/// Gives up past `budget`, or if AΘAᵀ has more than `most_entries`.
pub(crate) fn order(
    system: &NormalEquations<'_>,
    budget: f64,
    most_entries: usize,
) -> Result<CholeskyDraft, Error> {
    let (matrix, should_stop) = (system.matrix(), system.should_stop());
    let (fitting, most_work) = cost::ordering_limits(system, budget);
    match CholeskyDraft::within(matrix, &[], (fitting.min(most_entries), most_work), should_stop) {
        Err(sparse_kernels::Error::Fill { .. }) if most_entries < fitting => {
            Err(sparse_kernels::Error::Work { limit: most_work }.into())
        }
        Err(sparse_kernels::Error::Fill { .. }) => {
            let needed = BYTES_AN_ENTRY * Graph::count_normal_edges(matrix, &[], should_stop)?;
            Err(Error::Memory { name: NAME, needed, allowed: system.memory_limit() })
        }
        draft => Ok(draft?),
    }
}

impl Normal {
    /// Orders A within these limits and predicts the cost of its factor. The first update reuses the work.
    pub fn predict(
        &mut self,
        system: &NormalEquations<'_>,
        budget: f64,
        most_entries: usize,
    ) -> Result<Prediction, Error> {
        let draft = self.draft.insert(order(system, budget, most_entries)?);
        Ok(Prediction::from(&*draft))
    }

    fn allocate(&mut self, system: &NormalEquations<'_>) -> Result<NormalCholesky, Error> {
        let draft =
            self.draft.take().map_or_else(|| order(system, f64::INFINITY, usize::MAX), Ok)?;
        let plan = draft.finish(system.matrix(), system.should_stop())?;
        system.admit(NAME, plan.bytes())?;
        self.nonzeros = plan.nonzeros();
        let factor = NormalCholesky::new(system.matrix(), plan)?;
        self.cost_in_solves = cost::of_factor_in_solves(system, factor.cycles());
        Ok(factor)
    }
}

impl Rung for Normal {}

impl Preconditioner for Normal {
    fn name(&self) -> &'static str {
        NAME
    }

    fn update(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        let factor = self.factor.take().map_or_else(|| self.allocate(system), Ok)?;
        let (factor, theta) = (self.factor.insert(factor), system.theta());
        if !self.knows_rank {
            factor.factor_unweighted(system.should_stop())?;
            self.knows_rank = true;
            if theta.iter().all(|&theta| theta == 1.0) {
                return Ok(());
            }
        }
        Ok(factor.factor(theta, system.should_stop())?)
    }

    fn apply(&mut self, residual: &[f64], out: &mut [f64]) {
        match &mut self.factor {
            Some(factor) => factor.solve(residual, out),
            None => out.copy_from_slice(residual),
        }
    }

    fn solve(
        &mut self,
        system: &NormalEquations<'_>,
        request: &NewtonRequest<'_>,
        direction: &mut Direction,
    ) -> Result<CgReport, Error> {
        let mut apply = |residual: &[f64], out: &mut [f64]| self.apply(residual, out);
        Ok(normal_cg::refine(&mut apply, system, request, direction))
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
