//! N·Θ_N·Nᵀ, applied in one pass over the columns.

use rayon::prelude::*;
use sparse_kernels::vector::add_scaled;

/// Columns up to this long are grouped by length, so that their loops unroll.
const SHORT: usize = 6;
/// The fewest entries that are worth waking a thread for.
const PART_ENTRIES: usize = 1 << 15;
const MOST_PARTS: usize = 4;

#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub(super) struct Entry {
    pub slot: u32,
    pub value: f64,
}

/// Scaled columns, in parts that threads take. The parts follow from the sizes alone, so the order
/// of summation is the same for any number of threads.
#[derive(Default)]
pub(super) struct Columns {
    /// The sum of the squares of the columns with one entry, by slot.
    diagonal: Vec<f64>,
    parts: Vec<Part>,
    /// The products of all parts but the first.
    other_sums: Vec<Vec<f64>>,
}

#[derive(Default)]
struct Part {
    /// The columns of 2, 3, … entries.
    short: [Vec<Entry>; SHORT - 1],
    long: Vec<Entry>,
    long_lengths: Vec<u32>,
}

impl Columns {
    /// Holds `columns`, which have at most `nonzeros` entries in `slots` slots.
    pub fn assign<E: Iterator<Item = Entry>>(
        &mut self,
        columns: &[u32],
        entries: impl Fn(usize) -> E,
        (slots, nonzeros): (usize, usize),
    ) {
        // Each part has sums of its own to clear and add.
        let parts = (nonzeros / PART_ENTRIES.max(2 * slots)).clamp(1, MOST_PARTS);
        self.parts.resize_with(1 << parts.ilog2(), Part::default);
        self.parts.iter_mut().for_each(Part::clear);
        self.other_sums.resize_with(self.parts.len() - 1, Vec::new);
        self.diagonal.clear();
        self.diagonal.resize(slots, 0.0);
        let shares = columns.chunks(columns.len().div_ceil(self.parts.len()).max(1));
        for (part, share) in self.parts.iter_mut().zip(shares) {
            for &column in share {
                part.push(entries(column as usize), &mut self.diagonal);
            }
        }
    }

    /// out = N·Θ_N·Nᵀv.
    pub fn multiply(&mut self, v: &[f64], out: &mut [f64]) {
        let Some((first, others)) = self.parts.split_first() else { return };
        let multiply_first = |out: &mut [f64]| {
            out.iter_mut().zip(&self.diagonal).zip(v).for_each(|((out, d), v)| *out = d * v);
            first.add_product(v, out);
        };
        if others.is_empty() {
            return multiply_first(out);
        }
        let multiply_other = |(part, sums): (&Part, &mut Vec<f64>)| {
            sums.clear();
            sums.resize(v.len(), 0.0);
            part.add_product(v, sums);
        };
        rayon::join(
            || multiply_first(out),
            || others.par_iter().zip(&mut self.other_sums).for_each(multiply_other),
        );
        self.other_sums.iter().for_each(|sums| add_scaled(out, 1.0, sums));
    }
}

impl Part {
    fn clear(&mut self) {
        self.short.iter_mut().chain([&mut self.long]).for_each(Vec::clear);
        self.long_lengths.clear();
    }

    #[inline]
    fn push(&mut self, entries: impl Iterator<Item = Entry>, diagonal: &mut [f64]) {
        let start = self.long.len();
        entries.for_each(|entry| self.long.push(entry));
        match self.long[start..] {
            [] => {}
            [Entry { slot, value }] => diagonal[slot as usize] += value * value,
            ref column if column.len() <= SHORT => {
                let list = &mut self.short[column.len() - 2];
                column.iter().for_each(|&entry| list.push(entry));
            }
            ref column => return self.long_lengths.push(column.len() as u32),
        }
        self.long.truncate(start);
    }

    fn add_product(&self, v: &[f64], sums: &mut [f64]) {
        let [twos, threes, fours, fives, sixes] = &self.short;
        add_short_columns::<2>(twos, v, sums);
        add_short_columns::<3>(threes, v, sums);
        add_short_columns::<4>(fours, v, sums);
        add_short_columns::<5>(fives, v, sums);
        add_short_columns::<6>(sixes, v, sums);
        let mut rest = &self.long[..];
        for &length in &self.long_lengths {
            let column;
            (column, rest) = rest.split_at(length as usize);
            add_long_column(column, v, sums);
        }
    }
}

#[inline(never)]
fn add_short_columns<const LENGTH: usize>(entries: &[Entry], v: &[f64], sums: &mut [f64]) {
    let (columns, sums) = (entries.as_chunks::<LENGTH>().0, &mut sums[..v.len()]);
    for column in columns {
        let term = |entry: Entry| entry.value * v[entry.slot as usize];
        let price = (1..LENGTH).fold(term(column[0]), |sum, k| sum + term(column[k]));
        column.iter().for_each(|entry| sums[entry.slot as usize] += price * entry.value);
    }
}

/// sums += a·aᵀv.
#[inline(always)]
fn add_long_column(column: &[Entry], v: &[f64], sums: &mut [f64]) {
    let sums = &mut sums[..v.len()];
    let term = |entry: &Entry| entry.value * v[entry.slot as usize];
    let (pairs, rest) = column.as_chunks::<2>();
    let first = (rest.first().map_or(0.0, term), 0.0);
    let (even, odd) = pairs.iter().fold(first, |sums, [a, b]| (sums.0 + term(a), sums.1 + term(b)));
    column.iter().for_each(|entry| sums[entry.slot as usize] += (even + odd) * entry.value);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_product_matches_its_definition_for_any_lengths_parts_and_threads() {
        let (mut rng, slots) = (fastrand::Rng::with_seed(1), 50);
        let mut product = Columns::default();
        for (count, parts) in [(0, 1), (40_000, 4), (100, 1)] {
            let mut column = || -> Vec<Entry> {
                let entry = |slot| Entry { slot, value: f64::from(slot % 3) - 0.5 };
                let first = rng.u32(..40);
                (first..first + rng.u32(..10)).map(entry).collect()
            };
            let columns: Vec<Vec<Entry>> = (0..count).map(|_| column()).collect();
            let sizes = (slots, columns.iter().map(Vec::len).sum());
            product.assign(&Vec::from_iter(0..count), |j| columns[j].iter().copied(), sizes);
            assert_eq!(product.parts.len(), parts);

            // Small multiples of ½ add up without rounding.
            let v: Vec<f64> = (0..slots).map(|slot| slot as f64).collect();
            let (mut found, mut expected) = (vec![f64::NAN; slots], vec![0.0; slots]);
            for column in &columns {
                let price: f64 = column.iter().map(|e| e.value * v[e.slot as usize]).sum();
                column.iter().for_each(|e| expected[e.slot as usize] += price * e.value);
            }
            for threads in [1, 3] {
                let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
                pool.install(|| product.multiply(&v, &mut found));
                assert_eq!(found, expected);
            }
        }
    }
}
