//! From NumPy's and SciPy's arrays to a matrix by columns, in one copy, and back.

use ipm::sprs::CsMat;
use numpy::{PyArray1, PyReadonlyArray1, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::prelude::*;

use crate::errors;

#[derive(FromPyObject)]
pub enum Indices<'py> {
    Narrow(PyReadonlyArray1<'py, i32>),
    Wide(PyReadonlyArray1<'py, i64>),
}

#[derive(Clone, Copy)]
enum IndexSlice<'a> {
    Narrow(&'a [i32]),
    Wide(&'a [i64]),
}

impl Indices<'_> {
    fn slice(&self) -> PyResult<IndexSlice<'_>> {
        Ok(match self {
            Self::Narrow(array) => IndexSlice::Narrow(array.as_slice()?),
            Self::Wide(array) => IndexSlice::Wide(array.as_slice()?),
        })
    }
}

impl IndexSlice<'_> {
    /// What is absent or negative becomes huge, and so fails the checks of range.
    #[inline]
    fn get(self, place: usize) -> usize {
        let index = match self {
            Self::Narrow(all) => all.get(place).map(|&index| i64::from(index)),
            Self::Wide(all) => all.get(place).copied(),
        };
        index.unwrap_or(-1) as usize
    }
}

/// Some rows of the matrix.
#[derive(FromPyObject)]
pub enum Block<'py> {
    Dense(PyReadonlyArray2<'py, f64>),
    /// The format, the rows, and the three arrays: `indptr` or `row`, `indices` or `col`, and `data`.
    Sparse(String, usize, Indices<'py>, Indices<'py>, PyReadonlyArray1<'py, f64>),
}

impl Block<'_> {
    fn rows(&self) -> usize {
        match self {
            Self::Dense(array) => array.shape()[0],
            Self::Sparse(_, rows, ..) => *rows,
        }
    }

    /// Gives `visit` the row, column and value of each nonzero.
    fn for_each(&self, columns: usize, mut visit: impl FnMut(usize, usize, f64)) -> PyResult<()> {
        let (rows, malformed) =
            (self.rows(), || errors::value("matrix has an index outside its shape"));
        let mut checked = |row, column, value| {
            if value != 0.0 && row < rows && column < columns {
                visit(row, column, value);
            }
            if row < rows && column < columns { Ok(()) } else { Err(malformed()) }
        };
        let (format, first, second, values) = match self {
            Self::Dense(array) if !has_whole_steps(array) => {
                return Err(errors::value("matrix is not aligned"));
            }
            Self::Dense(array) => {
                return array
                    .as_array()
                    .indexed_iter()
                    .try_for_each(|((i, j), &a)| checked(i, j, a));
            }
            Self::Sparse(format, _, first, second, values) => {
                (format, first.slice()?, second.slice()?, values.as_slice()?)
            }
        };
        if format == "coo" {
            return (0..values.len())
                .try_for_each(|k| checked(first.get(k), second.get(k), values[k]));
        }
        let by_rows = format == "csr";
        for line in 0..if by_rows { rows } else { columns } {
            let (start, end) = (first.get(line), first.get(line + 1));
            for (offset, &value) in values.get(start..end).ok_or_else(malformed)?.iter().enumerate()
            {
                let other = second.get(start + offset);
                if by_rows { checked(line, other, value) } else { checked(other, line, value) }?;
            }
        }
        Ok(())
    }
}

/// `as_array` divides the strides by the size of an entry, and would misread any that leave a rest.
fn has_whole_steps(array: &PyReadonlyArray2<'_, f64>) -> bool {
    array.is_aligned()
        && array.strides().iter().all(|stride| stride % size_of::<f64>() as isize == 0)
}

/// The blocks, one below the other. Entries at the same place are added up, as SciPy does.
pub fn stack(blocks: &[Block<'_>], columns: usize) -> PyResult<CsMat<f64>> {
    let mut starts = vec![0; columns + 2];
    blocks.iter().try_for_each(|block| block.for_each(columns, |_, j, _| starts[j + 2] += 1))?;
    (2..starts.len()).for_each(|j| starts[j] += starts[j - 1]);
    let (mut indices, mut values) = (vec![0; starts[columns + 1]], vec![0.0; starts[columns + 1]]);
    let mut rows = 0;
    for block in blocks {
        block.for_each(columns, |row, column, value| {
            let place = starts[column + 1];
            (indices[place], values[place], starts[column + 1]) = (rows + row, value, place + 1);
        })?;
        rows += block.rows();
    }
    starts.pop();
    sort_and_sum(&mut starts, &mut indices, &mut values);
    CsMat::try_new_csc((rows, columns), starts, indices, values)
        .map_err(|error| errors::value(error.3))
}

/// `data`, `indices` and `indptr`, by columns.
pub type Arrays<'py> =
    (Bound<'py, PyArray1<f64>>, Bound<'py, PyArray1<i64>>, Bound<'py, PyArray1<i64>>);

pub fn arrays<'py>(py: Python<'py>, matrix: &CsMat<f64>) -> Arrays<'py> {
    let signed = |all: &[usize]| PyArray1::from_iter(py, all.iter().map(|&index| index as i64));
    (
        PyArray1::from_slice(py, matrix.data()),
        signed(matrix.indices()),
        signed(&matrix.proper_indptr()),
    )
}

fn sort_and_sum(starts: &mut [usize], indices: &mut Vec<usize>, values: &mut Vec<f64>) {
    let (mut start, mut kept, mut entries) = (0, 0, Vec::new());
    for end in &mut starts[1..] {
        let column = std::mem::replace(&mut start, *end)..*end;
        if kept == column.start && indices[column.clone()].is_sorted_by(|a, b| a < b) {
            kept = column.end;
            continue;
        }
        entries.clear();
        entries.extend(column.map(|place| (indices[place], values[place])));
        entries.sort_by_key(|entry| entry.0);
        for same in entries.chunk_by(|a, b| a.0 == b.0) {
            (indices[kept], values[kept]) = (same[0].0, same.iter().map(|entry| entry.1).sum());
            kept += 1;
        }
        *end = kept;
    }
    indices.truncate(kept);
    values.truncate(kept);
}
