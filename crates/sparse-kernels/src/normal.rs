use std::ops::Range;

use crate::graph::flags;
use crate::matrix::fit;
use crate::parallel::{each, split_mut};
use crate::{Error, Graph, Permutation, SparseMatrix, TwoWayMatrix};

/// The lower triangle of P·AΘAᵀ·Pᵀ. Its pattern is found once, and its values for each Θ.
///
/// Its columns are sorted, and each starts with its diagonal entry, even where that is zero.
#[derive(Clone, Debug)]
pub struct NormalMatrix {
    lower: SparseMatrix,
    /// PA with sorted columns; those left out are empty.
    permuted: SparseMatrix,
    /// For each row of PA, its columns and where each stores that row's entry.
    row_starts: Vec<u32>,
    row_entries: Vec<(u32, u32)>,
    /// The ranges of columns that are formed side by side, each with a dense column of zeros.
    parts: Vec<(Range<usize>, Vec<f64>)>,
}

/// From this many entries of A, forming is shared among threads.
const PARALLEL_ENTRIES: usize = 30_000;
const PARTS: usize = 4;

impl NormalMatrix {
    /// Lays out the product without the columns `left_out` of A.
    /// `graph` is [`Graph::of_normal`] for the same matrix and columns.
    ///
    /// # Errors
    /// If the sizes disagree, or a column does not exist.
    pub fn new(
        matrix: &TwoWayMatrix,
        left_out: &[usize],
        graph: &Graph,
        permutation: &Permutation,
    ) -> Result<Self, Error> {
        let expected = matrix.rows();
        graph.check_sizes(expected, permutation)?;
        let skipped = flags(matrix.columns(), left_out)?;
        let by_rows = matrix.by_rows();
        let mut rows = SparseMatrix::with_capacity(matrix.columns(), expected, by_rows.nonzeros())?;
        for &row in permutation.order() {
            rows.push_column(by_rows.entries(row as usize).filter(|entry| !skipped[entry.0]))?;
        }
        let permuted = rows.transpose();
        let mut next = permuted.parts().0.to_vec();
        let (row_starts, columns, _) = rows.parts();
        let locate = |&column: &u32| {
            next[column as usize] += 1;
            (column, next[column as usize] - 1)
        };
        let row_entries: Vec<_> = columns.iter().map(locate).collect();
        let (lower, row_starts) = (lower_pattern(graph, permutation)?, row_starts.to_vec());
        let mut normal = Self { lower, permuted, row_starts, row_entries, parts: Vec::new() };
        normal.divide();
        Ok(normal)
    }

    /// Cuts the columns into parts of about equal work.
    fn divide(&mut self) {
        let (size, starts) = (self.lower.columns(), self.permuted.parts().0);
        let count = if self.row_entries.len() < PARALLEL_ENTRIES { 1 } else { PARTS };
        let mut total = 0;
        let work_until = |ends: &[u32]| {
            let entries = self.row_entries[ends[0] as usize..ends[1] as usize].iter();
            total += entries
                .map(|&(column, first)| 2 + (starts[column as usize + 1] - first) as usize)
                .sum::<usize>();
            total
        };
        let works: Vec<usize> = self.row_starts.windows(2).map(work_until).collect();
        let end = |part: usize| {
            if part == 0 { 0 } else { works.partition_point(|&work| work * count <= part * total) }
        };
        self.parts = (0..count).map(|part| (end(part)..end(part + 1), vec![0.0; size])).collect();
    }

    /// Computes the entries for `theta`, which has one value for each column of A.
    ///
    /// # Panics
    /// If `theta` is too short.
    pub fn form(&mut self, theta: &[f64]) {
        let (column_starts, rows, values) = self.permuted.parts();
        let (starts, pattern, out) = self.lower.parts_mut();
        let lengths =
            self.parts.iter().map(|part| (starts[part.0.end] - starts[part.0.start]) as usize);
        let outs = split_mut(out, lengths);
        let mut tasks: Vec<_> = self.parts.iter_mut().zip(outs).collect();
        each(&mut tasks, |_, ((columns, work), out)| {
            let mut out = out.iter_mut();
            for at in columns.clone() {
                let entries = self.row_starts[at] as usize..self.row_starts[at + 1] as usize;
                for &(column, first) in &self.row_entries[entries] {
                    let below = first as usize..column_starts[column as usize + 1] as usize;
                    let factor = theta[column as usize] * values[first as usize];
                    for (&row, value) in rows[below.clone()].iter().zip(&values[below]) {
                        work[row as usize] += factor * value;
                    }
                }
                for (&row, out) in
                    pattern[starts[at] as usize..starts[at + 1] as usize].iter().zip(&mut out)
                {
                    *out = std::mem::take(&mut work[row as usize]);
                }
            }
        });
    }

    /// out = the whole symmetric matrix as last formed, times `v`.
    ///
    /// # Panics
    /// If a vector is too short.
    pub fn multiply(&self, v: &[f64], out: &mut [f64]) {
        out.fill(0.0);
        for (column, &own) in v[..self.lower.columns()].iter().enumerate() {
            let (rows, values) = self.lower.column(column);
            let mut sum = values[0] * own;
            for (&row, value) in rows[1..].iter().zip(&values[1..]) {
                sum += value * v[row as usize];
                out[row as usize] += value * own;
            }
            out[column] += sum;
        }
    }

    /// Adds `amount` to the diagonal entry in `position` of the permuted matrix.
    ///
    /// # Panics
    /// If there is no such position.
    pub fn add_to_diagonal(&mut self, position: usize, amount: f64) {
        let (starts, _, values) = self.lower.parts_mut();
        values[starts[position] as usize] += amount;
    }

    /// The lower triangle as last formed.
    pub fn lower(&self) -> &SparseMatrix {
        &self.lower
    }

    pub(crate) fn lower_mut(&mut self) -> &mut SparseMatrix {
        &mut self.lower
    }

    pub(crate) fn columns_of_a(&self) -> usize {
        self.permuted.columns()
    }
}

/// The permuted lower triangle of `graph` with its diagonal: sorted columns, zero values.
fn lower_pattern(graph: &Graph, permutation: &Permutation) -> Result<SparseMatrix, Error> {
    let (order, positions) = (permutation.order(), permutation.positions());
    let total = fit("the symmetric pattern", graph.nodes() + graph.edges())? as usize;
    let earlier = |row: usize| {
        let neighbours = graph.neighbours(order[row] as usize).iter();
        neighbours.map(|&node| positions[node as usize] as usize).filter(move |&at| at < row)
    };
    let mut starts = vec![0; order.len() + 1];
    for row in 0..order.len() {
        let later = graph.neighbours(order[row] as usize).len() - earlier(row).count();
        starts[row + 1] = starts[row] + 1 + later as u32;
    }
    let (mut next, mut indices) = (starts.clone(), vec![0; total]);
    for row in 0..order.len() {
        for column in earlier(row).chain([row]) {
            indices[next[column] as usize] = row as u32;
            next[column] += 1;
        }
    }
    Ok(SparseMatrix::from_parts(order.len(), starts, indices, vec![0.0; total]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ordering::minimum_degree;

    #[test]
    fn a_large_matrix_is_formed_in_parts_and_multiplies_as_its_factors_do() {
        let (mut random, rows) = (fastrand::Rng::with_seed(2), 500);
        let mut matrix = SparseMatrix::with_capacity(rows, 0, 0).unwrap();
        for _ in 0..PARALLEL_ENTRIES / 2 {
            let first = random.usize(..rows - 40);
            matrix.push_column([0, 7, 40].map(|step| (first + step, random.f64()))).unwrap();
        }
        let matrix = TwoWayMatrix::new(matrix);
        let graph = Graph::of_normal(&matrix, &[], &|| false).unwrap();
        let identity = Permutation::new((0..rows as u32).collect()).unwrap();
        let mut normal = NormalMatrix::new(&matrix, &[], &graph, &identity).unwrap();
        let mut draw = |count| (0..count).map(|_| random.f64()).collect::<Vec<_>>();
        let (theta, v, mut found, mut expected) =
            (draw(matrix.columns()), draw(rows), draw(rows), draw(rows));
        normal.form(&theta);
        normal.multiply(&v, &mut found);
        matrix.multiply_normal(&theta, &v, &mut expected, &mut Vec::new());
        assert_eq!(normal.parts.len(), PARTS);
        assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= 1e-12 * b));
    }

    #[test]
    fn the_product_matches_its_definition_without_the_columns_left_out() {
        let (mut random, rows, columns) = (fastrand::Rng::with_seed(1), 30, 50);
        let mut entry = |_| if random.f64() < 0.08 { random.f64() - 0.5 } else { 0.0 };
        let dense: Vec<Vec<f64>> =
            (0..columns).map(|_| (0..rows).map(&mut entry).collect()).collect();
        let mut matrix = SparseMatrix::with_capacity(rows, columns, 0).unwrap();
        for column in &dense {
            let entries = column.iter().copied().enumerate().rev();
            matrix.push_column(entries.filter(|entry| entry.1 != 0.0)).unwrap();
        }
        let (matrix, left_out) = (TwoWayMatrix::new(matrix), [3, 17]);
        let graph = Graph::of_normal(&matrix, &left_out, &|| false).unwrap();
        assert_eq!(Graph::count_normal_edges(&matrix, &left_out, &|| false), Ok(graph.edges()));
        let permutation = minimum_degree(&graph, &|| false).unwrap();
        let mut normal = NormalMatrix::new(&matrix, &left_out, &graph, &permutation).unwrap();
        let theta: Vec<f64> = (1..=columns).map(|column| column as f64).collect();
        normal.form(&vec![1.0; columns]);
        normal.form(&theta);
        let original = |position: usize| permutation.order()[position] as usize;
        for column in 0..rows {
            let stored = normal.lower().column(column).0;
            assert!(stored.is_sorted() && stored[0] as usize == column);
            for row in column..rows {
                let kept = (0..columns).filter(|k| !left_out.contains(k));
                let term =
                    |k: usize| theta[k] * dense[k][original(row)] * dense[k][original(column)];
                let found = normal.lower().entries(column).find(|entry| entry.0 == row);
                let error = found.map_or(0.0, |entry| entry.1) - kept.map(term).sum::<f64>();
                assert!(error.abs() < 1e-12);
            }
        }
    }
}
