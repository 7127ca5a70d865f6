use crate::packed::Packed;
use crate::{Error, SparseMatrix};

/// The entries of a symmetric matrix off its diagonal, in both triangles, laid out for products.
#[derive(Clone, Debug)]
pub struct OffDiagonal {
    entries: SparseMatrix,
    packed: Packed,
}

impl OffDiagonal {
    /// Takes a symmetric matrix that stores nothing on its diagonal.
    ///
    /// # Errors
    /// If it is not square.
    pub fn new(entries: SparseMatrix) -> Result<Self, Error> {
        Error::expect_size("a row of a square matrix", entries.columns(), entries.rows())?;
        Ok(Self { packed: Packed::new(&entries), entries })
    }

    /// The matrix.
    pub fn entries(&self) -> &SparseMatrix {
        &self.entries
    }

    /// Whether a column has an entry.
    ///
    /// # Panics
    /// If there is no such column.
    pub fn is_coupled(&self, column: usize) -> bool {
        !self.entries.column(column).0.is_empty()
    }

    /// out = the matrix times x.
    ///
    /// # Panics
    /// If a vector has the wrong length.
    pub fn multiply(&self, x: &[f64], out: &mut [f64]) {
        self.packed.dots(x, out);
    }
}
