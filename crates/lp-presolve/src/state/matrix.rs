//! A sparse matrix held by rows and by columns, from which an entry is removed in constant time.

use std::ops::Range;

use lp_model::Problem;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Entry {
    index: u32,
    /// The entry's place in the other copy: within its column if this is a row, and vice versa.
    twin: u32,
    pub value: f64,
}

impl Entry {
    #[inline]
    fn new(index: usize, twin: usize, value: f64) -> Self {
        Self { index: index as u32, twin: twin as u32, value }
    }

    /// The column of a row's entry, or the row of a column's.
    #[inline]
    pub fn index(&self) -> usize {
        self.index as usize
    }
}

#[derive(Clone, Copy, Default)]
struct Span {
    start: usize,
    length: u32,
    capacity: u32,
}

impl Span {
    #[inline]
    fn range(self) -> Range<usize> {
        self.start..self.start + self.length as usize
    }
}

/// All rows or all columns, as sparse vectors. The entries of a vector are in no order.
pub(crate) struct Vectors {
    spans: Vec<Span>,
    entries: Vec<Entry>,
}

impl Vectors {
    #[inline]
    pub fn get(&self, vector: usize) -> &[Entry] {
        &self.entries[self.spans[vector].range()]
    }

    /// The index and the value of each entry.
    pub fn terms(&self, vector: usize) -> impl Iterator<Item = (usize, f64)> {
        self.get(vector).iter().map(|entry| (entry.index(), entry.value))
    }

    /// The largest magnitude in a vector.
    pub fn max_norm(&self, vector: usize) -> f64 {
        self.get(vector).iter().fold(0.0, |largest, entry| entry.value.abs().max(largest))
    }

    #[inline]
    pub fn length(&self, vector: usize) -> usize {
        self.spans[vector].length as usize
    }

    #[inline]
    pub fn at(&self, vector: usize, place: usize) -> Entry {
        self.entries[self.spans[vector].start + place]
    }

    #[inline]
    fn at_mut(&mut self, vector: usize, place: usize) -> &mut Entry {
        &mut self.entries[self.spans[vector].start + place]
    }

    fn push(&mut self, vector: usize, entry: Entry) {
        let span = &mut self.spans[vector];
        if span.length == span.capacity {
            let start = self.entries.len();
            self.entries.extend_from_within(span.range());
            (span.start, span.capacity) = (start, span.length.saturating_mul(2).saturating_add(2));
            self.entries.resize(start + span.capacity as usize, Entry::default());
        }
        self.entries[span.range().end] = entry;
        span.length += 1;
    }

    /// Overwrites an entry with the vector's last, and updates that one's twin in `crossing`.
    #[inline]
    fn remove(&mut self, vector: usize, place: usize, crossing: &mut Self) {
        self.spans[vector].length -= 1;
        let last = self.length(vector);
        if place != last {
            let moved = self.at(vector, last);
            *self.at_mut(vector, place) = moved;
            crossing.at_mut(moved.index(), moved.twin as usize).twin = place as u32;
        }
    }

    fn clear(&mut self, vector: usize, crossing: &mut Self) -> usize {
        let length = self.length(vector);
        for place in 0..length {
            let entry = self.at(vector, place);
            crossing.remove(entry.index(), entry.twin as usize, self);
        }
        self.spans[vector].length = 0;
        length
    }
}

pub(crate) struct Matrix {
    pub rows: Vectors,
    pub columns: Vectors,
    nonzeros: usize,
}

impl Matrix {
    /// Copies the matrix of a problem whose rows and columns can be counted in 32 bits.
    pub fn new(problem: &Problem) -> Self {
        let nonzeros = problem.nonzeros();
        let mut row_spans = vec![Span::default(); problem.rows()];
        for &row in problem.matrix().indices() {
            row_spans[row].capacity += 1;
        }
        let mut start = 0;
        for span in &mut row_spans {
            span.start = start;
            start += span.capacity as usize;
        }
        // Room for vectors that grow; memory that stays untouched costs nothing.
        let (mut by_rows, mut by_columns) =
            (Vec::with_capacity(2 * nonzeros), Vec::with_capacity(2 * nonzeros));
        by_rows.resize(nonzeros, Entry::default());
        let copy_column = |column: usize| {
            let (rows, values) = problem.column(column);
            let (start, length) = (by_columns.len(), rows.len() as u32);
            by_columns.extend(rows.iter().zip(values).enumerate().map(
                |(place, (&row, &value))| {
                    let span = &mut row_spans[row];
                    by_rows[span.range().end] = Entry::new(column, place, value);
                    span.length += 1;
                    Entry::new(row, span.length as usize - 1, value)
                },
            ));
            Span { start, length, capacity: length }
        };
        let column_spans = (0..problem.columns()).map(copy_column).collect();
        Self {
            rows: Vectors { spans: row_spans, entries: by_rows },
            columns: Vectors { spans: column_spans, entries: by_columns },
            nonzeros,
        }
    }

    pub fn nonzeros(&self) -> usize {
        self.nonzeros
    }

    pub fn clear_row(&mut self, row: usize) {
        self.nonzeros -= self.rows.clear(row, &mut self.columns);
    }

    pub fn clear_column(&mut self, column: usize) {
        self.nonzeros -= self.columns.clear(column, &mut self.rows);
    }

    /// The entry's place within its row, found through the shorter of its two vectors.
    #[inline]
    fn find(&self, row: usize, column: usize) -> Option<usize> {
        if self.rows.length(row) < self.columns.length(column) {
            return self.rows.get(row).iter().position(|entry| entry.index() == column);
        }
        let entry = self.columns.get(column).iter().find(|entry| entry.index() == row)?;
        Some(entry.twin as usize)
    }

    /// Replaces a coefficient by a function of it, where zero means no entry. Returns both values.
    pub fn update(&mut self, row: usize, column: usize, new: impl Fn(f64) -> f64) -> (f64, f64) {
        let Some(place) = self.find(row, column) else {
            let value = new(0.0);
            if value != 0.0 {
                let (in_row, in_column) = (self.rows.length(row), self.columns.length(column));
                self.rows.push(row, Entry::new(column, in_column, value));
                self.columns.push(column, Entry::new(row, in_row, value));
                self.nonzeros += 1;
            }
            return (0.0, value);
        };
        let old = self.rows.at(row, place);
        let value = new(old.value);
        if value == 0.0 {
            self.rows.remove(row, place, &mut self.columns);
            self.columns.remove(column, old.twin as usize, &mut self.rows);
            self.nonzeros -= 1;
        } else {
            self.rows.at_mut(row, place).value = value;
            self.columns.at_mut(column, old.twin as usize).value = value;
        }
        (old.value, value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_copies_follow_a_dense_matrix_through_random_edits() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut matrix = Matrix::new(&Problem::builder(sprs::CsMat::eye(6)).build().unwrap());
        let mut dense = [[0.0; 6]; 6];
        (0..6).for_each(|i| dense[i][i] = 1.0);
        for _ in 0..2000 {
            let (row, column) = (random.usize(..6), random.usize(..6));
            match random.u8(..20) {
                0 => {
                    matrix.clear_row(row);
                    dense[row] = [0.0; 6];
                }
                1 => {
                    matrix.clear_column(column);
                    dense.iter_mut().for_each(|vector| vector[column] = 0.0);
                }
                _ => {
                    let value = f64::from(random.u8(..4));
                    assert_eq!(matrix.update(row, column, |_| value).0, dense[row][column]);
                    dense[row][column] = value;
                }
            }
            let (mut by_rows, mut by_columns) = ([[0.0; 6]; 6], [[0.0; 6]; 6]);
            for vector in 0..6 {
                matrix.rows.get(vector).iter().for_each(|e| by_rows[vector][e.index()] += e.value);
                matrix
                    .columns
                    .get(vector)
                    .iter()
                    .for_each(|e| by_columns[e.index()][vector] += e.value);
            }
            assert_eq!((by_rows, by_columns), (dense, dense));
            assert_eq!(matrix.nonzeros(), dense.iter().flatten().filter(|a| **a != 0.0).count());
        }
    }
}
