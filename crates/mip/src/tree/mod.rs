//! The open nodes, and the order in which they are taken: best estimate with plunging.
//!
//! A *plunge* goes depth first from a node of the queue, for as long as the bounds stay promising. Its nodes keep
//! their parents' factors, so they are cheaper than those of the queue.

mod node;
mod path;
mod queue;

pub(crate) use node::{Node, Start};
pub(crate) use path::ActivePath;

use crate::incumbent::Incumbent;
use crate::tuning::{
    BEST_BOUND_INTERVAL, MAX_CHECKPOINT_BYTES, MIN_PLUNGE, PLUNGE_NODES, PLUNGE_SHARE, SHARED_NODES,
};
use queue::Queue;

pub(crate) struct Tree {
    pub active: ActivePath,
    queue: Queue,
    /// The open nodes of the plunge, the deepest last. The first `packed` have no checkpoint.
    plunge: Vec<Node>,
    packed: usize,
    plunges: usize,
    /// The nodes that the plunge has taken, how many it may take, and the least bound in the tree when it began.
    taken: usize,
    most_taken: usize,
    first_bound: f64,
    /// The least bound of the nodes that were neither closed nor branched on.
    undecided: f64,
    /// The bytes for the nodes. Past them, a plunge goes on until it has no node left.
    memory: usize,
    /// Its half of the bytes of all paths, when the workers last met.
    path_bytes: usize,
}

impl Tree {
    pub fn new(memory: usize, integers: usize) -> Self {
        Self {
            active: ActivePath::default(),
            queue: Queue::default(),
            plunge: Vec::new(),
            packed: 0,
            plunges: 0,
            taken: 0,
            most_taken: PLUNGE_NODES + integers,
            first_bound: f64::NEG_INFINITY,
            undecided: f64::INFINITY,
            memory,
            path_bytes: 0,
        }
    }

    /// An empty part of the same tree, for another worker. It gets half of the memory.
    pub fn split_off(&mut self) -> Self {
        self.memory /= 2;
        Self {
            active: self.active.beside(),
            most_taken: self.most_taken,
            ..Self::new(self.memory, 0)
        }
    }

    /// No other worker may be running.
    pub fn weigh_paths(&mut self, workers: usize) {
        self.path_bytes = self.active.bytes() / workers;
    }

    /// Deals the best nodes of both out anew, so that each has good ones to work on.
    pub fn share_with(&mut self, other: &mut Self) {
        let mut nodes = Vec::new();
        let is_short = self.queue.len().min(other.queue.len()) == 0;
        for tree in [&mut *self, &mut *other] {
            if is_short && tree.plunge.len() > 1 {
                nodes.push(tree.plunge.remove(0));
                tree.packed = tree.packed.saturating_sub(1);
            }
            nodes.extend(std::iter::from_fn(|| tree.queue.pop_best_bound()).take(SHARED_NODES));
        }
        nodes.sort_by(|a, b| a.bound.total_cmp(&b.bound));
        let trees = if self.len() <= other.len() { [self, other] } else { [other, self] };
        nodes.into_iter().enumerate().for_each(|(place, node)| trees[place % 2].queue.push(node));
    }

    pub fn len(&self) -> usize {
        self.queue.len() + self.plunge.len()
    }

    /// The least bound of the nodes that are not closed.
    pub fn bound(&self) -> f64 {
        self.plunge
            .iter()
            .map(|node| node.bound)
            .fold(self.queue.bound().min(self.undecided), f64::min)
    }

    /// Whether an open node relies on the active path.
    pub fn is_plunging(&self) -> bool {
        !self.plunge.is_empty()
    }

    /// Keeps the bound of a node that cannot be worked on.
    pub fn set_aside(&mut self, bound: f64) {
        self.undecided = self.undecided.min(bound);
    }

    pub fn clear(&mut self) {
        (self.queue, self.packed) = (Queue::default(), 0);
        self.plunge.clear();
    }

    /// The last child is taken first.
    pub fn push(&mut self, children: [Node; 2]) {
        let room = (self.memory / 4).min(MAX_CHECKPOINT_BYTES) / children[0].bytes();
        self.plunge.extend(children);
        while self.plunge.len() - self.packed > room.max(2) {
            self.plunge[self.packed].pack();
            self.packed += 1;
        }
    }

    /// The next node that the cutoff does not exclude.
    pub fn next(&mut self, incumbent: &mut Incumbent<'_>) -> Option<Node> {
        let is_full = self.queue.bytes() + self.path_bytes >= self.memory / 4 * 3;
        while let Some(node) = self.plunge.pop() {
            self.packed = self.packed.min(self.plunge.len());
            if incumbent.excludes(node.bound) {
                continue;
            }
            if is_full || self.is_promising(&node, incumbent.cutoff()) {
                self.taken += 1;
                return Some(node);
            }
            self.queue.push(node);
        }
        self.queue.prune(|bound| incumbent.excludes(bound));
        (self.plunges, self.taken, self.first_bound) = (self.plunges + 1, 0, self.queue.bound());
        match self.plunges.is_multiple_of(BEST_BOUND_INTERVAL) {
            true => self.queue.pop_best_bound(),
            false => self.queue.pop_best_estimate(),
        }
    }

    fn is_promising(&self, node: &Node, cutoff: f64) -> bool {
        let is_near = node.bound - self.first_bound <= PLUNGE_SHARE * (cutoff - self.first_bound);
        self.taken < self.most_taken && (is_near || self.taken < MIN_PLUNGE)
    }
}
