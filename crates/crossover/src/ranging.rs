//! How far each cost and each active bound can move before the basis stops being optimal.

use lp_model::{Interval, Ranging};

use crate::tableau::{Halting, Tableau};

/// A smaller entry of the scaled tableau is taken for zero.
const LEAST_ENTRY: f64 = 1e-9;

/// The changes that are still allowed: an interval around zero.
struct Leeway {
    down: f64,
    up: f64,
}

impl Leeway {
    const ANY: Self = Self { down: f64::NEG_INFINITY, up: f64::INFINITY };

    /// Requires rate·change ≤ room.
    fn limit(&mut self, rate: f64, room: f64) {
        if rate > LEAST_ENTRY {
            self.up = self.up.min(room.max(0.0) / rate);
        } else if rate < -LEAST_ENTRY {
            self.down = self.down.max(room.max(0.0) / rate);
        }
    }

    /// Requires that a variable stays unattractive while its reduced cost falls at `rate`.
    fn keep_unattractive(&mut self, tableau: &Tableau<'_>, variable: usize, rate: f64) {
        for direction in [1.0, -1.0] {
            if tableau.freedom[variable].allows(direction) {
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

pub(crate) fn ranging(tableau: &mut Tableau<'_>) -> Halting<Ranging> {
    let (columns, variables) = (tableau.form.problem.columns(), tableau.form.variables());
    let costs = (0..columns).map(|j| cost_range(tableau, j)).collect::<Halting<_>>()?;
    let column_bounds = (0..columns).map(|j| bound_range(tableau, j)).collect::<Halting<_>>()?;
    let row_bounds =
        (columns..variables).map(|j| bound_range(tableau, j)).collect::<Halting<_>>()?;
    Ok(Ranging::new(costs, column_bounds, row_bounds))
}

fn cost_range(tableau: &mut Tableau<'_>, column: usize) -> Halting<Interval> {
    let mut leeway = Leeway::ANY;
    if let Some(position) = tableau.position(column) {
        tableau.load_row(position)?;
        for &(variable, entry) in &tableau.row {
            leeway.keep_unattractive(tableau, variable, entry);
        }
    } else {
        leeway.keep_unattractive(tableau, column, -1.0);
    }
    let form = tableau.form;
    Ok(leeway.around(form.cost[column], form.problem.sense().sign() / form.units[column]))
}

/// Equal bounds move together; otherwise the active bound may go no further than the other.
fn bound_range(tableau: &mut Tableau<'_>, variable: usize) -> Halting<Option<Interval>> {
    if tableau.position(variable).is_some() || tableau.freedom[variable].is_both_ways() {
        return Ok(None);
    }
    tableau.load_column(variable)?;
    let Tableau { form, basic, column, x, freedom, .. } = &*tableau;
    let mut leeway = Leeway::ANY;
    for (position, entry) in column.entries() {
        let other = basic[position];
        leeway.limit(entry, x[other] - form.lower[other]);
        leeway.limit(-entry, form.upper[other] - x[other]);
    }
    for direction in [1.0, -1.0].into_iter().filter(|&way| freedom[variable].allows(way)) {
        leeway.limit(direction, form.upper[variable] - form.lower[variable]);
    }
    Ok(Some(leeway.around(x[variable], form.units[variable])))
}
