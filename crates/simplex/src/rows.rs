//! Rows of the tableau B⁻¹A, from rows of B⁻¹.

use sparse_kernels::{SparseMatrix, SparseVector};

use crate::tuning::ZERO_TOLERANCE;

/// The matrix by rows. Each row has the entries of the variables that can move first, since a row
/// of the tableau needs no others.
#[derive(Clone)]
pub(crate) struct RowMatrix {
    /// For each row, where it starts and where its movable entries end.
    spans: Vec<(u32, u32)>,
    variables: Vec<u32>,
    values: Vec<f64>,
    /// Entries are numbered column by column. These lead from a number to its place here and back.
    places: Vec<u32>,
    numbers: Vec<u32>,
    first_numbers: Vec<u32>,
    /// Zero between calls.
    sums: Vec<f64>,
    touched: Vec<u32>,
}

impl RowMatrix {
    pub fn new(matrix: &SparseMatrix, is_movable: impl Fn(usize) -> bool) -> Self {
        let (columns, nonzeros) = (matrix.columns(), matrix.nonzeros());
        let mut counts = vec![(0, 0); matrix.rows()];
        for variable in 0..columns {
            for &row in matrix.column(variable).0 {
                counts[row as usize].0 += 1;
                counts[row as usize].1 += u32::from(is_movable(variable));
            }
        }
        let (mut spans, mut end) = (Vec::with_capacity(counts.len()), 0);
        for (all, movable) in counts {
            spans.push((end, end + movable));
            end += all;
        }
        let (mut next, mut rows) = (spans.clone(), Self::unfilled(spans, columns, nonzeros));
        for variable in 0..columns {
            rows.first_numbers.push(rows.places.len() as u32);
            for (row, value) in matrix.entries(variable) {
                let next = if is_movable(variable) { &mut next[row].0 } else { &mut next[row].1 };
                let place = std::mem::replace(next, *next + 1) as usize;
                (rows.variables[place], rows.values[place]) = (variable as u32, value);
                rows.numbers[place] = rows.places.len() as u32;
                rows.places.push(place as u32);
            }
        }
        rows
    }

    fn unfilled(spans: Vec<(u32, u32)>, columns: usize, nonzeros: usize) -> Self {
        Self {
            spans,
            variables: vec![0; nonzeros],
            values: vec![0.0; nonzeros],
            places: Vec::with_capacity(nonzeros),
            numbers: vec![0; nonzeros],
            first_numbers: Vec::with_capacity(columns),
            sums: vec![0.0; columns],
            touched: Vec::new(),
        }
    }

    /// For a variable that has become able to move, or unable to.
    pub fn set_movable(&mut self, matrix: &SparseMatrix, variable: usize, is_movable: bool) {
        let first = self.first_numbers[variable] as usize;
        for (number, &row) in (first..).zip(matrix.column(variable).0) {
            let end = &mut self.spans[row as usize].1;
            let border = if is_movable { *end } else { *end - 1 };
            *end = border + u32::from(is_movable);
            let (from, to) = (self.places[number] as usize, border as usize);
            self.places.swap(number, self.numbers[to] as usize);
            self.numbers.swap(from, to);
            self.variables.swap(from, to);
            self.values.swap(from, to);
        }
    }

    /// Whether the entries that come first in each row are exactly those of the movable variables.
    pub fn is_partitioned_by(&self, is_movable: impl Fn(usize) -> bool) -> bool {
        let mut is_first = vec![false; self.variables.len()];
        self.spans
            .iter()
            .for_each(|&(start, end)| is_first[start as usize..end as usize].fill(true));
        self.variables.iter().zip(is_first).all(|(&j, is_first)| is_movable(j as usize) == is_first)
    }

    /// The entries that [`combine`](Self::combine) reads.
    pub fn length(&self, weights: &SparseVector) -> usize {
        weights.entries().map(|(row, _)| (self.spans[row].1 - self.spans[row].0) as usize).sum()
    }

    /// out = the nonzeros of weightsᵀA among the movable variables. Returns the entries touched.
    pub fn combine(&mut self, weights: &SparseVector, out: &mut PivotRow) -> usize {
        let range = |row: usize| self.spans[row].0 as usize..self.spans[row].1 as usize;
        let work: usize = weights.entries().map(|(row, _)| range(row).len()).sum();
        let (sums, count) = (&mut self.sums[..], self.first_numbers.len());
        let dense = 2 * work > count;
        self.touched.clear();
        for (row, weight) in weights.entries() {
            let (variables, values) = (&self.variables[range(row)], &self.values[range(row)]);
            variables.iter().zip(values).for_each(|(&j, a)| sums[j as usize] += weight * a);
            if !dense {
                self.touched.extend_from_slice(variables);
            }
        }
        if dense {
            out.take_nonzeros(sums, 0..count);
        } else {
            out.take_nonzeros(sums, self.touched.iter().map(|&variable| variable as usize));
        }
        2 * work
    }
}

/// The (variable, entry) pairs of one row of the tableau.
#[derive(Clone, Default)]
pub(crate) struct PivotRow {
    buffer: Vec<(usize, f64)>,
    length: usize,
}

impl PivotRow {
    #[inline]
    pub fn entries(&self) -> &[(usize, f64)] {
        &self.buffer[..self.length]
    }

    /// Whether an entry is zero is hard to predict, so each is written and only some are kept.
    fn take_nonzeros(&mut self, sums: &mut [f64], variables: impl ExactSizeIterator<Item = usize>) {
        if self.buffer.len() < variables.len() {
            self.buffer.resize(variables.len(), (0, 0.0));
        }
        let (buffer, mut length) = (&mut self.buffer[..], 0);
        for variable in variables {
            let sum = std::mem::take(&mut sums[variable]);
            buffer[length] = (variable, sum);
            length += usize::from(sum.abs() > ZERO_TOLERANCE);
        }
        self.length = length;
    }
}
