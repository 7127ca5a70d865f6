use sprs::{CsMat, CsMatView};

use crate::Error;

/// A matrix stored by columns with 32-bit indices, the form that the kernels work on.
///
/// Every row index is below [`rows`](Self::rows). Indices within a column keep the order in which
/// they were given.
#[derive(Clone, Debug, PartialEq)]
pub struct SparseMatrix {
    rows: usize,
    starts: Vec<u32>,
    indices: Vec<u32>,
    values: Vec<f64>,
}

/// The index that stands for no row, column or node.
pub(crate) const NONE: u32 = u32::MAX;

pub(crate) fn fit(what: &'static str, size: usize) -> Result<u32, Error> {
    // The top bit is left free for marks.
    i32::try_from(size).map(i32::cast_unsigned).map_err(|_| Error::TooLarge { what, size })
}

impl SparseMatrix {
    /// A matrix with `rows` rows and no column yet, with room for some.
    ///
    /// # Errors
    /// If `rows` needs more than 31 bits.
    pub fn with_capacity(rows: usize, columns: usize, nonzeros: usize) -> Result<Self, Error> {
        fit("the number of rows", rows)?;
        let mut starts = Vec::with_capacity(columns + 1);
        starts.push(0);
        let (indices, values) = (Vec::with_capacity(nonzeros), Vec::with_capacity(nonzeros));
        Ok(Self { rows, starts, indices, values })
    }

    /// Copies a `sprs` matrix in either storage order.
    ///
    /// # Errors
    /// If a size needs more than 31 bits.
    pub fn from_sprs(matrix: CsMatView<'_, f64>) -> Result<Self, Error> {
        let mut copy = Self::with_capacity(matrix.inner_dims(), matrix.outer_dims(), matrix.nnz())?;
        for outer in matrix.outer_iterator() {
            copy.push_column(outer.iter().map(|(index, &value)| (index, value)))?;
        }
        Ok(if matrix.is_csc() { copy } else { copy.transpose() })
    }

    /// Wraps arrays whose starts are sorted and whose indices are all below `rows`.
    pub(crate) fn from_parts(
        rows: usize,
        starts: Vec<u32>,
        indices: Vec<u32>,
        values: Vec<f64>,
    ) -> Self {
        assert!(starts.is_sorted() && starts.last() == Some(&(indices.len() as u32)));
        assert!(indices.len() == values.len() && indices.iter().all(|&row| (row as usize) < rows));
        Self { rows, starts, indices, values }
    }

    /// The starts of the columns, the row indices and the values.
    #[inline]
    pub(crate) fn parts(&self) -> (&[u32], &[u32], &[f64]) {
        (&self.starts, &self.indices, &self.values)
    }

    /// As [`parts`](Self::parts), with values that may be changed.
    #[inline]
    pub(crate) fn parts_mut(&mut self) -> (&[u32], &[u32], &mut [f64]) {
        (&self.starts, &self.indices, &mut self.values)
    }

    /// Copies the matrix to `sprs`, stored by columns.
    pub fn to_sprs(&self) -> CsMat<f64> {
        let mut triplets =
            sprs::TriMat::with_capacity((self.rows, self.columns()), self.nonzeros());
        for column in 0..self.columns() {
            self.entries(column).for_each(|(row, value)| triplets.add_triplet(row, column, value));
        }
        triplets.to_csc()
    }

    /// Appends a column of (row, value) pairs, each row at most once.
    ///
    /// # Errors
    /// If a row is outside the matrix, or a size needs more than 31 bits. Nothing is appended then.
    pub fn push_column(
        &mut self,
        entries: impl IntoIterator<Item = (usize, f64)>,
    ) -> Result<(), Error> {
        let start = self.indices.len();
        let pushed = entries.into_iter().try_for_each(|(index, value)| {
            if index >= self.rows {
                return Err(Error::Index { index, size: self.rows });
            }
            self.indices.push(index as u32);
            self.values.push(value);
            Ok(())
        });
        let end = pushed
            .and_then(|()| fit("the number of columns", self.starts.len()))
            .and_then(|_| fit("the number of nonzeros", self.indices.len()));
        if end.is_err() {
            self.indices.truncate(start);
            self.values.truncate(start);
        }
        self.starts.push(end?);
        Ok(())
    }

    /// The number of rows.
    #[inline]
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    #[inline]
    pub fn columns(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of stored entries.
    #[inline]
    pub fn nonzeros(&self) -> usize {
        self.indices.len()
    }

    /// The rows and values of a column.
    ///
    /// # Panics
    /// If there is no such column.
    #[inline]
    pub fn column(&self, column: usize) -> (&[u32], &[f64]) {
        let range = self.starts[column] as usize..self.starts[column + 1] as usize;
        (&self.indices[range.clone()], &self.values[range])
    }

    /// The (row, value) pairs of a column.
    ///
    /// # Panics
    /// If there is no such column.
    #[inline]
    pub fn entries(&self, column: usize) -> impl ExactSizeIterator<Item = (usize, f64)> + Clone {
        let (rows, values) = self.column(column);
        rows.iter().zip(values).map(|(&row, &value)| (row as usize, value))
    }

    /// Multiplies entry (i, j) by `row_factors[i]` and `column_factors[j]`.
    ///
    /// # Panics
    /// If there are too few factors.
    pub(crate) fn scale(&mut self, row_factors: &[f64], column_factors: &[f64]) {
        for (column, ends) in self.starts.windows(2).enumerate() {
            let range = ends[0] as usize..ends[1] as usize;
            for (&row, value) in self.indices[range.clone()].iter().zip(&mut self.values[range]) {
                *value *= row_factors[row as usize] * column_factors[column];
            }
        }
    }

    /// The transpose, with the indices of each column in rising order.
    #[must_use]
    pub fn transpose(&self) -> Self {
        let mut starts = vec![0u32; self.rows + 1];
        self.indices.iter().for_each(|&row| starts[row as usize + 1] += 1);
        (0..self.rows).for_each(|row| starts[row + 1] += starts[row]);
        let mut next = starts.clone();
        let (mut indices, mut values) = (vec![0; self.nonzeros()], vec![0.0; self.nonzeros()]);
        for column in 0..self.columns() {
            for (row, value) in self.entries(column) {
                let slot = next[row] as usize;
                (indices[slot], values[slot]) = (column as u32, value);
                next[row] += 1;
            }
        }
        Self { rows: self.columns(), starts, indices, values }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_storage_orders_give_the_same_matrix() {
        let by_rows = CsMat::new((2, 3), vec![0, 2, 3], vec![0, 2, 1], vec![1.0, 2.0, 3.0]);
        let matrix = SparseMatrix::from_sprs(by_rows.view()).unwrap();
        assert_eq!(matrix, SparseMatrix::from_sprs(by_rows.to_csc().view()).unwrap());
        assert_eq!(matrix.to_sprs(), by_rows.to_csc());
    }

    #[test]
    fn a_row_outside_the_matrix_is_refused_and_leaves_nothing() {
        let mut matrix = SparseMatrix::with_capacity(2, 0, 0).unwrap();
        let refused = matrix.push_column([(0, 1.0), (2, 1.0)]);
        assert_eq!(refused, Err(Error::Index { index: 2, size: 2 }));
        assert_eq!((matrix.columns(), matrix.nonzeros()), (0, 0));
    }
}
