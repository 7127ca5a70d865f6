//! Pricing: the choice of the largest *merit*, infeasibility²/weight, without a scan of all.

use crate::tuning::SHORTLIST;

#[derive(Clone, Copy)]
struct Item {
    weight: f64,
    merit: f64,
}

#[derive(Clone, Default)]
pub(super) struct Pricing {
    items: Vec<Item>,
    /// Holds every index whose merit is above `cutoff`.
    shortlist: Vec<u32>,
    listed: Vec<bool>,
    cutoff: f64,
    /// The length to which a long shortlist is cut.
    length: usize,
    /// The indices visited since this was last taken.
    pub work: usize,
}

impl Pricing {
    /// Every index is feasible.
    pub fn new(weights: impl Iterator<Item = f64>) -> Self {
        let items: Vec<Item> = weights.map(|weight| Item { weight, merit: 0.0 }).collect();
        let length = SHORTLIST.max(items.len().isqrt() / 2);
        Self { listed: vec![false; items.len()], items, length, ..Self::default() }
    }

    #[inline]
    pub fn weight(&self, index: usize) -> f64 {
        self.items[index].weight
    }

    /// The merit follows with the next [`set_infeasibility`](Self::set_infeasibility).
    #[inline]
    pub fn set_weight(&mut self, index: usize, weight: f64) {
        // A weight that overflowed would hide its infeasibility.
        self.items[index].weight = weight.min(1e40);
    }

    /// Zero stands for feasible.
    #[inline]
    pub fn set_infeasibility(&mut self, index: usize, infeasibility: f64) {
        let item = &mut self.items[index];
        item.merit = infeasibility * infeasibility / item.weight;
        if (item.merit > self.cutoff) & !self.listed[index] {
            self.listed[index] = true;
            self.shortlist.push(index as u32);
        }
    }

    /// The index with the largest merit, unless all are feasible.
    pub fn best(&mut self) -> Option<usize> {
        if self.shortlist.len() > 3 * self.length {
            self.shorten();
        }
        self.work += self.shortlist.len();
        let (mut best, mut highest, mut kept) = (0, 0.0, 0);
        for place in 0..self.shortlist.len() {
            let index = self.shortlist[place] as usize;
            let merit = self.items[index].merit;
            if merit > highest {
                (best, highest) = (index, merit);
            }
            let stays = (merit >= self.cutoff) & (merit > 0.0);
            (self.shortlist[kept], self.listed[index]) = (index as u32, stays);
            kept += usize::from(stays);
        }
        self.shortlist.truncate(kept);
        if kept == 0 && self.cutoff > 0.0 {
            self.list_all();
            return self.best();
        }
        (kept > 0).then_some(best)
    }

    fn shorten(&mut self) {
        let merit = |index: &u32| self.items[*index as usize].merit;
        self.work += 3 * self.shortlist.len();
        let (_, last, rest) = self
            .shortlist
            .select_nth_unstable_by(self.length, |a, b| merit(b).total_cmp(&merit(a)));
        self.cutoff = self.cutoff.max(merit(last));
        rest.iter().for_each(|&index| self.listed[index as usize] = false);
        self.shortlist.truncate(self.length + 1);
    }

    /// Refills an empty shortlist. The cutoff rises as it goes, so that few indices are listed.
    fn list_all(&mut self) {
        self.cutoff = 0.0;
        self.work += self.items.len() / 2;
        for index in 0..self.items.len() {
            if self.items[index].merit > self.cutoff {
                self.listed[index] = true;
                self.shortlist.push(index as u32);
                if self.shortlist.len() > 3 * self.length {
                    self.shorten();
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shortlist_finds_what_a_full_scan_finds() {
        let (mut random, mut sizes) = (fastrand::Rng::with_seed(1), vec![0.0; 2000]);
        let mut pricing = Pricing::new((1..=sizes.len()).map(|k| f64::from(k as u32 % 3 + 1)));
        for step in 0..4000 {
            for _ in 0..if step % 1000 == 0 { 900 } else { random.usize(..2) } {
                let index = random.usize(..sizes.len());
                sizes[index] = f64::from(random.u8(..20));
                pricing.set_infeasibility(index, sizes[index]);
            }
            let best = pricing.best();
            let merit = |index: usize| sizes[index] * sizes[index] / pricing.weight(index);
            assert_eq!(best.map_or(0.0, merit), (0..sizes.len()).map(merit).fold(0.0, f64::max));
            if let Some(best) = best {
                sizes[best] = 0.0;
                pricing.set_infeasibility(best, 0.0);
            }
        }
    }
}
