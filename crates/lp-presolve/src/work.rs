//! The problem while it is being reduced, and the edits that rules are made of.

use lp_model::Problem;
use sparse_kernels::ShouldStop;

use crate::activity::Activity;
use crate::bounds::{Bounds, Pair, Side, difference};
use crate::changes::Changes;
use crate::fill::Visits;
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

impl Row {
    /// Whether this side of the row implies a finite bound on any column.
    #[inline]
    pub fn bounds_a_column(&self, side: Side) -> bool {
        self.alive
            && self.bounds[side].is_finite()
            && self.activity.infinite_terms(side.opposite()) <= 1
    }

    /// The sum of the other terms that lets a column go furthest to this side.
    #[inline]
    pub fn others(&self, coefficient: f64, bounds: Bounds, side: Side) -> f64 {
        let own = coefficient * bounds[side.opposite()];
        self.activity.extreme_without(side.opposite().times(coefficient), own)
    }

    /// The bound that the row and its other columns put on a column, which may be infinite.
    #[inline]
    pub fn implied_bound(&self, coefficient: f64, bounds: Bounds, side: Side) -> f64 {
        (self.bounds[side.times(coefficient)] - self.others(coefficient, bounds, side))
            / coefficient
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Column {
    pub bounds: Bounds,
    pub cost: f64,
    /// The bounds that a row has enforced at some time; a hint only.
    pub was_enforced: Pair<bool>,
    pub alive: bool,
}

/// A minimisation problem in the user's numbering.
pub(crate) struct Work<'a> {
    pub matrix: Matrix,
    pub rows: Vec<Row>,
    pub columns: Vec<Column>,
    pub constant: f64,
    pub history: History,
    pub changed_rows: Changes,
    pub changed_columns: Changes,
    pub visits: Visits,
    /// How many rows and columns are left.
    pub size: usize,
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
            for side in Side::BOTH.into_iter().filter(|&side| bounds[side] != 0.0) {
                for (&row, &value) in indices.iter().zip(values) {
                    rows[row].activity.insert(side.times(value), value * bounds[side]);
                }
            }
            Column {
                bounds,
                cost: sign * problem.cost()[column],
                was_enforced: Pair([false; 2]),
                alive: true,
            }
        };
        Self {
            columns: (0..problem.columns()).map(new_column).collect(),
            rows,
            matrix: Matrix::new(problem),
            constant: sign * problem.constant(),
            history: History::with_capacity(problem.nonzeros()),
            changed_rows: Changes::new(problem.rows()),
            changed_columns: Changes::new(problem.columns()),
            visits: Visits::new(problem.rows()),
            size: problem.rows() + problem.columns(),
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
        self.size -= 1;
    }

    /// Takes a column out, and leaves the bounds of its rows as they are.
    pub fn remove_column(&mut self, column: usize) {
        self.move_column_bounds(column, Bounds::point(0.0));
        self.matrix.clear_column(column);
        self.columns[column].alive = false;
        self.size -= 1;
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
        if self.columns[column].bounds != bounds {
            self.move_column_bounds(column, bounds);
            self.changed_columns.push(column);
        }
    }

    #[inline]
    fn move_column_bounds(&mut self, column: usize, new: Bounds) {
        let old = std::mem::replace(&mut self.columns[column].bounds, new);
        self.effort += self.matrix.columns.length(column);
        for entry in self.matrix.columns.get(column) {
            let activity = &mut self.rows[entry.index()].activity;
            for side in Side::BOTH.into_iter().filter(|&side| old[side] != new[side]) {
                activity.remove(side.times(entry.value), entry.value * old[side]);
                activity.insert(side.times(entry.value), entry.value * new[side]);
            }
            self.changed_rows.push(entry.index());
        }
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
        for side in Side::BOTH.into_iter().filter(|&side| bounds[side] != 0.0) {
            if old != 0.0 {
                activity.remove(side.times(old), old * bounds[side]);
            }
            if new != 0.0 {
                activity.insert(side.times(new), new * bounds[side]);
            }
        }
        self.changed_rows.push(row);
        self.changed_columns.push(column);
    }
}
