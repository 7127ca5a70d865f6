//! The complete Cholesky factor as a preconditioner.

use sparse_kernels::ordering::{self, Elimination};
use sparse_kernels::{CgReport, Graph, NormalCholesky};

use crate::dense_columns::DenseColumns;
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

/// What a complete factor will cost.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Prediction {
    /// The floating-point operations of one update.
    pub flops: f64,
    /// The entries of the factor.
    pub nonzeros: usize,
    /// The memory that it needs at its peak.
    pub bytes: usize,
}

#[derive(Debug)]
struct Analysis {
    dense: DenseColumns,
    graph: Graph,
    elimination: Elimination,
    prediction: Prediction,
}

#[derive(Debug)]
struct Factor {
    sparse: NormalCholesky,
    dense: DenseColumns,
    prediction: Prediction,
    cost_in_solves: f64,
}

impl Cholesky {
    /// A preconditioner that analyses A at its first update.
    pub fn new() -> Self {
        Self::default()
    }

    /// Orders A and predicts the cost of its factor; the first update reuses the work.
    ///
    /// `None`, found early, means that AΘAᵀ alone has more than `most_entries` below its diagonal.
    pub(crate) fn analyse(
        &mut self,
        system: &NormalEquations<'_>,
        most_entries: usize,
    ) -> Result<Option<Prediction>, Error> {
        let known = self.factor.as_ref().map(|factor| factor.prediction);
        if let Some(known) = known.or(self.analysis.as_ref().map(|analysis| analysis.prediction)) {
            return Ok(Some(known));
        }
        let (matrix, should_stop) = (system.matrix(), system.should_stop());
        let dense = DenseColumns::of(matrix.by_columns());
        let graph = Graph::of_normal_within(matrix, dense.columns(), most_entries, should_stop)?;
        let Some(graph) = graph else { return Ok(None) };
        let elimination =
            Elimination::new(&graph, &ordering::minimum_degree(&graph, should_stop)?)?;
        let (rows, count) = (matrix.rows(), dense.columns().len());
        let nonzeros = elimination.nonzeros() + 2 * rows * count;
        let flops = elimination.flops() + (2 * count * nonzeros) as f64;
        let bytes =
            11 * nonzeros + 8 * graph.edges() + 60 * matrix.by_rows().nonzeros() + 100 * rows;
        let prediction = Prediction { flops, nonzeros, bytes };
        self.analysis = Some(Analysis { dense, graph, elimination, prediction });
        Ok(Some(prediction))
    }

    fn lay_out(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        let (matrix, allowed) = (system.matrix(), system.memory_limit());
        let needed = match self.analyse(system, allowed / BYTES_AN_ENTRY)? {
            Some(prediction) => prediction.bytes,
            None => {
                let dense = crate::dense_columns::find(matrix.by_columns());
                BYTES_AN_ENTRY * Graph::count_normal_edges(matrix, &dense, system.should_stop())?
            }
        };
        let Some(Analysis { dense, graph, elimination, prediction }) =
            self.analysis.take_if(|_| needed <= allowed)
        else {
            return Err(Error::Memory { name: NAME, needed, allowed });
        };
        let sparse = NormalCholesky::new(matrix, dense.columns(), &graph, &elimination)?;
        let (factor, solve) = sparse.cycles();
        let (rows, count) = (matrix.rows() as f64, dense.columns().len() as f64);
        let passes = 8.0 * matrix.by_rows().nonzeros() as f64 + 25.0 * matrix.columns() as f64;
        let cost_in_solves = (factor + count * (solve / 2.0 + rows * count))
            / (solve + 10.0 * rows * count + passes + 1.0);
        self.factor = Some(Factor { sparse, dense, prediction, cost_in_solves });
        Ok(())
    }
}

/// The least memory that an entry of AΘAᵀ takes, in the graph and in the factor.
const BYTES_AN_ENTRY: usize = 19;

impl Preconditioner for Cholesky {
    fn name(&self) -> &'static str {
        NAME
    }

    fn update(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        if self.factor.is_none() {
            self.lay_out(system)?;
        }
        if let Some(Factor { sparse, dense, .. }) = &mut self.factor {
            let mut extra = Vec::new();
            if !dense.columns().is_empty() {
                extra.resize(system.matrix().rows(), 0.0);
                dense.visit_support(system, sparse.permutation(), |at, amount| extra[at] += amount);
            }
            sparse.factor(system.theta(), &extra, system.should_stop())?;
            if !dense.columns().is_empty() {
                dense.update(system, &sparse.permutation().clone(), |x| sparse.solve_lower(x));
            }
        }
        Ok(())
    }

    fn apply(&mut self, residual: &[f64], out: &mut [f64]) {
        match &mut self.factor {
            Some(Factor { sparse, dense, .. }) => sparse.solve(residual, out, |x| dense.solve(x)),
            None => out.copy_from_slice(residual),
        }
    }

    fn solve(
        &mut self,
        system: &NormalEquations<'_>,
        request: &NewtonRequest<'_>,
        direction: &mut Direction,
    ) -> Result<CgReport, Error> {
        Ok(normal_cg::refine(self, system, request, direction))
    }

    fn nonzeros(&self) -> usize {
        self.factor.as_ref().map_or(0, |factor| factor.prediction.nonzeros)
    }

    fn update_cost_in_solves(&self) -> f64 {
        self.factor.as_ref().map_or(0.0, |factor| factor.cost_in_solves)
    }
}
