//! The quotient graph: the state of a greedy ordering.
//!
//! An eliminated node becomes an *element*: the list of the *variables* that it made a clique.
//! A variable lists its elements and then the variables to which it has an edge of its own.

use crate::Graph;
use crate::matrix::NONE;
use crate::ordering::queue::Queue;

/// What the choice of the next pivot minimises.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Score {
    /// Approximate degree.
    Degree,
    /// Approximate fill, discounted for a variable that stands for many nodes.
    Fill,
}

#[derive(Clone, Copy)]
pub(super) struct Variable {
    pub start: usize,
    pub length: u32,
    pub elements: u32,
    /// A bound on the weight of its neighbours.
    pub degree: u32,
    /// The part of that outside the latest element.
    pub outside: u32,
    pub score: f32,
    pub stage: u32,
    pub hash: u32,
    pub same_hash: u32,
    /// The next in the circular list of the nodes that were merged into it.
    pub ring: u32,
    /// The index of its list in `Quotient::missed` while it is deferred, else `NONE`.
    pub missed: u32,
}

impl Variable {
    /// Its elements, then its variables. For an eliminated node, the variables of its element.
    #[inline]
    pub fn list<'a>(&self, lists: &'a [u32]) -> &'a [u32] {
        &lists[self.start..self.start + self.length as usize]
    }
}

#[derive(Clone, Copy)]
pub(super) struct Element {
    /// The weight of its variables; 0 once it is absorbed.
    pub size: i32,
    /// The weight of those that are not neighbours of the pivot `seen_by`.
    pub outside: i32,
    pub seen_by: u32,
}

pub(super) struct Quotient {
    pub lists: Vec<u32>,
    pub variables: Vec<Variable>,
    pub elements: Vec<Element>,
    /// How many nodes each variable stands for: negated in the pivot's front, 0 if it is gone.
    pub weights: Vec<i32>,
    pub front: Vec<u32>,
    /// The variables of the front that are updated now, and those that are deferred.
    pub updated: Vec<u32>,
    pub deferred: Vec<u32>,
    /// The elements that each deferred variable has joined, and which of these lists are free.
    pub missed: Vec<Vec<u32>>,
    pub spare_missed: Vec<u32>,
    pub hash_heads: Vec<u32>,
    pub marks: Vec<usize>,
    pub mark: usize,
    pub queue: Queue,
    pub order: Vec<u32>,
    pub remaining: u32,
    pub score: Score,
    pub stage: u32,
    pub work: usize,
}

impl Quotient {
    pub fn new(graph: &Graph, score: Score, stages: &[u32]) -> Self {
        let (nodes, (starts, neighbours)) = (graph.nodes(), graph.parts());
        // Dense rows are left out and ordered last, where they would end up anyway.
        let mean_degree = neighbours.len() / nodes.max(1);
        let dense_degree = (10 * nodes.isqrt() + 16).max(4 * mean_degree) as u32;
        let weights: Vec<i32> =
            starts.windows(2).map(|ends| i32::from(ends[1] - ends[0] <= dense_degree)).collect();
        let remaining = weights.iter().sum::<i32>() as u32;
        let variable = |node: usize| {
            let list = graph.neighbours(node);
            let degree = if remaining as usize == nodes {
                list.len() as u32
            } else {
                list.iter().map(|&other| weights[other as usize] as u32).sum()
            };
            Variable {
                start: starts[node] as usize,
                length: list.len() as u32,
                elements: 0,
                degree,
                outside: degree,
                score: score.of(degree, 0, 1),
                stage: stages.get(node).copied().unwrap_or(0),
                hash: 0,
                same_hash: NONE,
                ring: node as u32,
                missed: NONE,
            }
        };
        let mut lists = Vec::with_capacity(2 * neighbours.len() + 5 * nodes);
        lists.extend_from_slice(neighbours);
        Self {
            lists,
            variables: (0..nodes).map(variable).collect(),
            elements: vec![Element { size: 0, outside: 0, seen_by: NONE }; nodes],
            weights,
            front: Vec::new(),
            updated: Vec::new(),
            deferred: Vec::new(),
            missed: Vec::new(),
            spare_missed: Vec::new(),
            hash_heads: vec![NONE; nodes.next_power_of_two()],
            marks: vec![0; nodes],
            mark: 0,
            queue: Queue::new(nodes),
            order: Vec::with_capacity(nodes),
            remaining,
            score,
            stage: 0,
            work: 0,
        }
    }
}

impl Score {
    /// A variable's neighbours weigh `clique` in its latest element and `outside` elsewhere.
    #[inline]
    pub fn of(self, outside: u32, clique: u32, weight: u32) -> f32 {
        let (outside, clique) = (outside as f32, clique as f32);
        match self {
            Self::Degree => outside + clique,
            Self::Fill => {
                // Edges within the clique exist, but they are not free: they are updated.
                let edges = outside * (outside - 1.0 + 2.0 * clique) + 0.1 * clique * clique;
                edges / (weight as f32).sqrt()
            }
        }
    }
}
