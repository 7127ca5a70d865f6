//! Rounds each fractional column in a direction in which no row can be violated.

use super::heuristic::Heuristic;
use crate::branching::History;
use crate::limits::Limited;
use crate::part::Part;
use crate::subproblem::{Fractional, Subproblem, Vertex};

#[derive(Clone, Default)]
pub(super) struct Rounding;

impl Heuristic for Rounding {
    fn run(&mut self, node: &mut Subproblem<'_>, vertex: &Vertex, _: &History) -> Limited<()> {
        round(node, vertex, Part::Rounding.name());
        Ok(())
    }
}

/// `vertex` must be the relaxation's current point.
pub(super) fn round(node: &mut Subproblem<'_>, vertex: &Vertex, found_by: &'static str) {
    let (mut rounded, mut objective) = (Vec::new(), vertex.objective);
    for &Fractional { column, value } in &vertex.fractional {
        let cost = node.relaxation.problem().cost()[column];
        let whole = match node.locks[column] {
            [0, 0] if cost < 0.0 => value.ceil(),
            [0, _] => value.floor(),
            [_, 0] => value.ceil(),
            _ => return,
        };
        objective += cost * (whole - value);
        rounded.push((column, whole));
    }
    if objective < node.incumbent.cutoff() {
        node.offer(&rounded, found_by);
    }
}
