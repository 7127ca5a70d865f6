use lp_model::sprs::{CsMat, CsMatView};
use lp_model::{Basis, ModelError, Problem, Sense, Solution, Status};
use simplex::Simplex;

use crate::tuning::{MIN_WARM_WORK, RESCUE_WORK};
use crate::work::Work;

/// A problem that can be edited and [solved again](crate::Solver::solve_editable).
///
/// The first solve is the usual one, and ends at a vertex. Later ones go on from there by the simplex
/// method, which keeps its scaling, basis, factors and weights across edits. One whose pivots come to
/// cost more than the last fresh solve starts afresh.
///
/// Each edit is that of [`Problem`] with the same name, and has its errors. One that is refused changes
/// nothing.
///
/// ```
/// use ipm::{EditableModel, Model, Sense, Settings, Solver};
///
/// let mut model = Model::new(Sense::Maximize);
/// let (a, b) = (model.variable("a", 2.0, 0.0..), model.variable("b", 1.0, 0.0..));
/// model.constraint("share", [(a, 1.0), (b, 1.0)], ..=4.0);
/// let (mut model, mut solver) = (EditableModel::new(model.build()?), Solver::new(&Settings::default()));
/// assert_eq!(solver.solve_editable(&mut model)?.solution().objective(), Some(8.0));
///
/// model.set_column_bounds(a.index(), 0.0, 3.0)?;
/// let report = solver.solve_editable(&mut model)?;
/// assert_eq!(report.solution().objective(), Some(7.0));
/// assert_eq!((report.iterations(), report.simplex_iterations()), (0, 1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct EditableModel {
    pub(crate) problem: Problem,
    pub(crate) start: Option<Simplex>,
    /// The counted work of the last fresh solve.
    fresh_work: Option<Work>,
}

impl EditableModel {
    /// A model that has not been solved yet.
    pub fn new(problem: Problem) -> Self {
        Self { problem, start: None, fresh_work: None }
    }

    /// The problem as it is now.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// Takes the problem.
    pub fn into_problem(self) -> Problem {
        self.problem
    }

    /// Makes the next solve start at `basis`. One that is singular, or has too few or too many basic
    /// entries, is [repaired](crate::Report::basis_was_repaired). It is refused unless it has a status for
    /// each row and column.
    pub fn set_basis(&mut self, basis: Basis) -> Result<(), ModelError> {
        basis.check_fits(&self.problem)?;
        self.start = Some(Simplex::from_basis(basis));
        Ok(())
    }

    /// Whether there is a basis for the next solve to [start from](crate::Settings::uses_basis).
    pub fn has_basis(&self) -> bool {
        self.start.is_some()
    }

    /// Makes the next solve start afresh.
    pub fn forget_basis(&mut self) {
        self.start = None;
    }

    /// Changes the sense.
    pub fn set_sense(&mut self, sense: Sense) {
        self.problem.set_sense(sense);
    }

    /// Changes the objective's constant.
    pub fn set_constant(&mut self, constant: f64) -> Result<(), ModelError> {
        self.problem.set_constant(constant)
    }

    /// Changes a column's cost.
    pub fn set_cost(&mut self, column: usize, cost: f64) -> Result<(), ModelError> {
        self.problem.set_cost(column, cost)
    }

    /// Changes the Hessian. A basis stays, for when the objective is linear again.
    pub fn set_hessian(
        &mut self,
        hessian: impl Into<Option<CsMat<f64>>>,
    ) -> Result<(), ModelError> {
        self.problem.set_hessian(hessian)
    }

    /// Makes a column integer or continuous. This crate's solver takes every column as continuous.
    pub fn set_integer(&mut self, column: usize, is_integer: bool) -> Result<(), ModelError> {
        self.problem.set_integer(column, is_integer)
    }

    /// Changes a column's bounds.
    pub fn set_column_bounds(
        &mut self,
        column: usize,
        lower: f64,
        upper: f64,
    ) -> Result<(), ModelError> {
        self.problem.set_column_bounds(column, lower, upper)
    }

    /// Changes a row's bounds.
    pub fn set_row_bounds(&mut self, row: usize, lower: f64, upper: f64) -> Result<(), ModelError> {
        self.problem.set_row_bounds(row, lower, upper)
    }

    /// Changes the coefficients at these (row, column) places. The basis stays, and is factored anew.
    pub fn set_coefficients(&mut self, changes: &[(usize, usize, f64)]) -> Result<(), ModelError> {
        if !changes.is_empty() {
            self.problem.set_coefficients(changes)?;
            self.start.iter_mut().for_each(Simplex::forget_factors);
        }
        Ok(())
    }

    /// Appends the rows of `matrix`.
    pub fn add_rows(
        &mut self,
        matrix: CsMatView<'_, f64>,
        lower: &[f64],
        upper: &[f64],
    ) -> Result<(), ModelError> {
        self.problem.add_rows(matrix, lower, upper)
    }

    /// Appends the columns of `matrix`.
    pub fn add_columns(
        &mut self,
        cost: &[f64],
        matrix: CsMatView<'_, f64>,
        lower: &[f64],
        upper: &[f64],
    ) -> Result<(), ModelError> {
        self.problem.add_columns(cost, matrix, lower, upper)
    }

    /// Removes these rows. Later ones move up.
    pub fn remove_rows(&mut self, rows: &[usize]) -> Result<(), ModelError> {
        self.problem.remove_rows(rows)?;
        self.start.iter_mut().for_each(|start| start.remove_rows(rows));
        Ok(())
    }

    /// Removes these columns. Later ones move up.
    pub fn remove_columns(&mut self, columns: &[usize]) -> Result<(), ModelError> {
        self.problem.remove_columns(columns)?;
        self.start.iter_mut().for_each(|start| start.remove_columns(columns));
        Ok(())
    }

    /// The work that the simplex method may do before the solve starts afresh.
    pub(crate) fn warm_work(&self) -> Work {
        let least = MIN_WARM_WORK.on(&self.problem);
        self.fresh_work.map_or(RESCUE_WORK.on(&self.problem), |work| work.max(least))
    }

    /// Goes on from the vertex of a fresh solve that took `work`, if it has one.
    pub(crate) fn adopt(&mut self, solution: &Solution, work: Work) {
        if matches!(solution.status(), Status::Optimal | Status::Infeasible | Status::Unbounded) {
            self.fresh_work = Some(work);
        }
        if let Some(basis) = solution.basis() {
            self.start = Some(Simplex::from_basis(basis.clone()));
        }
    }
}
