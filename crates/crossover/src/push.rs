//! Megiddo's pushes, from a complementary pair and any basis to a basic pair.
//!
//! Each push moves along the optimal face and costs at most one exchange.

use crate::ratio::RatioTest;
use crate::tableau::{Exchange, Halting, Tableau};

/// Smaller entries do not block a push; the simplex method mends what that leaves.
const LEAST_PIVOT: f64 = 1e-6;
/// How far a push may overshoot a bound, to find a larger pivot.
const SLACK: f64 = 1e-9;

/// Brings the reduced cost of each basic variable to zero, or the variable out of the basis.
/// Returns the number of pushes.
pub(crate) fn push_duals(tableau: &mut Tableau<'_>) -> Halting<usize> {
    let mut pending = tableau.basic.clone();
    pending.retain(|&variable| tableau.z[variable] != 0.0);
    let mut test = RatioTest::default();
    for &variable in &pending {
        while push_dual(tableau, variable, &mut test)? == Exchange::Retry {}
    }
    Ok(pending.len())
}

fn push_dual(
    tableau: &mut Tableau<'_>,
    variable: usize,
    test: &mut RatioTest,
) -> Halting<Exchange> {
    let Some(position) = tableau.position(variable) else { return Ok(Exchange::Done) };
    tableau.load_row(position)?;
    let mut step = tableau.z[variable];
    let block = test.dual(tableau, step, LEAST_PIVOT, |_| SLACK);
    if let Some(block) = block {
        tableau.load_column(block.index)?;
        if tableau.exchange(position, block.index)? == Exchange::Retry {
            return Ok(Exchange::Retry);
        }
        step = block.length.copysign(step);
    }
    if step != 0.0 {
        for &(other, entry) in &tableau.row {
            let z = tableau.z[other] - step * entry;
            tableau.z[other] = if tableau.freedom[other].allows(-z) { 0.0 } else { z };
        }
    }
    tableau.z[variable] -= step;
    block.into_iter().for_each(|block| tableau.z[block.index] = 0.0);
    Ok(Exchange::Done)
}

/// Brings each nonbasic variable to a bound, or into the basis. Returns the number of pushes.
pub(crate) fn push_primals(tableau: &mut Tableau<'_>) -> Halting<usize> {
    let pending: Vec<usize> =
        (0..tableau.x.len()).filter(|&variable| tableau.freedom[variable].is_both_ways()).collect();
    let mut test = RatioTest::default();
    for &variable in &pending {
        while push_primal(tableau, variable, &mut test)? == Exchange::Retry {}
    }
    Ok(pending.len())
}

fn push_primal(
    tableau: &mut Tableau<'_>,
    variable: usize,
    test: &mut RatioTest,
) -> Halting<Exchange> {
    let target = tableau.nearest_bound(variable);
    let step = target - tableau.x[variable];
    if step == 0.0 || tableau.position(variable).is_some() {
        return Ok(Exchange::Done);
    }
    tableau.load_column(variable)?;
    let Some(block) = test.primal(tableau, step, LEAST_PIVOT, |_| SLACK) else {
        tableau.move_primal(variable, step);
        tableau.place(variable, target);
        return Ok(Exchange::Done);
    };
    let leaving = tableau.basic[block.index];
    if tableau.exchange(block.index, variable)? == Exchange::Retry {
        return Ok(Exchange::Retry);
    }
    tableau.move_primal(variable, block.length.copysign(step));
    tableau.place(leaving, tableau.bound_towards(leaving, -block.pivot * step));
    Ok(Exchange::Done)
}
