//! The order in which rules are tried, and when to give up.
//!
//! Cheap rules follow each change through queues. The others sweep over what has changed, in
//! rounds, for as long as a round pays.

use crate::Options;
use crate::multiples::Multiples;
use crate::rules::{
    dependent_rows, dominated_columns, doubleton_equation, dual_fixing, empty_column, empty_row,
    fixed_column, forcing_row, free_column, implied_row, needless_bound, outdone_columns,
    parallel_columns, parallel_rows, redundant_row, singleton_row, slack_columns,
};
use crate::work::{Halt, Work};

/// Another round follows if the last removed this fraction of the rows and columns.
const WORTHWHILE: f64 = 0.05;
/// A problem is wide if it has this many columns for each row.
const LEAST_WIDTH: usize = 4;
/// Optional rules end after visiting this many times the problem's entries, so the time is linear.
const EFFORT_PER_ENTRY: usize = 100;

/// Applies the rules, and returns the number of dependent equations.
pub(crate) fn reduce(work: &mut Work<'_>, options: &Options) -> Result<usize, Halt> {
    let entries = work.matrix.nonzeros() + work.rows.len() + work.columns.len();
    let budget = if options.full { EFFORT_PER_ENTRY.saturating_mul(entries) } else { 0 };
    let mut schedule =
        Schedule { work, budget, rows: Multiples::default(), columns: Multiples::default() };
    schedule.settle()?;
    schedule.rounds()?;
    let dependent = if options.dependent_rows { schedule.drop_dependent_rows()? } else { 0 };
    schedule.thin_columns()?;
    Ok(dependent)
}

struct Schedule<'w, 'a> {
    work: &'w mut Work<'a>,
    budget: usize,
    rows: Multiples,
    columns: Multiples,
}

impl Schedule<'_, '_> {
    fn has_budget(&self) -> bool {
        self.work.effort() < self.budget
    }

    /// Rules that pay only where the columns set the cost of a solve. They come last, since the
    /// others gain from the bounds that go here.
    fn thin_columns(&mut self) -> Result<(), Halt> {
        let rows = self.work.rows.iter().filter(|row| row.alive).count();
        if !self.has_budget() || self.work.size - rows < LEAST_WIDTH * rows {
            return Ok(());
        }
        for column in 0..self.work.columns.len() {
            if self.work.columns[column].alive {
                needless_bound::apply(self.work, column)?;
            }
        }
        outdone_columns::apply(self.work)?;
        self.settle()
    }

    fn has_shrunk_from(&self, size: usize) -> bool {
        (size - self.work.size) as f64 > WORTHWHILE * size as f64
    }

    /// Dropping an equation shortens its columns, which may set off the other rules. The columns
    /// that they fix may leave further equations dependent.
    fn drop_dependent_rows(&mut self) -> Result<usize, Halt> {
        let mut dropped = 0;
        loop {
            let found = dependent_rows::apply(self.work)?;
            let size = self.work.size;
            if found > 0 {
                dropped += found;
                self.settle()?;
                self.rounds()?;
            }
            if !self.has_shrunk_from(size) {
                return Ok(dropped);
            }
        }
    }

    fn rounds(&mut self) -> Result<(), Halt> {
        while self.has_budget() {
            let size = self.work.size;
            self.round()?;
            if !self.has_shrunk_from(size) {
                break;
            }
        }
        Ok(())
    }

    fn round(&mut self) -> Result<(), Halt> {
        dominated_columns::apply(self.work)?;
        self.settle()?;
        for column in free_column::candidates(self.work)? {
            if self.has_budget() && free_column::apply(self.work, column)? {
                self.settle()?;
            }
        }
        parallel_rows::apply(self.work, &mut self.rows)?;
        self.settle()?;
        parallel_columns::apply(self.work, &mut self.columns)?;
        self.settle()?;
        implied_row::apply(self.work)?;
        self.settle()
    }

    /// Applies the cheap rules until no row or column awaits a look.
    fn settle(&mut self) -> Result<(), Halt> {
        while !(self.work.changed_rows.is_queue_empty()
            && self.work.changed_columns.is_queue_empty())
        {
            for column in self.work.changed_columns.take_queue() {
                self.work.changed_columns.release(column);
                if self.work.columns[column].alive {
                    self.reduce_column(column)?;
                }
            }
            for row in self.work.changed_rows.take_queue() {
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
