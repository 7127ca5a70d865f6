//! Whether the equations among integer columns have any integer solution, by Hermite's elimination.
//!
//! x − 2y = 0 and x − 2z = 1 have none, but each has one alone, and without bounds no search would find that out.

use std::collections::BTreeMap;

use super::Rule;
use super::draft::{Draft, Row};
use crate::domain::Infeasible;
use crate::numbers::common_step;

/// The most that rows² times columns may be.
const MAX_WORK: usize = 1_000_000;

pub(super) struct Lattice;

impl Rule for Lattice {
    fn apply(&self, Draft { columns, rows, .. }: &mut Draft) -> Result<(), Infeasible> {
        let is_binary =
            |entry: &(usize, f64)| columns[entry.0].bounds[1] - columns[entry.0].bounds[0] <= 1.0;
        let is_taken = |row: &&Row| {
            row.sides[0] == row.sides[1]
                && row.entries.iter().all(|entry| columns[entry.0].is_integer)
        };
        let step =
            |row: &Row| common_step(row.entries.iter().map(|entry| entry.1).chain([row.sides[0]]));
        let equations: Vec<_> =
            rows.iter().filter(is_taken).filter_map(|row| Some((row, step(row)?))).collect();
        let entries = || equations.iter().flat_map(|equation| &equation.0.entries);
        if equations.len() < 2 || equations.len().pow(3) > MAX_WORK || entries().all(is_binary) {
            return Ok(());
        }
        let mut matrix = BTreeMap::new();
        for (i, (row, step)) in equations.iter().enumerate() {
            for &(column, a) in &row.entries {
                matrix.entry(column).or_insert_with(|| vec![0; equations.len()])[i] =
                    (a / step).round() as i128;
            }
        }
        let sides =
            equations.iter().map(|(row, step)| (row.sides[0] / step).round() as i128).collect();
        let is_small = equations.len().pow(2) * matrix.len() <= MAX_WORK;
        match is_small.then(|| is_solvable(matrix.into_values().collect(), sides)) {
            Some(Some(false)) => Err(Infeasible),
            _ => Ok(()),
        }
    }
}

/// Whether `sides` is a sum of whole multiples of the `columns`. There is no answer if a number overflows.
fn is_solvable(mut columns: Vec<Vec<i128>>, mut sides: Vec<i128>) -> Option<bool> {
    for row in 0..sides.len() {
        // Euclid's algorithm on the columns leaves one of them with an entry in this row.
        let mut pivot = vec![0; sides.len()];
        for column in &mut columns {
            while column[row] != 0 {
                reduce(&mut pivot, column, row)?;
                std::mem::swap(&mut pivot, column);
            }
        }
        if pivot[row] != 0 {
            reduce(&mut sides, &pivot, row)?;
        }
        if sides[row] != 0 {
            return Some(false);
        }
    }
    Some(true)
}

/// Takes from `vector` the multiple of `by` that leaves the remainder of their entries in `row`.
fn reduce(vector: &mut [i128], by: &[i128], row: usize) -> Option<()> {
    let times = vector[row].checked_div(by[row])?;
    for (entry, other) in vector[row..].iter_mut().zip(&by[row..]) {
        *entry = entry.checked_sub(times.checked_mul(*other)?)?;
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_even_number_is_not_odd() {
        let columns = || vec![vec![1, 1], vec![-2, 0], vec![0, -2]];
        assert_eq!(is_solvable(columns(), vec![0, 1]), Some(false));
        assert_eq!(is_solvable(columns(), vec![3, 1]), Some(true));
        assert_eq!(is_solvable(vec![vec![6, 0], vec![10, 0], vec![15, 0]], vec![1, 0]), Some(true));
    }
}
