//! The dual simplex method from a basis far from the optimum: perturbation, phase 1 and phase 2.

use super::dual;
use super::rounds::{Termination, optimize};
use super::state::Simplex;
use crate::tableau::Tableau;
use crate::task::{RunResult, Task};
use crate::tuning::{COLD_PERTURBATION, FREE_BOX};

/// Most of the way is gone with perturbed costs, and the rest without.
pub(crate) fn optimize_from_afar(simplex: &mut Simplex, task: Task<'_>) -> RunResult<Termination> {
    simplex.begin(task.tolerance);
    simplex.tableau.compute_duals();
    place_by_reduced_costs(&mut simplex.tableau);
    perturb_costs(simplex);
    if !simplex.is_dual_feasible() {
        phase_one(simplex, task)?;
    }
    simplex.tableau.compute_values();
    match dual::reach_feasibility(simplex, task)? {
        Some(ray) => Ok(Termination::Infeasible(ray)),
        None => optimize(simplex, task),
    }
}

/// Raises the reduced cost of each variable in the direction in which it can move, by a random amount.
fn perturb_costs(simplex: &mut Simplex) {
    let Simplex { tableau, random, .. } = simplex;
    for variable in 0..tableau.x.len() {
        let size = COLD_PERTURBATION * (1.0 + tableau.cost[variable].abs());
        let shift = tableau.moves[variable].direction() * size * (1.0 + random.f64());
        tableau.shift_reduced_cost(variable, tableau.z[variable] + shift);
    }
}

/// Minimises the sum of dual infeasibilities. That is the same problem with other bounds: 0 for
/// each that is finite, and ±1 for each that is not. Since all are finite, any basis can start it.
fn phase_one(simplex: &mut Simplex, task: Task<'_>) -> RunResult<()> {
    let Tableau { form, lower, upper, .. } = &mut simplex.tableau;
    for variable in 0..form.variables() {
        (lower[variable], upper[variable]) =
            match (form.lower[variable].is_finite(), form.upper[variable].is_finite()) {
                (true, true) => (0.0, 0.0),
                (true, false) => (0.0, 1.0),
                (false, true) => (-1.0, 0.0),
                (false, false) => (-FREE_BOX, FREE_BOX),
            };
    }
    place_by_reduced_costs(&mut simplex.tableau);
    simplex.tableau.compute_values();
    dual::reach_feasibility(simplex, task)?;
    simplex.tableau.restore_bounds();
    simplex.tableau.compute_duals();
    place_by_reduced_costs(&mut simplex.tableau);
    Ok(())
}

/// Puts each nonbasic variable at the bound that its reduced cost calls for, if it has that bound.
fn place_by_reduced_costs(tableau: &mut Tableau) {
    for variable in 0..tableau.x.len() {
        if tableau.position(variable).is_none() {
            let (z, nearest) = (tableau.z[variable], tableau.nearest_bound(variable));
            let bound = tableau.bound_towards(variable, -z);
            tableau.place(variable, if z != 0.0 && bound.is_finite() { bound } else { nearest });
        }
    }
}
