//! The order in which rules are tried, and when to give up.
//!
//! Cheap rules follow each change through queues. Rules that sweep the whole problem run in
//! rounds, for as long as a round pays.

use crate::Options;
use crate::rules::{
    dependent_rows, dominated_columns, doubleton_equation, dual_fixing, empty_column, empty_row,
    fixed_column, forcing_row, free_column, parallel_columns, parallel_rows, redundant_row,
    singleton_row, slack_columns,
};
use crate::work::{Halt, Work};

/// Another round follows if the last removed this fraction of the rows and columns.
const WORTHWHILE: f64 = 0.02;
/// Optional rules end after visiting this many times the problem's entries, so the time is linear.
const EFFORT_PER_ENTRY: usize = 100;

/// Applies the rules, and returns the number of dependent equations.
pub(crate) fn reduce(work: &mut Work<'_>, options: &Options) -> Result<usize, Halt> {
    let entries = work.matrix.nonzeros() + work.rows.len() + work.columns.len();
    let budget = if options.full { EFFORT_PER_ENTRY.saturating_mul(entries) } else { 0 };
    let mut schedule = Schedule { work, budget };
    schedule.settle()?;
    while schedule.has_budget() {
        let before = schedule.size();
        schedule.round()?;
        if (before - schedule.size()) as f64 <= WORTHWHILE * before as f64 {
            break;
        }
    }
    if !options.dependent_rows {
        return Ok(0);
    }
    let dependent = dependent_rows::apply(schedule.work)?;
    schedule.settle()?;
    Ok(dependent)
}

struct Schedule<'w, 'a> {
    work: &'w mut Work<'a>,
    budget: usize,
}

impl Schedule<'_, '_> {
    fn has_budget(&self) -> bool {
        self.work.effort() < self.budget
    }

    fn size(&self) -> usize {
        let rows = self.work.rows.iter().filter(|row| row.alive).count();
        rows + self.work.columns.iter().filter(|column| column.alive).count()
    }

    fn round(&mut self) -> Result<(), Halt> {
        for sweep in [dominated_columns::apply, parallel_rows::apply, parallel_columns::apply] {
            sweep(self.work)?;
            self.settle()?;
        }
        // Short columns first: they add no entries.
        for lengths in [1..=2, 3..=usize::MAX] {
            for column in 0..self.work.columns.len() {
                let length = self.work.matrix.columns.length(column);
                if lengths.contains(&length) && self.has_budget() {
                    self.work.spend(length)?;
                    if free_column::apply(self.work, column)? {
                        self.settle()?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Applies the cheap rules until no row or column awaits a look.
    fn settle(&mut self) -> Result<(), Halt> {
        while !(self.work.changed_rows.is_empty() && self.work.changed_columns.is_empty()) {
            for column in self.work.changed_columns.take() {
                self.work.changed_columns.release(column);
                if self.work.columns[column].alive {
                    self.reduce_column(column)?;
                }
            }
            for row in self.work.changed_rows.take() {
                self.work.changed_rows.release(row);
                if self.work.rows[row].alive {
                    self.reduce_row(row)?;
                }
            }
        }
        Ok(())
    }

    fn reduce_column(&mut self, column: usize) -> Result<bool, Halt> {
        let optional = self.has_budget();
        let work = &mut *self.work;
        work.spend(1)?;
        Ok(fixed_column::apply(work, column)
            || empty_column::apply(work, column)?
            || optional
                && (dual_fixing::apply(work, column)? || slack_columns::apply(work, column)?))
    }

    fn reduce_row(&mut self, row: usize) -> Result<bool, Halt> {
        let optional = self.has_budget();
        let work = &mut *self.work;
        work.spend(1)?;
        Ok(empty_row::apply(work, row)?
            || optional
                && (forcing_row::apply(work, row)?
                    || singleton_row::apply(work, row)
                    || redundant_row::apply(work, row)
                    || doubleton_equation::apply(work, row)?))
    }
}
