use std::sync::OnceLock;

use crate::SparseMatrix;
use crate::packed::Packed;

/// A matrix A stored by columns and by rows, for products in both directions.
///
/// The first product in each direction makes one more copy, laid out for speed. Large products
/// use the threads of the current `rayon` pool.
///
/// # Panics
/// The products panic if a vector's length disagrees with the matrix.
#[derive(Clone, Debug)]
pub struct TwoWayMatrix {
    by_columns: SparseMatrix,
    by_rows: SparseMatrix,
    packed_columns: OnceLock<Packed>,
    packed_rows: OnceLock<Packed>,
}

impl TwoWayMatrix {
    /// Adds the row-wise copy.
    pub fn new(matrix: SparseMatrix) -> Self {
        let (packed_columns, packed_rows) = Default::default();
        Self { by_rows: matrix.transpose(), by_columns: matrix, packed_columns, packed_rows }
    }

    /// A.
    #[inline]
    pub fn by_columns(&self) -> &SparseMatrix {
        &self.by_columns
    }

    /// Aᵀ: its columns are the rows of A.
    #[inline]
    pub fn by_rows(&self) -> &SparseMatrix {
        &self.by_rows
    }

    /// The number of rows of A.
    #[inline]
    pub fn rows(&self) -> usize {
        self.by_columns.rows()
    }

    /// The number of columns of A.
    #[inline]
    pub fn columns(&self) -> usize {
        self.by_columns.columns()
    }

    /// Lays out both products now, as a spare thread can while the matrix is ordered.
    pub fn prepare(&self) {
        self.packed_rows();
        self.packed_columns();
    }

    /// out = Ax.
    pub fn multiply(&self, x: &[f64], out: &mut [f64]) {
        self.packed_rows().dots(x, out);
    }

    /// out = Aᵀy.
    pub fn multiply_transposed(&self, y: &[f64], out: &mut [f64]) {
        self.packed_columns().dots(y, out);
    }

    /// out = Ax, and then `finish` gets each block of `out` with its first row, while that is in the cache.
    /// Returns the largest of its results, or NaN if one is. None may be negative.
    pub fn multiply_then(
        &self,
        x: &[f64],
        out: &mut [f64],
        finish: impl Fn(usize, &mut [f64]) -> f64 + Sync,
    ) -> f64 {
        self.packed_rows().dots_then(x, out, finish)
    }

    /// Finds Aᵀy without storing it. For each block of columns, `take` gets the first column, that part of Aᵀy, and
    /// that part of each of `outs`.
    pub fn multiply_transposed_into<const N: usize>(
        &self,
        y: &[f64],
        outs: [&mut [f64]; N],
        take: impl Fn(usize, &[f64], [&mut [f64]; N]) + Sync,
    ) {
        self.packed_columns().dots_beside(y, outs, take);
    }

    /// out = AΘAᵀv, without forming AΘAᵀ. `work` is scratch space, sized on first use.
    pub fn multiply_normal(&self, theta: &[f64], v: &[f64], out: &mut [f64], work: &mut Vec<f64>) {
        work.resize(self.columns(), 0.0);
        assert_eq!(theta.len(), self.columns());
        self.packed_columns().dots_then(v, work, |first, prices| {
            prices.iter_mut().zip(&theta[first..]).for_each(|(price, theta)| *price *= theta);
            0.0
        });
        self.multiply(work, out);
    }

    fn packed_rows(&self) -> &Packed {
        self.packed_rows.get_or_init(|| Packed::new(&self.by_rows))
    }

    fn packed_columns(&self) -> &Packed {
        self.packed_columns.get_or_init(|| Packed::new(&self.by_columns))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Columns of every length from 0 to 20, and one that is full.
    fn ragged(rows: usize, columns: usize) -> TwoWayMatrix {
        let mut random = fastrand::Rng::with_seed(1);
        let mut matrix = SparseMatrix::with_capacity(rows, columns, 0).unwrap();
        for column in 0..columns {
            let length = if column == 7 { rows } else { random.usize(..=20).min(rows) };
            let first = random.usize(..=rows - length);
            matrix
                .push_column((first..first + length).map(|row| (row, random.f64() - 0.5)))
                .unwrap();
        }
        TwoWayMatrix::new(matrix)
    }

    fn normal_product(matrix: &TwoWayMatrix, threads: usize) -> (Vec<f64>, Vec<f64>) {
        let v: Vec<f64> = (0..matrix.rows()).map(|row| (row as f64).cos()).collect();
        let theta: Vec<f64> = (0..matrix.columns()).map(|column| (column % 5) as f64).collect();
        let (mut found, mut expected) = (vec![f64::NAN; v.len()], vec![0.0; v.len()]);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| matrix.multiply_normal(&theta, &v, &mut found, &mut Vec::new()));
        for (column, theta) in theta.iter().enumerate() {
            let entries = matrix.by_columns().entries(column);
            let dot: f64 = entries.clone().map(|(row, value)| value * v[row]).sum();
            entries.for_each(|(row, value)| expected[row] += theta * dot * value);
        }
        (found, expected)
    }

    #[test]
    fn the_normal_product_matches_its_definition_for_any_threads() {
        for (rows, columns) in [(0, 0), (0, 3), (3, 0), (5, 9), (40, 3000), (20_000, 9000)] {
            let matrix = ragged(rows, columns);
            let (found, expected) = normal_product(&matrix, 1);
            assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-9));
            assert_eq!(found, normal_product(&matrix, 3).0);
        }
    }
}
