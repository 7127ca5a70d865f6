//! A sum of outer products Σaaᵀ, applied in one pass over the columns a.

use rayon::prelude::*;

use crate::parallel::in_chunks;
use crate::prefetch::prefetch;
use crate::tuning::{FAR_ROWS, PART_ENTRIES, PREFETCH_DISTANCE};
use crate::vector::add_scaled;

/// Columns are grouped by these lengths, so that their loops unroll. Zeros fill the difference.
const LENGTHS: [usize; 9] = [2, 3, 4, 5, 6, 7, 8, 11, 16];

#[derive(Clone, Copy, Debug)]
#[repr(C, packed(4))]
struct Entry {
    row: u32,
    value: f64,
}

/// AAᵀ for some columns of a matrix, laid out to be applied many times. It reads each entry once,
/// where [`TwoWayMatrix::multiply_normal`](crate::TwoWayMatrix::multiply_normal) reads it twice.
///
/// Threads take parts of the columns. The parts follow from the sizes alone, so the order of
/// summation is the same for any number of threads.
#[derive(Clone, Debug, Default)]
pub struct OuterProducts {
    /// The sum of the squares of the columns with one entry, by row.
    diagonal: Vec<f64>,
    parts: Vec<Part>,
    /// The product of each part: m sums, or m pairs of an input and a sum.
    sums: Vec<Vec<f64>>,
}

#[derive(Clone, Debug, Default)]
struct Part {
    /// The columns of one entry, on their way to the diagonal.
    singles: Vec<Entry>,
    short: [Vec<Entry>; LENGTHS.len()],
    long: Vec<Entry>,
    long_lengths: Vec<u32>,
}

impl OuterProducts {
    /// Holds `columns`, whose (row, value) pairs come from `entries`. They have about `nonzeros`
    /// entries in `rows` rows.
    ///
    /// # Panics
    /// This or the product panics if an entry is in no such row.
    pub fn assign<E: Iterator<Item = (usize, f64)>>(
        &mut self,
        columns: &[u32],
        entries: impl Fn(usize) -> E + Sync,
        (rows, nonzeros): (usize, usize),
    ) {
        // Each part has sums of its own to clear and add.
        let pays = |&parts: &usize| nonzeros >= parts * PART_ENTRIES.max(parts * rows);
        let parts = (1..).map(|half| 2 * half).take_while(pays).last();
        self.parts.resize_with(parts.unwrap_or(1), Part::default);
        self.parts.iter_mut().for_each(Part::clear);
        self.sums.resize_with(self.parts.len(), Vec::new);
        self.diagonal.clear();
        self.diagonal.resize(rows, 0.0);
        let shares = columns.par_chunks(columns.len().div_ceil(self.parts.len()).max(1));
        self.parts.par_iter_mut().zip(shares).for_each(|(part, share)| {
            share.iter().for_each(|&column| part.push(entries(column as usize)));
        });
        for entry in self.parts.iter_mut().flat_map(|part| part.singles.drain(..)) {
            self.diagonal[entry.row as usize] += entry.value * entry.value;
        }
    }

    /// out = Σaaᵀv.
    ///
    /// # Panics
    /// If a vector is shorter than the columns.
    pub fn multiply(&mut self, v: &[f64], out: &mut [f64]) {
        if v.len() >= FAR_ROWS {
            return self.multiply_far(v, out);
        }
        let Some((first, others)) = self.parts.split_first() else { return };
        let multiply_first = |out: &mut [f64]| {
            out.iter_mut().zip(&self.diagonal).zip(v).for_each(|((out, d), v)| *out = d * v);
            first.add_product(&mut Apart { v, sums: &mut out[..v.len()] });
        };
        if others.is_empty() {
            return multiply_first(out);
        }
        let multiply_other = |(part, sums): (&Part, &mut Vec<f64>)| {
            sums.clear();
            sums.resize(v.len(), 0.0);
            part.add_product(&mut Apart { v, sums });
        };
        let other_sums = &mut self.sums[1..];
        rayon::join(
            || multiply_first(out),
            || others.par_iter().zip(&mut *other_sums).for_each(multiply_other),
        );
        in_chunks(&mut out[..v.len()], |start, out| {
            other_sums.iter().for_each(|sums| add_scaled(out, 1.0, &sums[start..]));
        });
    }

    /// For vectors that have outgrown the near caches.
    fn multiply_far(&mut self, v: &[f64], out: &mut [f64]) {
        self.parts.par_iter().zip(&mut self.sums).for_each(|(part, sums)| {
            sums.resize(2 * v.len(), 0.0);
            let pairs = sums.as_chunks_mut().0;
            pairs.iter_mut().zip(v).for_each(|(pair, &v)| *pair = [v, 0.0]);
            part.add_product(&mut Paired(pairs));
        });
        out.par_chunks_mut(PART_ENTRIES).enumerate().for_each(|(index, out)| {
            let start = index * PART_ENTRIES;
            let singles = self.diagonal[start..].iter().zip(&v[start..]);
            out.iter_mut().zip(singles).for_each(|(out, (d, v))| *out = d * v);
            for sums in &self.sums {
                let pairs = &sums.as_chunks::<2>().0[start..];
                out.iter_mut().zip(pairs).for_each(|(out, pair)| *out += pair[1]);
            }
        });
    }
}

/// The input of a product, and its sums.
trait Vectors {
    fn input(&self, row: u32) -> f64;
    fn sum(&mut self, row: u32) -> &mut f64;
    /// Announces the entry that comes a little later.
    #[inline(always)]
    fn expect(&self, _entries: &[Entry], _at: usize) {}
}

struct Apart<'a> {
    v: &'a [f64],
    sums: &'a mut [f64],
}

impl Vectors for Apart<'_> {
    #[inline(always)]
    fn input(&self, row: u32) -> f64 {
        self.v[row as usize]
    }

    #[inline(always)]
    fn sum(&mut self, row: u32) -> &mut f64 {
        &mut self.sums[row as usize]
    }
}

/// An input and its sum share a cache line, which is fetched ahead.
struct Paired<'a>(&'a mut [[f64; 2]]);

impl Vectors for Paired<'_> {
    #[inline(always)]
    fn input(&self, row: u32) -> f64 {
        self.0[row as usize][0]
    }

    #[inline(always)]
    fn sum(&mut self, row: u32) -> &mut f64 {
        &mut self.0[row as usize][1]
    }

    #[inline(always)]
    fn expect(&self, entries: &[Entry], at: usize) {
        if let Some(entry) = entries.get(at + PREFETCH_DISTANCE) {
            prefetch(self.0.as_ptr().wrapping_add(entry.row as usize));
        }
    }
}

impl Part {
    fn clear(&mut self) {
        self.short.iter_mut().chain([&mut self.long]).for_each(Vec::clear);
        self.long_lengths.clear();
    }

    #[inline]
    fn push(&mut self, entries: impl Iterator<Item = (usize, f64)>) {
        let start = self.long.len();
        entries.for_each(|(row, value)| self.long.push(Entry { row: row as u32, value }));
        let column = &self.long[start..];
        match (column, LENGTHS.iter().position(|&length| length >= column.len())) {
            ([], _) => {}
            (&[single], _) => self.singles.push(single),
            (_, Some(class)) => {
                let zeros = column.iter().map(|&entry| Entry { value: 0.0, ..entry });
                let list = &mut self.short[class];
                column.iter().for_each(|&entry| list.push(entry));
                zeros.take(LENGTHS[class] - column.len()).for_each(|zero| list.push(zero));
            }
            (_, None) => return self.long_lengths.push(column.len() as u32),
        }
        self.long.truncate(start);
    }

    fn add_product(&self, vectors: &mut impl Vectors) {
        macro_rules! add_classes {
            ($($class:literal)*) => {$(
                add_short_columns::<{ LENGTHS[$class] }>(&self.short[$class], vectors);
            )*};
        }
        add_classes!(0 1 2 3 4 5 6 7 8);
        let mut rest = &self.long[..];
        for &length in &self.long_lengths {
            add_long_column(rest, length as usize, vectors);
            rest = &rest[length as usize..];
        }
    }
}

#[inline(never)]
fn add_short_columns<const LENGTH: usize>(entries: &[Entry], vectors: &mut impl Vectors) {
    for (index, column) in entries.as_chunks::<LENGTH>().0.iter().enumerate() {
        (0..LENGTH).for_each(|k| vectors.expect(entries, index * LENGTH + k));
        let term = |entry: Entry| entry.value * vectors.input(entry.row);
        let price = (1..LENGTH).fold(term(column[0]), |sum, k| sum + term(column[k]));
        column.iter().for_each(|entry| *vectors.sum(entry.row) += price * entry.value);
    }
}

/// Adds aaᵀv for the column a that is the first `length` of `entries`.
#[inline(always)]
fn add_long_column(entries: &[Entry], length: usize, vectors: &mut impl Vectors) {
    let term = |at: usize, entry: &Entry| {
        vectors.expect(entries, at);
        entry.value * vectors.input(entry.row)
    };
    let (pairs, rest) = entries[..length].as_chunks::<2>();
    let (mut even, mut odd) = (rest.first().map_or(0.0, |last| term(length - 1, last)), 0.0);
    for (index, [a, b]) in pairs.iter().enumerate() {
        (even, odd) = (even + term(2 * index, a), odd + term(2 * index + 1, b));
    }
    entries[..length]
        .iter()
        .for_each(|entry| *vectors.sum(entry.row) += (even + odd) * entry.value);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_product_matches_its_definition_for_any_lengths_parts_and_threads() {
        let (mut rng, mut product) = (fastrand::Rng::with_seed(1), OuterProducts::default());
        for (rows, count, parts) in
            [(50, 0, 1), (50, 30_000, 8), (50, 100, 1), (FAR_ROWS, 70_000, 2)]
        {
            let mut column = || -> Vec<(usize, f64)> {
                let first = rng.usize(..rows - 20);
                (first..first + rng.usize(..20)).map(|row| (row, (row % 3) as f64 - 0.5)).collect()
            };
            let columns: Vec<Vec<_>> = (0..count).map(|_| column()).collect();
            let sizes = (rows, columns.iter().map(Vec::len).sum());
            product.assign(&Vec::from_iter(0..count), |j| columns[j].iter().copied(), sizes);
            assert_eq!(product.parts.len(), parts);

            // Small multiples of ½ add up without rounding.
            let v: Vec<f64> = (0..rows).map(|row| row as f64).collect();
            let (mut found, mut expected) = (vec![f64::NAN; rows], vec![0.0; rows]);
            for column in &columns {
                let price: f64 = column.iter().map(|&(row, value)| value * v[row]).sum();
                column.iter().for_each(|&(row, value)| expected[row] += price * value);
            }
            for threads in [1, 3] {
                let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
                pool.install(|| product.multiply(&v, &mut found));
                assert!(found == expected);
            }
        }
    }
}
