//! Reductions that keep an optimal integer point. The columns that stay keep their meaning.

mod activities;
mod coefficients;
mod divisibility;
mod draft;
mod dual_fixing;
mod fixed_columns;
mod lattice;

use lp_model::Problem;

use crate::domain::Infeasible;
use crate::limits::Limits;
use crate::tuning::PRESOLVE_ROUNDS;
use draft::Draft;

trait Rule {
    /// Goes over the draft once, and sets its `has_changed` if another round may find more.
    fn apply(&self, draft: &mut Draft) -> Result<(), Infeasible>;
}

const FULL: &[&dyn Rule] = &[
    &activities::Activities,
    &dual_fixing::DualFixing,
    &fixed_columns::FixedColumns,
    &divisibility::Divisibility,
    &coefficients::Coefficients,
];

/// Without these, the search need not end on an equation that has no integer solution.
const ESSENTIAL: &[&dyn Rule] =
    &[&fixed_columns::FixedColumns, &divisibility::Divisibility, &lattice::Lattice];

/// The way from the reduced problem's columns to the given ones.
pub(crate) struct Postsolve {
    origins: Vec<usize>,
    /// A value for each given column, which counts for those that are gone.
    values: Vec<f64>,
}

impl Postsolve {
    pub fn origin(&self, column: usize) -> usize {
        self.origins[column]
    }

    pub fn restore(&self, x: &[f64]) -> Vec<f64> {
        let mut values = self.values.clone();
        self.origins.iter().zip(x).for_each(|(&origin, &value)| values[origin] = value);
        values
    }
}

/// The reduced problem, which is minimised. There is none if a number has overflowed.
pub(crate) fn presolve(
    given: &Problem,
    is_full: bool,
    limits: &Limits,
) -> Result<Option<(Problem, Postsolve)>, Infeasible> {
    let mut draft = Draft::of(given)?;
    for _ in (0..PRESOLVE_ROUNDS).take_while(|_| is_full && limits.check().is_ok()) {
        FULL.iter().try_for_each(|rule| rule.apply(&mut draft))?;
        if !std::mem::take(&mut draft.has_changed) {
            break;
        }
    }
    ESSENTIAL.iter().try_for_each(|rule| rule.apply(&mut draft))?;
    let origins: Vec<_> =
        (0..given.columns()).filter(|&column| !draft.columns[column].is_fixed()).collect();
    let values = draft.columns.iter().map(|column| column.bounds[0]).collect();
    let reduced = draft.to_problem(&origins, given.sense().sign() * given.constant());
    Ok(reduced.map(|reduced| (reduced, Postsolve { origins, values })))
}
