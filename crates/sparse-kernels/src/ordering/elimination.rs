//! Symbolic analysis: the elimination tree and the column counts of the factor.

use crate::matrix::NONE;
use crate::tuning::SHARED_JOIN_FLOPS;
use crate::{Error, Graph, Permutation};

/// An ordering with the shape of its Cholesky factor, found in time near-linear in the graph.
#[derive(Clone, Debug)]
pub(crate) struct Elimination {
    /// A postorder of the tree, in which the other fields are numbered.
    pub permutation: Permutation,
    /// The parent of each position, or [`NONE`].
    pub parents: Vec<u32>,
    /// The entries in each column of the factor, with its diagonal.
    pub counts: Vec<u32>,
}

impl Elimination {
    /// Eliminates `graph` in an order equivalent to `permutation`.
    pub fn new(graph: &Graph, permutation: &Permutation) -> Result<Self, Error> {
        let size = graph.nodes();
        graph.check_sizes(size, permutation)?;
        let tree = tree(graph, permutation);
        let (ranks, sizes) = postorder(&tree);
        let (mut order, mut parents, mut firsts) = (vec![0; size], vec![0; size], vec![0; size]);
        for (node, &rank) in ranks.iter().enumerate() {
            order[rank as usize] = permutation.order()[node];
            parents[rank as usize] = ranks.get(tree[node] as usize).copied().unwrap_or(NONE);
            firsts[rank as usize] = rank + 1 - sizes[node];
        }
        let permutation = Permutation::new(order)?;
        let counts = column_counts(graph, &permutation, &parents, &firsts);
        Ok(Self { permutation, parents, counts })
    }

    /// The entries of the factor, with its diagonal.
    pub fn nonzeros(&self) -> usize {
        self.counts.iter().map(|&count| count as usize).sum()
    }

    /// The floating-point operations of one factorization.
    pub fn flops(&self) -> f64 {
        self.counts.iter().map(|&count| f64::from(count).powi(2)).sum()
    }

    /// The flops, and the worth of the messages if several `processes` share the factor. A small subtree
    /// stays with one process, and they all meet at each column above, where such subtrees join.
    pub fn cost(&self, processes: usize) -> f64 {
        let flops = self.flops();
        if processes <= 1 {
            return flops;
        }
        let (size, small) = (self.counts.len(), flops / (2 * processes) as f64);
        let above = |column: usize| (self.parents[column] as usize).min(size);
        let (mut subtrees, mut is_join) = (vec![0.0; size + 1], vec![false; size + 1]);
        for (column, &count) in self.counts.iter().enumerate() {
            subtrees[column] += f64::from(count).powi(2);
            subtrees[above(column)] += subtrees[column];
        }
        for column in 0..size {
            is_join[above(column)] |= subtrees[column] <= small && subtrees[above(column)] > small;
        }
        flops + SHARED_JOIN_FLOPS * is_join.into_iter().filter(|&is_join| is_join).count() as f64
    }
}

/// Liu's algorithm, with path compression.
fn tree(graph: &Graph, permutation: &Permutation) -> Vec<u32> {
    let (mut parents, mut ancestors) = (vec![NONE; graph.nodes()], vec![NONE; graph.nodes()]);
    for (row, &node) in (0..).zip(permutation.order()) {
        for &neighbour in graph.neighbours(node as usize) {
            let mut column = permutation.positions()[neighbour as usize];
            while column < row {
                let next = std::mem::replace(&mut ancestors[column as usize], row);
                if next == NONE {
                    parents[column as usize] = row;
                }
                column = next;
            }
        }
    }
    parents
}

/// Each node's rank in a postorder, and the size of its subtree. Parents follow their children.
fn postorder(parents: &[u32]) -> (Vec<u32>, Vec<u32>) {
    let size = parents.len();
    let above = |node: usize| (parents[node] as usize).min(size);
    let mut sizes = vec![1; size + 1];
    (0..size).for_each(|node| sizes[above(node)] += sizes[node]);
    let (mut ranks, mut ends) = (vec![0; size], vec![size as u32; size + 1]);
    for node in (0..size).rev() {
        ranks[node] = ends[above(node)] - 1;
        ends[node] = ranks[node];
        ends[above(node)] -= sizes[node];
    }
    (ranks, sizes)
}

/// Gilbert, Ng and Peyton: a column's count is the number of row subtrees that hold it. Each
/// subtree adds 1 at its leaves and takes 1 where two successive leaves meet, and above its root.
fn column_counts(
    graph: &Graph,
    permutation: &Permutation,
    parents: &[u32],
    firsts: &[u32],
) -> Vec<u32> {
    let size = parents.len();
    let mut counts: Vec<i32> =
        (0..).zip(firsts).map(|(node, &first)| i32::from(first == node)).collect();
    let mut sets: Vec<u32> = (0..size as u32).collect();
    // For each row, its last leaf plus one.
    let mut leaf_ends = vec![0; size];
    for (column, &node) in permutation.order().iter().enumerate() {
        for &neighbour in graph.neighbours(node as usize) {
            let row = permutation.positions()[neighbour as usize] as usize;
            if (row > column) & (leaf_ends[row] <= firsts[column]) {
                counts[column] += 1;
                let end = std::mem::replace(&mut leaf_ends[row], column as u32 + 1);
                if let Some(leaf) = end.checked_sub(1) {
                    counts[find(&mut sets, leaf as usize)] -= 1;
                }
            }
        }
        if parents[column] != NONE {
            sets[column] = parents[column];
            counts[parents[column] as usize] += counts[column] - 1;
        }
    }
    counts.into_iter().map(i32::cast_unsigned).collect()
}

fn find(sets: &mut [u32], mut node: usize) -> usize {
    while sets[node] as usize != node {
        sets[node] = sets[sets[node] as usize];
        node = sets[node] as usize;
    }
    node
}
