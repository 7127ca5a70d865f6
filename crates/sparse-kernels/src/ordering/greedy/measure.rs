//! Finds how much of each element lies outside the *front*, the pivot's neighbours. For variables
//! with long lists, the update is deferred.

use super::quotient::{Element, Quotient};
use crate::matrix::NONE;
use crate::tuning::{CHEAP_READS, FAR_DEGREE, LONG_LIST};

impl Quotient {
    /// Lists in `updated` the variables of the front that are updated now, and sets `outside` for
    /// their elements. Returns the total weight of the deferred variables.
    ///
    /// Reading a long list at every step makes the time quadratic. So a variable that is far from
    /// being a pivot is deferred, provided that the elements are cheaper to read instead.
    pub(super) fn measure_elements(
        &mut self,
        pivot: u32,
        front: &[u32],
        updated: &mut Vec<u32>,
    ) -> u32 {
        let far = self.variables[pivot as usize].degree.saturating_mul(FAR_DEGREE);
        let (mut deferred, mut saved) = (std::mem::take(&mut self.deferred), 0);
        updated.clear();
        deferred.clear();
        for &node in front {
            let variable = &self.variables[node as usize];
            if variable.length > LONG_LIST && (variable.degree > far || variable.stage > self.stage)
            {
                deferred.push(node);
                saved += variable.length as usize + variable.elements as usize;
            } else {
                updated.push(node);
                self.catch_up(node);
            }
        }
        let mut weight = 0;
        if saved > 0 && self.read_elements(pivot, updated, saved * CHEAP_READS) {
            for &node in &deferred {
                self.miss(node, pivot);
                weight += self.weights[node as usize].unsigned_abs();
            }
        } else {
            deferred.iter().for_each(|&node| self.catch_up(node));
            updated.append(&mut deferred);
            self.subtract_front(pivot, front);
        }
        self.deferred = deferred;
        weight
    }

    /// Sets `outside` for the elements of `updated` from those elements' own lists. Returns
    /// `false` instead if that is more work than `most`.
    fn read_elements(&mut self, pivot: u32, updated: &[u32], limit: usize) -> bool {
        let Self { lists, variables, elements, weights, marks, .. } = self;
        let list = |node: u32| variables[node as usize].list(lists);
        let names = |&node: &u32| &list(node)[..variables[node as usize].elements as usize];
        let mut work = 0;
        self.mark += 1;
        for &name in updated.iter().flat_map(names) {
            let is_new = std::mem::replace(&mut marks[name as usize], self.mark) != self.mark;
            let is_live = elements[name as usize].size > 0;
            work += 1 + usize::from(is_new & is_live) * variables[name as usize].length as usize;
            if work > limit {
                return false;
            }
        }
        self.work += work / CHEAP_READS;
        for &name in updated.iter().flat_map(names) {
            let element = &mut elements[name as usize];
            if std::mem::replace(&mut element.seen_by, pivot) != pivot {
                let members = if element.size > 0 { list(name) } else { &[] };
                element.outside = members.iter().map(|&node| weights[node as usize].max(0)).sum();
            }
        }
        true
    }

    /// Notes that a deferred variable has joined `element`.
    #[inline]
    fn miss(&mut self, node: u32, element: u32) {
        let own = &mut self.variables[node as usize].missed;
        if *own == NONE {
            *own = self.spare_missed.pop().unwrap_or_else(|| {
                self.missed.push(Vec::with_capacity(16));
                self.missed.len() as u32 - 1
            });
        }
        let missed = &mut self.missed[*own as usize];
        if missed.len() == missed.capacity() {
            drop_absorbed(missed, &self.elements);
            missed.reserve(missed.len());
        }
        missed.push(element);
    }

    /// Adds to a variable's list the elements that it joined while it was deferred.
    #[inline]
    fn catch_up(&mut self, node: u32) {
        let variable = &mut self.variables[node as usize];
        if variable.missed == NONE {
            return;
        }
        let (old, start) = (variable.start, self.lists.len());
        let missed = &mut self.missed[variable.missed as usize];
        drop_absorbed(missed, &self.elements);
        self.lists.append(missed);
        self.spare_missed.push(std::mem::replace(&mut variable.missed, NONE));
        let added = (self.lists.len() - start) as u32;
        self.lists.extend_from_within(old..old + variable.length as usize);
        (variable.start, variable.degree) = (start, self.remaining);
        variable.length += added;
        variable.elements += added;
    }

    /// Puts a deferred variable that reached the head of the queue back, with its exact degree.
    pub(super) fn rescore(&mut self, node: u32) {
        self.catch_up(node);
        self.mark += 1;
        self.marks[node as usize] = self.mark;
        let Self { lists, variables, elements, weights, marks, .. } = self;
        let list = |node: u32| variables[node as usize].list(lists);
        let (names, own) = list(node).split_at(variables[node as usize].elements as usize);
        let live = names.iter().filter(|&&name| elements[name as usize].size > 0);
        let largest = live.clone().map(|&name| elements[name as usize].size).max().unwrap_or(0);
        let mut degree = 0;
        for members in live.map(|&name| list(name)).chain([own]) {
            self.work += members.len() / CHEAP_READS;
            for &other in members {
                let is_new = std::mem::replace(&mut marks[other as usize], self.mark) != self.mark;
                degree += u32::from(is_new) * weights[other as usize] as u32;
            }
        }
        let (variable, weight) = (&mut variables[node as usize], weights[node as usize] as u32);
        let clique = (largest as u32).saturating_sub(weight);
        (variable.degree, variable.score) =
            (degree, self.score.of(degree - clique, clique, weight));
        self.queue.insert(node, variable.score);
    }

    /// Sets `outside` for the elements of `front` by subtracting its variables from their sizes.
    fn subtract_front(&mut self, pivot: u32, front: &[u32]) {
        let elements = &mut self.elements[..];
        for &node in front {
            let (variable, negated) = (&self.variables[node as usize], self.weights[node as usize]);
            for &element in &self.lists[variable.start..][..variable.elements as usize] {
                let element = &mut elements[element as usize];
                let seen = element.seen_by == pivot;
                let before = std::hint::select_unpredictable(seen, element.outside, element.size);
                (element.outside, element.seen_by) = (before + negated, pivot);
            }
        }
    }
}

fn drop_absorbed(names: &mut Vec<u32>, elements: &[Element]) {
    let mut kept = 0;
    for at in 0..names.len() {
        names[kept] = names[at];
        kept += usize::from(elements[names[at] as usize].size > 0);
    }
    names.truncate(kept);
}
