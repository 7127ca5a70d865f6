//! The choice of the column to branch on.

mod history;
mod reliability;

pub(crate) use history::History;
pub(crate) use reliability::Reliability;

use crate::domain::Change;
use crate::limits::Limited;
use crate::subproblem::{Fractional, Subproblem, Vertex};

pub(crate) enum Choice {
    Branch(Fractional),
    /// One child is proved to hold nothing better, so the node is its other child.
    Tighten(Change),
}

pub(crate) trait Branching: Send {
    /// `vertex` has a fractional column. The node's domain and relaxation must be left as they were.
    fn choose(
        &mut self,
        node: &mut Subproblem<'_>,
        vertex: &Vertex,
        history: &mut History,
    ) -> Limited<Choice>;
}
