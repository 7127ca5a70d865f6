//! The problem while it is being reduced, and the edits that rules are made of.

use lp_model::{BasisStatus, Problem};
use sparse_kernels::ShouldStop;
use sprs::CsMat;

use super::activity::Activity;
use super::matrix::Matrix;
use super::parallel::ParallelTable;
use super::queue::ChangeQueue;
use super::status::{PresolveResult, PresolveStatus};
use crate::bounds::{Bounds, Pair, Side, difference};
use crate::postsolve::{FixedColumn, PostsolveStack, QuadraticTerms, SavedEntries};
use crate::tuning::POLL_INTERVAL;

pub(crate) struct Row {
    pub bounds: Bounds,
    pub activity: Activity,
    /// The sum of the magnitudes moved into the bounds, which their rounding error scales with.
    pub moved: f64,
    pub alive: bool,
}

impl Row {
    /// The activity of the other columns at the extreme that lets this one go furthest to `side`.
    #[inline]
    pub fn residual_activity(&self, coefficient: f64, bounds: Bounds, side: Side) -> f64 {
        let own = coefficient * bounds[side.opposite()];
        self.activity.extreme_without(side.opposite().times(coefficient), own)
    }

    /// The bound that the row and its other columns put on a column, which may be infinite.
    #[inline]
    pub fn implied_bound(&self, coefficient: f64, bounds: Bounds, side: Side) -> f64 {
        (self.bounds[side.times(coefficient)] - self.residual_activity(coefficient, bounds, side))
            / coefficient
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Column {
    pub bounds: Bounds,
    pub cost: f64,
    /// The bounds that a row has implied at some time. This may be out of date.
    pub was_implied: Pair<bool>,
    /// Whether it has no entry in the Hessian. A rule that argues from a column's cost, or gives the column
    /// a new meaning, holds only for such a one.
    pub is_linear: bool,
    /// Whether it must be whole. Its bounds then are.
    pub is_integer: bool,
    pub alive: bool,
}

/// The presolve state: a minimisation problem in the original numbering.
pub(crate) struct State<'a> {
    pub matrix: Matrix,
    pub rows: Vec<Row>,
    pub columns: Vec<Column>,
    pub constant: f64,
    /// As given: Q is `sign` times this, among the columns that are alive.
    pub hessian: Option<&'a CsMat<f64>>,
    pub sign: f64,
    /// Whether any column has been made integer.
    pub has_integers: bool,
    pub stack: PostsolveStack,
    pub changed_rows: ChangeQueue,
    pub changed_columns: ChangeQueue,
    pub parallel_rows: ParallelTable,
    pub parallel_columns: ParallelTable,
    /// Scratch marks on the rows. Raising `stamp` above them clears them all.
    pub row_stamps: Vec<u64>,
    pub stamp: u64,
    /// How many rows and columns are left.
    pub size: usize,
    pub should_stop: ShouldStop<'a>,
    /// The entries visited so far.
    pub work: usize,
    /// The work after which only the essential rules run. It keeps the time linear.
    pub budget: usize,
    /// The bytes that the search for dependent equations may take.
    pub spare_memory: usize,
    next_poll: usize,
}

impl<'a> State<'a> {
    pub fn new(problem: &'a Problem, should_stop: ShouldStop<'a>) -> Self {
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
                was_implied: Pair([false; 2]),
                is_linear: problem.hessian().is_none_or(|q| q.indptr().nnz_in_outer(column) == 0),
                is_integer: false,
                alive: true,
            }
        };
        Self {
            columns: (0..problem.columns()).map(new_column).collect(),
            rows,
            matrix: Matrix::new(problem),
            constant: sign * problem.constant(),
            hessian: problem.hessian(),
            sign,
            has_integers: false,
            stack: PostsolveStack::with_capacity(problem.nonzeros()),
            changed_rows: ChangeQueue::new(problem.rows()),
            changed_columns: ChangeQueue::new(problem.columns()),
            parallel_rows: ParallelTable::new(problem.columns()),
            parallel_columns: ParallelTable::new(problem.rows()),
            row_stamps: vec![0; problem.rows()],
            stamp: 0,
            size: problem.rows() + problem.columns(),
            should_stop,
            work: 0,
            budget: 0,
            spare_memory: usize::MAX,
            next_poll: 0,
        }
    }

    /// Counts entries visited, and now and then asks whether to stop.
    #[inline]
    pub fn add_work(&mut self, entries: usize) -> PresolveResult<()> {
        self.work += entries + 1;
        if self.work >= self.next_poll {
            self.next_poll = self.work + POLL_INTERVAL;
            if (self.should_stop)() {
                return Err(PresolveStatus::Interrupted);
            }
        }
        Ok(())
    }

    /// Copies a row to the postsolve stack.
    pub fn save_row(&mut self, row: usize) -> SavedEntries {
        self.stack.save(self.matrix.rows.terms(row))
    }

    /// Takes a row out. Postsolve makes it basic with a zero dual, unless a step says otherwise.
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

    /// Fixes a column at a finite bound, and takes it out.
    pub fn fix_at_bound(&mut self, column: usize, side: Side) {
        self.fix(column, (self.columns[column].bounds[side], side.status()));
    }

    /// Takes a column out, and moves its terms at `value` into the row bounds and the constant.
    pub fn fix(&mut self, column: usize, (value, status): (f64, BasisStatus)) {
        let Column { bounds, cost, is_linear, .. } = self.columns[column];
        if !is_linear {
            self.fix_quadratic_terms(column, value);
        }
        let entries = self.stack.save(self.matrix.columns.terms(column));
        let status = (!bounds.is_point()).then_some(status);
        self.stack.push(FixedColumn { column, value, cost, status, entries });
        if value != 0.0 {
            self.constant += cost * value;
            for entry in self.matrix.columns.get(column) {
                let (row, term) = (&mut self.rows[entry.index()], entry.value * value);
                row.bounds = row.bounds.minus(Bounds::point(term));
                row.moved += term.abs();
            }
        }
        self.remove_column(column);
    }

    /// The entries of Q in a column, among the columns that are alive.
    pub fn quadratic_terms(&self, column: usize) -> impl Iterator<Item = (usize, f64)> {
        let entries = self.hessian.into_iter().flat_map(move |hessian| {
            let range = hessian.indptr().outer_inds_sz(column);
            hessian.indices()[range.clone()].iter().zip(&hessian.data()[range])
        });
        entries.filter(|entry| self.columns[*entry.0].alive).map(|(&k, q)| (k, self.sign * q))
    }

    /// With xⱼ fixed, qⱼₖxⱼxₖ is a cost of xₖ, and ½qⱼⱼxⱼ² a constant.
    fn fix_quadratic_terms(&mut self, column: usize, value: f64) {
        let terms: Vec<_> = self.quadratic_terms(column).collect();
        self.work += terms.len();
        for &(other, entry) in &terms {
            if other == column {
                self.constant += 0.5 * entry * value * value;
            } else {
                self.columns[other].cost += entry * value;
                self.changed_columns.push(other);
            }
        }
        let entries = self.stack.save(terms.into_iter());
        self.stack.push(QuadraticTerms { column, entries });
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
        self.work += self.matrix.columns.length(column);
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
        // The columns need another look only if they have lost a lock.
        if old.0.iter().zip(bounds.0).any(|(old, new)| old.is_finite() && new.is_infinite()) {
            for entry in self.matrix.rows.get(row) {
                self.changed_columns.push(entry.index());
            }
        }
    }

    pub fn subtract_from_coefficient(&mut self, row: usize, column: usize, amount: f64) {
        self.update_coefficient(row, column, |old| difference(old, amount));
    }

    #[inline]
    pub fn update_coefficient(&mut self, row: usize, column: usize, new: impl Fn(f64) -> f64) {
        let (old, new) = self.matrix.update(row, column, new);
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
