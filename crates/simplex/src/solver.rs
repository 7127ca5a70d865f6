//! The state that lasts from one solve to the next, and how it follows a problem's edits.

use std::fmt;

use lp_model::{Basis, BasisStatus, Point, Problem, Solution, Status};
use sparse_kernels::Scaling;

use crate::error::{Error, check_at_most};
use crate::factored::FactoredBasis;
use crate::form::{self, Form};
use crate::options::{Options, Task};
use crate::pivoting::{self, State, Termination};
use crate::run::{Run, RunResult, Stop};
use crate::{feasibility, refinement, start, verdict};

/// The simplex method with its scaling, basis, factors and pricing weights.
///
/// Between two solves the problem's costs, bounds and sense may change, and it may gain rows and
/// columns at its end. Report those that it loses, and any change of a coefficient.
#[derive(Clone, Default)]
pub struct Simplex {
    kept: Kept,
    /// The index in `kept` of each row and column that is left.
    rows: Vec<usize>,
    columns: Vec<usize>,
}

#[derive(Clone, Default)]
enum Kept {
    #[default]
    Nothing,
    Basis(Basis),
    State(Box<State>),
}

impl Simplex {
    /// A cold start: the first solve builds a crash basis and runs the dual method.
    pub fn new() -> Self {
        Self::default()
    }

    /// Starts at `basis`, which may be singular or have the wrong number of basic entries.
    pub fn from_basis(basis: Basis) -> Self {
        let [rows, columns] = [basis.rows(), basis.columns()].map(|all| (0..all.len()).collect());
        Self { kept: Kept::Basis(basis), rows, columns }
    }

    pub(crate) fn from_factored(basis: FactoredBasis) -> Self {
        let mut simplex = Self::new();
        simplex.keep(Box::new(State::new(basis)));
        simplex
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
        if let Kept::State(state) = &self.kept {
            self.kept = Kept::Basis(state.basis.statuses());
        }
    }

    /// Pivots from the current basis to a verdict or a limit. The next call goes on from the basis
    /// where this one ends, unless it stalled.
    ///
    /// # Errors
    /// If the basis has more rows or columns than the problem, or the problem is too large.
    pub fn solve(&mut self, problem: &Problem, options: &Options<'_>) -> Result<Run, Error> {
        if problem.crossed_bounds().is_some() {
            return Ok(Run::without_steps(Ok(Solution::new(Status::Infeasible))));
        }
        let is_cold = matches!(self.kept, Kept::Nothing);
        let optimize = if is_cold { pivoting::cold_start } else { pivoting::optimize };
        let mut state = match self.take_state(problem, options) {
            Err(Error::NotStarted(stop)) => {
                if stop == Stop::Stalled {
                    *self = Self::new();
                }
                return Ok(Run::without_steps(Err(stop)));
            }
            state => state?,
        };
        state.is_paused = false;
        state.allow_widening();
        Ok(self.run(state, optimize, problem, options))
    }

    /// As [`solve`](Self::solve), for a `problem` that has not changed since the last call. If the work limit
    /// has paused the dual method of a cold start, this goes on from that very pivot, where `solve` would
    /// first remove the perturbation.
    ///
    /// # Errors
    /// As [`solve`](Self::solve).
    pub fn resume(&mut self, problem: &Problem, options: &Options<'_>) -> Result<Run, Error> {
        match std::mem::take(&mut self.kept) {
            Kept::State(state) if state.is_paused && self.fits(&state.basis.form, problem) => {
                Ok(self.run(state, pivoting::resume_cold_start, problem, options))
            }
            kept => {
                self.kept = kept;
                self.solve(problem, options)
            }
        }
    }

    /// While a cold start is [paused](Self::resume), the number of basic variables outside their bounds. In phase 1
    /// those are the bounds of an auxiliary problem.
    pub fn infeasibilities(&self) -> Option<usize> {
        match &self.kept {
            Kept::State(state) if state.is_paused => Some(state.infeasibilities()),
            _ => None,
        }
    }

    fn run(
        &mut self,
        mut state: Box<State>,
        optimize: Optimize,
        problem: &Problem,
        options: &Options<'_>,
    ) -> Run {
        let (work, repaired) = (state.basis.work(), state.basis.repaired);
        let options = options.with_work_limit(work.saturating_add(options.work));
        state.reset_counts();
        let result = reach_verdict(&mut state, optimize, &Task { problem, options });
        let run =
            Run { result, pivots: state.basis.pivots, work: state.basis.work() - work, repaired };
        match &run.result {
            Err(Stop::Stalled) => *self = Self::new(),
            Ok(solution) if solution.status() == Status::Stalled => *self = Self::new(),
            _ => self.keep(state),
        }
        run
    }

    /// The current basis, for the rows and columns that it still has.
    pub fn basis(&self) -> Option<Basis> {
        let (rows, columns) = (self.rows.len(), self.columns.len());
        match &self.kept {
            Kept::Nothing => None,
            Kept::Basis(basis) => Some(self.carry_basis(basis, rows, columns)),
            Kept::State(state) => Some(self.carry_basis(&state.basis.statuses(), rows, columns)),
        }
    }

    /// The basic solution at which the last solve of `problem` ended. After a stop it need be neither
    /// feasible nor optimal. There is none if that solve stalled or factored no basis.
    pub fn point(&mut self, problem: &Problem) -> Option<Point> {
        let Kept::State(state) = &mut self.kept else { return None };
        state.is_paused = false;
        let basis = &mut state.basis;
        if basis.is_factored {
            basis.remove_shifts().ok()?;
        }
        let y = basis.form.unscale_dual(&basis.y, problem.sense().sign());
        Point::new(problem, basis.form.unscale_primal(&basis.x), y).ok()
    }

    /// The state at the kept basis, for `problem` as it is now. After an error the basis is still kept.
    fn take_state(
        &mut self,
        problem: &Problem,
        options: &Options<'_>,
    ) -> Result<Box<State>, Error> {
        check_at_most("the kept list of rows", self.rows.len(), problem.rows())?;
        check_at_most("the kept list of columns", self.columns.len(), problem.columns())?;
        form::check_memory(problem, options)?;
        let carried = |this: &Self, old| this.carry_basis(old, problem.rows(), problem.columns());
        let basis = match std::mem::take(&mut self.kept) {
            Kept::Nothing => start::at_crash_basis(Form::new(problem, options)?, options)?,
            Kept::State(mut state) if self.fits(&state.basis.form, problem) => {
                state.basis.reload(problem);
                return Ok(state);
            }
            Kept::State(old) => {
                let statuses = old.basis.statuses();
                let new = carried(self, &statuses);
                self.kept = Kept::Basis(statuses);
                return self.carry(*old, &new, problem, options).map(Box::new);
            }
            Kept::Basis(statuses) => {
                let new = carried(self, &statuses);
                self.kept = Kept::Basis(statuses);
                let mut basis = start::at_basis(Form::new(problem, options)?, &new, options)?;
                start::settle_ranges(&mut basis);
                basis
            }
        };
        Ok(Box::new(State::new(basis)))
    }

    fn keep(&mut self, state: Box<State>) {
        let form = &state.basis.form;
        for (list, count) in [(&mut self.rows, form.rows()), (&mut self.columns, form.columns())] {
            list.clear();
            list.extend(0..count);
        }
        self.kept = Kept::State(state);
    }

    fn fits(&self, form: &Form, problem: &Problem) -> bool {
        let shape = (self.rows.len(), self.columns.len());
        shape == (form.rows(), form.columns()) && shape == (problem.rows(), problem.columns())
    }

    /// Each variable that stays basic keeps its weight. If no other is basic, the factors stay too.
    fn carry(
        &self,
        old: State,
        statuses: &Basis,
        problem: &Problem,
        options: &Options<'_>,
    ) -> Result<State, Error> {
        let form =
            Form::with_scaling(problem, self.carry_scaling(&old.basis.form.scaling, problem))?;
        let logicals = (0..)
            .zip(&self.rows)
            .map(|(new, &row)| (form.logical(new), old.basis.form.logical(row)));
        let (mut weights, mut basic) =
            (vec![1.0; form.variables()], vec![None; old.basis.basic.len()]);
        for (variable, before) in self.columns.iter().copied().enumerate().chain(logicals) {
            if let Some(position) = old.basis.position(before) {
                (weights[variable], basic[position]) = (old.edge_weight(position), Some(variable));
            }
        }
        let has_same_rows = [self.rows.len(), form.rows()] == [basic.len(); 2];
        let basis = match basic.into_iter().collect::<Option<Vec<usize>>>() {
            Some(basic) if has_same_rows => {
                start::unfactored(form, statuses, basic).with_factors_of(old.basis)
            }
            _ => start::at_basis(form, statuses, options)?,
        };
        let weights: Vec<f64> = basis.basic.iter().map(|&variable| weights[variable]).collect();
        Ok(State::with_edge_weights(basis, weights.into_iter()))
    }

    /// New rows are basic, and new columns at a bound.
    fn carry_basis(&self, basis: &Basis, rows: usize, columns: usize) -> Basis {
        Basis::new(
            carried(basis.columns(), &self.columns, columns, BasisStatus::Lower),
            carried(basis.rows(), &self.rows, rows, BasisStatus::Basic),
        )
    }

    fn carry_scaling(&self, old: &Scaling, problem: &Problem) -> Scaling {
        let [rows, columns] = [(&old.rows, &self.rows), (&old.columns, &self.columns)]
            .map(|(factors, kept)| carried(factors, kept, kept.len(), 1.0));
        Scaling { rows, columns }.extended(problem.matrix())
    }
}

impl fmt::Debug for Simplex {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Simplex").finish_non_exhaustive()
    }
}

type Optimize = fn(&mut State, &Task<'_>) -> RunResult<Termination>;

fn reach_verdict(state: &mut State, optimize: Optimize, task: &Task<'_>) -> RunResult<Solution> {
    if !state.basis.is_factored {
        state.basis.factor(&task.options)?;
    }
    match optimize(state, task)? {
        Termination::Optimal => refinement::refine(state, task),
        Termination::Infeasible(ray) => Ok(verdict::infeasible(ray)),
        Termination::Unbounded(ray) => feasibility::beside_ray(&mut state.basis, ray, task),
    }
}

/// The `kept` ones of `values`, and then `new` up to `count`.
fn carried<T: Copy>(values: &[T], kept: &[usize], count: usize, new: T) -> Vec<T> {
    kept.iter().map(|&index| values[index]).chain(std::iter::repeat(new)).take(count).collect()
}

/// An index past the end is of a row or column that was added since the last solve.
fn remove(list: &mut Vec<usize>, indices: &[usize]) {
    for &index in indices {
        if let Some(entry) = list.get_mut(index) {
            *entry = usize::MAX;
        }
    }
    list.retain(|&entry| entry != usize::MAX);
}
