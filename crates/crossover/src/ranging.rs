//! How far each cost and each active bound can move before the basis stops being optimal.

use lp_model::{Interval, Ranging};

use crate::tableau::Tableau;
use crate::task::{RunResult, Task};
use crate::tuning::MIN_RANGING_ENTRY;

/// The changes that are still allowed: an interval around zero.
struct AllowedChange {
    down: f64,
    up: f64,
}

impl AllowedChange {
    const ANY: Self = Self { down: f64::NEG_INFINITY, up: f64::INFINITY };

    /// Requires rate·change ≤ room.
    fn limit(&mut self, rate: f64, room: f64) {
        if rate > MIN_RANGING_ENTRY {
            self.up = self.up.min(room.max(0.0) / rate);
        } else if rate < -MIN_RANGING_ENTRY {
            self.down = self.down.max(room.max(0.0) / rate);
        }
    }

    /// Requires that a variable stays dual feasible while its reduced cost falls at `rate`.
    fn keep_dual_feasible(&mut self, tableau: &Tableau, variable: usize, rate: f64) {
        for direction in [1.0, -1.0] {
            if tableau.moves[variable].allows(direction) {
                self.limit(direction * rate, direction * tableau.z[variable]);
            }
        }
    }

    /// The values that (`value` + change)·`factor` takes.
    fn around(&self, value: f64, factor: f64) -> Interval {
        let [a, b] = [self.down, self.up].map(|change| (value + change) * factor + 0.0);
        Interval::new(a.min(b), a.max(b))
    }
}

pub(crate) fn ranging(tableau: &mut Tableau, task: Task<'_>) -> RunResult<Ranging> {
    let (columns, variables) = (tableau.form.columns(), tableau.form.variables());
    let costs = (0..columns).map(|j| cost_range(tableau, j, task)).collect::<RunResult<_>>()?;
    let column_bounds =
        (0..columns).map(|j| bound_range(tableau, j, task)).collect::<RunResult<_>>()?;
    let row_bounds =
        (columns..variables).map(|j| bound_range(tableau, j, task)).collect::<RunResult<_>>()?;
    Ok(Ranging::new(costs, column_bounds, row_bounds))
}

fn cost_range(tableau: &mut Tableau, column: usize, task: Task<'_>) -> RunResult<Interval> {
    let mut allowed = AllowedChange::ANY;
    if let Some(position) = tableau.position(column) {
        tableau.check_limits(task.limits)?;
        tableau.compute_inverse_row(position);
        tableau.compute_row();
        for &(variable, entry) in tableau.row.entries() {
            allowed.keep_dual_feasible(tableau, variable, entry);
        }
    } else {
        allowed.keep_dual_feasible(tableau, column, -1.0);
    }
    let form = &tableau.form;
    Ok(allowed.around(form.cost[column], task.problem.sense().sign() / form.units[column]))
}

/// Equal bounds move together; otherwise the active bound may go no further than the other.
fn bound_range(
    tableau: &mut Tableau,
    variable: usize,
    task: Task<'_>,
) -> RunResult<Option<Interval>> {
    if tableau.position(variable).is_some() || tableau.moves[variable].is_both_ways() {
        return Ok(None);
    }
    tableau.check_limits(task.limits)?;
    tableau.compute_column(variable);
    let Tableau { form, basic, column, x, moves, .. } = &*tableau;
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
