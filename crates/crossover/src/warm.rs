//! What the simplex method keeps between solves, and how that follows a problem's rows and columns.

use std::fmt;

use lp_model::{Basis, BasisStatus, Problem};
use sparse_kernels::Scaling;

use crate::error::{Error, check_at_most};
use crate::form::Form;
use crate::simplex::Simplex;
use crate::task::{Limits, RunResult};
use crate::{solution, start};

/// The scaling, basis, factors and pricing weights that [`resume`](crate::Crossover::resume) goes on from.
///
/// Between two calls the problem's costs, bounds and sense may change, and it may gain rows and
/// columns at its end. Report those that it loses, and any change of a coefficient.
#[derive(Clone, Default)]
pub struct WarmStart {
    pub(crate) state: State,
    /// The index in `state` of each row and column that is left.
    rows: Vec<usize>,
    columns: Vec<usize>,
}

#[derive(Clone, Default)]
pub(crate) enum State {
    #[default]
    Empty,
    Basis(Basis),
    Simplex(Box<Simplex>),
}

impl WarmStart {
    /// Nothing to start from: the first solve builds a crash basis.
    pub fn new() -> Self {
        Self::default()
    }

    /// Starts at `basis`, which may be singular or have the wrong number of basic entries.
    pub fn from_basis(basis: Basis) -> Self {
        let [rows, columns] = [basis.rows(), basis.columns()].map(|all| (0..all.len()).collect());
        Self { state: State::Basis(basis), rows, columns }
    }

    /// Follows the removal of these rows from the problem.
    pub fn remove_rows(&mut self, rows: &[usize]) {
        remove(&mut self.rows, rows);
    }

    /// Follows the removal of these columns from the problem.
    pub fn remove_columns(&mut self, columns: &[usize]) {
        remove(&mut self.columns, columns);
    }

    /// Follows a change of coefficients. The basis stays; its scaling, factors and weights go.
    pub fn forget_factors(&mut self) {
        if let State::Simplex(simplex) = &self.state {
            self.state = State::Basis(solution::basis(&simplex.tableau));
        }
    }

    /// The simplex method at the kept basis, on `problem` as it is now. The state is left empty.
    pub(crate) fn take(
        &mut self,
        problem: &Problem,
        limits: Limits<'_>,
    ) -> Result<RunResult<Box<Simplex>>, Error> {
        check_at_most("the kept list of rows", self.rows.len(), problem.rows())?;
        check_at_most("the kept list of columns", self.columns.len(), problem.columns())?;
        let tableau = match std::mem::take(&mut self.state) {
            State::Empty => start::at_crash_basis(Form::new(problem)?, limits),
            State::Basis(basis) => {
                start::at_basis(Form::new(problem)?, &self.carry_basis(&basis, problem), limits)
            }
            State::Simplex(mut simplex) if self.fits(&simplex.tableau.form, problem) => {
                simplex.tableau.reload(problem);
                return Ok(Ok(simplex));
            }
            State::Simplex(old) => {
                let scaling = self.carry_scaling(&old.tableau.form.scaling, problem);
                return Ok(self.carry(
                    *old,
                    Form::with_scaling(problem, scaling)?,
                    problem,
                    limits,
                ));
            }
        };
        Ok(tableau.map(|tableau| Box::new(Simplex::new(tableau))))
    }

    pub(crate) fn keep(&mut self, simplex: Box<Simplex>) {
        let form = &simplex.tableau.form;
        for (list, count) in [(&mut self.rows, form.rows()), (&mut self.columns, form.columns())] {
            list.clear();
            list.extend(0..count);
        }
        self.state = State::Simplex(simplex);
    }

    fn fits(&self, form: &Form, problem: &Problem) -> bool {
        let shape = (self.rows.len(), self.columns.len());
        shape == (form.rows(), form.columns()) && shape == (problem.rows(), problem.columns())
    }

    /// Each variable that stays basic keeps its weight. If no other is basic, the factors stay too.
    fn carry(
        &self,
        old: Simplex,
        form: Form,
        problem: &Problem,
        limits: Limits<'_>,
    ) -> RunResult<Box<Simplex>> {
        let basis = self.carry_basis(&solution::basis(&old.tableau), problem);
        let logicals = (0..)
            .zip(&self.rows)
            .map(|(new, &row)| (form.logical(new), old.tableau.form.logical(row)));
        let (mut weights, mut basic) =
            (vec![1.0; form.variables()], vec![None; old.tableau.basic.len()]);
        for (variable, before) in self.columns.iter().copied().enumerate().chain(logicals) {
            if let Some(position) = old.tableau.position(before) {
                (weights[variable], basic[position]) = (old.edge_weight(position), Some(variable));
            }
        }
        let has_same_rows = [self.rows.len(), form.rows()] == [basic.len(); 2];
        let tableau = match basic.into_iter().collect::<Option<Vec<usize>>>() {
            Some(basic) if has_same_rows => start::at_factors(form, &basis, basic, old.tableau),
            _ => start::at_basis(form, &basis, limits)?,
        };
        let weights: Vec<f64> = tableau.basic.iter().map(|&variable| weights[variable]).collect();
        Ok(Box::new(Simplex::with_edge_weights(tableau, weights.into_iter())))
    }

    /// New rows are basic, and new columns at a bound.
    fn carry_basis(&self, basis: &Basis, problem: &Problem) -> Basis {
        Basis::new(
            carried(basis.columns(), &self.columns, problem.columns(), BasisStatus::Lower),
            carried(basis.rows(), &self.rows, problem.rows(), BasisStatus::Basic),
        )
    }

    fn carry_scaling(&self, old: &Scaling, problem: &Problem) -> Scaling {
        let [rows, columns] = [(&old.rows, &self.rows), (&old.columns, &self.columns)]
            .map(|(factors, kept)| carried(factors, kept, kept.len(), 1.0));
        Scaling { rows, columns }.extended(problem.matrix())
    }
}

impl fmt::Debug for WarmStart {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("WarmStart").finish_non_exhaustive()
    }
}

/// The `kept` ones of `values`, and then `new` up to `count`.
fn carried<T: Copy>(values: &[T], kept: &[usize], count: usize, new: T) -> Vec<T> {
    kept.iter().map(|&index| values[index]).chain(std::iter::repeat(new)).take(count).collect()
}

/// An index past the end is of a row or column that was added since the last solve.
fn remove(list: &mut Vec<usize>, indices: &[usize]) {
    for &index in indices {
        list.get_mut(index).into_iter().for_each(|entry| *entry = usize::MAX);
    }
    list.retain(|&entry| entry != usize::MAX);
}
