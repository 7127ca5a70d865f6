//! The problem while it is being reduced, and the edits that rules are made of.

use lp_model::Problem;
use sparse_kernels::ShouldStop;

use crate::activity::Activity;
use crate::bounds::{Bounds, Pair, difference};
use crate::history::History;
use crate::matrix::Matrix;

/// How many entries are visited between two calls of `should_stop`.
const POLL_INTERVAL: usize = 1 << 15;

/// Why reducing ends early. A ray is sparse, and is one of the problem as it then stands.
pub(crate) enum Halt {
    DualRay(Vec<(usize, f64)>),
    PrimalRay(Vec<(usize, f64)>),
    Interrupted,
    OutOfRange,
}

pub(crate) struct Row {
    pub bounds: Bounds,
    pub activity: Activity,
    /// The sum of the magnitudes moved into the bounds, which their rounding error scales with.
    pub moved: f64,
    pub alive: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Column {
    pub bounds: Bounds,
    pub cost: f64,
    pub alive: bool,
}

/// The rows or columns that await a look, each at most once.
pub(crate) struct Queue {
    waiting: Vec<u32>,
    is_waiting: Vec<bool>,
}

impl Queue {
    pub fn full(size: usize) -> Self {
        Self { waiting: (0..size as u32).collect(), is_waiting: vec![true; size] }
    }

    #[inline]
    pub fn push(&mut self, index: usize) {
        if !std::mem::replace(&mut self.is_waiting[index], true) {
            self.waiting.push(index as u32);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    /// Hands over all that wait. None can be queued again until it is [`release`](Self::release)d.
    pub fn take(&mut self) -> impl Iterator<Item = usize> + use<> {
        std::mem::take(&mut self.waiting).into_iter().map(|index| index as usize)
    }

    #[inline]
    pub fn release(&mut self, index: usize) {
        self.is_waiting[index] = false;
    }
}

/// A minimisation problem in the user's numbering.
pub(crate) struct Work<'a> {
    pub matrix: Matrix,
    pub rows: Vec<Row>,
    pub columns: Vec<Column>,
    pub constant: f64,
    pub history: History,
    pub changed_rows: Queue,
    pub changed_columns: Queue,
    pub should_stop: ShouldStop<'a>,
    effort: usize,
    next_poll: usize,
}

impl<'a> Work<'a> {
    pub fn new(problem: &Problem, should_stop: ShouldStop<'a>) -> Self {
        let sign = problem.sense().sign();
        let new_row = |(&lower, &upper): (&f64, &f64)| Row {
            bounds: Pair([lower, upper]),
            activity: Activity::default(),
            moved: 0.0,
            alive: true,
        };
        let mut rows: Vec<_> =
            problem.row_lower().iter().zip(problem.row_upper()).map(new_row).collect();
        let new_column = |column: usize| {
            let bounds = Pair([problem.column_lower()[column], problem.column_upper()[column]]);
            let (indices, values) = problem.column(column);
            for (&row, &value) in indices.iter().zip(values) {
                rows[row].activity.insert(bounds.times(value));
            }
            Column { bounds, cost: sign * problem.cost()[column], alive: true }
        };
        Self {
            columns: (0..problem.columns()).map(new_column).collect(),
            rows,
            matrix: Matrix::new(problem),
            constant: sign * problem.constant(),
            history: History::default(),
            changed_rows: Queue::full(problem.rows()),
            changed_columns: Queue::full(problem.columns()),
            should_stop,
            effort: 0,
            next_poll: 0,
        }
    }

    /// Counts entries visited, and now and then asks whether to stop.
    #[inline]
    pub fn spend(&mut self, entries: usize) -> Result<(), Halt> {
        self.effort += entries + 1;
        if self.effort >= self.next_poll {
            self.next_poll = self.effort + POLL_INTERVAL;
            if (self.should_stop)() {
                return Err(Halt::Interrupted);
            }
        }
        Ok(())
    }

    pub fn effort(&self) -> usize {
        self.effort
    }

    /// Takes a row out. Unless a step says otherwise, it comes back basic with a dual of zero.
    pub fn remove_row(&mut self, row: usize) {
        for entry in self.matrix.rows.get(row) {
            self.changed_columns.push(entry.index());
        }
        self.matrix.clear_row(row);
        self.rows[row].alive = false;
    }

    /// Takes a column out, and leaves the bounds of its rows as they are.
    pub fn remove_column(&mut self, column: usize) {
        let bounds = self.columns[column].bounds;
        for entry in self.matrix.columns.get(column) {
            self.rows[entry.index()].activity.remove(bounds.times(entry.value));
            self.changed_rows.push(entry.index());
        }
        self.matrix.clear_column(column);
        self.columns[column].alive = false;
    }

    /// Takes a column out, and moves its terms at `value` into the row bounds and the constant.
    pub fn remove_column_at(&mut self, column: usize, value: f64) {
        if value != 0.0 {
            self.constant += self.columns[column].cost * value;
            for entry in self.matrix.columns.get(column) {
                let (row, term) = (&mut self.rows[entry.index()], entry.value * value);
                row.bounds = row.bounds.minus(Bounds::point(term));
                row.moved += term.abs();
            }
        }
        self.remove_column(column);
    }

    pub fn set_column_bounds(&mut self, column: usize, bounds: Bounds) {
        let old = std::mem::replace(&mut self.columns[column].bounds, bounds);
        if old == bounds {
            return;
        }
        for entry in self.matrix.columns.get(column) {
            let activity = &mut self.rows[entry.index()].activity;
            activity.remove(old.times(entry.value));
            activity.insert(bounds.times(entry.value));
            self.changed_rows.push(entry.index());
        }
        self.changed_columns.push(column);
    }

    pub fn set_row_bounds(&mut self, row: usize, bounds: Bounds) {
        let old = std::mem::replace(&mut self.rows[row].bounds, bounds);
        self.changed_rows.push(row);
        // Columns care only when a side no longer holds them back.
        if old.0.iter().zip(bounds.0).any(|(old, new)| old.is_finite() && new.is_infinite()) {
            for entry in self.matrix.rows.get(row) {
                self.changed_columns.push(entry.index());
            }
        }
    }

    pub fn subtract_from_coefficient(&mut self, row: usize, column: usize, amount: f64) {
        let (old, new) = self.matrix.update(row, column, |old| difference(old, amount));
        let (bounds, activity) = (self.columns[column].bounds, &mut self.rows[row].activity);
        if old != 0.0 {
            activity.remove(bounds.times(old));
        }
        if new != 0.0 {
            activity.insert(bounds.times(new));
        }
        self.changed_rows.push(row);
        self.changed_columns.push(column);
    }
}
