//! Finding rows, or columns, that are multiples of each other.
//!
//! The ratio of two random weighted sums of a line is the same for all its multiples, and almost
//! surely differs between any other two lines. Lines are grouped by it, then compared in full.

use crate::bounds::ROUNDING;
use crate::matrix::{Entry, Lines};

/// Lines further apart in size are left alone, as a residual would grow by their ratio.
const LARGEST_FACTOR: f64 = 1e4;
/// The low bits of a ratio that are left out of a fingerprint, since rounding changes them.
const NOISY_BITS: u32 = 18;

/// A fingerprint is sought in this many slots. If all are taken, an old one is forgotten.
const PROBES: usize = 16;

/// The line that stands for all with one fingerprint. It may have changed since.
#[derive(Clone, Copy, Default)]
struct Slot {
    /// The high half of the fingerprint; zero if the slot is vacant.
    tag: u32,
    line: u32,
}

/// A table that lasts from sweep to sweep, so that only changed lines are looked up.
#[derive(Default)]
pub(crate) struct Multiples {
    slots: Vec<Slot>,
    waiting: std::vec::IntoIter<(u64, u32)>,
    /// The slot and the second line of the latest pair.
    latest: (usize, u32),
    dense: Vec<f64>,
    width: usize,
}

impl Multiples {
    /// Takes the lines that are new or have changed. Their indices are below `width`.
    pub fn begin(
        &mut self,
        lines: &Lines,
        changed: impl ExactSizeIterator<Item = usize>,
        width: usize,
    ) {
        let mut prints = Vec::with_capacity(changed.len());
        let filled = changed.filter(|&line| lines.length(line) > 0);
        prints.extend(filled.map(|line| (fingerprint(lines.get(line)), line as u32)));
        if self.slots.is_empty() {
            self.slots = vec![Slot::default(); (2 * prints.len()).next_power_of_two()];
        }
        (self.waiting, self.width) = (prints.into_iter(), width);
    }

    /// The next (first, second, factor) with second = factor·first.
    pub fn next(&mut self, lines: &Lines) -> Option<(usize, usize, f64)> {
        loop {
            let (print, line) = self.waiting.next()?;
            let (tag, mask) = ((print >> 32) as u32 | 1, self.slots.len() - 1);
            let place = (0..PROBES)
                .map(|probe| (print as usize).wrapping_add(probe) & mask)
                .find(|&place| [0, tag].contains(&self.slots[place].tag))
                .unwrap_or(print as usize & mask);
            let slot = self.slots[place];
            let (first, second) = (slot.line as usize, line as usize);
            if slot.tag == tag
                && first != second
                && let Some(factor) = self.factor(lines.get(first), lines.get(second))
            {
                self.latest = (place, line);
                return Some((first, second, factor));
            }
            self.slots[place] = Slot { tag, line };
        }
    }

    /// Makes the second of the latest pair the first of later ones.
    pub fn promote(&mut self) {
        self.slots[self.latest.0].line = self.latest.1;
    }

    fn factor(&mut self, first: &[Entry], second: &[Entry]) -> Option<f64> {
        let head = second.first().filter(|_| first.len() == second.len())?;
        self.dense.resize(self.width, 0.0);
        first.iter().for_each(|entry| self.dense[entry.index()] = entry.value);
        let factor = head.value / self.dense[head.index()];
        let agrees = second.iter().all(|entry| {
            (entry.value - factor * self.dense[entry.index()]).abs() <= ROUNDING * entry.value.abs()
        });
        first.iter().for_each(|entry| self.dense[entry.index()] = 0.0);
        let is_moderate = (LARGEST_FACTOR.recip()..=LARGEST_FACTOR).contains(&factor.abs());
        (agrees && is_moderate).then_some(factor)
    }
}

#[inline]
pub(crate) fn scramble(bits: u64) -> u64 {
    let product = u128::from(bits ^ 0x2545_f491_4f6c_dd1d) * 0x9e37_79b9_7f4a_7c15;
    (product >> 64) as u64 ^ product as u64
}

fn fingerprint(line: &[Entry]) -> u64 {
    let (mut top, mut bottom, mut pattern) = (0.0, 0.0, 0_u64);
    for entry in line {
        let random = scramble(entry.index() as u64);
        top += entry.value * f64::from(random as i32);
        bottom += entry.value * f64::from((random >> 32) as i32);
        pattern = pattern.wrapping_add(random);
    }
    scramble(((top / bottom).to_bits().wrapping_add(1 << (NOISY_BITS - 1)) >> NOISY_BITS) ^ pattern)
}
