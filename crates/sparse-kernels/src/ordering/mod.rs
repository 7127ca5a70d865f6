//! Orderings that keep a Cholesky factor sparse.

mod elimination;
pub use elimination::Elimination;
pub(crate) use elimination::NONE;

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;

use crate::{Error, Graph, Permutation, ShouldStop};

/// An approximate minimum degree ordering.
///
/// # Errors
/// If the work needs indices of more than 31 bits, or on interruption.
pub fn minimum_degree(graph: &Graph, should_stop: ShouldStop<'_>) -> Result<Permutation, Error> {
    if should_stop() {
        return Err(Error::Interrupted);
    }
    let (nodes, (starts, neighbours)) = (graph.nodes(), graph.parts());
    let pattern =
        SymbolicSparseColMatRef::new_unsorted_checked(nodes, nodes, starts, None, neighbours);
    let (mut order, mut positions) = (vec![0u32; nodes], vec![0u32; nodes]);
    let mut memory =
        MemBuffer::new(amd::order_maybe_unsorted_scratch::<u32>(nodes, neighbours.len()));
    let stack = MemStack::new(&mut memory);
    amd::order_maybe_unsorted(&mut order, &mut positions, pattern, Default::default(), stack)
        .map_err(|_| Error::TooLarge { what: "the symmetric pattern", size: neighbours.len() })?;
    Permutation::new(order)
}
