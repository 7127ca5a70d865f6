//! Measures the elements around a pivot, letting variables with long lists sleep through it.

use super::quotient::{Element, Quotient};
use crate::matrix::NONE;
use crate::tuning::{CHEAP_READS, FAR_DEGREE, LONG_LIST};

impl Quotient {
    /// Decides who stays `awake`, and finds how much of their elements lies outside the front.
    /// Returns the weight of the others.
    ///
    /// A long list that is read at every step makes the time quadratic. If its variable is far
    /// from being a pivot it sleeps, provided that the elements are cheaper to read instead.
    pub(super) fn measure_elements(
        &mut self,
        pivot: u32,
        front: &[u32],
        awake: &mut Vec<u32>,
    ) -> u32 {
        let far = self.variables[pivot as usize].degree.saturating_mul(FAR_DEGREE);
        let (mut asleep, mut saved) = (std::mem::take(&mut self.asleep), 0);
        awake.clear();
        asleep.clear();
        for &node in front {
            let variable = &self.variables[node as usize];
            if variable.length > LONG_LIST && (variable.degree > far || variable.stage > self.stage)
            {
                asleep.push(node);
                saved += variable.length as usize + variable.elements as usize;
            } else {
                awake.push(node);
                self.wake(node);
            }
        }
        let mut weight = 0;
        if saved > 0 && self.read_elements(pivot, awake, saved * CHEAP_READS) {
            for &node in &asleep {
                self.miss(node, pivot);
                weight += self.weights[node as usize].unsigned_abs();
            }
        } else {
            asleep.iter().for_each(|&node| self.wake(node));
            awake.append(&mut asleep);
            self.subtract_front(pivot, front);
        }
        self.asleep = asleep;
        weight
    }

    /// Measures the elements of `awake` by their lists, unless that is more work than `most`.
    fn read_elements(&mut self, pivot: u32, awake: &[u32], most: usize) -> bool {
        let Self { lists, variables, elements, weights, marks, .. } = self;
        let list = |node: u32| variables[node as usize].list(lists);
        let names = |&node: &u32| &list(node)[..variables[node as usize].elements as usize];
        let mut work = 0;
        self.mark += 1;
        for &name in awake.iter().flat_map(names) {
            let is_new = std::mem::replace(&mut marks[name as usize], self.mark) != self.mark;
            let is_live = elements[name as usize].size > 0;
            work += 1 + usize::from(is_new & is_live) * variables[name as usize].length as usize;
            if work > most {
                return false;
            }
        }
        self.work += work / CHEAP_READS;
        for &name in awake.iter().flat_map(names) {
            let element = &mut elements[name as usize];
            if std::mem::replace(&mut element.seen_by, pivot) != pivot {
                let members = if element.size > 0 { list(name) } else { &[] };
                element.outside = members.iter().map(|&node| weights[node as usize].max(0)).sum();
            }
        }
        true
    }

    /// Notes that a sleeping variable has joined `element`.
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

    /// Adds to a variable's list the elements that it missed.
    #[inline]
    fn wake(&mut self, node: u32) {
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

    /// Queues a variable that came up in its sleep again, with its exact degree.
    pub(super) fn rescore(&mut self, node: u32) {
        self.wake(node);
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

    /// Measures the elements of `front` by taking its variables from their sizes.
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
