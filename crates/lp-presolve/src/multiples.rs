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

pub(crate) struct Multiples {
    /// Each line that shares its fingerprint with an earlier one, after the number of its group.
    pairs: std::vec::IntoIter<(u32, u32)>,
    /// For each group, the line that stands for it, and the latest member to succeed that one.
    leaders: Vec<[u32; 2]>,
    dense: Vec<f64>,
    width: usize,
}

impl Multiples {
    /// Groups lines whose indices are below `width`.
    pub fn new(lines: &Lines, width: usize) -> Self {
        let filled = (0..lines.count()).filter(|&line| lines.length(line) > 0);
        let prints: Vec<_> =
            filled.map(|line| (fingerprint(lines.get(line)), line as u32)).collect();
        let mask = (2 * prints.len()).next_power_of_two() - 1;
        // Open addressing; a slot holds one more than a place in `prints`.
        let mut slots = vec![0_u32; mask + 1];
        let (mut pairs, mut leaders) = (Vec::new(), Vec::with_capacity(prints.len()));
        for (place, &(print, line)) in prints.iter().enumerate() {
            leaders.push([line; 2]);
            let mut slot = print as usize & mask;
            while slots[slot] != 0 && prints[slots[slot] as usize - 1].0 != print {
                slot = (slot + 1) & mask;
            }
            match slots[slot] {
                0 => slots[slot] = place as u32 + 1,
                first => pairs.push((first - 1, line)),
            }
        }
        Self { pairs: pairs.into_iter(), leaders, dense: Vec::new(), width }
    }

    /// The next (first, second, factor) with second = factor·first. Lines may be emptied between
    /// calls, but not otherwise changed.
    pub fn next(&mut self, lines: &Lines) -> Option<(usize, usize, f64)> {
        loop {
            let (group, second) = self.pairs.next()?;
            let [leader, previous] = &mut self.leaders[group as usize];
            if lines.length(*leader as usize) == 0 {
                *leader = *previous;
            }
            *previous = second;
            let (first, second) = (*leader as usize, second as usize);
            if let Some(factor) = self.factor(lines.get(first), lines.get(second)) {
                return Some((first, second, factor));
            }
        }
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
fn scramble(bits: u64) -> u64 {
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
