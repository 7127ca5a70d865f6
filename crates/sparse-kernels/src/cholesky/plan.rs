use super::columns::Columns;
use super::supernodes::Supernodes;
use crate::graph::flags;
use crate::{Error, Graph, ShouldStop, TwoWayMatrix, ordering};

/// The ordering of a [`NormalCholesky`](super::NormalCholesky), and what that factor will cost.
///
/// A plan takes memory in proportion to AAᵀ, not to the factor. It tries a minimum fill ordering,
/// and also nested dissection if the factorizations of an interior point method would repay it.
#[derive(Clone, Debug)]
pub struct CholeskyPlan {
    pub(super) skipped: Vec<bool>,
    pub(super) graph: Graph,
    pub(super) supernodes: Supernodes,
    nonzeros: usize,
    flops: f64,
    bytes: usize,
}

impl CholeskyPlan {
    /// Plans the factor of AΘAᵀ without the columns `left_out` of A.
    ///
    /// # Errors
    /// If a column does not exist, AAᵀ needs more than 31 bits, or on interruption.
    pub fn new(
        matrix: &TwoWayMatrix,
        left_out: &[usize],
        should_stop: ShouldStop<'_>,
    ) -> Result<Self, Error> {
        let graph = Graph::of_normal(matrix, left_out, should_stop)?;
        Self::of_graph(matrix, left_out, graph, should_stop)
    }

    /// As [`new`](Self::new), but gives up early with `None` if AAᵀ has more than `most_entries`
    /// entries below its diagonal.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn within(
        matrix: &TwoWayMatrix,
        left_out: &[usize],
        most_entries: usize,
        should_stop: ShouldStop<'_>,
    ) -> Result<Option<Self>, Error> {
        let graph = Graph::of_normal_within(matrix, left_out, most_entries, should_stop)?;
        graph.map(|graph| Self::of_graph(matrix, left_out, graph, should_stop)).transpose()
    }

    fn of_graph(
        matrix: &TwoWayMatrix,
        left_out: &[usize],
        graph: Graph,
        should_stop: ShouldStop<'_>,
    ) -> Result<Self, Error> {
        let skipped = flags(matrix.columns(), left_out)?;
        let elimination = ordering::cheapest(matrix.by_rows(), &skipped, &graph, should_stop)?;
        let supernodes = Supernodes::new(&elimination)?;
        let (values, indices) = supernodes.storage();
        let bytes = 8 * (values + graph.edges())
            + 8 * indices
            + Columns::bytes(matrix, &skipped, values)
            + 100 * graph.nodes();
        let (nonzeros, flops) = (elimination.nonzeros(), elimination.flops());
        Ok(Self { skipped, graph, supernodes, nonzeros, flops, bytes })
    }

    /// The entries of the factor, with its diagonal.
    pub fn nonzeros(&self) -> usize {
        self.nonzeros
    }

    /// The floating-point operations of one factorization.
    pub fn flops(&self) -> f64 {
        self.flops
    }

    /// An estimate of the peak memory of the factor, while it is built and used.
    pub fn bytes(&self) -> usize {
        self.bytes
    }
}
