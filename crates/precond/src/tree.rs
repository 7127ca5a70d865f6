//! A spanning forest as a basis. It moves the error of CG from the primal equation into
//! complementarity, where far more of it is allowed.

use crate::NewtonRequest;
use crate::tuning::PRIMAL_ERROR_SHARE;

/// A column of AΘ^(1/2) with two entries, as (row, value). The ground is the row after the last.
pub(crate) type Edge = [(u32, f64); 2];

#[derive(Default)]
pub(crate) struct Tree {
    /// Leaves first, so that B⁻¹ is one pass.
    steps: Vec<Step>,
    /// The rows that no edge leads away from.
    roots: Vec<u32>,
    rest: Vec<f64>,
}

struct Step {
    row: u32,
    parent: u32,
    column: u32,
    reciprocal: f64,
    parent_value: f64,
}

impl Tree {
    /// Takes `edges`, with their columns. They must have no cycle.
    pub fn assign(&mut self, rows: usize, edges: &[(Edge, u32)]) {
        // Each node's degree, and the exclusive or of its edges' indices: at a leaf, its one edge.
        let mut nodes = vec![(0u32, 0u32); rows + 1];
        for (index, (edge, _)) in (0..).zip(edges) {
            for end in edge {
                let node = &mut nodes[end.0 as usize];
                *node = (node.0 + 1, node.1 ^ index);
            }
        }
        self.steps.clear();
        self.roots.clear();
        let mut leaves: Vec<u32> =
            (0..rows as u32).filter(|&row| nodes[row as usize].0 <= 1).collect();
        let mut next = 0;
        while let Some(&row) = leaves.get(next) {
            next += 1;
            let (1, index) = nodes[row as usize] else {
                self.roots.push(row);
                continue;
            };
            let ([first, second], column) = edges[index as usize];
            let (own, (parent, parent_value)) =
                if first.0 == row { (first.1, second) } else { (second.1, first) };
            self.steps.push(Step { row, parent, column, reciprocal: own.recip(), parent_value });
            let node = &mut nodes[parent as usize];
            *node = (node.0 - 1, node.1 ^ index);
            leaves.extend((node.0 == 1 && parent as usize != rows).then_some(parent));
        }
    }

    /// Whether flows on the forest bring `residual` within the request's tolerances. `take` gets each
    /// column's flow over √θ, and may have got some if the answer is no.
    pub fn absorbs(
        &mut self,
        residual: &[f64],
        request: &NewtonRequest<'_>,
        mut take: impl FnMut(usize, f64),
    ) -> bool {
        residual.clone_into(&mut self.rest);
        self.rest.push(0.0);
        let negligible = PRIMAL_ERROR_SHARE * request.primal_tolerance;
        for step in &self.steps {
            let excess = self.rest[step.row as usize];
            let flow = excess * step.reciprocal;
            let fits = flow.abs() <= request.centrality_tolerance;
            let may_stay = excess.abs() <= request.primal_tolerance;
            if !(fits || may_stay) {
                return false;
            }
            let flow = if fits & (excess.abs() > negligible) { flow } else { 0.0 };
            self.rest[step.parent as usize] -= flow * step.parent_value;
            take(step.column as usize, flow);
        }
        self.roots.iter().all(|&row| self.rest[row as usize].abs() <= request.primal_tolerance)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_residual_flows_to_the_ground_and_must_cancel_without_one() {
        // Rows 0 and 1 reach the ground, row 4, through a gain of 2. Rows 2 and 3 do not reach it.
        let edges =
            [([(0, 1.0), (1, -2.0)], 0), ([(1, 4.0), (4, 4.0)], 1), ([(2, 1.0), (3, -1.0)], 2)];
        let mut tree = Tree::default();
        tree.assign(4, &edges);
        let mut flows = |residual: [f64; 4], centrality| {
            let (request, mut flows) = (NewtonRequest::new(&[], &[], 1e-6, centrality), [0.0; 3]);
            tree.absorbs(&residual, &request, |column, flow| flows[column] = flow).then_some(flows)
        };
        assert_eq!(flows([1.0, 1.0, 0.5, -0.5], 1.0), Some([1.0, 0.75, 0.5]));
        assert_eq!(flows([1.0, 1.0, 0.5, -0.5], 0.9), None);
        assert_eq!(flows([1.0, 1.0, 0.5, 0.5], 1.0), None);
    }
}
