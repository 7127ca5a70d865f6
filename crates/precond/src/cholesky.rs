//! The complete Cholesky factor as a preconditioner.

use sparse_kernels::{CgReport, CholeskyDraft, Graph, NormalCholesky};

use crate::cost::{self, BYTES_AN_ENTRY, Prediction};
use crate::dense_columns::DenseColumns;
use crate::rung::Rung;
use crate::{Direction, Error, NewtonRequest, NormalEquations, Preconditioner, normal_cg};

const NAME: &str = "cholesky";

/// The complete Cholesky factor of AΘAᵀ, with which CG ends in a step or two.
///
/// Dense columns of A stay out of the sparse factor and come back as a product of rank-one
/// factors. Pivots that rounding wipes out are replaced, so dependent rows do no harm.
#[derive(Debug, Default)]
pub struct Cholesky {
    analysis: Option<Analysis>,
    factor: Option<Factor>,
}

#[derive(Debug)]
struct Analysis {
    dense: DenseColumns,
    draft: CholeskyDraft,
}

#[derive(Debug)]
struct Factor {
    sparse: NormalCholesky,
    dense: DenseColumns,
    nonzeros: usize,
    cost_in_solves: f64,
    /// Whether `sparse` has found its dependent rows.
    knows_rank: bool,
}

impl Cholesky {
    /// A preconditioner that analyses A at its first update.
    pub fn new() -> Self {
        Self::default()
    }

    /// Orders A within `budget` and predicts the cost of its factor. The first update reuses the work.
    pub(crate) fn predict(
        &mut self,
        system: &NormalEquations<'_>,
        budget: f64,
    ) -> Result<Prediction, Error> {
        let Analysis { dense, draft } = self.analysis.insert(Analysis::new(system, budget)?);
        let prediction = with_dense(system, dense, draft.nonzeros(), draft.flops());
        Ok(prediction)
    }

    fn allocate(&mut self, system: &NormalEquations<'_>) -> Result<Factor, Error> {
        let Analysis { dense, draft } = match self.analysis.take() {
            Some(analysis) => analysis,
            None => Analysis::new(system, f64::INFINITY)?,
        };
        let matrix = system.matrix();
        let plan = draft.finish(matrix, system.should_stop())?;
        let (rows, count) = (matrix.rows(), dense.columns().len());
        system.admit(NAME, plan.bytes() + 8 * count * (2 * rows + count))?;
        let nonzeros = with_dense(system, &dense, plan.nonzeros(), plan.flops()).nonzeros;
        let sparse = NormalCholesky::new(matrix, plan)?;
        let (factor, solve) = sparse.cycles();
        let (rows, count) = (matrix.rows() as f64, dense.columns().len() as f64);
        let cost_in_solves = (factor + count * (solve / 2.0 + rows * count))
            / (solve + 10.0 * rows * count + cost::cycles_around_solve(system));
        Ok(Factor { sparse, dense, nonzeros, cost_in_solves, knows_rank: false })
    }
}

impl Analysis {
    fn new(system: &NormalEquations<'_>, budget: f64) -> Result<Self, Error> {
        let (matrix, should_stop) = (system.matrix(), system.should_stop());
        let (dense, allowed) = (DenseColumns::of(matrix.by_columns()), system.memory_limit());
        let limits = cost::ordering_limits(system, budget);
        match CholeskyDraft::within(matrix, dense.columns(), limits, should_stop) {
            Err(sparse_kernels::Error::Fill { .. }) => {
                let edges = Graph::count_normal_edges(matrix, dense.columns(), should_stop)?;
                Err(Error::Memory { name: NAME, needed: BYTES_AN_ENTRY * edges, allowed })
            }
            draft => Ok(Self { dense, draft: draft? }),
        }
    }
}

/// Adds the cost of the `dense` columns to that of the sparse factor.
fn with_dense(
    system: &NormalEquations<'_>,
    dense: &DenseColumns,
    nonzeros: usize,
    flops: f64,
) -> Prediction {
    let count = dense.columns().len();
    let nonzeros = nonzeros + 2 * system.matrix().rows() * count;
    Prediction { flops: flops + (2 * count * nonzeros) as f64, nonzeros }
}

impl Factor {
    fn update(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        let Self { sparse, dense, knows_rank, .. } = self;
        let (theta, should_stop) = (system.theta(), system.should_stop());
        if !dense.columns().is_empty() {
            let (permutation, mut extra) =
                (sparse.permutation().clone(), vec![0.0; system.matrix().rows()]);
            dense.diagonal_shares(system, &permutation, |at, amount| extra[at] += amount);
            sparse.factor_plus(theta, &extra, should_stop)?;
            dense.update(system, &permutation, |x| sparse.solve_lower(x));
            return Ok(());
        }
        if !*knows_rank {
            sparse.factor_unweighted(should_stop)?;
            *knows_rank = true;
            if theta.iter().all(|&theta| theta == 1.0) {
                return Ok(());
            }
        }
        Ok(sparse.factor(theta, should_stop)?)
    }
}

impl Rung for Cholesky {}

impl Preconditioner for Cholesky {
    fn name(&self) -> &'static str {
        NAME
    }

    fn update(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        let factor = match self.factor.take() {
            Some(factor) => factor,
            None => self.allocate(system)?,
        };
        self.factor.insert(factor).update(system)
    }

    fn apply(&mut self, residual: &[f64], out: &mut [f64]) {
        match &mut self.factor {
            Some(Factor { sparse, dense, .. }) => {
                sparse.solve_around(residual, out, |x| dense.solve(x))
            }
            None => out.copy_from_slice(residual),
        }
    }

    fn solve(
        &mut self,
        system: &NormalEquations<'_>,
        request: &NewtonRequest<'_>,
        direction: &mut Direction,
    ) -> Result<CgReport, Error> {
        Ok(normal_cg::refine(
            &mut |residual, out| self.apply(residual, out),
            system,
            request,
            direction,
        ))
    }

    fn nonzeros(&self) -> usize {
        self.factor.as_ref().map_or(0, |factor| factor.nonzeros)
    }

    fn is_exact(&self) -> bool {
        true
    }

    fn update_cost_in_solves(&self) -> f64 {
        self.factor.as_ref().map_or(0.0, |factor| factor.cost_in_solves)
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

    /// Applies the factor once to AΘAᵀy, for a Θ that spans `decades`. Returns the relative
    /// residual, the size of the solution over that of y, and the entries of the factor.
    fn applied(matrix: &TwoWayMatrix, decades: f64) -> (f64, f64, usize) {
        let mut random = fastrand::Rng::with_seed(5);
        let theta: Vec<f64> =
            (0..matrix.columns()).map(|_| 10f64.powf(decades * (random.f64() - 0.5))).collect();
        let mut cholesky = Cholesky::new();
        cholesky.update(&NormalEquations::new(matrix, &theta)).unwrap();
        let y: Vec<f64> = (0..ROWS).map(|_| random.f64()).collect();
        let [mut rhs, mut found, mut product] = [(); 3].map(|()| vec![0.0; ROWS]);
        matrix.multiply_normal(&theta, &y, &mut rhs, &mut Vec::new());
        cholesky.apply(&rhs, &mut found);
        matrix.multiply_normal(&theta, &found, &mut product, &mut Vec::new());
        add_scaled(&mut product, -1.0, &rhs);
        (max_norm(&product) / max_norm(&rhs), max_norm(&found), cholesky.nonzeros())
    }

    #[test]
    fn a_dependent_row_does_not_blow_up_under_an_uneven_theta() {
        let (residual, size, _) = applied(&network(0), 10.0);
        assert!(residual < 1e-12 && size < 10.0, "residual {residual:e}, size {size:e}");
    }

    #[test]
    fn full_columns_do_not_fill_the_factor() {
        let (residual, _, nonzeros) = applied(&network(3), 6.0);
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
