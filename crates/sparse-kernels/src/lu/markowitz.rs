//! Rank-revealing Gaussian elimination of a matrix of any shape. What the singletons leave, the
//! *kernel*, is eliminated by Markowitz's rule with threshold pivoting.

use super::border::Border;
use super::buckets::Buckets;
use super::dense::DenseKernel;
use super::elimination::{Elimination, Pivot, Rules};
use super::lists::{Entry, Lists};
use crate::matrix::NONE;
use crate::tuning::{DROP_TOLERANCE, FILLING_GROWTH, KERNEL_DENSITY, POLL_INTERVAL, SEARCHED};
use crate::vector::max_norm;
use crate::{Error, SparseMatrix};

/// A kernel of fewer rows or columns is quickly eliminated, however it fills in.
const CHEAP_KERNEL: usize = 1000;

/// Eliminates until nothing is left, the work limit is passed, or its patience with fill is spent.
pub(super) fn eliminate(matrix: &SparseMatrix, rules: Rules<'_>) -> Result<Elimination, Error> {
    let floor = |column| rules.rank_tolerance * max_norm(matrix.column(column).1);
    let floors: Vec<f64> = (0..matrix.columns()).map(floor).collect();
    let mut done = Elimination::of_singletons(matrix, &floors, rules);
    if done.pivots.len() == matrix.rows() {
        return Ok(done);
    }
    let finish = |part: &SparseMatrix, wanted: &dyn Fn(usize) -> bool, done: &mut Elimination| {
        Kernel::new(part, wanted, done, &floors, rules).eliminate(matrix.nonzeros(), done)
    };
    let border = Border::of(matrix, &done);
    finish(matrix, &|column| !border.is_long[column], &mut done)?;
    if border.is_empty() {
        return Ok(done);
    }
    done.vanished_rows.clear();
    if done.fills_in || done.work > rules.work_limit {
        return Ok(done);
    }
    if let Some(rest) = border.catch_up(matrix, &mut done, rules)? {
        finish(&rest, &|column| border.is_long[column], &mut done)?;
    } else {
        // With the long columns in sight, the search takes no pivot for free, and so compares their sizes.
        let wasted =
            std::mem::replace(&mut done, Elimination::of_singletons(matrix, &floors, rules));
        done.work += wasted.work;
        finish(matrix, &|_| true, &mut done)?;
    }
    Ok(done)
}

#[derive(Clone, Copy)]
struct Candidate {
    row: usize,
    column: usize,
    /// (entries in the row − 1)(entries in the column − 1), the most fill that it can cause.
    fill: usize,
    /// Its magnitude over the largest in its column.
    share: f64,
}

/// The active submatrix, renumbered. `row_names` and `column_names` are the original indices.
struct Kernel<'a> {
    rules: Rules<'a>,
    row_names: Vec<u32>,
    column_names: Vec<u32>,
    columns: Lists<Entry>,
    /// The columns of each row. Deleting one would need a search of the row, so columns that have
    /// lost their entry stay listed.
    patterns: Lists<u32>,
    row_counts: Vec<u32>,
    largest: Vec<f64>,
    floors: Vec<f64>,
    row_buckets: Buckets,
    column_buckets: Buckets,
    /// The current step's multipliers, as a list and as a dense vector.
    packed_multipliers: Vec<Entry>,
    multipliers: Vec<f64>,
    /// For each row, the last updated column that had an entry in it.
    met_in: Vec<u32>,
    nonzeros: usize,
    rows_left: usize,
    columns_left: usize,
    work: usize,
}

impl<'a> Kernel<'a> {
    /// The rows and the `wanted` columns that have no pivot yet.
    fn new(
        matrix: &SparseMatrix,
        wanted: impl Fn(usize) -> bool,
        done: &Elimination,
        floors: &[f64],
        rules: Rules<'a>,
    ) -> Self {
        let left = |steps: &[u32]| -> Vec<u32> {
            (0..steps.len() as u32).filter(|&list| steps[list as usize] == NONE).collect()
        };
        let (row_names, mut column_names) = (left(&done.row_steps), left(&done.column_steps));
        column_names.retain(|&column| wanted(column as usize));
        let (height, width) = (row_names.len(), column_names.len());
        let mut places = vec![NONE; matrix.rows()];
        (0..).zip(&row_names).for_each(|(place, &row)| places[row as usize] = place);
        let mut columns = Lists::with_capacity(width, 0);
        let mut row_counts = vec![0; height];
        for &name in &column_names {
            let entries =
                matrix.entries(name as usize).filter(|e| places[e.0] != NONE && e.1 != 0.0);
            let entries = entries.map(|(row, value)| Entry { index: places[row], value });
            columns.push_list(entries.inspect(|entry| row_counts[entry.index()] += 1));
        }
        let mut kernel = Self {
            rules,
            patterns: Lists::with_room(row_counts.iter().map(|count| count + 4)),
            largest: vec![0.0; width],
            floors: column_names.iter().map(|&name| floors[name as usize]).collect(),
            row_buckets: Buckets::new(height, width),
            column_buckets: Buckets::new(width, height),
            packed_multipliers: Vec::new(),
            multipliers: vec![0.0; height],
            met_in: vec![NONE; height],
            nonzeros: columns.size(),
            rows_left: height,
            columns_left: width,
            work: 8 * columns.size(),
            row_names,
            column_names,
            columns,
            row_counts,
        };
        kernel.list_all();
        kernel
    }

    fn list_all(&mut self) {
        for column in (0..self.column_names.len()).rev() {
            for entry in self.columns.list(column) {
                self.patterns.push(entry.index(), column as u32);
            }
            self.relist_column(column, largest(self.columns.list(column)));
        }
        (0..self.row_names.len()).rev().for_each(|row| self.relist_row(row));
    }

    fn eliminate(mut self, given_nonzeros: usize, done: &mut Elimination) -> Result<(), Error> {
        let (mut next_check, mut pivot_row) = (POLL_INTERVAL, Vec::new());
        while self.nonzeros > 0 && done.work + self.work <= self.rules.work_limit {
            if self.work > next_check {
                next_check = self.work + POLL_INTERVAL;
                Error::if_stopped(self.rules.should_stop)?;
            }
            done.fills_in = self.work >= self.rules.patience
                && self.nonzeros > FILLING_GROWTH * given_nonzeros
                && self.rows_left.min(self.columns_left) >= CHEAP_KERNEL;
            if done.fills_in {
                break;
            }
            let dense = self.is_dense();
            let left = if dense { self.rows_left * self.columns_left } else { self.nonzeros };
            if done.lower.size() + done.upper.size() + left > self.rules.max_nonzeros {
                return Err(Error::Fill { limit: self.rules.max_nonzeros });
            } else if dense {
                self.list_vanished_rows(done);
                let (rules, dense) = (self.rules, self.into_dense());
                return dense.eliminate(done, rules);
            }
            let Some(pivot) = self.search() else { break };
            self.pivot(pivot, &mut pivot_row, done);
        }
        self.list_vanished_rows(done);
        Ok(())
    }

    fn is_dense(&self) -> bool {
        self.rows_left.min(self.columns_left) >= 48
            && self.nonzeros as f64
                >= KERNEL_DENSITY * self.rows_left as f64 * self.columns_left as f64
            && self.column_buckets.first(1).is_none()
    }

    fn list_vanished_rows(&self, done: &mut Elimination) {
        done.work += self.work;
        for (&name, &count) in self.row_names.iter().zip(&self.row_counts) {
            if count == 0 && done.row_steps[name as usize] == NONE {
                done.vanished_rows.push(name);
            }
        }
    }

    fn into_dense(self) -> DenseKernel {
        let (mut places, mut rows) = (vec![0; self.row_names.len()], Vec::new());
        for row in (0..self.row_names.len()).filter(|&row| self.row_counts[row] > 0) {
            places[row] = rows.len();
            rows.push(self.row_names[row]);
        }
        let mut order: Vec<usize> = (0..self.column_names.len()).collect();
        order.retain(|&column| !self.columns.list(column).is_empty());
        order.sort_by_key(|&column| self.columns.list(column).len());
        let mut values = vec![0.0; rows.len() * order.len()];
        for (dense, &column) in values.chunks_exact_mut(rows.len()).zip(&order) {
            self.columns.list(column).iter().for_each(|e| dense[places[e.index()]] = e.value);
        }
        let columns = order.iter().map(|&j| (self.column_names[j], self.floors[j])).collect();
        DenseKernel { values, rows, columns }
    }

    /// The best pivot of the first few rows and columns with the fewest entries.
    fn search(&mut self) -> Option<Candidate> {
        let (mut best, mut searched) = (None, 0);
        for count in 1..=self.row_names.len() {
            let enough = |best: Option<Candidate>, searched: usize| {
                best.is_some_and(|best| searched >= SEARCHED || best.fill <= (count - 1).pow(2))
            };
            let mut next = self.column_buckets.first(count);
            while let Some(column) = next {
                for entry in self.columns.list(column) {
                    self.consider(entry.index(), column, entry.value, &mut best);
                }
                searched += 1;
                if enough(best, searched) {
                    return best;
                }
                next = self.column_buckets.after(column);
            }
            let mut next = self.row_buckets.first(count);
            while let Some(row) = next {
                next = self.row_buckets.after(row);
                self.search_row(row, &mut best);
                searched += 1;
                if enough(best, searched) {
                    return best;
                }
            }
        }
        best
    }

    fn search_row(&mut self, row: usize, best: &mut Option<Candidate>) {
        self.patterns.retain(row, |column| !self.columns.list(*column as usize).is_empty());
        let others = self.row_counts[row] as usize - 1;
        let mut hopeless = true;
        for &column in self.patterns.list(row) {
            let entries = self.columns.list(column as usize);
            if best.is_some_and(|best| others * (entries.len() - 1) >= best.fill) {
                hopeless = false;
            } else if let Some(entry) = entries.iter().find(|entry| entry.index() == row) {
                hopeless &= !self.consider(row, column as usize, entry.value, best);
            }
        }
        if hopeless {
            // No entry passes the threshold. The row is listed again when it changes.
            self.row_buckets.place(row, 0);
        }
    }

    /// Makes the entry `best` if it is better, and returns whether it passes the pivot threshold.
    #[inline]
    fn consider(
        &self,
        row: usize,
        column: usize,
        value: f64,
        best: &mut Option<Candidate>,
    ) -> bool {
        if value.abs() < self.rules.threshold * self.largest[column] {
            return false;
        }
        let fill = (self.row_counts[row] as usize - 1) * (self.columns.list(column).len() - 1);
        if best.is_none_or(|best| fill <= best.fill) {
            let share = value.abs() / self.largest[column];
            if best.is_none_or(|best| fill < best.fill || share > best.share) {
                *best = Some(Candidate { row, column, fill, share });
            }
        }
        true
    }

    fn pivot(&mut self, chosen: Candidate, pivot_row: &mut Vec<Entry>, done: &mut Elimination) {
        let Candidate { row, column, .. } = chosen;
        let value = self.take_entry(row, column).expect("the search found the pivot there");
        self.packed_multipliers.clear();
        for entry in self.columns.list(column) {
            self.packed_multipliers.push(Entry::new(entry.index(), entry.value / value));
            self.multipliers[entry.index()] = entry.value / value;
            self.met_in[entry.index()] = NONE;
            self.row_counts[entry.index()] -= 1;
        }
        self.nonzeros -= self.packed_multipliers.len();
        self.columns.truncate(column, 0);
        self.relist_column(column, 0.0);
        for place in 0..self.patterns.list(row).len() {
            let other = self.patterns.list(row)[place] as usize;
            if let Some(value) = self.take_entry(row, other) {
                pivot_row.push(Entry { index: self.column_names[other], value });
                self.update_column(other, value);
            }
        }
        self.rows_left -= 1;
        self.relist_row(row);
        for place in 0..self.packed_multipliers.len() {
            let other = self.packed_multipliers[place].index();
            self.multipliers[other] = 0.0;
            self.relist_row(other);
        }
        let pivot = Pivot { row: self.row_names[row], column: self.column_names[column], value };
        let named = |entry: &Entry| Entry { index: self.row_names[entry.index()], ..*entry };
        done.record(pivot, self.packed_multipliers.iter().map(named), pivot_row.drain(..));
    }

    #[inline]
    fn take_entry(&mut self, row: usize, column: usize) -> Option<f64> {
        let place = self.columns.list(column).iter().position(|entry| entry.index() == row)?;
        self.row_counts[row] -= 1;
        self.nonzeros -= 1;
        Some(self.columns.swap_remove(column, place).value)
    }

    /// Subtracts `factor` times the multipliers from a column.
    fn update_column(&mut self, column: usize, factor: f64) {
        let (before, mut largest) = (self.columns.list(column).len(), 0.0);
        let mut cancelled = false;
        for entry in self.columns.list_mut(column) {
            let change = factor * self.multipliers[entry.index()];
            self.met_in[entry.index()] = column as u32;
            entry.value -= change;
            let size = entry.value.abs();
            largest = if size > largest { size } else { largest };
            if size <= DROP_TOLERANCE * change.abs() {
                (entry.value, cancelled) = (0.0, true);
            }
        }
        if cancelled {
            self.columns.retain(column, |entry| {
                self.row_counts[entry.index()] -= u32::from(entry.value == 0.0);
                entry.value != 0.0
            });
        }
        let negligible = self.rules.drop_tolerance * largest;
        for multiplier in &self.packed_multipliers {
            let (row, value) = (multiplier.index(), -factor * multiplier.value);
            if self.met_in[row] != column as u32 && value.abs() >= negligible {
                largest = if value.abs() > largest { value.abs() } else { largest };
                self.columns.push(column, Entry::new(row, value));
                self.patterns.push(row, column as u32);
                self.row_counts[row] += 1;
            }
        }
        self.nonzeros = self.nonzeros + self.columns.list(column).len() - before;
        self.work += 16 + before + self.packed_multipliers.len();
        self.relist_column(column, largest);
    }

    /// Moves a column to the bucket of its count, or drops it as dependent if it has become tiny.
    fn relist_column(&mut self, column: usize, largest: f64) {
        self.largest[column] = largest;
        let usable = largest > self.floors[column] && largest.is_finite();
        if !usable {
            for place in 0..self.columns.list(column).len() {
                let row = self.columns.list(column)[place].index();
                self.row_counts[row] -= 1;
                self.nonzeros -= 1;
                self.relist_row(row);
            }
            self.columns.truncate(column, 0);
            self.columns_left -= 1;
        }
        self.column_buckets.place(column, self.columns.list(column).len());
    }

    fn relist_row(&mut self, row: usize) {
        self.row_buckets.place(row, self.row_counts[row] as usize);
    }
}

fn largest(entries: &[Entry]) -> f64 {
    entries.iter().fold(0.0, |largest, entry| entry.value.abs().max(largest))
}
