//! The dual simplex method from a basis far from the optimum: perturbation, phase 1 and phase 2.

use lp_model::DualRay;

use super::dual;
use super::phase_one::{self, place_by_reduced_costs};
use super::rounds::{Termination, optimize};
use super::state::State;
use crate::options::Task;
use crate::run::{RunResult, Stop};
use crate::tuning::COLD_PERTURBATION;

/// Most of the way is gone with perturbed costs, and the rest without.
pub(crate) fn cold_start(state: &mut State, task: &Task<'_>) -> RunResult<Termination> {
    state.begin(task.tolerance());
    state.basis.compute_duals();
    place_by_reduced_costs(&mut state.basis);
    perturb_costs(state);
    if state.is_dual_feasible() {
        state.basis.compute_values();
    } else {
        phase_one::enter(state);
    }
    dual::begin(state, task);
    resume_cold_start(state, task)
}

/// The pivots of a cold start, from its first one or from where the work limit has paused them.
pub(crate) fn resume_cold_start(state: &mut State, task: &Task<'_>) -> RunResult<Termination> {
    if state.is_in_phase_one {
        pausable(state, task)?;
        if let Some(ray) = phase_one::leave(state, task) {
            return Ok(Termination::Unbounded(ray));
        }
        state.basis.compute_values();
        dual::begin(state, task);
    }
    match pausable(state, task)? {
        Some(ray) => Ok(Termination::Infeasible(ray)),
        None => optimize(state, task),
    }
}

fn pausable(state: &mut State, task: &Task<'_>) -> RunResult<Option<DualRay>> {
    let result = dual::go_on(state, task);
    state.is_paused = matches!(result, Err(Stop::WorkLimit)) && state.basis.is_factored;
    result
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
