//! The dual simplex method from a basis far from the optimum: perturbation, phase 1 and phase 2.

use super::dual;
use super::phase_one::{phase_one, place_by_reduced_costs};
use super::rounds::{Termination, optimize};
use super::state::State;
use crate::options::Task;
use crate::run::RunResult;
use crate::tuning::COLD_PERTURBATION;

/// Most of the way is gone with perturbed costs, and the rest without.
pub(crate) fn cold_start(state: &mut State, task: &Task<'_>) -> RunResult<Termination> {
    state.begin(task.tolerance());
    state.basis.compute_duals();
    place_by_reduced_costs(&mut state.basis);
    perturb_costs(state);
    if !state.is_dual_feasible()
        && let Some(ray) = phase_one(state, task)?
    {
        return Ok(Termination::Unbounded(ray));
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
