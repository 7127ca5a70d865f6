//! Many short runs of the dual method on one problem whose column bounds change.

use std::fmt;

use lp_model::{Basis, Problem};
use sparse_kernels::SparseVector;

use super::checkpoint::{Checkpoint, PackedBasis};
use super::dual;
use super::rounds::{Termination, optimize};
use super::state::State;
use crate::error::{Error, check_length};
use crate::factored::FactoredBasis;
use crate::form::Form;
use crate::options::{Options, Task};
use crate::run::{RunResult, Stop};
use crate::start;
use crate::tuning::{MAX_SHIFTED, MIN_PIVOT, REOPTIMIZER_LEEWAY, ZERO_TOLERANCE};

/// The dual simplex method for a caller that changes column bounds and solves again, very many times.
///
/// After bounds were tightened, a solve costs its pivots and no pass over the problem. Nothing is checked, and
/// the costs may stay perturbed, so an ending is only a claim. The [`duals`](Self::duals) or the
/// [`ray`](Self::ray) let the caller prove it.
#[derive(Clone)]
pub struct Reoptimizer {
    problem: Problem,
    state: State,
    /// Σ aⱼΔxⱼ over the nonbasic variables that have moved with their bounds.
    moved: SparseVector,
    /// Whether the values and the reduced costs must be computed anew.
    is_stale: bool,
    /// The sign of the violation that no pivot could remove.
    ray_sign: f64,
}

/// What a solve of a [`Reoptimizer`] claims.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reoptimized {
    /// The basic solution is optimal.
    Optimal,
    /// No point is feasible.
    Infeasible,
    /// No point is as good as the options' cutoff.
    Cutoff,
}

impl Reoptimizer {
    /// Starts at `basis`, which is repaired if need be.
    ///
    /// # Errors
    /// If the basis does not fit, the problem is too large, or the options stop the first factorization.
    pub fn new(problem: Problem, basis: &Basis, options: &Options<'_>) -> Result<Self, Error> {
        check_length("the basis's list of rows", basis.rows().len(), problem.rows())?;
        check_length("the basis's list of columns", basis.columns().len(), problem.columns())?;
        let mut state = State::new(start::at_basis(Form::new(&problem, options)?, basis, options)?);
        begin(&mut state, options);
        let moved = SparseVector::new(problem.rows());
        Ok(Self { problem, state, moved, is_stale: true, ray_sign: 0.0 })
    }

    /// Takes over the pricing weights of `old`, which are costly to find anew. It has the same columns, and its
    /// `kept_rows` are the first rows here.
    pub fn inherit_weights(&mut self, old: &Self, kept_rows: &[usize]) {
        let columns = self.problem.columns();
        for (position, &variable) in self.state.basis.basic.iter().enumerate() {
            let before = match variable.checked_sub(columns) {
                Some(row) => kept_rows.get(row).map(|row| row.saturating_add(columns)),
                None => Some(variable),
            };
            if let Some(place) =
                before.filter(|&it| it < old.shape().1).and_then(|it| old.state.basis.position(it))
            {
                self.state.leaving.set_weight(position, old.state.edge_weight(place));
            }
        }
        self.is_stale = true;
    }

    /// The problem, with the bounds that it was given with.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// Changes a column's bounds, which must not cross. Looser ones cost the next solve a pass over the problem.
    ///
    /// # Panics
    /// If there is no such column.
    pub fn set_bounds(&mut self, column: usize, lower: f64, upper: f64) {
        let basis = &mut self.state.basis;
        let unit = basis.form.scaling.columns[column];
        let (lower, upper) = (lower / unit, upper / unit);
        if (lower, upper) == (basis.lower[column], basis.upper[column]) {
            return;
        }
        self.is_stale |= lower < basis.lower[column] || upper > basis.upper[column];
        (basis.lower[column], basis.upper[column]) = (lower, upper);
        if self.is_stale {
            return;
        }
        if let Some(position) = basis.position(column) {
            return dual::price(&mut self.state, position);
        }
        let value = basis.nearest_bound(column);
        let change = value - basis.x[column];
        basis.place(column, value);
        if change != 0.0 {
            basis.form.matrix.entries(column).for_each(|(row, a)| self.moved.add(row, a * change));
            self.state.objective += basis.z[column] * change;
        }
    }

    /// Pivots from the current basis. The options' tolerance and log play no part.
    ///
    /// # Errors
    /// At a limit of the options, or if rounding error stalls the method.
    pub fn solve(&mut self, options: &Options<'_>) -> Result<Reoptimized, Stop> {
        self.settle();
        let task = task(&self.problem, &self.state.basis, options);
        let (state, sign) = (&mut self.state, self.problem.sense().sign());
        let cutoff =
            options.cutoff.map_or(f64::INFINITY, |value| sign * (value - self.problem.constant()));
        if self.is_stale || !state.basis.is_factored {
            refresh(state, &task)?;
            self.is_stale = false;
        }
        state.renew_steps();
        loop {
            if state.basis.refresh_if_due()? {
                dual::restart(state, &task);
            }
            if state.objective > cutoff {
                return Ok(Reoptimized::Cutoff);
            }
            let Some(position) = dual::choose_leaving(state) else {
                return if state.objective.is_finite() {
                    Ok(Reoptimized::Optimal)
                } else {
                    Err(Stop::Stalled)
                };
            };
            state.count_step("dual", &task)?;
            let Some(block) = dual::choose_entering(state, position, MIN_PIVOT) else {
                self.ray_sign = state.basis.violation(state.basis.basic[position]).signum();
                return Ok(Reoptimized::Infeasible);
            };
            dual::pivot(state, position, block, &task)?;
        }
    }

    /// As [`solve`](Self::solve), but from new factors, and an optimum is one for the costs without their
    /// perturbation and for the options' tolerance.
    ///
    /// # Errors
    /// As [`solve`](Self::solve).
    pub fn solve_precisely(&mut self, options: &Options<'_>) -> Result<Reoptimized, Stop> {
        (self.is_stale, self.state.basis.is_factored) = (true, false);
        let ending = self.solve(options)?;
        if ending != Reoptimized::Optimal {
            return Ok(ending);
        }
        self.keep_bounds_in_form();
        let task = task(&self.problem, &self.state.basis, options);
        let termination = optimize(&mut self.state, &task);
        self.state.basis.restore_bounds();
        begin(&mut self.state, options);
        self.is_stale = true;
        match termination? {
            Termination::Optimal => self.solve(options),
            Termination::Infeasible(_) | Termination::Unbounded(_) => Err(Stop::Stalled),
        }
    }

    fn keep_bounds_in_form(&mut self) {
        let FactoredBasis { form, lower, upper, .. } = &mut self.state.basis;
        form.lower.copy_from_slice(lower);
        form.upper.copy_from_slice(upper);
    }

    /// Lets the basic variables follow those that have moved.
    fn settle(&mut self) {
        self.is_stale |= !self.state.basis.is_factored;
        if !self.is_stale && self.moved.entries().len() > 0 {
            std::mem::swap(&mut self.moved, &mut self.state.scratch);
            dual::follow_nonbasic(&mut self.state);
        }
        self.moved.clear();
    }

    /// The columns' values at the basis where the last solve stopped.
    pub fn values(&self) -> impl ExactSizeIterator<Item = f64> {
        let basis = &self.state.basis;
        basis.x.iter().zip(&basis.form.scaling.columns).map(|(value, unit)| value * unit)
    }

    /// The nonzero duals of that basis with their rows, for the costs without their perturbation.
    pub fn duals(&mut self) -> impl Iterator<Item = (usize, f64)> {
        let State { basis, scratch, .. } = &mut self.state;
        scratch.clear();
        if basis.is_factored {
            let costs = basis.basic.iter().map(|&variable| basis.form.cost[variable]);
            scratch.assign(costs.enumerate().filter(|entry| entry.1 != 0.0));
            basis.lu.solve_transposed_sparse(scratch);
        }
        unscaled(scratch, &basis.form, self.problem.sense().sign())
    }

    /// Just after [`Reoptimized::Infeasible`], the multipliers of the rows that conflict, with the signs of a
    /// [`DualRay`](lp_model::DualRay).
    pub fn ray(&self) -> impl Iterator<Item = (usize, f64)> {
        unscaled(&self.state.basis.inverse_row, &self.state.basis.form, self.ray_sign)
    }

    /// The multipliers of the rows whose sum has the coefficient 1 for `column`, and 0 for every other basic one.
    /// There are none unless the column is basic.
    pub fn tableau_row(&mut self, column: usize) -> impl Iterator<Item = (usize, f64)> {
        let basis = &mut self.state.basis;
        let unit = basis.form.scaling.columns.get(column).copied();
        basis.inverse_row.clear();
        if let Some(position) =
            unit.and_then(|_| basis.position(column)).filter(|_| basis.is_factored)
        {
            basis.compute_inverse_row(position);
        }
        unscaled(&basis.inverse_row, &basis.form, unit.unwrap_or(0.0))
    }

    /// About the squared norm of that row of multipliers, on the scaled problem.
    pub fn edge_weight(&self, column: usize) -> Option<f64> {
        self.problem.cost().get(column)?;
        Some(self.state.edge_weight(self.state.basis.position(column)?))
    }

    /// The current basis.
    pub fn basis(&mut self) -> Basis {
        self.keep_bounds_in_form();
        if self.is_stale {
            self.state.basis.place_at_nearest_bounds();
        }
        self.state.basis.statuses()
    }

    /// Copies the state, bounds included.
    pub fn checkpoint(&mut self) -> Checkpoint {
        self.settle();
        Checkpoint::of(&self.state, self.is_stale || self.state.basis.repaired)
    }

    /// Goes back to a checkpoint of this reoptimizer. One of a problem of another size is passed over.
    pub fn restore(&mut self, checkpoint: &Checkpoint) {
        if checkpoint.shape() == self.shape() {
            checkpoint.restore(&mut self.state);
            self.moved.clear();
            self.is_stale = !self.state.basis.is_factored;
        }
    }

    /// Takes the basis of an earlier checkpoint, and keeps the current bounds. The next solve factors it. One of a
    /// problem of another size is passed over.
    pub fn load(&mut self, basis: &PackedBasis) {
        if basis.shape() == self.shape() {
            basis.load(&mut self.state);
            self.is_stale = true;
        }
    }

    fn shape(&self) -> (usize, usize) {
        (self.problem.rows(), self.problem.rows() + self.problem.columns())
    }

    /// The pivots of all solves so far.
    pub fn pivots(&self) -> usize {
        self.state.basis.pivots
    }

    /// The matrix entries that they have visited.
    pub fn work(&self) -> usize {
        self.state.basis.work()
    }
}

impl fmt::Debug for Reoptimizer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Reoptimizer").finish_non_exhaustive()
    }
}

/// Limits count from the start of a call. The dual method keeps its objective only under a cutoff.
fn task<'a>(problem: &'a Problem, basis: &FactoredBasis, options: &Options<'a>) -> Task<'a> {
    let options = Options {
        pivots: basis.pivots.saturating_add(options.pivots),
        work: basis.work().saturating_add(options.work),
        cutoff: Some(problem.sense().sign() * f64::INFINITY),
        log: None,
        ..*options
    };
    Task { problem, options }
}

fn begin(state: &mut State, options: &Options<'_>) {
    state.begin(options.tolerance);
    state.primal_tolerances.iter_mut().for_each(|tolerance| *tolerance *= REOPTIMIZER_LEEWAY);
}

/// Computes the values and the reduced costs without any perturbation, and makes the basis dual feasible.
fn refresh(state: &mut State, task: &Task<'_>) -> RunResult<()> {
    let basis = &mut state.basis;
    if !basis.is_factored {
        basis.factor(&task.options)?;
    }
    basis.cost.copy_from_slice(&basis.form.cost);
    basis.place_at_nearest_bounds();
    basis.compute_duals();
    for variable in 0..basis.x.len() {
        let other = basis.bound_towards(variable, -basis.z[variable]);
        if basis.dual_violation(variable) > MAX_SHIFTED && other.is_finite() {
            basis.place(variable, other);
        }
    }
    basis.compute_values();
    basis.repaired = false;
    dual::begin(state, task);
    Ok(())
}

/// Multipliers of the scaled rows as those of the given ones, times `factor`, and without their noise.
fn unscaled(y: &SparseVector, form: &Form, factor: f64) -> impl Iterator<Item = (usize, f64)> {
    let noise = ZERO_TOLERANCE * y.entries().fold(0.0, |most: f64, entry| most.max(entry.1.abs()));
    let kept = y.entries().filter(move |entry| entry.1.abs() > noise);
    kept.map(move |(row, value)| (row, factor * value * form.scaling.rows[row]))
}
