//! The span of a growing set of columns, by left-looking elimination.

use super::elimination::Rules;
use super::lists::{Entry, Lists};
use super::markowitz;
use crate::matrix::NONE;
use crate::tuning::{BASIS_RANK_TOLERANCE, BASIS_THRESHOLD, DROP_TOLERANCE};
use crate::vector::max_norm;
use crate::{Error, SparseMatrix, SparseVector};

/// The step of a row whose pivot has no multipliers, so that entries in it can be ignored.
const CLOSED: u32 = NONE - 1;

/// The span of the columns taken, as the L of their elimination.
pub(super) struct Span<'a> {
    matrix: &'a SparseMatrix,
    lower: Lists<Entry>,
    pivot_rows: Vec<u32>,
    row_steps: Vec<u32>,
    /// An estimate of the columns that reach each row. Pivoting on the least keeps L sparse.
    row_loads: Vec<f32>,
    /// A random vector that was orthogonal to the span when it was made. A column orthogonal to it
    /// is taken as dependent, which costs only one inner product.
    normal: Vec<f64>,
    /// The work spent since then on columns that proved dependent.
    wasted: usize,
    /// The column's entries in rows without a pivot.
    rest: SparseVector,
    /// Its entries in pivot rows, by step, with a two-level bitmap of those that may be nonzero.
    values: Vec<f64>,
    marks: Vec<u64>,
    marked_words: Vec<u64>,
    pub work: usize,
}

impl<'a> Span<'a> {
    pub fn new(matrix: &'a SparseMatrix) -> Self {
        let rows = matrix.rows();
        let mut row_loads = vec![0.0; rows];
        for column in 0..matrix.columns() {
            matrix.column(column).0.iter().for_each(|&row| row_loads[row as usize] += 1.0);
        }
        Self {
            matrix,
            lower: Lists::with_capacity(rows, rows),
            pivot_rows: Vec::new(),
            row_steps: vec![NONE; rows],
            row_loads,
            normal: Vec::new(),
            wasted: 0,
            rest: SparseVector::new(rows),
            values: vec![0.0; rows],
            marks: vec![0; rows.div_ceil(64)],
            marked_words: vec![0; rows.div_ceil(64 * 64)],
            work: 0,
        }
    }

    /// The entries of L.
    pub fn nonzeros(&self) -> usize {
        self.lower.size()
    }

    /// Eliminates the columns `chosen` again, by Markowitz's rule, which fills in far less than the
    /// order in which they came. Moves each to its new pivot's row, and drops any that is dependent.
    pub fn reorder(&mut self, chosen: &mut [Option<usize>], rules: Rules<'_>) -> Result<(), Error> {
        let columns: Vec<usize> = chosen.iter().copied().flatten().collect();
        let mut taken = SparseMatrix::with_capacity(chosen.len(), columns.len(), 0)?;
        columns.iter().try_for_each(|&column| taken.push_column(self.matrix.entries(column)))?;
        let elimination = markowitz::eliminate(&taken, rules)?;
        Error::if_over(elimination.work, rules.work_limit)?;
        *self = Self { work: self.work + elimination.work, ..Self::new(self.matrix) };
        chosen.fill(None);
        for (step, pivot) in elimination.pivots.iter().enumerate() {
            chosen[pivot.row as usize] = Some(columns[pivot.column as usize]);
            self.record(pivot.row as usize, elimination.lower.list(step).iter().copied());
        }
        Ok(())
    }

    /// Eliminates a column, and returns the largest entry left over the largest that it had.
    pub fn independent_share(&mut self, column: usize) -> f64 {
        if self.is_orthogonal_to_normal(column) {
            return 0.0;
        }
        let before = self.work;
        self.eliminate(column);
        let share = self.largest_left() / max_norm(self.matrix.column(column).1);
        if share >= BASIS_RANK_TOLERANCE {
            return share;
        }
        self.wasted += self.work - before;
        if 2 * self.wasted > self.lower.size() + self.row_steps.len() {
            self.renew_normal();
        }
        0.0
    }

    fn is_orthogonal_to_normal(&self, column: usize) -> bool {
        if self.normal.is_empty() {
            return false;
        }
        let terms = self.matrix.entries(column).map(|(row, value)| value * self.normal[row]);
        cancelled_sum(terms) == 0.0
    }

    fn renew_normal(&mut self) {
        let mut random = fastrand::Rng::with_seed(self.work as u64);
        let entry = |&step: &u32| if step == NONE { 1.0 + random.f64() } else { 0.0 };
        self.normal.clear();
        self.normal.extend(self.row_steps.iter().map(entry));
        for (step, &row) in self.pivot_rows.iter().enumerate().rev() {
            let terms = self.lower.list(step).iter().map(|e| -e.value * self.normal[e.index()]);
            self.normal[row as usize] = cancelled_sum(terms);
        }
        self.work += self.lower.size() + self.row_steps.len();
        self.wasted = 0;
    }

    fn eliminate(&mut self, column: usize) {
        self.rest.clear();
        let (matrix, lower) = (self.matrix, std::mem::take(&mut self.lower));
        matrix.entries(column).for_each(|(row, value)| self.add(row, value));
        let negligible = DROP_TOLERANCE * max_norm(matrix.column(column).1);
        self.work += 8 + matrix.column(column).0.len();
        for group in 0..self.marked_words.len() {
            while let words @ 1.. = self.marked_words[group] {
                let word = 64 * group + words.trailing_zeros() as usize;
                while let bits @ 1.. = self.marks[word] {
                    self.marks[word] = bits & (bits - 1);
                    let step = 64 * word + bits.trailing_zeros() as usize;
                    let value = std::mem::take(&mut self.values[step]);
                    if value.abs() > negligible {
                        lower.list(step).iter().for_each(|e| self.add(e.index(), -value * e.value));
                        self.work += 2 + lower.list(step).len();
                    }
                }
                self.marked_words[group] &= !(1 << (word % 64));
            }
        }
        self.lower = lower;
    }

    #[inline]
    fn add(&mut self, row: usize, value: f64) {
        match self.row_steps[row] {
            NONE => self.rest.add(row, value),
            CLOSED => {}
            step => {
                let step = step as usize;
                self.values[step] += value;
                self.marks[step / 64] |= 1 << (step % 64);
                self.marked_words[step / (64 * 64)] |= 1 << (step / 64 % 64);
            }
        }
    }

    fn largest_left(&self) -> f64 {
        self.rest.entries().fold(0.0, |largest, entry| entry.1.abs().max(largest))
    }

    /// Adds the column last eliminated to the span, and returns its pivot's row.
    pub fn take(&mut self) -> usize {
        let largest = self.largest_left();
        let usable = self.rest.entries().filter(|entry| entry.1.abs() >= BASIS_THRESHOLD * largest);
        let (row, pivot) = usable
            .min_by(|a, b| self.row_loads[a.0].total_cmp(&self.row_loads[b.0]))
            .expect("the largest entry is usable");
        let rest = std::mem::replace(&mut self.rest, SparseVector::new(0));
        let others = rest.entries().filter(|e| e.0 != row && e.1.abs() > DROP_TOLERANCE * largest);
        self.record(row, others.map(|(other, value)| Entry::new(other, value / pivot)));
        self.rest = rest;
        row
    }

    fn record(&mut self, row: usize, multipliers: impl Iterator<Item = Entry> + Clone) {
        if multipliers.clone().next().is_none() {
            self.row_steps[row] = CLOSED;
            return;
        }
        let load = self.row_loads[row];
        multipliers.clone().for_each(|entry| self.row_loads[entry.index()] += load);
        self.lower.push_list(multipliers);
        self.row_steps[row] = self.pivot_rows.len() as u32;
        self.pivot_rows.push(row as u32);
    }
}

/// The sum, or zero if it is rounding error.
#[inline]
fn cancelled_sum(terms: impl Iterator<Item = f64>) -> f64 {
    let (sum, size) = terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()));
    if f64::abs(sum) <= 1e-12 * size { 0.0 } else { sum }
}
