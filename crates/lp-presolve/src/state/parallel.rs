//! A hash table that finds rows, or columns, that are multiples of each other.
//!
//! The ratio of two random weighted sums of a vector is the same for all its multiples, and almost
//! surely differs between any other two vectors. Vectors are hashed by it, then compared in full.

use super::matrix::{Entry, Vectors};
use crate::hash::hash;
use crate::tuning::{MAX_PARALLEL_FACTOR, ROUNDING};

/// The representative of the vectors with one hash. It may have changed since it was stored.
#[derive(Clone, Copy, Default)]
struct Slot {
    /// The high half of the hash; zero if the slot is vacant.
    tag: u32,
    vector: u32,
}

/// A table that lasts from sweep to sweep, so that only changed vectors are looked up.
#[derive(Default)]
pub(crate) struct ParallelTable {
    slots: Vec<Slot>,
    waiting: std::vec::IntoIter<(u64, u32)>,
    /// The slot and the second vector of the latest pair.
    latest: (usize, u32),
    /// Scratch space for comparing two vectors. Zero between comparisons.
    dense: Vec<f64>,
}

impl ParallelTable {
    /// For vectors whose indices are below `width`.
    pub fn new(width: usize) -> Self {
        Self { dense: vec![0.0; width], ..Self::default() }
    }

    /// Takes the vectors that are new or have changed.
    pub fn begin(&mut self, vectors: &Vectors, changed: impl Iterator<Item = usize>) {
        let mut keys = Vec::with_capacity(changed.size_hint().1.unwrap_or(0));
        let filled = changed.filter(|&vector| vectors.length(vector) > 0);
        keys.extend(filled.map(|vector| (vector_hash(vectors.get(vector)), vector as u32)));
        if self.slots.is_empty() {
            self.slots = vec![Slot::default(); (2 * keys.len()).next_power_of_two()];
        }
        self.waiting = keys.into_iter();
    }

    /// The next (first, second, factor) with second = factor·first.
    pub fn next(&mut self, vectors: &Vectors) -> Option<(usize, usize, f64)> {
        loop {
            let (key, vector) = self.waiting.next()?;
            let (tag, mask) = ((key >> 32) as u32 | 1, self.slots.len() - 1);
            // After a few probes, the first slot is overwritten.
            let place = (0..16)
                .map(|probe| (key as usize).wrapping_add(probe) & mask)
                .find(|&place| [0, tag].contains(&self.slots[place].tag))
                .unwrap_or(key as usize & mask);
            let slot = self.slots[place];
            let (first, second) = (slot.vector as usize, vector as usize);
            if slot.tag == tag
                && first != second
                && let Some(factor) = self.factor(vectors.get(first), vectors.get(second))
            {
                self.latest = (place, vector);
                return Some((first, second, factor));
            }
            self.slots[place] = Slot { tag, vector };
        }
    }

    /// Makes the second vector of the latest pair the representative of its hash.
    pub fn promote(&mut self) {
        self.slots[self.latest.0].vector = self.latest.1;
    }

    fn factor(&mut self, first: &[Entry], second: &[Entry]) -> Option<f64> {
        let head = second.first().filter(|_| first.len() == second.len())?;
        first.iter().for_each(|entry| self.dense[entry.index()] = entry.value);
        let factor = head.value / self.dense[head.index()];
        let agrees = second.iter().all(|entry| {
            (entry.value - factor * self.dense[entry.index()]).abs() <= ROUNDING * entry.value.abs()
        });
        first.iter().for_each(|entry| self.dense[entry.index()] = 0.0);
        let is_moderate =
            (MAX_PARALLEL_FACTOR.recip()..=MAX_PARALLEL_FACTOR).contains(&factor.abs());
        (agrees && is_moderate).then_some(factor)
    }
}

fn vector_hash(vector: &[Entry]) -> u64 {
    let (mut top, mut bottom, mut pattern) = (0.0, 0.0, 0_u64);
    for entry in vector {
        let random = hash(entry.index() as u64);
        top += entry.value * f64::from(random as i32);
        bottom += entry.value * f64::from((random >> 32) as i32);
        pattern = pattern.wrapping_add(random);
    }
    // Rounding off 18 bits forgives a relative error of about 5e-11.
    hash(((top / bottom).to_bits().wrapping_add(1 << 17) >> 18) ^ pattern)
}
