//! N·Θ_N·Nᵀ, applied in one pass over the columns.

use rayon::prelude::*;
use sparse_kernels::vector::add_scaled;

use crate::basis::knob;

/// Columns up to this long are grouped by length, so that their loops unroll.
const SHORT: usize = 6;
/// Neighbouring columns share rows, so each would wait for the sums of the one before. Columns
/// from a few short stretches take turns instead.
const STRETCHES: usize = 4;
const STRETCH: usize = 32;
/// The fewest entries that are worth waking a thread for.
const PART_ENTRIES: usize = 1 << 15;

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
        let parts = (nonzeros / (knob("PART", PART_ENTRIES as f64) as usize).max(4 * slots)).clamp(1, knob("PARTS", 4.0) as usize);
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

    pub fn nonzeros(&self) -> usize {
        let lists = self.parts.iter().flat_map(|part| part.short.iter().chain([&part.long]));
        lists.map(Vec::len).sum()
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
    let mut add = |column: [Entry; LENGTH]| {
        let term = |entry: Entry| entry.value * v[entry.slot as usize];
        let price = (1..LENGTH).fold(term(column[0]), |sum, k| sum + term(column[k]));
        column.into_iter().for_each(|entry| sums[entry.slot as usize] += price * entry.value);
    };
    let (blocks, rest) = columns.as_chunks::<{ STRETCHES * STRETCH }>();
    if knob("STR", 1.0) == 0.0 { return columns.iter().for_each(|&column| add(column)); }
    for block in blocks {
        for place in 0..STRETCH {
            (0..STRETCHES).for_each(|stretch| add(block[stretch * STRETCH + place]));
        }
    }
    rest.iter().for_each(|&column| add(column));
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
