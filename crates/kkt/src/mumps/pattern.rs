//! A matrix as MUMPS takes it.

use sparse_kernels::SparseMatrix;

/// One triangle of a symmetric matrix, numbered from 1. Only rank 0 has entries.
#[derive(Debug, Default, PartialEq)]
pub struct Pattern {
    pub size: i32,
    pub rows: Vec<i32>,
    pub columns: Vec<i32>,
    pub has_shaped_root: bool,
}

impl Pattern {
    /// The entries of `lower`, and then zeros that make its last `root` columns one front.
    pub fn new(lower: &SparseMatrix, root: usize) -> Self {
        let (size, first) = (lower.columns(), lower.columns() - root);
        let of_column =
            |column| lower.column(column).0.iter().map(move |&row| (row as usize, column));
        // The first column of the root becomes full, and the parent of all that lies below the root.
        let reaches_root = |&column: &usize| of_column(column).any(|(row, _)| row > first);
        let zeros = (first..size).map(|row| (row, first));
        let zeros = zeros.chain((0..first).filter(reaches_root).map(|column| (first, column)));
        let entries = (0..size).flat_map(of_column).chain(zeros);
        let (rows, columns) =
            entries.map(|(row, column)| (row as i32 + 1, column as i32 + 1)).unzip();
        Self { size: size as i32, rows, columns, has_shaped_root: root > 0 }
    }
}

/// The values for a pattern of `lower` that has so many `entries`. MUMPS sums those that share a place.
pub fn values(lower: &SparseMatrix, entries: usize) -> Vec<f64> {
    let mut values = Vec::with_capacity(entries);
    (0..lower.columns()).for_each(|column| values.extend(lower.column(column).1));
    values.resize(entries, 0.0);
    values
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_root_adds_zeros() {
        let mut lower = SparseMatrix::with_capacity(4, 4, 0).unwrap();
        lower.push_column([(0, 1.0), (3, 2.0)]).unwrap();
        (1..4).for_each(|column| lower.push_column([(column, 3.0)]).unwrap());
        let (rows, columns) = (vec![1, 4, 2, 3, 4, 3, 4, 3], vec![1, 1, 2, 3, 4, 3, 3, 1]);
        assert_eq!(Pattern::new(&lower, 0).rows, rows[..5]);
        assert_eq!(
            Pattern::new(&lower, 2),
            Pattern { size: 4, rows, columns, has_shaped_root: true }
        );
        assert_eq!(values(&lower, 8), [1.0, 2.0, 3.0, 3.0, 3.0, 0.0, 0.0, 0.0]);
    }
}
