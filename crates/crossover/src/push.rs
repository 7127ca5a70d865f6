//! Megiddo's pushes, from a complementary pair and any basis to a basic pair.
//!
//! Each push moves along the optimal face and costs at most one exchange. It is repeated if that
//! exchange has to refactor the basis first.

use crate::ratio::RatioTest;
use crate::tableau::{Exchange, Tableau};
use crate::task::{Limits, RunResult};
use crate::tuning::{MIN_PUSH_PIVOT, PUSH_TOLERANCE};

/// Brings the reduced cost of each basic variable to zero, or the variable out of the basis.
/// Returns the number of pushes.
pub(crate) fn push_duals(tableau: &mut Tableau, limits: Limits<'_>) -> RunResult<usize> {
    let mut pending = tableau.basic.clone();
    pending.retain(|&variable| tableau.z[variable] != 0.0);
    let mut test = RatioTest::default();
    for &variable in &pending {
        while let Some(position) = tableau.position(variable) {
            tableau.check_limits(limits)?;
            tableau.compute_inverse_row(position);
            tableau.compute_row();
            let mut step = tableau.z[variable];
            let block = test.dual(tableau, step, MIN_PUSH_PIVOT, |_| PUSH_TOLERANCE);
            if let Some(block) = block {
                tableau.compute_column(block.index);
                if tableau.exchange(position, block.index, limits)? == Exchange::Retry {
                    continue;
                }
                step = block.length.copysign(step);
            }
            for &(other, entry) in tableau.row.entries().iter().take_while(|_| step != 0.0) {
                let z = tableau.z[other] - step * entry;
                tableau.z[other] = if tableau.moves[other].allows(-z) { 0.0 } else { z };
            }
            tableau.z[variable] -= step;
            block.into_iter().for_each(|block| tableau.z[block.index] = 0.0);
            break;
        }
    }
    Ok(pending.len())
}

/// Brings each nonbasic variable to a bound, or into the basis. Returns the number of pushes.
pub(crate) fn push_primals(tableau: &mut Tableau, limits: Limits<'_>) -> RunResult<usize> {
    let pending: Vec<usize> =
        (0..tableau.x.len()).filter(|&variable| tableau.moves[variable].is_both_ways()).collect();
    let mut test = RatioTest::default();
    for &variable in &pending {
        let target = tableau.nearest_bound(variable);
        let step = target - tableau.x[variable];
        while step != 0.0 && tableau.position(variable).is_none() {
            tableau.check_limits(limits)?;
            tableau.compute_column(variable);
            let Some(block) = test.primal(tableau, step, MIN_PUSH_PIVOT, |_| PUSH_TOLERANCE) else {
                tableau.move_primal(variable, step);
                tableau.place(variable, target);
                break;
            };
            let leaving = tableau.basic[block.index];
            if tableau.exchange(block.index, variable, limits)? == Exchange::Done {
                tableau.move_primal(variable, block.length.copysign(step));
                tableau.place(leaving, tableau.bound_towards(leaving, -block.pivot * step));
                break;
            }
        }
    }
    Ok(pending.len())
}
