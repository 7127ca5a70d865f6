use super::assembled::AssembledSystem;
use super::columns;
use super::kept::Unknowns;
use super::supernodes::Supernodes;
use crate::graph::flags;
use crate::ordering::{self, Elimination};
use crate::tuning::EDGE_WORK;
use crate::{Error, Graph, ShouldStop, TwoWayMatrix};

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
        CholeskyDraft::within(matrix, left_out, (usize::MAX, usize::MAX), should_stop)?
            .finish(matrix, should_stop)
    }

    /// As [`new`](Self::new), but gives up early with `None` if AAᵀ has more than `max_entries`
    /// entries below its diagonal.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn within(
        matrix: &TwoWayMatrix,
        left_out: &[usize],
        max_entries: usize,
        should_stop: ShouldStop<'_>,
    ) -> Result<Option<Self>, Error> {
        match CholeskyDraft::within(matrix, left_out, (max_entries, usize::MAX), should_stop) {
            Err(Error::Fill { .. }) => Ok(None),
            draft => draft?.finish(matrix, should_stop).map(Some),
        }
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

/// The cheap first half of a [`CholeskyPlan`]: the minimum fill ordering. It tells whether a factor
/// is worth planning at all.
#[derive(Clone, Debug)]
pub struct CholeskyDraft {
    skipped: Vec<bool>,
    graph: Graph,
    elimination: Elimination,
    work: usize,
    /// Whether nested dissection has had its try, for one process.
    is_dissected: bool,
}

impl CholeskyDraft {
    /// Orders AΘAᵀ without the columns `left_out` of A.
    ///
    /// # Errors
    /// [`Error::Fill`] if AAᵀ has more than `max_entries` below its diagonal, and [`Error::Work`] if
    /// ordering it would read more than `max_work` entries. Both come early. Else as
    /// [`CholeskyPlan::new`].
    pub fn within(
        matrix: &TwoWayMatrix,
        left_out: &[usize],
        (max_entries, max_work): (usize, usize),
        should_stop: ShouldStop<'_>,
    ) -> Result<Self, Error> {
        let skipped = flags(matrix.columns(), left_out)?;
        let kept = (0..matrix.columns()).filter(|&column| !skipped[column]);
        let products: usize = kept.map(|j| matrix.by_columns().column(j).0.len().pow(2)).sum();
        // Marking a product in the graph takes about a sixteenth of a read.
        Error::if_over(products / 16, max_work)?;
        let max_edges = max_entries.min(max_work / EDGE_WORK);
        let Some(graph) = Graph::of_normal_within(matrix, left_out, max_edges, should_stop)? else {
            return Err(match max_edges == max_entries {
                true => Error::Fill { limit: max_entries },
                false => Error::Work { limit: max_work },
            });
        };
        let work_left = max_work - EDGE_WORK * graph.edges();
        Self::of_graph(skipped, graph, work_left, should_stop)
    }

    pub(super) fn of_graph(
        skipped: Vec<bool>,
        graph: Graph,
        max_work: usize,
        should_stop: ShouldStop<'_>,
    ) -> Result<Self, Error> {
        let (elimination, work) = ordering::minimum_fill(&graph, &[], max_work, should_stop)?;
        Ok(Self { skipped, graph, elimination, work, is_dissected: false })
    }

    /// The entries of the factor under this ordering. The finished plan seldom has more.
    pub fn nonzeros(&self) -> usize {
        self.elimination.nonzeros()
    }

    /// The operations of a factorization under this ordering. The finished plan has no more.
    pub fn flops(&self) -> f64 {
        self.elimination.flops()
    }

    /// The memory that the draft itself holds.
    pub fn bytes(&self) -> usize {
        8 * self.graph.edges() + 20 * self.graph.nodes() + self.skipped.len()
    }

    /// Keeps this ordering, for a factor that is made too seldom to repay nested dissection.
    #[must_use]
    pub fn without_dissection(self) -> Self {
        Self { is_dissected: true, ..self }
    }

    /// Tries nested dissection now, where that pays, so that the final cost is known before the factor is laid out.
    ///
    /// # Errors
    /// If the matrix is not the one that was ordered, or on interruption.
    pub fn dissect(
        self,
        matrix: &TwoWayMatrix,
        should_stop: ShouldStop<'_>,
    ) -> Result<Self, Error> {
        Error::expect_size("a row of the matrix", matrix.columns(), self.skipped.len())?;
        self.dissect_by(matrix, should_stop)
    }

    /// The same, for any `matrix` that [`improve`](Self::improve) takes.
    pub(super) fn dissect_by(
        self,
        matrix: &TwoWayMatrix,
        should_stop: ShouldStop<'_>,
    ) -> Result<Self, Error> {
        let work = self.work;
        let (skipped, graph, elimination) = self.improve(matrix, 1, should_stop)?;
        Ok(Self { skipped, graph, elimination, work, is_dissected: true })
    }

    /// Tries nested dissection where that pays, and lays the factor out.
    ///
    /// # Errors
    /// If the matrix is not the one that was ordered, the factor is too large, or on interruption.
    pub fn finish(
        self,
        matrix: &TwoWayMatrix,
        should_stop: ShouldStop<'_>,
    ) -> Result<CholeskyPlan, Error> {
        Error::expect_size("a row of the matrix", matrix.columns(), self.skipped.len())?;
        self.finish_signed(matrix, matrix.rows(), should_stop)
    }

    /// Lays out only the matrix, for another library to factor on so many `processes`. Its factor may
    /// then have any number of entries. Nested dissection is tried where it pays, which for several
    /// processes is also where the elimination tree is a long chain.
    ///
    /// # Errors
    /// If the matrix is not the one that was ordered, or on interruption.
    pub fn assemble(
        self,
        matrix: &TwoWayMatrix,
        processes: usize,
        should_stop: ShouldStop<'_>,
    ) -> Result<AssembledSystem, Error> {
        Error::expect_size("a row of the matrix", matrix.columns(), self.skipped.len())?;
        let (skipped, graph, elimination) = self.improve(matrix, processes, should_stop)?;
        let left_out: Vec<usize> = (0..skipped.len()).filter(|&column| skipped[column]).collect();
        AssembledSystem::new(matrix, Unknowns::default(), &left_out, &graph, elimination)
    }

    /// The skipped columns, the graph and its final ordering. Any `matrix` will do in which the ends
    /// of each edge share a column.
    pub(super) fn improve(
        self,
        matrix: &TwoWayMatrix,
        processes: usize,
        should_stop: ShouldStop<'_>,
    ) -> Result<(Vec<bool>, Graph, Elimination), Error> {
        let Self { mut skipped, graph, elimination, work, is_dissected } = self;
        skipped.resize(matrix.columns(), false);
        Error::expect_size("a column of the matrix", matrix.rows(), graph.nodes())?;
        if is_dissected && processes == 1 {
            return Ok((skipped, graph, elimination));
        }
        let plain = (elimination, work);
        let elimination =
            ordering::cheapest(matrix.by_rows(), &skipped, &graph, plain, processes, should_stop)?;
        Ok((skipped, graph, elimination))
    }

    /// The rows after the first `positives` have negative pivots.
    pub(super) fn finish_signed(
        self,
        matrix: &TwoWayMatrix,
        positives: usize,
        should_stop: ShouldStop<'_>,
    ) -> Result<CholeskyPlan, Error> {
        let (skipped, graph, elimination) = self.improve(matrix, 1, should_stop)?;
        let supernodes = Supernodes::new(&elimination, positives)?;
        let (values, indices) = supernodes.storage();
        // While the factor is laid out, its values are not there yet, but the graph and copies of A are.
        let layout = 8 * graph.edges() + 36 * matrix.by_rows().nonzeros();
        let bytes = layout.max(8 * values)
            + 4 * indices
            + columns::bytes(matrix, &skipped, values)
            + 100 * graph.nodes();
        let (nonzeros, flops) = (elimination.nonzeros(), elimination.flops());
        Ok(CholeskyPlan { skipped, graph, supernodes, nonzeros, flops, bytes })
    }
}
