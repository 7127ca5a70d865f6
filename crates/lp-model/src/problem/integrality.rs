//! The variables that must take whole values.

use super::Problem;
use crate::ModelError;
use crate::error::check_index;

impl Problem {
    /// The integer columns, in rising order.
    pub fn integers(&self) -> impl ExactSizeIterator<Item = usize> + Clone {
        self.integers.iter().copied()
    }

    /// Whether any column must take a whole value.
    pub fn has_integers(&self) -> bool {
        !self.integers.is_empty()
    }

    /// Whether this column must take a whole value.
    pub fn is_integer(&self, column: usize) -> bool {
        self.integers.contains(&column)
    }

    /// Makes a column integer or continuous. Its bounds stay.
    ///
    /// # Errors
    /// If there is no such column.
    pub fn set_integer(&mut self, column: usize, is_integer: bool) -> Result<(), ModelError> {
        check_index("column", column, self.columns())?;
        if is_integer {
            self.integers.insert(column);
        } else {
            self.integers.remove(&column);
        }
        Ok(())
    }

    /// The same problem with every variable continuous.
    #[must_use]
    pub fn into_relaxation(mut self) -> Self {
        self.integers.clear();
        self
    }
}

#[cfg(test)]
mod tests {
    use sprs::CsMat;

    use super::*;

    #[test]
    fn integrality_stays_with_its_columns() {
        let builder = || Problem::builder(CsMat::eye_csc(4));
        let mut problem = builder().integers([3, 1, 0]).build().unwrap();
        problem.remove_columns(&[1]).unwrap();
        problem.add_columns(&[0.0], CsMat::zero((4, 1)).view(), &[0.0], &[1.0]).unwrap();
        assert!(problem.integers().eq([0, 2]));
        problem.set_integer(0, false).unwrap();
        problem.set_integer(3, true).unwrap();
        assert!(problem.integers().eq([2, 3]));
        assert!(problem.set_integer(4, true).is_err() && builder().integers([4]).build().is_err());
        assert!(!problem.into_relaxation().has_integers());
    }
}
