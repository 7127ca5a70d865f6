//! The cuts that are known, and the choice of those that join the relaxation.

use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};

use lp_model::BasisStatus;

use super::round::Round;
use crate::cut::Cut;
use crate::part::Part;
use crate::tuning::{
    INTEGRALITY, MAX_PARALLELISM, MAX_ROUND_CUTS, MAX_SLACK_ROUNDS, MAX_WAITING_ROUNDS,
    MIN_VIOLATION,
};

struct Entry {
    cut: Cut,
    key: u64,
    part: Part,
    /// The rounds for which it has been slack in the relaxation, or has waited.
    age: usize,
}

#[derive(Default)]
pub(super) struct Pool {
    /// In the order of the relaxation's rows.
    active: Vec<Entry>,
    waiting: Vec<Entry>,
    keys: BTreeSet<u64>,
    work: usize,
}

impl Pool {
    /// A cut that is there already is passed over.
    pub fn add(&mut self, cut: Cut, part: Part) {
        let mut hasher = DefaultHasher::new();
        for &(column, a) in cut.terms.iter().chain([&(0, cut.side)]) {
            ((column as u64) << 32 | u64::from((a as f32).to_bits())).hash(&mut hasher);
        }
        self.work += 8 * cut.terms.len();
        if self.keys.insert(hasher.finish()) {
            self.waiting.push(Entry { cut, part, key: hasher.finish(), age: 0 });
        }
    }

    /// Lets the active cuts that have been slack for too long wait again, or `all` that are slack. Gives their places.
    pub fn retire(&mut self, statuses: &[BasisStatus], all: bool) -> Vec<usize> {
        let mut gone = Vec::new();
        for (place, (mut entry, &status)) in
            std::mem::take(&mut self.active).into_iter().zip(statuses).enumerate()
        {
            entry.age = if status == BasisStatus::Basic { entry.age + 1 } else { 0 };
            if entry.age > if all { 0 } else { MAX_SLACK_ROUNDS } {
                gone.push(place);
                self.waiting.push(Entry { age: 0, ..entry });
            } else {
                self.active.push(entry);
            }
        }
        gone
    }

    /// Activates the most efficacious cuts for their length that are not nearly parallel, until the active ones
    /// have `max_entries`. Gives their number.
    pub fn choose(&mut self, round: &Round<'_>, max_entries: usize) -> usize {
        let mut ranked: Vec<_> =
            self.waiting.drain(..).map(|entry| (score(&entry.cut, round), entry)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut room =
            max_entries.saturating_sub(self.active.iter().map(|entry| entry.cut.terms.len()).sum());
        let (before, mut chosen) = (self.active.len(), Directions::new(round.columns()));
        for (score, entry) in ranked {
            let length = entry.cut.terms.len();
            self.work += 4 * length;
            if score > 0.0 && length <= room && chosen.admit(&entry.cut, &mut self.work) {
                room -= length;
                self.active.push(Entry { age: 0, ..entry });
            } else if entry.age < MAX_WAITING_ROUNDS {
                self.waiting.push(Entry { age: entry.age + 1, ..entry });
            } else {
                self.keys.remove(&entry.key);
            }
        }
        self.active.len() - before
    }

    /// Whether one of the last `count` active cuts is from this `part`, and is tight by the `statuses` of all.
    pub fn has_tight(&self, part: Part, count: usize, statuses: &[BasisStatus]) -> bool {
        let mut last = self.active.iter().zip(statuses).rev().take(count);
        last.any(|(entry, &status)| entry.part == part && status != BasisStatus::Basic)
    }

    pub fn last_active(&self, count: usize) -> impl Iterator<Item = &Cut> {
        self.active[self.active.len() - count..].iter().map(|entry| &entry.cut)
    }

    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }
}

/// The distance by which the point is cut off, over the number of terms. Only the terms that can fall count.
fn score(cut: &Cut, round: &Round<'_>) -> f64 {
    let violation = cut.violation(&round.values);
    if violation <= MIN_VIOLATION {
        return 0.0;
    }
    let free = cut
        .terms
        .iter()
        .filter(|&&(column, a)| round.distances(column)[usize::from(a < 0.0)] > INTEGRALITY);
    let (square, count) =
        free.fold((1e-18, 1.0), |(square, count), term| (square + term.1 * term.1, count + 1.0));
    violation / (count * f64::sqrt(square))
}

/// The unit normals of the cuts that have been chosen, by columns.
struct Directions {
    by_columns: Vec<Vec<(u32, f32)>>,
    cosines: sparse_kernels::SparseVector,
    count: usize,
}

impl Directions {
    fn new(columns: usize) -> Self {
        Self {
            by_columns: vec![Vec::new(); columns],
            cosines: sparse_kernels::SparseVector::new(MAX_ROUND_CUTS),
            count: 0,
        }
    }

    /// Takes a cut unless it is nearly parallel to an earlier one, or there are enough.
    fn admit(&mut self, cut: &Cut, work: &mut usize) -> bool {
        if self.count == MAX_ROUND_CUTS {
            return false;
        }
        let norm = cut.terms.iter().map(|term| term.1 * term.1).sum::<f64>().sqrt();
        self.cosines.clear();
        for &(column, a) in &cut.terms {
            *work += self.by_columns[column].len();
            self.by_columns[column]
                .iter()
                .for_each(|&(other, b)| self.cosines.add(other as usize, a * f64::from(b)));
        }
        let most = MAX_PARALLELISM * norm;
        let is_new = self.cosines.entries().all(|entry| entry.1 <= most);
        if is_new {
            cut.terms.iter().for_each(|&(j, a)| {
                self.by_columns[j].push((self.count as u32, (a / norm) as f32))
            });
            self.count += 1;
        }
        is_new
    }
}
