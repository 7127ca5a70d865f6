//! The few long columns of a kernel, which wait until the others are eliminated.
//!
//! A Markowitz step passes over each column that it changes, so a column of n entries would cost n².

use super::elimination::{Elimination, Rules};
use super::lists::Entry;
use crate::matrix::NONE;
use crate::tuning::DROP_TOLERANCE;
use crate::{Error, SparseMatrix};

pub(super) struct Border {
    pub is_long: Vec<bool>,
    /// The steps before this one have changed no column of the kernel.
    first_step: usize,
}

impl Border {
    /// The columns without a pivot that are far longer than the others, and cost more than a pass over the rows.
    pub fn of(matrix: &SparseMatrix, done: &Elimination) -> Self {
        let is_open = |&&row: &&u32| done.row_steps[row as usize] == NONE;
        let length = |(column, &step): (usize, &u32)| match step {
            NONE => matrix.column(column).0.iter().filter(is_open).count(),
            _ => 0,
        };
        let lengths: Vec<usize> = done.column_steps.iter().enumerate().map(length).collect();
        let first_step = done.pivots.len();
        let mean = lengths.iter().sum::<usize>() / (matrix.columns() - first_step).max(1);
        let least = (16 * mean).max(4 * matrix.rows().isqrt());
        Self { is_long: lengths.iter().map(|&length| length > least).collect(), first_step }
    }

    pub fn is_empty(&self) -> bool {
        !self.is_long.contains(&true)
    }

    /// Applies the kernel's steps to the long columns, and adds their entries to U. Returns what is left
    /// of them, in a matrix whose other columns are empty, unless the steps have made an entry grow.
    pub fn catch_up(
        &self,
        matrix: &SparseMatrix,
        done: &mut Elimination,
        rules: Rules<'_>,
    ) -> Result<Option<SparseMatrix>, Error> {
        let open: Vec<usize> =
            (0..matrix.rows()).filter(|&row| done.row_steps[row] == NONE).collect();
        let mut rest = SparseMatrix::with_capacity(matrix.rows(), matrix.columns(), 0)?;
        let mut values = vec![0.0; matrix.rows()];
        for (column, &is_long) in self.is_long.iter().enumerate() {
            if is_long {
                Error::if_stopped(rules.should_stop)?;
                if done.lower.size() + done.upper.size() + rest.nonzeros() > rules.max_nonzeros {
                    return Err(Error::Fill { limit: rules.max_nonzeros });
                }
                matrix.entries(column).for_each(|(row, value)| values[row] = value);
                let size: f64 = matrix.column(column).1.iter().map(|value| value.abs()).sum();
                if self.eliminate(column, &mut values, done) > 1e3 * size {
                    return Ok(None);
                }
            }
            let rows = if is_long { &open[..] } else { &[] };
            let left = rows.iter().map(|&row| (row, std::mem::take(&mut values[row])));
            rest.push_column(left.filter(|entry| entry.1 != 0.0))?;
            done.work += rows.len();
        }
        Ok(Some(rest))
    }

    /// Returns the largest entry that went into U.
    fn eliminate(&self, column: usize, values: &mut [f64], done: &mut Elimination) -> f64 {
        let mut largest: f64 = 0.0;
        for step in self.first_step..done.pivots.len() {
            let value = std::mem::take(&mut values[done.pivots[step].row as usize]);
            if value != 0.0 {
                for multiplier in done.lower.list(step) {
                    let change = value * multiplier.value;
                    let left = values[multiplier.index()] - change;
                    let cancels = left.abs() <= DROP_TOLERANCE * change.abs();
                    values[multiplier.index()] = if cancels { 0.0 } else { left };
                }
                done.work += done.lower.list(step).len();
                done.extend_row(step, Entry::new(column, value));
                largest = largest.max(value.abs());
            }
        }
        done.work += done.pivots.len() - self.first_step;
        largest
    }
}
