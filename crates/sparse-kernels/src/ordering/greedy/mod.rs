//! Greedy orderings on the quotient graph (Amestoy, Davis and Duff; Rothberg and Eisenstat).

mod budget;
mod measure;
mod quotient;

use crate::matrix::NONE;
use crate::tuning::POLL_INTERVAL;
use crate::{Error, Graph, Permutation, ShouldStop};
use budget::Budget;
pub(super) use quotient::Score;
use quotient::{Element, Quotient, Variable};

/// Eliminates the nodes by rising `stages`, which may be empty, and within a stage by `score`.
/// Also returns the list entries that it read, as a measure of its time, and fails at about `max_work`.
pub(super) fn order(
    graph: &Graph,
    score: Score,
    stages: &[u32],
    max_work: usize,
    should_stop: ShouldStop<'_>,
) -> Result<(Permutation, usize), Error> {
    let mut quotient = Quotient::new(graph, score, stages);
    let mut postponed: Vec<u32> =
        (0..).zip(&quotient.weights).filter(|node| *node.1 == 0).map(|node| node.0).collect();
    postponed.sort_by_key(|&node| graph.neighbours(node as usize).len());
    let (room, mut next_poll) = (2 * quotient.lists.len() + 4 * graph.nodes(), 0);
    let mut budget = Budget::new(max_work, quotient.remaining);
    for stage in 0..=stages.iter().copied().max().unwrap_or(0) {
        quotient.begin(stage);
        while let Some(pivot) = quotient.queue.pop() {
            if quotient.work >= next_poll {
                next_poll = quotient.work + POLL_INTERVAL;
                Error::if_stopped(should_stop)?;
            }
            budget.check(&quotient, pivot)?;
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
        let (front, mut updated) =
            (std::mem::take(&mut self.front), std::mem::take(&mut self.updated));
        let mut size = self.measure_elements(pivot, &front, &mut updated);
        for &node in &updated {
            self.queue.remove(node);
            size += self.prune(pivot, node);
        }
        updated.iter().for_each(|&node| self.merge_indistinguishable(node));
        for &node in &updated {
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
        self.updated = updated;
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
        let list = |node: u32| variables[node as usize].list(lists);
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

    /// Removes from a variable's list what the new element covers, and adds that element. A
    /// variable with no other neighbour is eliminated at once (mass elimination). Returns its
    /// weight, or else 0.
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

    /// Merges the indistinguishable variables, those with equal lists, in the hash bucket of
    /// `node`.
    #[inline]
    fn merge_indistinguishable(&mut self, node: u32) {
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
