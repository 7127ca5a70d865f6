//! Greedy orderings on the quotient graph (Amestoy, Davis and Duff; Rothberg and Eisenstat).
//!
//! An eliminated node becomes an *element*: the list of the *variables* that it made a clique.
//! A variable lists its elements and then the variables to which it has an edge of its own.

mod measure;

use super::NONE;
use super::queue::Queue;
use crate::{Error, Graph, Permutation, ShouldStop};

/// The list entries that are read between two questions whether to stop.
const WORK_A_POLL: usize = 1 << 20;

/// What the next pivot has least of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Score {
    /// Neighbours.
    Degree,
    /// An estimate of its new edges, less for a variable that eliminates many nodes.
    Fill,
}

#[derive(Clone, Copy)]
struct Variable {
    start: usize,
    length: u32,
    elements: u32,
    /// A bound on the weight of its neighbours.
    degree: u32,
    /// Its share of that outside the latest element.
    outside: u32,
    score: f32,
    stage: u32,
    hash: u32,
    same_hash: u32,
    /// The next in the ring of the nodes that it stands for.
    ring: u32,
    /// Which of the `missed` lists is its own, while it sleeps.
    missed: u32,
}

#[derive(Clone, Copy)]
struct Element {
    /// The weight of its variables; 0 once it is absorbed.
    size: i32,
    /// The weight of those that are not neighbours of the pivot `seen_by`.
    outside: i32,
    seen_by: u32,
}

struct Quotient {
    lists: Vec<u32>,
    variables: Vec<Variable>,
    elements: Vec<Element>,
    /// How many nodes each variable stands for: negated in the pivot's front, 0 if it is gone.
    weights: Vec<i32>,
    front: Vec<u32>,
    /// The variables of the front that are brought up to date, and the others.
    awake: Vec<u32>,
    asleep: Vec<u32>,
    /// The elements that variables joined in their sleep, and which such lists are not in use.
    missed: Vec<Vec<u32>>,
    spare_missed: Vec<u32>,
    hash_heads: Vec<u32>,
    marks: Vec<usize>,
    mark: usize,
    queue: Queue,
    order: Vec<u32>,
    remaining: u32,
    score: Score,
    stage: u32,
    work: usize,
}

/// Eliminates the nodes by rising `stages`, which may be empty, and within a stage by `score`.
/// Also returns the list entries that it read, as a measure of its time.
pub(super) fn order(
    graph: &Graph,
    score: Score,
    stages: &[u32],
    should_stop: ShouldStop<'_>,
) -> Result<(Permutation, usize), Error> {
    let mut quotient = Quotient::new(graph, score, stages);
    let mut postponed: Vec<u32> =
        (0..).zip(&quotient.weights).filter(|node| *node.1 == 0).map(|node| node.0).collect();
    postponed.sort_by_key(|&node| graph.neighbours(node as usize).len());
    let (room, mut next_poll) = (2 * quotient.lists.len() + 4 * graph.nodes(), 0);
    for stage in 0..=stages.iter().copied().max().unwrap_or(0) {
        quotient.begin(stage);
        while let Some(pivot) = quotient.queue.pop() {
            if quotient.work >= next_poll {
                next_poll = quotient.work + WORK_A_POLL;
                if should_stop() {
                    return Err(Error::Interrupted);
                }
            }
            if quotient.lists.len() > room {
                quotient.compact();
            }
            quotient.eliminate(pivot);
        }
    }
    quotient.order.extend(postponed);
    Ok((Permutation::new(quotient.order)?, quotient.work))
}

impl Quotient {
    fn new(graph: &Graph, score: Score, stages: &[u32]) -> Self {
        let (nodes, (starts, neighbours)) = (graph.nodes(), graph.parts());
        // A node next to far more than the others would come last anyway.
        let mean_degree = neighbours.len() / nodes.max(1);
        let crowded = (10 * nodes.isqrt() + 16).max(4 * mean_degree) as u32;
        let weights: Vec<i32> =
            starts.windows(2).map(|ends| i32::from(ends[1] - ends[0] <= crowded)).collect();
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
            awake: Vec::new(),
            asleep: Vec::new(),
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

    fn begin(&mut self, stage: u32) {
        self.stage = stage;
        for (node, (variable, &weight)) in (0..).zip(self.variables.iter().zip(&self.weights)) {
            if weight > 0 && variable.stage <= stage {
                self.queue.insert(node, variable.score);
            }
        }
    }

    fn eliminate(&mut self, pivot: u32) {
        if self.variables[pivot as usize].missed != NONE {
            return self.rescore(pivot);
        }
        self.emit(pivot);
        self.gather_front(pivot);
        let (front, mut awake) = (std::mem::take(&mut self.front), std::mem::take(&mut self.awake));
        let mut size = self.measure_elements(pivot, &front, &mut awake);
        for &node in &awake {
            self.queue.remove(node);
            size += self.prune(pivot, node);
        }
        awake.iter().for_each(|&node| self.merge_twins(node));
        for &node in &awake {
            let weight = self.weights[node as usize].unsigned_abs();
            if weight == 0 {
                continue;
            }
            let (variable, clique) = (&mut self.variables[node as usize], size - weight);
            let outside = variable.outside.min(variable.degree).min(self.remaining - size);
            variable.degree = outside + clique;
            variable.score = self.score.of(outside, clique, weight);
            if variable.stage <= self.stage {
                self.queue.insert(node, variable.score);
            }
        }
        let start = self.lists.len();
        for &node in &front {
            let weight = &mut self.weights[node as usize];
            if *weight != 0 {
                *weight = -*weight;
                self.lists.push(node);
            }
        }
        self.awake = awake;
        let list = &mut self.variables[pivot as usize];
        (list.start, list.length) = (start, (self.lists.len() - start) as u32);
        self.elements[pivot as usize] = Element { size: size as i32, outside: 1, seen_by: NONE };
        self.front = front;
    }

    /// Puts the nodes that `variable` stands for next in the order.
    fn emit(&mut self, variable: u32) {
        let mut node = variable;
        for _ in 0..std::mem::take(&mut self.weights[variable as usize]).unsigned_abs() {
            self.order.push(node);
            self.remaining -= 1;
            node = self.variables[node as usize].ring;
        }
    }

    /// Collects the pivot's neighbours, and absorbs its elements.
    fn gather_front(&mut self, pivot: u32) {
        let Self { lists, variables, elements, weights, front, .. } = self;
        let list = |node: u32| {
            let Variable { start, length, .. } = variables[node as usize];
            &lists[start..start + length as usize]
        };
        let (absorbed, own) = list(pivot).split_at(variables[pivot as usize].elements as usize);
        let absorbed =
            absorbed.iter().filter(|&&name| std::mem::take(&mut elements[name as usize].size) > 0);
        front.clear();
        for members in absorbed.map(|&element| list(element)).chain([own]) {
            let mut count = front.len();
            front.resize(count + members.len(), 0);
            let (front_slots, weights) = (&mut front[..], &mut weights[..]);
            for &node in members {
                let weight = &mut weights[node as usize];
                front_slots[count] = node;
                count += usize::from(*weight > 0);
                *weight = -weight.abs();
            }
            front.truncate(count);
        }
    }

    /// Drops from a list what the new element covers, and adds that element. A variable with no
    /// other neighbour goes with the pivot. Returns the weight that stays.
    #[inline]
    fn prune(&mut self, pivot: u32, node: u32) -> u32 {
        let variable = &mut self.variables[node as usize];
        let list = &mut self.lists[variable.start..][..variable.length as usize];
        let (elements, weights) = (&mut self.elements[..], &self.weights[..]);
        let (mut kept, mut outside, mut hash) = (0, 0u64, 0u32);
        for at in 0..variable.elements as usize {
            let name = list[at];
            let element = &mut elements[name as usize];
            element.size *= i32::from(element.outside > 0);
            let alive = element.outside > 0;
            list[kept] = name;
            kept += usize::from(alive);
            outside += element.outside.max(0) as u64;
            hash = hash.wrapping_add(name * u32::from(alive));
        }
        let kept_elements = kept;
        for at in variable.elements as usize..list.len() {
            let name = list[at];
            let weight = weights[name as usize];
            list[kept] = name;
            kept += usize::from(weight > 0);
            outside += weight.max(0) as u64;
            hash = hash.wrapping_add(name * u32::from(weight > 0));
        }
        self.work += list.len() + 12;
        if kept == 0 {
            variable.length = 0;
            self.emit(node);
            return 0;
        }
        // There is room: the list held the pivot or one of its elements.
        list[kept] = list[kept_elements];
        list[kept_elements] = pivot;
        (variable.length, variable.elements) = (kept as u32 + 1, kept_elements as u32 + 1);
        variable.outside = outside.min(u64::from(NONE)) as u32;
        variable.hash = hash;
        let slot = hash as usize & (self.hash_heads.len() - 1);
        variable.same_hash = std::mem::replace(&mut self.hash_heads[slot], node);
        weights[node as usize].unsigned_abs()
    }

    /// Merges the variables with equal lists among those that hash like `node`.
    #[inline]
    fn merge_twins(&mut self, node: u32) {
        let slot = self.variables[node as usize].hash as usize & (self.hash_heads.len() - 1);
        let mut first = std::mem::replace(&mut self.hash_heads[slot], NONE);
        while let Some(&Variable { start, length, hash, same_hash, .. }) =
            self.variables.get(first as usize)
        {
            let (mut second, mut marked) = (same_hash, false);
            while second != NONE && self.weights[first as usize] != 0 {
                let twin = self.variables[second as usize];
                if (twin.hash, twin.length) == (hash, length) && self.weights[second as usize] != 0
                {
                    if !std::mem::replace(&mut marked, true) {
                        self.mark += 1;
                        let list = &self.lists[start..][..length as usize];
                        list.iter().for_each(|&name| self.marks[name as usize] = self.mark);
                    }
                    let list = &self.lists[twin.start..][..length as usize];
                    if list.iter().all(|&name| self.marks[name as usize] == self.mark) {
                        self.weights[first as usize] +=
                            std::mem::take(&mut self.weights[second as usize]);
                        let kept = &mut self.variables[first as usize];
                        kept.stage = kept.stage.min(twin.stage);
                        let ring = std::mem::replace(&mut kept.ring, twin.ring);
                        self.variables[second as usize].ring = ring;
                    }
                }
                second = twin.same_hash;
            }
            first = same_hash;
        }
    }

    /// Frees the lists that are no longer read.
    fn compact(&mut self) {
        let mut lists = Vec::with_capacity(self.lists.capacity());
        let states = self.weights.iter().zip(&self.elements);
        for (variable, (&weight, element)) in self.variables.iter_mut().zip(states) {
            if weight > 0 || element.size > 0 {
                let start = std::mem::replace(&mut variable.start, lists.len());
                lists.extend_from_slice(&self.lists[start..][..variable.length as usize]);
            }
        }
        self.lists = lists;
    }
}

impl Score {
    /// For a variable whose neighbours weigh `clique` in its latest element and `outside` elsewhere.
    #[inline]
    fn of(self, outside: u32, clique: u32, weight: u32) -> f32 {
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
