//! Ways to a feasible point that prove nothing.

mod diving;
mod rounding;

use crate::branching::History;
use crate::limits::Limited;
use crate::subproblem::{Subproblem, Vertex};
use diving::Diving;
use rounding::Rounding;

pub(crate) trait Heuristic {
    /// Is called at each node with a fractional `vertex`, and decides for itself whether to work. It offers what it
    /// finds to the node, and leaves the domain and the relaxation's basis as they were.
    fn run(
        &mut self,
        node: &mut Subproblem<'_, '_>,
        vertex: &Vertex,
        history: &History,
    ) -> Limited<()>;
}

/// In the order in which they run. `root_work` is that of the first relaxation.
pub(crate) fn all(root_work: usize) -> Vec<Box<dyn Heuristic>> {
    vec![Box::new(Rounding), Box::new(Diving::new(root_work))]
}
