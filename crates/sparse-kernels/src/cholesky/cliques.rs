//! Outer products of short columns, of A or of the factor. The position in the factor of each
//! product, its *destination*, is computed once and stored.

use std::ops::Range;

use super::lanes::LANES;
use super::layout::Layout;
use crate::Error;
use crate::matrix::fit;
use crate::tuning::DESTINATION_BATCH;

/// For each sorted list of rows r, and each a ≤ b in turn, where the factor stores the entry
/// `(r[b], r[a])`. The lists are ranges of `rows`.
pub(super) fn destinations(
    layout: &Layout,
    rows: &[u32],
    mut lists: impl Iterator<Item = Range<usize>> + Clone,
) -> Result<Vec<u32>, Error> {
    let total = lists.clone().map(|list| list.len() * (list.len() + 1) / 2).sum();
    let mut found = vec![0; fit("the normal matrix", total)? as usize];
    let (mut ends, mut offsets) = (vec![0u32; layout.size() + 1], vec![0; layout.size()]);
    // Each suffix r[a..] as [start, length, index of its first destination], sorted by r[a].
    let mut tails: Vec<[u32; 3]> = Vec::new();
    let (batch, mut placed) = (DESTINATION_BATCH.max(2 * layout.rows.len()), 0);
    while placed < total {
        let (mut entries, mut count) = (0, 0);
        ends.fill(0);
        for list in lists.clone() {
            (entries, count) = (entries + list.len(), count + 1);
            rows[list].iter().for_each(|&row| ends[row as usize + 1] += 1);
            if entries >= batch {
                break;
            }
        }
        (0..layout.size()).for_each(|row| ends[row + 1] += ends[row]);
        tails.resize(entries, [0; 3]);
        for list in lists.by_ref().take(count) {
            for start in list.clone() {
                let next = &mut ends[rows[start] as usize];
                tails[*next as usize] = [start, list.end - start, placed].map(|at| at as u32);
                *next += 1;
                placed += list.end - start;
            }
        }
        let mut done = 0;
        let mut resolve = |column: usize, shift: usize, offsets: &[u32]| {
            let end = ends[column] as usize;
            for tail in &tails[std::mem::replace(&mut done, end)..end] {
                let [start, length, at] = tail.map(|at| at as usize);
                for (found, &row) in found[at..][..length].iter_mut().zip(&rows[start..]) {
                    *found = offsets[row as usize] + shift as u32;
                }
            }
        };
        for (column, range) in layout.short_starts.windows(2).enumerate() {
            (range[0]..range[1]).for_each(|at| offsets[layout.rows[at as usize] as usize] = at);
            resolve(column, 0, &offsets);
        }
        for panel in &layout.panels {
            let own = &layout.rows_of(panel)[..panel.height];
            for (index, &row) in own.iter().enumerate() {
                offsets[row as usize] = (panel.values + panel.row_offset(index)) as u32;
            }
            (0..panel.width).for_each(|j| resolve(own[j] as usize, j * LANES, &offsets));
        }
    }
    Ok(found)
}

/// Adds weight·vvᵀ at the leading `destinations`, and returns those that are left.
#[inline(always)]
pub(super) fn add<'a>(
    v: &[f64],
    weight: f64,
    mut destinations: &'a [u32],
    values: &mut [f64],
) -> &'a [u32] {
    for a in 0..v.len() {
        let (factor, now);
        (factor, (now, destinations)) = (weight * v[a], destinations.split_at(v.len() - a));
        for (&at, value) in now.iter().zip(&v[a..]) {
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
