//! Row and column factors that bring the coefficients close to 1.

use std::borrow::Cow;

use sprs::{CsMat, CsVecView, TriMat};

use crate::tuning::{NEGLIGIBLE_ENTRY, SCALING_PASSES};
use crate::{Error, ShouldStop};

/// Factors for the rows and columns of a matrix that bring its entries close to 1.
///
/// The scaled entry is `rows[i]`·aᵢⱼ·`columns[j]`. Factors are powers of two, so scaling is exact.
#[derive(Clone, Debug, PartialEq)]
pub struct Scaling {
    /// The factor of each row.
    pub rows: Vec<f64>,
    /// The factor of each column.
    pub columns: Vec<f64>,
}

impl Scaling {
    /// Scales by geometric means, and then the largest entry of each column to about 1. Entries
    /// that look like rounding error are ignored, since one would distort its row and column.
    ///
    /// # Panics
    /// `matrix` must be stored by columns. Otherwise this panics or gives useless factors.
    pub fn new(matrix: &CsMat<f64>) -> Self {
        Self::interruptible(matrix, &|| false).expect("only should_stop makes scaling fail")
    }

    /// As [`new`](Self::new), and asks `should_stop` before each pass over the matrix.
    ///
    /// # Errors
    /// On interruption.
    pub fn interruptible(matrix: &CsMat<f64>, should_stop: ShouldStop<'_>) -> Result<Self, Error> {
        let matrix = &*without_negligible(matrix);
        let mut scaling =
            Self { rows: vec![1.0; matrix.rows()], columns: vec![1.0; matrix.cols()] };
        if matrix.data().iter().all(|value| value.abs() == 1.0) {
            return Ok(scaling);
        }
        let mut spread = f64::INFINITY;
        for _ in 0..SCALING_PASSES {
            Error::if_stopped(should_stop)?;
            let before = std::mem::replace(&mut spread, scaling.balance_rows(matrix));
            if spread > 0.5 * before {
                break;
            }
            for (column, entries) in matrix.outer_iterator().enumerate() {
                scaling.columns[column] = scaling.extent(entries).balancing_factor();
            }
        }
        scaling.rows.iter_mut().for_each(|factor| *factor = nearest_power_of_two(*factor));
        for (column, entries) in matrix.outer_iterator().enumerate() {
            let largest = scaling.extent(entries).largest;
            let factor = if largest > 0.0 { largest.recip() } else { 1.0 };
            scaling.columns[column] = nearest_power_of_two(factor);
        }
        Ok(scaling)
    }

    /// Adds factors for the rows and columns that `matrix` has beyond these. Each brings the largest
    /// entry of its row or column to about 1.
    ///
    /// # Panics
    /// As [`new`](Self::new), and if `matrix` has fewer rows or columns than there are factors.
    #[must_use]
    pub fn extended(mut self, matrix: &CsMat<f64>) -> Self {
        let factor =
            |largest: f64| if largest > 0.0 { nearest_power_of_two(largest.recip()) } else { 1.0 };
        let mut largest = vec![0.0_f64; matrix.rows()];
        for (entries, unit) in matrix.outer_iterator().zip(&self.columns) {
            entries.iter().for_each(|(row, a)| largest[row] = largest[row].max(a.abs() * unit));
        }
        self.rows.extend(largest[self.rows.len()..].iter().copied().map(factor));
        for entries in matrix.outer_iterator().skip(self.columns.len()) {
            self.columns.push(factor(self.extent(entries).largest));
        }
        self
    }

    /// Sets the row factors, and returns the widest ratio within a row.
    fn balance_rows(&mut self, matrix: &CsMat<f64>) -> f64 {
        let mut extents = vec![Extent::EMPTY; matrix.rows()];
        for (entries, factor) in matrix.outer_iterator().zip(&self.columns) {
            for (row, value) in entries.iter() {
                extents[row] = extents[row].including(value.abs() * factor);
            }
        }
        self.rows = extents.iter().map(|extent| extent.balancing_factor()).collect();
        extents.iter().map(|extent| extent.largest / extent.smallest).fold(1.0, f64::max)
    }

    fn extent(&self, column: CsVecView<'_, f64>) -> Extent {
        let sizes = column.iter().map(|(row, value)| value.abs() * self.rows[row]);
        sizes.fold(Extent::EMPTY, Extent::including)
    }
}

fn without_negligible(matrix: &CsMat<f64>) -> Cow<'_, CsMat<f64>> {
    if matrix.data().iter().all(|value| value.abs() >= NEGLIGIBLE_ENTRY) {
        return Cow::Borrowed(matrix);
    }
    let mut largest = vec![0.0_f64; matrix.rows()];
    matrix.iter().for_each(|(value, (row, _))| largest[row] = largest[row].max(value.abs()));
    let mut kept = TriMat::new(matrix.shape());
    for (&value, (row, column)) in matrix {
        if value.abs() >= NEGLIGIBLE_ENTRY * largest[row].min(1.0) {
            kept.add_triplet(row, column, value);
        }
    }
    Cow::Owned(kept.to_csc())
}

#[derive(Clone, Copy)]
struct Extent {
    smallest: f64,
    largest: f64,
}

impl Extent {
    const EMPTY: Self = Self { smallest: f64::INFINITY, largest: 0.0 };

    fn including(self, size: f64) -> Self {
        Self {
            smallest: if size < self.smallest { size } else { self.smallest },
            largest: if size > self.largest { size } else { self.largest },
        }
    }

    fn balancing_factor(self) -> f64 {
        let factor = (self.smallest * self.largest).sqrt().recip();
        if factor.is_normal() { factor } else { 1.0 }
    }
}

fn nearest_power_of_two(value: f64) -> f64 {
    const EXPONENT: u64 = 0x7ff << 52;
    f64::from_bits((value.clamp(1e-60, 1e60) * std::f64::consts::SQRT_2).to_bits() & EXPONENT)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mismatched_units_are_undone() {
        let values = vec![1e-6, 2e3, 3.0, 1e9];
        let matrix = CsMat::new_csc((2, 2), vec![0, 2, 4], vec![0, 1, 0, 1], values);
        let scaling = Scaling::new(&matrix);
        for (value, (row, column)) in &matrix {
            let scaled = scaling.rows[row] * value * scaling.columns[column];
            assert!((0.1..2.0).contains(&scaled), "{scaled}");
        }
    }

    #[test]
    fn scaling_can_be_stopped() {
        let matrix = CsMat::new_csc((1, 2), vec![0, 1, 2], vec![0, 0], vec![1e-6, 2e3]);
        assert_eq!(Scaling::interruptible(&matrix, &|| true), Err(Error::Interrupted));
    }

    #[test]
    fn a_round_off_entry_changes_no_factor() {
        let noisy =
            CsMat::new_csc((2, 2), vec![0, 2, 4], vec![0, 1, 0, 1], vec![5.0, 1e-28, 9.0, 6.0]);
        let clean = CsMat::new_csc((2, 2), vec![0, 1, 3], vec![0, 0, 1], vec![5.0, 9.0, 6.0]);
        let (noisy, clean) = (Scaling::new(&noisy), Scaling::new(&clean));
        assert_eq!((noisy.rows, noisy.columns), (clean.rows, clean.columns));
    }

    #[test]
    fn factors_round_to_the_nearest_power_of_two() {
        assert_eq!([0.7, 0.71, 3.0, 1000.0].map(nearest_power_of_two), [0.5, 1.0, 4.0, 1024.0]);
    }
}
