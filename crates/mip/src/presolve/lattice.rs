//! Whether the equations among integer columns have any integer solution, by Hermite's elimination.
//!
//! x − 2y = 0 and x − 2z = 1 have none, but each has one alone, and without bounds no search would find that out.

use std::collections::BTreeMap;

use lp_model::Problem;
use sparse_kernels::vector::common_step;

use crate::domain::{Domain, Infeasible};

/// The most that rows² times columns may be.
const MAX_WORK: usize = 1_000_000;

pub(super) fn check(problem: &Problem, domain: &Domain) -> Result<(), Infeasible> {
    let (terms, side) =
        (|row: usize| domain.by_rows().entries(row), |row: usize| problem.row_lower()[row]);
    let is_taken = |&row: &usize| {
        side(row) == problem.row_upper()[row] && terms(row).all(|term| domain.is_integer(term.0))
    };
    let step = |row: usize| common_step(terms(row).map(|term| term.1).chain([side(row)]));
    let equations: Vec<_> =
        (0..problem.rows()).filter(is_taken).filter_map(|row| Some((row, step(row)?))).collect();
    let is_binary = |&(row, _): &(usize, f64)| terms(row).all(|term| domain.is_binary(term.0));
    if equations.len() < 2
        || equations.len().saturating_pow(3) > MAX_WORK
        || equations.iter().all(is_binary)
    {
        return Ok(());
    }
    let mut matrix = BTreeMap::new();
    for (i, &(row, step)) in equations.iter().enumerate() {
        for (column, a) in terms(row) {
            matrix.entry(column).or_insert_with(|| vec![0; equations.len()])[i] =
                (a / step).round() as i128;
        }
    }
    let sides = equations.iter().map(|&(row, step)| (side(row) / step).round() as i128).collect();
    let is_small = equations.len().pow(2) * matrix.len() <= MAX_WORK;
    match is_small.then(|| is_solvable(matrix.into_values().collect(), sides)) {
        Some(Some(false)) => Err(Infeasible),
        _ => Ok(()),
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
