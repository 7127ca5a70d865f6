use crate::SparseMatrix;

/// A matrix A stored by columns and by rows, for products in both directions.
///
/// # Panics
/// The products panic if a vector's length disagrees with the matrix.
#[derive(Clone, Debug)]
pub struct TwoWayMatrix {
    by_columns: SparseMatrix,
    by_rows: SparseMatrix,
}

impl TwoWayMatrix {
    /// Adds the row-wise copy.
    pub fn new(matrix: SparseMatrix) -> Self {
        Self { by_rows: matrix.transpose(), by_columns: matrix }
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

    /// out = Ax.
    pub fn multiply(&self, x: &[f64], out: &mut [f64]) {
        column_dots(&self.by_rows, x, out);
    }

    /// out = Aᵀy.
    pub fn multiply_transposed(&self, y: &[f64], out: &mut [f64]) {
        column_dots(&self.by_columns, y, out);
    }

    /// out = AΘAᵀv, without forming AΘAᵀ. `work` is scratch space, sized on first use.
    pub fn multiply_normal(&self, theta: &[f64], v: &[f64], out: &mut [f64], work: &mut Vec<f64>) {
        work.resize(self.columns(), 0.0);
        self.multiply_transposed(v, work);
        work.iter_mut().zip(theta).for_each(|(value, theta)| *value *= theta);
        self.multiply(work, out);
    }
}

fn column_dots(matrix: &SparseMatrix, v: &[f64], out: &mut [f64]) {
    assert_eq!((v.len(), out.len()), (matrix.rows(), matrix.columns()));
    for (column, out) in out.iter_mut().enumerate() {
        *out = matrix.entries(column).map(|(row, value)| value * v[row]).sum();
    }
}
