//! Changes to a problem in place. Each is checked first, so one that is refused changes nothing.

use std::collections::{BTreeMap, HashSet};

use sprs::{CsMat, CsMatView};

use super::columns::{assemble, entries, overlay};
use super::{Problem, Sense, checked_bounds, name_or_number};
use crate::error::{check_index, check_length, check_vector};
use crate::{ModelError, Names};

impl Problem {
    /// Changes the sense.
    pub fn set_sense(&mut self, sense: Sense) {
        self.sense = sense;
    }

    /// Changes the objective's constant.
    ///
    /// # Errors
    /// If it is not finite.
    pub fn set_constant(&mut self, constant: f64) -> Result<(), ModelError> {
        if !constant.is_finite() {
            let place = "the objective's constant".into();
            return Err(ModelError::Number { place, value: constant });
        }
        self.constant = constant;
        Ok(())
    }

    /// Changes a column's cost.
    ///
    /// # Errors
    /// If there is no such column, or the cost is not finite.
    pub fn set_cost(&mut self, column: usize, cost: f64) -> Result<(), ModelError> {
        check_index("column", column, self.columns())?;
        if !cost.is_finite() {
            let place = format!("the cost of {}", self.column_place(column));
            return Err(ModelError::Number { place, value: cost });
        }
        self.cost[column] = cost;
        Ok(())
    }

    /// Changes a column's bounds; see [`INFINITE_BOUND`](super::INFINITE_BOUND).
    ///
    /// # Errors
    /// If there is no such column, a bound is NaN, the lower is +∞ or the upper is −∞.
    pub fn set_column_bounds(
        &mut self,
        column: usize,
        lower: f64,
        upper: f64,
    ) -> Result<(), ModelError> {
        check_index("column", column, self.columns())?;
        (self.column_lower[column], self.column_upper[column]) =
            checked_bounds(lower, upper, || self.column_place(column))?;
        Ok(())
    }

    /// Changes a row's bounds.
    ///
    /// # Errors
    /// As [`set_column_bounds`](Self::set_column_bounds).
    pub fn set_row_bounds(&mut self, row: usize, lower: f64, upper: f64) -> Result<(), ModelError> {
        check_index("row", row, self.rows())?;
        (self.row_lower[row], self.row_upper[row]) =
            checked_bounds(lower, upper, || self.row_place(row))?;
        Ok(())
    }

    /// Changes the coefficients at these (row, column) places. A zero removes its entry, and the last
    /// value given for a place holds.
    ///
    /// # Errors
    /// If there is no such row or column, or a value is not finite.
    pub fn set_coefficients(&mut self, changes: &[(usize, usize, f64)]) -> Result<(), ModelError> {
        let mut by_columns = BTreeMap::new();
        for &(row, column, value) in changes {
            check_index("row", row, self.rows())?;
            check_index("column", column, self.columns())?;
            if !value.is_finite() {
                let (row, column) = (self.row_place(row), self.column_place(column));
                let place = format!("the entry in {row} and {column}");
                return Err(ModelError::Number { place, value });
            }
            by_columns.insert((column, row), value);
        }
        let mut changes = by_columns.into_iter().peekable();
        let (capacity, matrix) = (self.nonzeros() + changes.len(), &self.matrix);
        let columns = (0..self.columns()).map(|j| {
            let mut new = Vec::new();
            while let Some(((_, row), value)) = changes.next_if(|((column, _), _)| *column == j) {
                new.push((row, value));
            }
            overlay(entries(matrix, j), new.into_iter())
        });
        self.matrix = assemble(self.rows(), capacity, columns);
        Ok(())
    }

    /// Appends the rows of `matrix`, which may be in either storage order. Each is named `R` and its
    /// number, or a later number if that name is taken.
    ///
    /// # Errors
    /// If a size does not fit, or a number is one that [`build`](super::ProblemBuilder::build) refuses.
    pub fn add_rows(
        &mut self,
        matrix: CsMatView<'_, f64>,
        lower: &[f64],
        upper: &[f64],
    ) -> Result<(), ModelError> {
        check_length("each new row", matrix.cols(), self.columns())?;
        let (rows, matrix) = (self.rows(), checked_matrix(matrix)?);
        let bounds = new_bounds("row", matrix.rows(), lower, upper)?;
        let below = |j: usize| entries(&matrix, j).map(|(row, value)| (rows + row, value));
        let columns = (0..self.columns()).map(|j| entries(&self.matrix, j).chain(below(j)));
        self.matrix = assemble(rows + matrix.rows(), self.nonzeros() + matrix.nnz(), columns);
        self.row_lower.extend(bounds.0);
        self.row_upper.extend(bounds.1);
        add_names(&mut self.row_names, 'R', matrix.rows());
        Ok(())
    }

    /// Appends the columns of `matrix`, as [`add_rows`](Self::add_rows) does rows. Their names begin
    /// with `C`.
    ///
    /// # Errors
    /// As [`add_rows`](Self::add_rows).
    pub fn add_columns(
        &mut self,
        cost: &[f64],
        matrix: CsMatView<'_, f64>,
        lower: &[f64],
        upper: &[f64],
    ) -> Result<(), ModelError> {
        check_length("each new column", matrix.rows(), self.rows())?;
        check_vector("the vector of new costs", cost, matrix.cols())?;
        let matrix = checked_matrix(matrix)?;
        let bounds = new_bounds("column", matrix.cols(), lower, upper)?;
        let columns =
            [&self.matrix, &matrix].map(|part| (0..part.cols()).map(|j| entries(part, j)));
        self.matrix =
            assemble(self.rows(), self.nonzeros() + matrix.nnz(), columns.into_iter().flatten());
        self.cost.extend(cost);
        if self.hessian.is_some() {
            self.reshape_hessian(&Vec::from_iter(0..self.columns() - cost.len()));
        }
        self.column_lower.extend(bounds.0);
        self.column_upper.extend(bounds.1);
        add_names(&mut self.column_names, 'C', cost.len());
        Ok(())
    }

    /// Removes these rows, given in any order. Later ones move up, and keep their names.
    ///
    /// # Errors
    /// If there is no such row.
    pub fn remove_rows(&mut self, rows: &[usize]) -> Result<(), ModelError> {
        let kept = kept("row", rows, self.rows())?;
        let mut places = vec![None; self.rows()];
        kept.iter().enumerate().for_each(|(place, &row)| places[row] = Some(place));
        let moved = |(row, value): (usize, f64)| Some((places[row]?, value));
        let columns = (0..self.columns()).map(|j| entries(&self.matrix, j).filter_map(moved));
        self.matrix = assemble(kept.len(), self.nonzeros(), columns);
        keep(&kept, [&mut self.row_lower, &mut self.row_upper]);
        keep_names(&kept, &mut self.row_names, 'R');
        Ok(())
    }

    /// Removes these columns, given in any order. Later ones move up, and keep their names.
    ///
    /// # Errors
    /// If there is no such column.
    pub fn remove_columns(&mut self, columns: &[usize]) -> Result<(), ModelError> {
        let kept = kept("column", columns, self.columns())?;
        let columns = kept.iter().map(|&j| entries(&self.matrix, j));
        self.matrix = assemble(self.rows(), self.nonzeros(), columns);
        keep(&kept, [&mut self.cost, &mut self.column_lower, &mut self.column_upper]);
        keep_names(&kept, &mut self.column_names, 'C');
        self.reshape_hessian(&kept);
        self.integers = self.integers().filter_map(|old| kept.binary_search(&old).ok()).collect();
        Ok(())
    }
}

/// A copy by columns, if every entry is finite.
fn checked_matrix(matrix: CsMatView<'_, f64>) -> Result<CsMat<f64>, ModelError> {
    match matrix.iter().find(|(value, _)| !value.is_finite()) {
        None => Ok(matrix.to_csc()),
        Some((&value, (row, column))) => {
            let place =
                format!("the entry in row {} and column {} of the new matrix", row + 1, column + 1);
            Err(ModelError::Number { place, value })
        }
    }
}

fn new_bounds(
    what: &str,
    count: usize,
    lower: &[f64],
    upper: &[f64],
) -> Result<(Vec<f64>, Vec<f64>), ModelError> {
    check_length("the vector of new lower bounds", lower.len(), count)?;
    check_length("the vector of new upper bounds", upper.len(), count)?;
    (0..count)
        .map(|k| checked_bounds(lower[k], upper[k], || format!("new {what} {}", k + 1)))
        .collect()
}

/// A problem without names needs none for what is new either.
fn add_names(names: &mut Names, prefix: char, count: usize) {
    if !names.is_empty() {
        let all = (0..names.len()).filter_map(|index| names.get(index));
        let taken: HashSet<&str> = all.filter(|name| name.starts_with(prefix)).collect();
        let numbered = (names.len() + 1..).map(|number| format!("{prefix}{number}"));
        let new: Vec<String> =
            numbered.filter(|name| !taken.contains(&name[..])).take(count).collect();
        new.iter().for_each(|name| names.push(name));
    }
}

fn kept(what: &'static str, removed: &[usize], count: usize) -> Result<Vec<usize>, ModelError> {
    let mut stays = vec![true; count];
    for &index in removed {
        check_index(what, index, count)?;
        stays[index] = false;
    }
    Ok((0..count).filter(|&index| stays[index]).collect())
}

fn keep<const N: usize>(kept: &[usize], vectors: [&mut Vec<f64>; N]) {
    for vector in vectors {
        *vector = kept.iter().map(|&index| vector[index]).collect();
    }
}

/// A default name is a number, so it must be written down before its row or column moves.
fn keep_names(kept: &[usize], names: &mut Names, prefix: char) {
    let moves = kept.last().is_some_and(|&last| last >= kept.len());
    if moves || !names.is_empty() {
        *names = kept.iter().map(|&index| name_or_number(names, prefix, index)).collect();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Model;

    fn problem() -> Problem {
        let mut model = Model::new(Sense::Minimize);
        let (a, b) = (model.variable("a", 1.0, 0.0..), model.variable("C3", 2.0, 0.0..=4.0));
        model.constraint("first", [(a, 1.0), (b, 2.0)], 1.0..);
        model.constraint("second", [(b, 3.0)], ..=5.0);
        model.build().unwrap()
    }

    #[test]
    fn edits_give_the_problem_that_would_be_built() {
        let mut edited = problem();
        let row = CsMat::new((1, 2), vec![0, 2], vec![0, 1], vec![7.0, 0.0]);
        edited.add_rows(row.view(), &[-1e30], &[8.0]).unwrap();
        let column = CsMat::new_csc((3, 1), vec![0, 2], vec![0, 2], vec![4.0, 5.0]);
        edited.add_columns(&[6.0], column.view(), &[1.0], &[2.0]).unwrap();
        edited.remove_rows(&[0, 0]).unwrap();
        edited.set_cost(0, -1.0).unwrap();
        edited.set_row_bounds(0, 2.0, 1e20).unwrap();
        edited.set_column_bounds(0, -3.0, 3.0).unwrap();
        edited.remove_columns(&[1]).unwrap();
        edited.set_sense(Sense::Maximize);
        edited.set_coefficients(&[(0, 1, 2.0), (1, 0, 0.0), (0, 0, 8.0), (0, 0, 9.0)]).unwrap();

        let mut model = Model::new(Sense::Maximize);
        let (a, new) =
            (model.variable("a", -1.0, -3.0..=3.0), model.variable("C4", 6.0, 1.0..=2.0));
        model.constraint("second", [(a, 9.0), (new, 2.0)], 2.0..);
        model.constraint("R3", [(new, 5.0)], ..=8.0);
        assert_eq!(edited, model.build().unwrap());
    }

    #[test]
    fn default_names_stay_with_their_rows_and_columns() {
        let mut edited = Problem::builder(CsMat::eye_csc(3)).build().unwrap();
        edited.remove_rows(&[0]).unwrap();
        edited.remove_columns(&[1]).unwrap();
        edited.add_rows(CsMat::zero((1, 2)).view(), &[0.0], &[0.0]).unwrap();
        assert_eq!([0, 1, 2].map(|row| edited.row_name(row)), ["R2", "R3", "R4"]);
        assert_eq!([0, 1].map(|column| edited.column_name(column)), ["C1", "C3"]);
    }

    #[test]
    fn a_refused_edit_names_its_fault_and_changes_nothing() {
        let mut edited = problem();
        let row = |value| CsMat::new((1, 2), vec![0, 1], vec![1], vec![value]);
        let refusals = [
            (edited.set_cost(2, 1.0), "no column 2"),
            (edited.set_constant(f64::INFINITY), "the objective's constant"),
            (edited.set_cost(0, f64::NAN), "the cost of column a"),
            (edited.set_row_bounds(1, 0.0, f64::NAN), "the upper bound of row second"),
            (edited.set_column_bounds(0, 1e25, 1e30), "the lower bound of column a"),
            (edited.add_rows(row(f64::INFINITY).view(), &[0.0], &[0.0]), "column 2 of the new"),
            (edited.add_rows(row(1.0).view(), &[0.0], &[]), "new upper bounds"),
            (edited.add_rows(row(1.0).view(), &[f64::NAN], &[0.0]), "new row 1"),
            (
                edited.add_columns(&[0.0; 2], row(1.0).view(), &[0.0; 2], &[0.0; 2]),
                "each new column",
            ),
            (edited.remove_rows(&[0, 5]), "no row 5"),
            (edited.set_coefficients(&[(0, 0, 5.0), (2, 0, 1.0)]), "no row 2"),
            (edited.set_coefficients(&[(1, 0, f64::NAN)]), "in row second and column a"),
        ];
        for (result, words) in refusals {
            assert!(result.unwrap_err().to_string().contains(words), "{words}");
        }
        assert_eq!(edited, problem());
    }
}
