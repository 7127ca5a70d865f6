//! What a group does entry by entry: it forms its part of the matrix, and eliminates its short columns.
//!
//! A short column of A belongs to the group of its first row. What that group adds to later ones is
//! summed in its slots, and they *import* those sums in a fixed order.

use std::ops::Range;

use rayon::prelude::*;

use super::cliques::{self, with_length};
use super::columns::Permuted;
use super::lanes::LANES;
use super::layout::{Group, Layout, Run};
use super::regularisation::Regulariser;
use crate::parallel::{each, in_chunks, map_with};
use crate::tuning::{GROUP_WORK, SHORT, TASK_PRODUCTS};
use crate::vector::add_scaled;
use crate::{Error, SparseMatrix};

#[derive(Debug, Default)]
pub(super) struct Assembly {
    /// Its short columns of A by rising length, and their values.
    columns: Vec<u32>,
    values: Vec<f64>,
    runs: Vec<ColumnRun>,
    /// Where the outer products go: those of A without their diagonals, and those of the factor.
    of_matrix: Vec<u32>,
    of_factor: Vec<u32>,
    imports: Vec<Import>,
    /// Entries of the matrix that never change, by their place.
    constants: Vec<(u32, f64)>,
    /// The group's values and slots, up to a whole cache line.
    length: usize,
}

/// Columns of one length. `starts` indexes `columns`, `values` and `of_matrix`.
#[derive(Clone, Copy, Debug)]
struct ColumnRun {
    length: usize,
    count: usize,
    starts: [usize; 3],
}

/// Consecutive slots of an earlier group, and their places in this one.
#[derive(Debug)]
struct Import {
    group: usize,
    start: usize,
    places: Vec<u32>,
}

/// Imports, each with the group that takes it.
type Exports = Vec<(usize, Import)>;

impl Assembly {
    pub fn of_groups(layout: &Layout, permuted: &Permuted) -> Result<Vec<Self>, Error> {
        let mut owners = Vec::with_capacity(layout.size());
        (0u32..).zip(&layout.groups).for_each(|(k, group)| owners.resize(group.columns.end, k));
        let mut columns: Vec<_> = (0..layout.groups.len()).map(|k| (k, Vec::new())).collect();
        for &column in permuted.short() {
            if let [first, _, ..] = *permuted.rows(column) {
                columns[owners[first as usize] as usize].1.push(column);
            }
        }
        let built = map_with(
            &mut columns,
            || vec![0; layout.size() + 1],
            |numbers, (group, columns)| {
                Self::new(layout, *group, (permuted, std::mem::take(columns)), numbers)
            },
        );
        let (mut assemblies, exports): (Vec<Self>, Vec<Exports>) =
            built.into_iter().collect::<Result<_, Error>>()?;
        exports.into_iter().flatten().for_each(|(to, import)| assemblies[to].imports.push(import));
        Ok(assemblies)
    }

    fn new(
        layout: &Layout,
        index: usize,
        (permuted, columns): (&Permuted, Vec<u32>),
        numbers: &mut [u32],
    ) -> Result<(Self, Exports), Error> {
        let (group, length) = (&layout.groups[index], |column: u32| permuted.rows(column).len());
        let (mut runs, mut starts) = (Vec::new(), [0; 3]);
        for run in columns.chunk_by(|&a, &b| length(a) == length(b)) {
            let (length, count) = (length(run[0]), run.len());
            runs.push(ColumnRun { length, count, starts });
            let sizes = [count, count * length, count * length * (length - 1) / 2];
            starts = [0, 1, 2].map(|k| starts[k] + sizes[k]);
        }
        let (mut rows, mut values) = (Vec::with_capacity(starts[1]), Vec::with_capacity(starts[1]));
        for &column in &columns {
            rows.extend_from_slice(permuted.rows(column));
            values.extend_from_slice(permuted.values(column));
        }
        group.localise(&mut rows, numbers);

        let (place, mut slots) = ((layout, group), Vec::new());
        let lists = runs.iter().flat_map(|run| ranges(run.starts[1], run.length, run.count));
        let of_matrix = cliques::destinations::<1>(place, &rows, lists, &mut slots)?;
        let below = |run: &Run| {
            ranges(run.start, run.below + 1, run.count).map(|all| all.start + 1..all.end)
        };
        let lists = group.short_runs.iter().flat_map(below);
        let of_factor = cliques::destinations::<0>(place, &group.local_rows, lists, &mut slots)?;
        let length = (group.values + slots.len()).next_multiple_of(LANES);
        let assembly =
            Self { columns, values, runs, of_matrix, of_factor, length, ..Self::default() };
        Ok((assembly, exports(layout, index, &slots)))
    }

    /// `entries` is a part of the lower triangle, by position.
    pub fn add_constants(assemblies: &mut [Self], layout: &Layout, entries: &SparseMatrix) {
        each(assemblies, |index, assembly| {
            let group = &layout.groups[index];
            for column in group.columns.clone() {
                let place = |row: usize| layout.place(group, column as u32, row as u32);
                assembly.constants.extend(entries.entries(column).map(|(row, a)| (place(row), a)));
            }
        });
    }

    pub fn length(&self) -> usize {
        self.length
    }

    /// The number of entries that it adds one by one.
    pub fn products(&self) -> usize {
        let imported: usize = self.imports.iter().map(|import| import.places.len()).sum();
        self.values.len() + self.of_matrix.len() + self.of_factor.len() + imported
    }

    /// Sets `values` to the group's part of the matrix, without the long columns of A, and adds the
    /// updates from the short columns of `earlier` groups.
    pub fn form(
        &self,
        (layout, group): (&Layout, &Group),
        (theta, diagonal): (&[f64], &[f64]),
        earlier: &[&mut [f64]],
        values: &mut [f64],
    ) {
        // An ordinary group stays in the cache of its own thread.
        if values.len() > 4 * GROUP_WORK {
            in_chunks(values, |_, chunk| chunk.fill(0.0));
        } else {
            values.fill(0.0);
        }
        let own = &diagonal[group.columns.clone()];
        layout.diagonal_places(group).enumerate().for_each(|(k, at)| values[at] = own[k]);
        self.constants.iter().for_each(|&(at, value)| values[at as usize] = value);
        self.add_columns(theta, values);
        for Import { group, start, places } in &self.imports {
            let sums = places.iter().zip(&earlier[*group][*start..]);
            sums.for_each(|(&at, sum)| values[at as usize] += sum);
        }
    }

    /// Where the products far outnumber the values, threads sum parts of them in copies of the values.
    fn add_columns(&self, theta: &[f64], values: &mut [f64]) {
        let parts = self.of_matrix.len() / TASK_PRODUCTS.max(4 * values.len());
        if parts < 2 {
            return self.add_part(theta, (0, 1), values);
        }
        let sum = |part: usize| {
            let mut sums = vec![0.0; values.len()];
            self.add_part(theta, (part, parts & !1), &mut sums);
            sums
        };
        let sums: Vec<_> = (0..parts & !1).into_par_iter().map(sum).collect();
        in_chunks(values, |first, values| {
            sums.iter().for_each(|sums| add_scaled(values, 1.0, &sums[first..]));
        });
    }

    /// Adds one of so many equal parts of each run.
    fn add_part(&self, theta: &[f64], (part, parts): (usize, usize), sums: &mut [f64]) {
        for &ColumnRun { length, count, starts } in &self.runs {
            let chosen = count * part / parts..count * (part + 1) / parts;
            let values = &self.values[starts[1] + chosen.start * length..];
            let skipped = chosen.start * length * (length - 1) / 2;
            let mut destinations = &self.of_matrix[starts[2] + skipped..];
            let columns = &self.columns[starts[0]..][chosen];
            with_length!(length, |length| {
                for (&column, v) in columns.iter().zip(values.chunks_exact(length)) {
                    destinations = cliques::add::<1>(v, theta[column as usize], destinations, sums);
                }
            });
        }
    }

    /// Factors the short columns, right-looking: each updates the later columns at once.
    pub fn factor_short(
        &self,
        (layout, group): (&Layout, &Group),
        regularisers: &[Regulariser],
        values: &mut [f64],
    ) {
        let (mut below, mut destinations) = ([0.0; SHORT], &self.of_factor[..]);
        for run in &group.short_runs {
            let first = group.columns.start + run.first;
            with_length!(run.below, |length| {
                for (index, regulariser) in regularisers[first..][..run.count].iter().enumerate() {
                    let column = &mut values[run.start + index * (length + 1)..][..length + 1];
                    let sign = layout.supernodes.sign(first + index);
                    let scale = regulariser.reciprocal_root(sign * column[0]);
                    column[0] = scale;
                    for (value, copy) in column[1..].iter_mut().zip(&mut below) {
                        *value *= sign * scale;
                        *copy = *value;
                    }
                    destinations = cliques::add::<0>(&below[..length], -sign, destinations, values);
                }
            });
        }
    }
}

/// `count` consecutive ranges of one `length`.
fn ranges(start: usize, length: usize, count: usize) -> impl Iterator<Item = Range<usize>> + Clone {
    (0..count).map(move |index| start + index * length..start + (index + 1) * length)
}

/// Where later groups put the `slots` of this one.
fn exports(layout: &Layout, from: usize, mut slots: &[[u32; 2]]) -> Exports {
    let (mut exports, mut start) = (Vec::new(), layout.groups[from].values);
    while let Some(&[column, _]) = slots.first() {
        let to = layout.group_of(column);
        let group = &layout.groups[to];
        let own = slots.iter().take_while(|slot| group.columns.contains(&(slot[0] as usize)));
        let places: Vec<_> = own.map(|&[column, row]| layout.place(group, column, row)).collect();
        let count = places.len();
        exports.push((to, Import { group: from, start, places }));
        (slots, start) = (&slots[count..], start + count);
    }
    exports
}
