//! The stored factor and its triangular solves.

use super::tail::Tail;
use crate::tuning::SHORT_COLUMN;

/// LDLᵀ with a unit diagonal in L, which is not stored.
///
/// A fill-reducing order puts short columns first. The solves take that head as one flat list of
/// entries, with no branch for each column. `ends` covers the columns before the dense tail.
#[derive(Clone, Debug, Default)]
pub(super) struct Factor {
    ends: Vec<u32>,
    rows: Vec<u32>,
    values: Vec<f64>,
    inverse_pivots: Vec<f64>,
    /// The column of each entry of the head.
    head_owners: Vec<u32>,
    head_columns: usize,
    pub(super) tail: Tail,
    tail_nonzeros: usize,
    /// Set by `finish`, which checks that every index is below it; otherwise 0.
    size: usize,
}

impl Factor {
    pub(super) fn clear(&mut self) {
        self.ends.clear();
        self.rows.clear();
        self.values.clear();
        self.inverse_pivots.clear();
        self.head_owners.clear();
        self.tail.close();
        (self.head_columns, self.tail_nonzeros, self.size) = (0, 0, 0);
    }

    pub(super) fn size(&self) -> usize {
        self.size
    }

    pub(super) fn nonzeros(&self) -> usize {
        self.rows.len() + self.tail_nonzeros + self.inverse_pivots.len()
    }

    /// Where the entries of `column` start; for one past the last column, where the next will.
    #[inline]
    pub(super) fn start(&self, column: usize) -> usize {
        column.checked_sub(1).map_or(0, |previous| self.ends[previous] as usize)
    }

    /// The entries of `column` from position `first` of the whole factor on.
    #[inline]
    pub(super) fn rest_of(&self, column: usize, first: usize) -> (&[u32], &[f64]) {
        let range = first..self.ends[column] as usize;
        (&self.rows[range.clone()], &self.values[range])
    }

    #[inline]
    fn column(&self, column: usize) -> (&[u32], &[f64]) {
        self.rest_of(column, self.start(column))
    }

    /// Appends the column with the sorted `rows`, and resets those entries of `dense` to zero.
    /// `inverse` is the reciprocal of its pivot.
    #[inline]
    pub(super) fn push_column(&mut self, inverse: f64, rows: &[u32], dense: &mut [f64]) {
        self.size = 0;
        self.rows.extend_from_slice(rows);
        let taken = rows.iter().map(|&row| std::mem::take(&mut dense[row as usize]) * inverse);
        self.values.extend(taken);
        self.ends.push(self.rows.len() as u32);
        self.inverse_pivots.push(inverse);
    }

    /// Appends `below`, which has `nonzeros` nonzeros, to the tail, and sets it to zero.
    pub(super) fn push_to_tail(&mut self, pivot: f64, nonzeros: usize, below: &mut [f64]) {
        self.tail.push(pivot, below);
        self.tail_nonzeros += nonzeros;
        self.inverse_pivots.push(1.0 / pivot);
    }

    /// Readies the factor for solves.
    pub(super) fn finish(&mut self) {
        let size = self.inverse_pivots.len();
        assert!(self.rows.iter().max().is_none_or(|&row| (row as usize) < size));
        let saving =
            |columns: usize| SHORT_COLUMN * columns as isize - self.start(columns) as isize;
        self.head_columns =
            (0..=self.ends.len()).max_by_key(|&columns| saving(columns)).unwrap_or(0);
        for column in 0..self.head_columns {
            self.head_owners.resize(self.ends[column] as usize, column as u32);
        }
        self.size = size;
    }

    fn head(&self) -> impl DoubleEndedIterator<Item = ((&u32, &u32), &f64)> {
        self.head_owners.iter().zip(&self.rows).zip(&self.values)
    }

    /// x = L⁻¹x.
    #[allow(unsafe_code)]
    pub(super) fn forward(&self, x: &mut [f64]) {
        assert_eq!((x.len(), self.inverse_pivots.len()), (self.size, self.size));
        // SAFETY: `finish` checked that all rows and owners are below `size`, the length of `x`.
        unsafe {
            for ((&column, &row), value) in self.head() {
                *x.get_unchecked_mut(row as usize) -= value * x.get_unchecked(column as usize);
            }
            for column in self.head_columns..self.ends.len() {
                let (rows, values) = self.column(column);
                crate::gather::scatter(rows, values, -x[column], x);
            }
        }
        self.tail.forward(&mut x[self.ends.len()..]);
    }

    /// x = L⁻ᵀx.
    #[allow(unsafe_code)]
    pub(super) fn backward(&self, x: &mut [f64]) {
        assert_eq!((x.len(), self.inverse_pivots.len()), (self.size, self.size));
        self.tail.backward(&mut x[self.ends.len()..]);
        // SAFETY: as in `forward`.
        unsafe {
            for column in (self.head_columns..self.ends.len()).rev() {
                let (rows, values) = self.column(column);
                x[column] -= crate::gather::dot(rows, values, x);
            }
            for ((&column, &row), value) in self.head().rev() {
                *x.get_unchecked_mut(column as usize) -= value * x.get_unchecked(row as usize);
            }
        }
    }

    /// The diagonal of D⁻¹.
    pub(super) fn inverse_pivots(&self) -> &[f64] {
        &self.inverse_pivots
    }

    /// L·√D.
    pub(super) fn to_sprs(&self) -> sprs::CsMat<f64> {
        let mut triplets = sprs::TriMat::with_capacity((self.size, self.size), self.nonzeros());
        for column in 0..self.size {
            let root = self.inverse_pivots[column].sqrt().recip();
            triplets.add_triplet(column, column, root);
            let mut add = |row, value: &f64| triplets.add_triplet(row, column, value * root);
            if let Some(in_tail) = column.checked_sub(self.ends.len()) {
                let entries = (column + 1..).zip(self.tail.column(in_tail));
                entries.filter(|entry| *entry.1 != 0.0).for_each(|(row, value)| add(row, value));
            } else {
                let (rows, values) = self.column(column);
                rows.iter().zip(values).for_each(|(&row, value)| add(row as usize, value));
            }
        }
        triplets.to_csc()
    }
}
