//! What the search asks of a heuristic.

use crate::branching::History;
use crate::limits::Limited;
use crate::subproblem::{Subproblem, Vertex};

pub(crate) trait Heuristic {
    /// Is called at each node with a fractional `vertex`, and decides for itself whether to work. It offers what it
    /// finds to the node, and leaves the domain and the relaxation's basis as they were.
    fn run(&mut self, node: &mut Subproblem<'_>, vertex: &Vertex, history: &History)
    -> Limited<()>;
}
