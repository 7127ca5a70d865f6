//! Kruskal's heaviest spanning forest, which tells how much heavier than an edge is the path that it
//! would close into a cycle.
//!
//! With gains, a cycle may add to the rank. The rows of a tree cancel under *potentials*, one for each
//! node. An edge that does not cancel under them ties its tree to the ground, whose potential is 0.

use sparse_kernels::prefetch;

use crate::tree::Edge;

/// Two terms cancel if their sum is below this share of one.
const CANCELLED: f64 = 1e-9;
const ROOT: u32 = u32::MAX;

/// Union by size without path compression, so the levels rise towards the root.
pub(super) struct Forest {
    nodes: Vec<Node>,
    sizes: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Node {
    parent: u32,
    /// The level of the edge that gave it its parent, or `ROOT`.
    level: u32,
    /// Its potential over its parent's.
    ratio: f64,
}

impl Forest {
    /// Lone nodes. Node `rows` is the ground.
    pub fn new(rows: usize) -> Self {
        let mut sizes = vec![1; rows + 1];
        sizes[rows] = u32::MAX;
        Self { nodes: vec![Node { parent: ROOT, level: ROOT, ratio: 0.0 }; rows + 1], sizes }
    }

    /// Announces an edge that will be inserted soon.
    #[inline]
    pub fn expect(&self, edge: Edge) {
        edge.iter().for_each(|end| prefetch(self.nodes.as_ptr().wrapping_add(end.0 as usize)));
    }

    /// Takes the next edge, whose level is no lower than any before. Returns `None` if it joins two
    /// trees, and else by how many levels it is lighter than the lightest edge that it depends on.
    #[inline]
    pub fn insert(&mut self, [mut low, mut high]: Edge, level: usize) -> Option<usize> {
        let ground = self.nodes.len() as u32 - 1;
        let mut lightest = 0;
        while low.0 != high.0 {
            if self.nodes[low.0 as usize].level > self.nodes[high.0 as usize].level {
                std::mem::swap(&mut low, &mut high);
            }
            let node = self.nodes[low.0 as usize];
            if node.level == ROOT {
                self.unite(low, high, level);
                return None;
            }
            (low, lightest) = ((node.parent, low.1 * node.ratio), node.level);
        }
        let cancels = (low.1 + high.1).abs() < CANCELLED * low.1.abs();
        while !cancels && low.0 != ground {
            let node = self.nodes[low.0 as usize];
            if node.level == ROOT {
                self.unite(low, (ground, 0.0), level);
                return Some(0);
            }
            (low.0, lightest) = (node.parent, node.level);
        }
        Some(level.saturating_sub(lightest as usize))
    }

    /// Joins two roots by an edge with these entries.
    fn unite(&mut self, mut child: (u32, f64), mut parent: (u32, f64), level: usize) {
        if self.sizes[child.0 as usize] > self.sizes[parent.0 as usize] {
            std::mem::swap(&mut child, &mut parent);
        }
        let size = self.sizes[child.0 as usize];
        self.sizes[parent.0 as usize] = self.sizes[parent.0 as usize].saturating_add(size);
        let ratio = -parent.1 / child.1;
        self.nodes[child.0 as usize] = Node { parent: parent.0, level: level as u32, ratio };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edge_is_measured_against_the_lightest_on_its_cycle() {
        let mut forest = Forest::new(4);
        let mut arc = |tail, head, level| forest.insert([(tail, 1.0), (head, -1.0)], level);
        assert_eq!([arc(0, 1, 10), arc(1, 2, 13), arc(2, 3, 17)], [None; 3]);
        assert_eq!([arc(1, 0, 20), arc(0, 2, 20), arc(3, 0, 20)], [10, 7, 3].map(Some));
    }

    #[test]
    fn a_cycle_with_a_gain_is_independent_once() {
        let mut forest = Forest::new(3);
        assert_eq!(forest.insert([(0, 1.0), (1, -2.0)], 1), None);
        assert_eq!(forest.insert([(1, 1.0), (2, -3.0)], 2), None);
        assert_eq!(forest.insert([(0, 1.0), (2, -6.0)], 5), Some(3));
        assert_eq!(forest.insert([(0, 1.0), (2, -5.0)], 6), Some(0));
        assert_eq!(forest.insert([(0, 1.0), (1, 1.0)], 10), Some(4));
        assert_eq!(forest.insert([(1, 1.0), (3, 1.0)], 11), Some(5));
    }
}
