//! Outer products of short columns, of A or of the factor. The place of each product among its group's
//! values, its *destination*, is computed once and stored.
//!
//! A product that belongs to a later group is summed in a *slot* after the group's own values.

use std::ops::Range;

use super::lanes::LANES;
use super::layout::{Group, Layout};
use crate::Error;
use crate::matrix::fit;

/// The destinations of some outer products. Each list r is a sorted range of the local `rows`, and has the
/// entries `(r[b], r[a])` for each a in turn, and each b ≥ a + `SKIP`.
///
/// Each new slot is added to `slots`, as its column and its row in the whole factor.
pub(super) fn destinations<const SKIP: usize>(
    (layout, group): (&Layout, &Group),
    rows: &[u32],
    lists: impl Iterator<Item = Range<usize>> + Clone,
    slots: &mut Vec<[u32; 2]>,
) -> Result<Vec<u32>, Error> {
    let heads = |list: &Range<usize>| list.start..list.end - SKIP;
    let mut ends = vec![0u32; group.size() + 1];
    lists
        .clone()
        .for_each(|list| rows[heads(&list)].iter().for_each(|&a| ends[a as usize + 1] += 1));
    (0..group.size()).for_each(|column| ends[column + 1] += ends[column]);
    // Each r[a + SKIP..] as [start, length, index of its first destination], sorted by r[a].
    let (mut tails, mut total) = (vec![[0; 3]; ends[group.size()] as usize], 0);
    for list in lists {
        for head in heads(&list) {
            let (next, length) = (&mut ends[rows[head] as usize], list.end - head - SKIP);
            tails[*next as usize] = [head + SKIP, length, total].map(|at| at as u32);
            *next += 1;
            total += length;
        }
    }
    let found = vec![0; fit("the normal matrix", total)? as usize];
    let mut tails = Tails { rows, tails: &tails, ends: &ends, done: 0, found };
    let mut offsets = vec![0; group.size()];
    for run in &group.short_runs {
        for (column, start) in
            (run.first..).zip((run.start..).step_by(run.below + 1)).take(run.count)
        {
            let own = &group.local_rows[start..=start + run.below];
            own.iter().zip(start as u32..).for_each(|(&row, at)| offsets[row as usize] = at);
            tails.resolve(column, |row| offsets[row as usize]);
        }
    }
    for panel in layout.panels_of(group) {
        let own = &group.rows_of(panel)[..panel.height];
        for (index, &row) in own.iter().enumerate() {
            offsets[row as usize] = (panel.values + panel.row_offset(index)) as u32;
        }
        for (j, &column) in own[..panel.width].iter().enumerate() {
            tails.resolve(column as usize, |row| offsets[row as usize] + (j * LANES) as u32);
        }
    }
    // Each row's latest slot, plus one.
    offsets.fill(0);
    for column in group.columns.len()..group.size() {
        let first_slot = slots.len() as u32;
        tails.resolve(column, |row| {
            if offsets[row as usize] <= first_slot {
                slots.push([group.row(column as u32), group.row(row)]);
                offsets[row as usize] = slots.len() as u32;
            }
            group.values as u32 + offsets[row as usize] - 1
        });
    }
    Ok(tails.found)
}

/// The tails of the lists, which get their destinations column by column.
struct Tails<'a> {
    rows: &'a [u32],
    tails: &'a [[u32; 3]],
    /// Where each column's tails end.
    ends: &'a [u32],
    done: usize,
    found: Vec<u32>,
}

impl Tails<'_> {
    #[inline(always)]
    fn resolve(&mut self, column: usize, mut place: impl FnMut(u32) -> u32) {
        let end = self.ends[column] as usize;
        for tail in &self.tails[std::mem::replace(&mut self.done, end)..end] {
            let [start, length, at] = tail.map(|at| at as usize);
            for (found, &row) in self.found[at..][..length].iter_mut().zip(&self.rows[start..]) {
                *found = place(row);
            }
        }
    }
}

/// Adds those entries of weight·vvᵀ at the leading `destinations`, and returns those that are left.
#[inline(always)]
pub(super) fn add<'a, const SKIP: usize>(
    v: &[f64],
    weight: f64,
    mut destinations: &'a [u32],
    values: &mut [f64],
) -> &'a [u32] {
    for a in 0..v.len().saturating_sub(SKIP) {
        let (factor, now);
        (factor, (now, destinations)) = (weight * v[a], destinations.split_at(v.len() - a - SKIP));
        for (&at, value) in now.iter().zip(&v[a + SKIP..]) {
            values[at as usize] += factor * value;
        }
    }
    destinations
}

/// Runs `$body` with `$name` a constant if it is small, so that the loops unroll.
macro_rules! with_length {
    ($length:expr, |$name:ident| $body:expr) => {
        with_length!($length, |$name| $body, 1 2 3 4 5 6 7 8)
    };
    ($length:expr, |$name:ident| $body:expr, $($case:literal)*) => {
        match $length {
            $($case => {
                let $name: usize = $case;
                $body
            })*
            $name => $body,
        }
    };
}
pub(super) use with_length;
