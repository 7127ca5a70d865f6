mod columns;
mod edit;
mod hessian;
mod integrality;

use std::borrow::Cow;
use std::collections::BTreeSet;

use sprs::CsMat;

use crate::error::{check_index, check_length};
use crate::{ModelError, Names};

/// A bound of this magnitude or more is infinite.
pub const INFINITE_BOUND: f64 = 1e20;

/// Whether the objective is minimised or maximised.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
pub enum Sense {
    /// Make the objective as small as possible.
    #[default]
    Minimize,
    /// Make the objective as large as possible.
    Maximize,
}

impl Sense {
    /// The factor that turns the objective into one to minimise: 1 or −1.
    pub fn sign(self) -> f64 {
        match self {
            Self::Minimize => 1.0,
            Self::Maximize => -1.0,
        }
    }
}

/// A linear or quadratic program in general form, with the objective ½xᵀQx + cᵀx + constant. Some of
/// its variables may be integers.
///
/// Its costs and coefficients are finite, no bound is NaN, and its matrices store no zeros.
/// Bounds may cross: that is an infeasible problem, not a malformed one.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    name: String,
    sense: Sense,
    constant: f64,
    cost: Vec<f64>,
    hessian: Option<CsMat<f64>>,
    matrix: CsMat<f64>,
    row_lower: Vec<f64>,
    row_upper: Vec<f64>,
    column_lower: Vec<f64>,
    column_upper: Vec<f64>,
    /// The integer columns.
    integers: BTreeSet<usize>,
    row_names: Names,
    column_names: Names,
}

impl Problem {
    /// Starts from a matrix in either storage order, as: minimise 0 subject to Ax = 0, x ≥ 0.
    pub fn builder(matrix: CsMat<f64>) -> ProblemBuilder {
        let (rows, columns) = matrix.shape();
        ProblemBuilder(Self {
            name: String::new(),
            sense: Sense::Minimize,
            constant: 0.0,
            cost: vec![0.0; columns],
            hessian: None,
            matrix: matrix.into_csc(),
            row_lower: vec![0.0; rows],
            row_upper: vec![0.0; rows],
            column_lower: vec![0.0; columns],
            column_upper: vec![f64::INFINITY; columns],
            integers: BTreeSet::new(),
            row_names: Names::new(),
            column_names: Names::new(),
        })
    }

    /// Reopens the problem, to change a part of it.
    pub fn into_builder(self) -> ProblemBuilder {
        ProblemBuilder(self)
    }

    /// The same problem in the given sense.
    #[must_use]
    pub fn with_sense(self, sense: Sense) -> Self {
        Self { sense, ..self }
    }

    /// The model's name; it may be empty.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether the objective is minimised or maximised.
    pub fn sense(&self) -> Sense {
        self.sense
    }

    /// The objective's constant term.
    pub fn constant(&self) -> f64 {
        self.constant
    }

    /// The objective's coefficients, in the problem's own sense.
    pub fn cost(&self) -> &[f64] {
        &self.cost
    }

    /// Q, in the problem's own sense and with both triangles, unless it is zero.
    pub fn hessian(&self) -> Option<&CsMat<f64>> {
        self.hessian.as_ref()
    }

    /// The constraint matrix, stored by columns.
    pub fn matrix(&self) -> &CsMat<f64> {
        &self.matrix
    }

    /// The number of constraints.
    pub fn rows(&self) -> usize {
        self.row_lower.len()
    }

    /// The number of variables.
    pub fn columns(&self) -> usize {
        self.cost.len()
    }

    /// The number of nonzero coefficients, without the objective's.
    pub fn nonzeros(&self) -> usize {
        self.matrix.nnz()
    }

    /// The memory that it holds.
    pub fn bytes(&self) -> usize {
        let quadratic = self.hessian().map_or(0, |hessian| 2 * hessian.nnz() + hessian.cols());
        let numbers = 2 * self.nonzeros() + 4 * self.columns() + 2 * self.rows() + quadratic;
        8 * numbers + 16 * self.integers.len() + self.row_names.bytes() + self.column_names.bytes()
    }

    /// The rows, in rising order, and the coefficients of a column.
    ///
    /// # Panics
    /// If there is no such column.
    #[inline]
    pub fn column(&self, column: usize) -> (&[usize], &[f64]) {
        let range = self.matrix.indptr().outer_inds_sz(column);
        (&self.matrix.indices()[range.clone()], &self.matrix.data()[range])
    }

    /// The lower bounds on Ax.
    pub fn row_lower(&self) -> &[f64] {
        &self.row_lower
    }

    /// The upper bounds on Ax.
    pub fn row_upper(&self) -> &[f64] {
        &self.row_upper
    }

    /// The lower bounds on x.
    pub fn column_lower(&self) -> &[f64] {
        &self.column_lower
    }

    /// The upper bounds on x.
    pub fn column_upper(&self) -> &[f64] {
        &self.column_upper
    }

    /// A row's name, or `R1`, `R2`, … where the problem has none.
    pub fn row_name(&self, row: usize) -> Cow<'_, str> {
        name_or_number(&self.row_names, 'R', row)
    }

    /// A column's name, or `C1`, `C2`, … where the problem has none.
    pub fn column_name(&self, column: usize) -> Cow<'_, str> {
        name_or_number(&self.column_names, 'C', column)
    }

    /// Names the first column or row whose lower bound is above its upper bound, as "column x".
    pub fn crossed_bounds(&self) -> Option<String> {
        let first = |lower: &[f64], upper: &[f64]| lower.iter().zip(upper).position(|(l, u)| l > u);
        first(&self.column_lower, &self.column_upper)
            .map(|column| self.column_place(column))
            .or_else(|| first(&self.row_lower, &self.row_upper).map(|row| self.row_place(row)))
    }

    pub(crate) fn row_place(&self, row: usize) -> String {
        format!("row {}", self.row_name(row))
    }

    pub(crate) fn column_place(&self, column: usize) -> String {
        format!("column {}", self.column_name(column))
    }

    /// Columns come first, and then rows.
    pub(crate) fn place(&self, index: usize) -> String {
        match index.checked_sub(self.columns()) {
            None => self.column_place(index),
            Some(row) => self.row_place(row),
        }
    }

    /// The bounds of all rows and columns.
    pub(crate) fn bounds(&self) -> impl Iterator<Item = &f64> {
        [&self.row_lower, &self.row_upper, &self.column_lower, &self.column_upper]
            .into_iter()
            .flatten()
    }
}

fn name_or_number(names: &Names, prefix: char, index: usize) -> Cow<'_, str> {
    names.get(index).map_or_else(|| format!("{prefix}{}", index + 1).into(), Cow::Borrowed)
}

/// Collects the parts of a [`Problem`]; [`build`](Self::build) checks them.
#[derive(Clone, Debug)]
#[must_use]
pub struct ProblemBuilder(Problem);

impl ProblemBuilder {
    /// Sets the model's name.
    pub fn name(mut self, name: impl Into<String>) -> Self {
        self.0.name = name.into();
        self
    }

    /// Sets the sense.
    pub fn sense(mut self, sense: Sense) -> Self {
        self.0.sense = sense;
        self
    }

    /// Sets the objective's coefficients.
    pub fn cost(mut self, cost: Vec<f64>) -> Self {
        self.0.cost = cost;
        self
    }

    /// Sets the symmetric Q of the objective's term ½xᵀQx, with both triangles. `None` or a zero matrix
    /// leaves the objective linear.
    pub fn hessian(mut self, hessian: impl Into<Option<CsMat<f64>>>) -> Self {
        self.0.hessian = hessian.into();
        self
    }

    /// Sets the objective's constant term.
    pub fn constant(mut self, constant: f64) -> Self {
        self.0.constant = constant;
        self
    }

    /// Sets the bounds on Ax; see [`INFINITE_BOUND`].
    pub fn row_bounds(mut self, lower: Vec<f64>, upper: Vec<f64>) -> Self {
        (self.0.row_lower, self.0.row_upper) = (lower, upper);
        self
    }

    /// Sets the bounds on x; see [`INFINITE_BOUND`].
    pub fn column_bounds(mut self, lower: Vec<f64>, upper: Vec<f64>) -> Self {
        (self.0.column_lower, self.0.column_upper) = (lower, upper);
        self
    }

    /// Sets the columns that must take whole values.
    pub fn integers(mut self, columns: impl IntoIterator<Item = usize>) -> Self {
        self.0.integers = columns.into_iter().collect();
        self
    }

    /// Names the rows.
    pub fn row_names(mut self, names: Names) -> Self {
        self.0.row_names = names;
        self
    }

    /// Names the columns.
    pub fn column_names(mut self, names: Names) -> Self {
        self.0.column_names = names;
        self
    }

    /// Checks the parts and makes the problem.
    ///
    /// # Errors
    /// If a length disagrees with the matrix, a number is NaN, a cost or coefficient is infinite,
    /// a lower bound is +∞, an upper bound is −∞, the Hessian is not symmetric, or an integer
    /// column does not exist.
    pub fn build(self) -> Result<Problem, ModelError> {
        let mut problem = self.0;
        check_lengths(&problem)?;
        check_numbers(&mut problem)?;
        let hessian = problem.hessian.take();
        problem.set_hessian(hessian)?;
        if problem.matrix.data().contains(&0.0) {
            let columns = (0..problem.columns()).map(|j| columns::entries(&problem.matrix, j));
            problem.matrix = columns::assemble(problem.rows(), problem.nonzeros(), columns);
        }
        Ok(problem)
    }
}

fn check_lengths(problem: &Problem) -> Result<(), ModelError> {
    let (rows, columns) = problem.matrix.shape();
    check_length("the cost vector", problem.cost.len(), columns)?;
    check_length("the vector of lower row bounds", problem.row_lower.len(), rows)?;
    check_length("the vector of upper row bounds", problem.row_upper.len(), rows)?;
    check_length("the vector of lower column bounds", problem.column_lower.len(), columns)?;
    check_length("the vector of upper column bounds", problem.column_upper.len(), columns)?;
    if !problem.row_names.is_empty() {
        check_length("the list of row names", problem.row_names.len(), rows)?;
    }
    if !problem.column_names.is_empty() {
        check_length("the list of column names", problem.column_names.len(), columns)?;
    }
    problem.integers.last().map_or(Ok(()), |&last| check_index("column", last, columns))
}

/// The bounds, with huge ones made infinite. `place` names their row or column.
fn checked_bounds(
    lower: f64,
    upper: f64,
    place: impl Fn() -> String,
) -> Result<(f64, f64), ModelError> {
    let checked = |bound: f64, side: &str, absent: f64| {
        let value = if bound.abs() >= INFINITE_BOUND { bound * f64::INFINITY } else { bound };
        match value.is_nan() || value == -absent {
            true => {
                Err(ModelError::Number { place: format!("the {side} bound of {}", place()), value })
            }
            false => Ok(value),
        }
    };
    Ok((checked(lower, "lower", f64::NEG_INFINITY)?, checked(upper, "upper", f64::INFINITY)?))
}

/// Also makes huge bounds infinite.
fn check_numbers(problem: &mut Problem) -> Result<(), ModelError> {
    let refuse = |place: String, value: f64| Err(ModelError::Number { place, value });
    if !problem.constant.is_finite() {
        return refuse("the objective constant".into(), problem.constant);
    }
    for row in 0..problem.rows() {
        problem.set_row_bounds(row, problem.row_lower[row], problem.row_upper[row])?;
    }
    for column in 0..problem.columns() {
        problem.set_column_bounds(
            column,
            problem.column_lower[column],
            problem.column_upper[column],
        )?;
        problem.set_cost(column, problem.cost[column])?;
        let (rows, values) = problem.column(column);
        if let Some(bad) = values.iter().position(|value| !value.is_finite()) {
            let row = problem.row_place(rows[bad]);
            return refuse(
                format!("the coefficient of {} in {row}", problem.column_place(column)),
                values[bad],
            );
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn one_by_two(values: [f64; 2]) -> ProblemBuilder {
        Problem::builder(CsMat::new((1, 2), vec![0, 2], vec![0, 1], values.to_vec()))
    }

    #[test]
    fn huge_bounds_become_infinite_and_zeros_are_dropped() {
        let problem = one_by_two([0.0, 3.0]).row_bounds(vec![-1e20], vec![1e19]).build().unwrap();
        assert_eq!((problem.row_lower()[0], problem.row_upper()[0]), (f64::NEG_INFINITY, 1e19));
        assert_eq!(problem.nonzeros(), 1);
        assert_eq!(problem.column(1), (&[0][..], &[3.0][..]));
    }

    #[test]
    fn errors_name_the_cause_and_the_place() {
        let message = |builder: ProblemBuilder| builder.build().unwrap_err().to_string();
        assert!(message(one_by_two([1.0, f64::NAN])).contains("column C2 in row R1 is NaN"));
        assert!(message(one_by_two([1.0; 2]).cost(vec![1.0])).contains("1 entries"));
        let unreachable = one_by_two([1.0; 2]).row_bounds(vec![1e30], vec![1e30]);
        assert!(message(unreachable).contains("lower bound of row R1 is inf"));
    }
}
