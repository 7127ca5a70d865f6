//! How far each cost and each active bound can move before the basis stops being optimal.

use lp_model::{Basis, Interval, Problem, Ranging, Status};

use crate::error::{Error, check_length};
use crate::factored::FactoredBasis;
use crate::form::Form;
use crate::options::{Options, Task};
use crate::precise::PreciseVertex;
use crate::run::{RunResult, Stop};
use crate::tuning::MIN_PIVOT;
use crate::{lattice, pivoting, start, verdict};

/// The changes that are still allowed: an interval around zero.
struct AllowedChange {
    down: f64,
    up: f64,
}

impl AllowedChange {
    const ANY: Self = Self { down: f64::NEG_INFINITY, up: f64::INFINITY };

    /// Requires rate·change ≤ room.
    fn limit(&mut self, rate: f64, room: f64) {
        if rate > MIN_PIVOT {
            self.up = self.up.min(room.max(0.0) / rate);
        } else if rate < -MIN_PIVOT {
            self.down = self.down.max(room.max(0.0) / rate);
        }
    }

    /// Requires that a variable stays dual feasible while its reduced cost falls at `rate`.
    fn keep_dual_feasible(&mut self, basis: &FactoredBasis, variable: usize, rate: f64) {
        for direction in [1.0, -1.0] {
            if basis.moves[variable].allows(direction) {
                self.limit(direction * rate, direction * basis.z[variable]);
            }
        }
    }

    /// The values that (`value` + change)·`factor` takes.
    fn around(&self, value: f64, factor: f64) -> Interval {
        let [a, b] = [self.down, self.up].map(|change| (value + change) * factor + 0.0);
        Interval::new(a.min(b), a.max(b))
    }
}

/// For each cost and each active bound, the values it may take alone while `basis` stays optimal.
/// Equal bounds move together; otherwise a bound goes no further than its opposite.
///
/// # Errors
/// If the basis does not fit the problem or is not optimal, or a limit is reached.
pub fn ranging(problem: &Problem, basis: &Basis, options: &Options<'_>) -> Result<Ranging, Error> {
    check_length("the list of column statuses", basis.columns().len(), problem.columns())?;
    check_length("the list of row statuses", basis.rows().len(), problem.rows())?;
    // A basis that another solver found optimal need not meet our tolerance.
    let task = Task { problem, options: options.with_tolerance(options.tolerance.max(1e-6)) };
    let run = || {
        let mut basis = start::at_basis(Form::new(problem, options)?, basis, options)?;
        let repaired = basis.repaired;
        basis.remove_shifts()?;
        if repaired || !is_optimal(&mut basis, &task) {
            return Err(Error::NotOptimal);
        }
        Ok(all_ranges(&mut basis, &task)?)
    };
    run().map_err(|error| match error {
        Error::NotStarted(Stop::Stalled) => Error::NotOptimal,
        Error::NotStarted(_) => Error::Stopped,
        error => error,
    })
}

/// Also if it is so only for slightly wider rows, as a basis that the simplex method ends at may be.
fn is_optimal(basis: &mut FactoredBasis, task: &Task<'_>) -> bool {
    let (vertex, mut budget) = (PreciseVertex::of(basis), lattice::budget(task.problem.nonzeros()));
    if verdict::optimum(basis, &vertex, task, &mut budget).status() == Status::Optimal {
        return true;
    }
    let Form { units, cost, .. } = &basis.form;
    (0..units.len())
        .all(|j| basis.dual_violation(j) <= task.tolerance() * (units[j] + cost[j].abs()))
        && pivoting::is_feasible_if_widened(basis, task.tolerance())
}

fn all_ranges(basis: &mut FactoredBasis, task: &Task<'_>) -> RunResult<Ranging> {
    let (columns, variables) = (basis.form.columns(), basis.form.variables());
    let costs = (0..columns).map(|j| cost_range(basis, j, task)).collect::<RunResult<_>>()?;
    let column_bounds =
        (0..columns).map(|j| bound_range(basis, j, task)).collect::<RunResult<_>>()?;
    let row_bounds =
        (columns..variables).map(|j| bound_range(basis, j, task)).collect::<RunResult<_>>()?;
    Ok(Ranging::new(costs, column_bounds, row_bounds))
}

fn cost_range(basis: &mut FactoredBasis, column: usize, task: &Task<'_>) -> RunResult<Interval> {
    let mut allowed = AllowedChange::ANY;
    if let Some(position) = basis.position(column) {
        basis.check_limits(&task.options)?;
        basis.compute_inverse_row(position);
        basis.compute_row();
        for &(variable, entry) in basis.row.entries() {
            allowed.keep_dual_feasible(basis, variable, entry);
        }
    } else {
        allowed.keep_dual_feasible(basis, column, -1.0);
    }
    let form = &basis.form;
    Ok(allowed.around(form.cost[column], task.problem.sense().sign() / form.units[column]))
}

/// Equal bounds move together; otherwise the active bound may go no further than the other.
fn bound_range(
    basis: &mut FactoredBasis,
    variable: usize,
    task: &Task<'_>,
) -> RunResult<Option<Interval>> {
    if basis.position(variable).is_some() || basis.moves[variable].is_both_ways() {
        return Ok(None);
    }
    basis.check_limits(&task.options)?;
    basis.compute_column(variable);
    let FactoredBasis { form, basic, column, x, moves, .. } = &*basis;
    let mut allowed = AllowedChange::ANY;
    for (position, entry) in column.entries() {
        let other = basic[position];
        allowed.limit(entry, x[other] - form.lower[other]);
        allowed.limit(-entry, form.upper[other] - x[other]);
    }
    for direction in [1.0, -1.0].into_iter().filter(|&way| moves[variable].allows(way)) {
        allowed.limit(direction, form.upper[variable] - form.lower[variable]);
    }
    Ok(Some(allowed.around(x[variable], form.units[variable])))
}
