//! The record of a Gaussian elimination, and its first steps: the singleton columns and rows.

use super::lists::{Entry, Lists};
use crate::matrix::NONE;
use crate::{ShouldStop, SparseMatrix};

/// The tolerances and limits of an elimination.
#[derive(Clone, Copy)]
pub(super) struct Rules<'a> {
    /// A pivot is at least this fraction of the largest entry left in its column.
    pub threshold: f64,
    /// A column is dependent once its largest entry has shrunk to this fraction of the original.
    pub rank_tolerance: f64,
    /// Fill below this fraction of its column's largest entry is dropped.
    pub drop_tolerance: f64,
    /// The work after which the elimination gives up if it [fills in](Elimination::fills_in).
    pub patience: usize,
    pub keep_upper: bool,
    pub work_limit: usize,
    /// More entries than this, in the factors and in what is left, are an [`crate::Error::Fill`].
    pub max_nonzeros: usize,
    pub should_stop: ShouldStop<'a>,
}

impl<'a> Rules<'a> {
    /// Rules without limits, for an elimination that needs no U.
    pub fn new(threshold: f64, rank_tolerance: f64, should_stop: ShouldStop<'a>) -> Self {
        let (work_limit, max_nonzeros) = (usize::MAX, usize::MAX);
        Self {
            threshold,
            rank_tolerance,
            drop_tolerance: 0.0,
            patience: usize::MAX,
            keep_upper: false,
            work_limit,
            max_nonzeros,
            should_stop,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Pivot {
    pub row: u32,
    pub column: u32,
    pub value: f64,
}

/// The steps of an elimination, in the matrix's own numbering.
pub(super) struct Elimination {
    pub pivots: Vec<Pivot>,
    /// For each step, the multipliers: the rest of the pivot's column, divided by the pivot.
    pub lower: Lists<Entry>,
    /// For each step, the rest of the pivot's row.
    pub upper: Lists<Entry>,
    /// The step that pivoted on each row, or `NONE`.
    pub row_steps: Vec<u32>,
    /// The step that pivoted on each column, or `NONE`.
    pub column_steps: Vec<u32>,
    /// The rows without a pivot that elimination has reduced to zero.
    pub vanished_rows: Vec<u32>,
    /// Whether it gave up, because what was left was large and had far more entries than the matrix.
    pub fills_in: bool,
    /// Roughly, the entries touched.
    pub work: usize,
    keep_upper: bool,
}

impl Elimination {
    /// Pivots on the singletons. No pivot is as small as the entry of `floors` for its column.
    pub fn of_singletons(matrix: &SparseMatrix, floors: &[f64], rules: Rules<'_>) -> Self {
        let steps = matrix.rows().min(matrix.columns());
        let mut elimination = Self {
            pivots: Vec::with_capacity(steps),
            lower: Lists::with_capacity(steps, 0),
            upper: Lists::with_capacity(steps, 0),
            row_steps: vec![NONE; matrix.rows()],
            column_steps: vec![NONE; matrix.columns()],
            vanished_rows: Vec::new(),
            fills_in: false,
            work: 4 * (matrix.nonzeros() + matrix.rows()),
            keep_upper: rules.keep_upper,
        };
        let by_rows = matrix.transpose();
        elimination.take_column_singletons(matrix, &by_rows, floors);
        elimination.take_row_singletons(matrix, &by_rows, floors, rules.threshold);
        elimination
    }

    /// Records a step from the rest of its pivot's column and row.
    #[inline]
    pub fn record(
        &mut self,
        pivot: Pivot,
        multipliers: impl IntoIterator<Item = Entry>,
        row: impl IntoIterator<Item = Entry>,
    ) {
        let step = self.pivots.len() as u32;
        self.row_steps[pivot.row as usize] = step;
        self.column_steps[pivot.column as usize] = step;
        self.pivots.push(pivot);
        self.lower.push_list(multipliers);
        if self.keep_upper {
            self.upper.push_list(row);
        }
    }

    /// Adds an entry to the pivot row of an earlier step.
    pub fn extend_row(&mut self, step: usize, entry: Entry) {
        if self.keep_upper {
            self.upper.push(step, entry);
        }
    }

    /// First in, first out: independent steps end up side by side, which makes solves faster.
    fn take_column_singletons(
        &mut self,
        matrix: &SparseMatrix,
        by_rows: &SparseMatrix,
        floors: &[f64],
    ) {
        let mut counts: Vec<u32> =
            (0..matrix.columns()).map(|column| matrix.column(column).0.len() as u32).collect();
        let mut queue = singletons(&counts);
        let (mut next, mut rest) = (0, Vec::new());
        while let Some(&column) = queue.get(next) {
            next += 1;
            let left = matrix.entries(column as usize).find(|e| self.row_steps[e.0] == NONE);
            let Some((row, value)) = left.filter(|e| e.1.abs() > floors[column as usize]) else {
                continue;
            };
            for (other, value) in by_rows.entries(row).filter(|e| e.0 != column as usize) {
                rest.push(Entry::new(other, value));
                counts[other] -= 1;
                if counts[other] == 1 {
                    queue.push(other as u32);
                }
            }
            self.record(Pivot { row: row as u32, column, value }, [], rest.drain(..));
        }
    }

    fn take_row_singletons(
        &mut self,
        matrix: &SparseMatrix,
        by_rows: &SparseMatrix,
        floors: &[f64],
        threshold: f64,
    ) {
        // A row singleton changes no other entry, so its pivot may be far smaller than usual.
        let threshold = threshold.powi(3);
        let left = |(row, &step): (usize, &u32)| match step {
            NONE => by_rows.column(row).0.len() as u32,
            _ => 0,
        };
        let mut counts: Vec<u32> = self.row_steps.iter().enumerate().map(left).collect();
        let mut queue = singletons(&counts);
        let (mut next, mut rest) = (0, Vec::new());
        while let Some(&row) = queue.get(next) {
            next += 1;
            let left = by_rows.entries(row as usize).find(|e| self.column_steps[e.0] == NONE);
            let Some((column, value)) = left.filter(|e| e.1.abs() > floors[e.0]) else { continue };
            let others = matrix.entries(column);
            let others = others.filter(|e| e.0 != row as usize && self.row_steps[e.0] == NONE);
            rest.clear();
            rest.extend(others.map(|(other, entry)| Entry::new(other, entry / value)));
            if rest.iter().any(|entry| entry.value.abs() * threshold > 1.0) {
                continue;
            }
            for entry in &rest {
                counts[entry.index()] -= 1;
                if counts[entry.index()] == 1 {
                    queue.push(entry.index);
                }
            }
            self.record(Pivot { row, column: column as u32, value }, rest.iter().copied(), []);
        }
    }

    /// Gives the rows with no pivot the last steps, and returns L by columns, numbered by step.
    pub fn take_lower(&mut self) -> Lists<Entry> {
        let mut lower = std::mem::take(&mut self.lower);
        for step in self.row_steps.iter_mut().filter(|step| **step == NONE) {
            *step = lower.count() as u32;
            lower.push_list([]);
        }
        for step in 0..self.pivots.len() {
            lower.list_mut(step).iter_mut().for_each(|e| e.index = self.row_steps[e.index()]);
        }
        lower
    }
}

fn singletons(counts: &[u32]) -> Vec<u32> {
    (0..counts.len() as u32).filter(|&list| counts[list as usize] == 1).collect()
}
