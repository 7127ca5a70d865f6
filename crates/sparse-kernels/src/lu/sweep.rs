//! Hypersparse solves with a unit triangular matrix.
//!
//! A bit for each slot marks where nonzeros may be. Slots are numbered in the order of
//! elimination, so the next marked one is always ready, and no graph has to be searched.

use super::lists::{Entry, Lists};
use crate::tuning::DROP_TOLERANCE;

const WORD: usize = 64;
/// The words of `marks` that one flag of `groups` covers, so that empty stretches are skipped.
const GROUP: usize = 16;

/// The workspace of a solve: a dense vector indexed by slot, which is zero between solves.
#[derive(Clone, Debug, Default)]
pub(super) struct Sweeper {
    values: Vec<f64>,
    marks: Vec<u64>,
    groups: Vec<bool>,
    /// The nonzeros of the last solve.
    pub found: Vec<Entry>,
    /// Entries of an answer up to this size are rounding error.
    pub negligible: f64,
    /// The entries that solves may still touch, if that is limited. With none left, they find nothing.
    pub allowance: Option<usize>,
}

impl Sweeper {
    pub fn reserve(&mut self, slots: usize) {
        let groups = slots.div_ceil(WORD * GROUP);
        if groups > self.groups.len() {
            self.values.resize(groups * GROUP * WORD, 0.0);
            self.marks.resize(groups * GROUP, 0);
            self.groups.resize(groups, false);
        }
    }

    /// Makes `entries` the right-hand side of a new solve.
    pub fn load(&mut self, entries: impl Iterator<Item = (usize, f64)>) {
        let mut largest: f64 = 0.0;
        for (slot, value) in entries {
            self.add(slot, value);
            largest = largest.max(value.abs());
        }
        self.negligible = DROP_TOLERANCE * largest;
    }

    /// Makes the last answer the next right-hand side.
    pub fn reload(&mut self) {
        for place in 0..self.found.len() {
            self.add(self.found[place].index(), self.found[place].value);
        }
    }

    #[inline]
    fn add(&mut self, slot: usize, value: f64) {
        self.values[slot] += value;
        self.marks[slot / WORD] |= 1 << (slot % WORD);
        self.groups[slot / (WORD * GROUP)] = true;
    }

    /// Solves with the matrix whose columns are `lists`: lower triangular if `RISING`, else upper.
    /// Returns the entries touched.
    pub fn solve<const RISING: bool>(&mut self, lists: &Lists<Entry>) -> usize {
        let work = self.sweep::<RISING>(lists, self.allowance.unwrap_or(usize::MAX));
        if !self.spend(work) {
            self.found.clear();
        }
        work
    }

    /// Takes `work` from the allowance, and says if any is left.
    pub fn spend(&mut self, work: usize) -> bool {
        self.allowance = self.allowance.map(|left| left.saturating_sub(work));
        self.allowance != Some(0)
    }

    /// Past `limit` it only empties the workspace.
    fn sweep<const RISING: bool>(&mut self, lists: &Lists<Entry>, limit: usize) -> usize {
        self.found.clear();
        let ordered = |step: usize, count: usize| if RISING { step } else { count - 1 - step };
        let (groups, mut work) = (lists.count().div_ceil(WORD * GROUP), 0);
        for group in (0..groups).map(|step| ordered(step, groups)) {
            if !self.groups[group] {
                continue;
            }
            for word in (0..GROUP).map(|step| group * GROUP + ordered(step, GROUP)) {
                while let bits @ 1.. = self.marks[word] {
                    let bit = if RISING { bits.trailing_zeros() } else { bits.ilog2() } as usize;
                    let slot = word * WORD + bit;
                    if work > 64 + if RISING { lists.count() - slot } else { slot } {
                        let left = limit.saturating_sub(work);
                        return work + self.finish_unmarked::<RISING>(lists, slot, left);
                    }
                    self.marks[word] = bits & !(1 << bit);
                    if let Some(value) = self.take(slot).filter(|_| work < limit) {
                        let list = lists.list(slot);
                        list.iter().for_each(|entry| self.add(entry.index(), -value * entry.value));
                        work += 2 + list.len();
                    }
                }
            }
            self.groups[group] = false;
        }
        work
    }

    /// Visits every slot from `first` on, which is cheaper once the vector has filled in.
    fn finish_unmarked<const RISING: bool>(
        &mut self,
        lists: &Lists<Entry>,
        first: usize,
        limit: usize,
    ) -> usize {
        self.marks.fill(0);
        self.groups.fill(false);
        let (count, mut work) = (if RISING { lists.count() - first } else { first + 1 }, 0);
        let (values, negligible) = (&mut self.values[..], self.negligible);
        let mut found = std::mem::take(&mut self.found);
        found.reserve(count);
        for slot in (0..count).map(|step| if RISING { first + step } else { first - step }) {
            let value = std::mem::take(&mut values[slot]);
            if (value.abs() > negligible || value.is_nan()) && work < limit {
                found.push(Entry::new(slot, value));
                let list = lists.list(slot);
                list.iter().for_each(|entry| values[entry.index()] -= value * entry.value);
                work += 2 + list.len();
            }
        }
        self.found = found;
        work
    }

    #[inline]
    fn take(&mut self, slot: usize) -> Option<f64> {
        let value = std::mem::take(&mut self.values[slot]);
        if value.abs() <= self.negligible {
            return None;
        }
        self.found.push(Entry::new(slot, value));
        Some(value)
    }

    /// The inner product of two sparse vectors.
    pub fn dot(&mut self, first: &[Entry], second: &[Entry]) -> f64 {
        first.iter().for_each(|entry| self.values[entry.index()] = entry.value);
        let sum = second.iter().map(|entry| entry.value * self.values[entry.index()]).sum();
        first.iter().for_each(|entry| self.values[entry.index()] = 0.0);
        sum
    }
}
