//! Outer products of short columns, of A and of the factor, with every destination found once.

use super::lanes::LANES;
use super::layout::Layout;
use crate::Error;
use crate::matrix::fit;

/// For each list of rising rows r, and each a ≤ b in turn, where the factor stores (r[b], r[a]).
pub(super) fn destinations<'a>(
    layout: &Layout,
    lists: impl Iterator<Item = &'a [u32]> + Clone,
) -> Result<Vec<u32>, Error> {
    // By first row: the tails r[a..], each with the place of its destinations.
    let mut starts = vec![0; layout.size() + 1];
    lists.clone().flatten().for_each(|&row| starts[row as usize + 1] += 1);
    (0..layout.size()).for_each(|row| starts[row + 1] += starts[row]);
    let mut tails: Vec<(&[u32], usize)> = vec![(&[], 0); starts[layout.size()]];
    let (mut next, mut total) = (starts.clone(), 0);
    for list in lists {
        for (index, &row) in list.iter().enumerate() {
            tails[next[row as usize]] = (&list[index..], total);
            next[row as usize] += 1;
            total += list.len() - index;
        }
    }
    let mut found = vec![0; fit("the normal matrix", total)? as usize];
    let mut offsets = vec![0; layout.size()];
    let mut resolve = |column: usize, shift: usize, offsets: &[u32]| {
        for &(rows, at) in &tails[starts[column]..starts[column + 1]] {
            for (found, &row) in found[at..at + rows.len()].iter_mut().zip(rows) {
                *found = offsets[row as usize] + shift as u32;
            }
        }
    };
    for (column, ends) in layout.short_starts.windows(2).enumerate() {
        (ends[0]..ends[1]).for_each(|at| offsets[layout.rows[at as usize] as usize] = at);
        resolve(column, 0, &offsets);
    }
    for panel in &layout.panels {
        let rows = &layout.rows_of(panel)[..panel.height];
        for (index, &row) in rows.iter().enumerate() {
            offsets[row as usize] = (panel.values + panel.row_offset(index)) as u32;
        }
        (0..panel.width).for_each(|j| resolve(rows[j] as usize, j * LANES, &offsets));
    }
    Ok(found)
}

/// Adds weight·vvᵀ at the first of `destinations`, and returns the rest.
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
        with_length!($length, |$name| $body, 1 2 3 4 5 6)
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
