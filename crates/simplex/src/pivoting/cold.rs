//! The dual simplex method from a basis far from the optimum: perturbation, phase 1 and phase 2.

use super::dual;
use super::rounds::{Termination, optimize};
use super::state::State;
use crate::factored::FactoredBasis;
use crate::options::Task;
use crate::run::RunResult;
use crate::tuning::{COLD_PERTURBATION, FREE_BOX};

/// Most of the way is gone with perturbed costs, and the rest without.
pub(crate) fn cold_start(state: &mut State, task: &Task<'_>) -> RunResult<Termination> {
    state.begin(task.tolerance());
    state.basis.compute_duals();
    place_by_reduced_costs(&mut state.basis);
    perturb_costs(state);
    if !state.is_dual_feasible() {
        phase_one(state, task)?;
    }
    state.basis.compute_values();
    match dual::reach_feasibility(state, task)? {
        Some(ray) => Ok(Termination::Infeasible(ray)),
        None => optimize(state, task),
    }
}

/// Raises the reduced cost of each variable in the direction in which it can move, by a random amount.
fn perturb_costs(state: &mut State) {
    let State { basis, random, .. } = state;
    for variable in 0..basis.x.len() {
        let size = COLD_PERTURBATION * (1.0 + basis.cost[variable].abs());
        let shift = basis.moves[variable].direction() * size * (1.0 + random.f64());
        basis.shift_reduced_cost(variable, basis.z[variable] + shift);
    }
}

/// Minimises the sum of dual infeasibilities. That is the same problem with other bounds: 0 for
/// each that is finite, and ±1 for each that is not. Since all are finite, any basis can start it.
fn phase_one(state: &mut State, task: &Task<'_>) -> RunResult<()> {
    let FactoredBasis { form, lower, upper, .. } = &mut state.basis;
    for variable in 0..form.variables() {
        (lower[variable], upper[variable]) =
            match (form.lower[variable].is_finite(), form.upper[variable].is_finite()) {
                (true, true) => (0.0, 0.0),
                (true, false) => (0.0, 1.0),
                (false, true) => (-1.0, 0.0),
                (false, false) => (-FREE_BOX, FREE_BOX),
            };
    }
    place_by_reduced_costs(&mut state.basis);
    state.basis.compute_values();
    state.is_in_phase_one = true;
    dual::reach_feasibility(state, task)?;
    state.is_in_phase_one = false;
    state.basis.restore_bounds();
    state.basis.compute_duals();
    place_by_reduced_costs(&mut state.basis);
    Ok(())
}

/// Puts each nonbasic variable at the bound that its reduced cost calls for, if it has that bound.
fn place_by_reduced_costs(basis: &mut FactoredBasis) {
    for variable in 0..basis.x.len() {
        if basis.position(variable).is_none() {
            let (z, nearest) = (basis.z[variable], basis.nearest_bound(variable));
            let bound = basis.bound_towards(variable, -z);
            basis.place(variable, if z != 0.0 && bound.is_finite() { bound } else { nearest });
        }
    }
}
