//! The dual method's phase 1, which ends at a dual feasible basis or at a primal ray.

use lp_model::PrimalRay;

use super::state::State;
use super::{dual, rays};
use crate::factored::FactoredBasis;
use crate::options::Task;
use crate::run::RunResult;
use crate::tuning::FREE_BOX;

/// Minimises the sum of dual infeasibilities. That is the same problem with other bounds: 0 for
/// each that is finite, and ±1 for each that is not. Since all are finite, any basis can start it.
///
/// If the sum stays above zero, the optimum is the ray that gains the most for its size.
pub(super) fn phase_one(state: &mut State, task: &Task<'_>) -> RunResult<Option<PrimalRay>> {
    enter(state);
    dual::reach_feasibility(state, task)?;
    Ok(leave(state, task))
}

/// Takes the bounds of phase 1.
pub(super) fn enter(state: &mut State) {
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
}

/// Takes the problem's bounds again, at the optimum of phase 1.
pub(super) fn leave(state: &mut State, task: &Task<'_>) -> Option<PrimalRay> {
    state.is_in_phase_one = false;
    let direction = state.basis.x.clone();
    state.basis.restore_bounds();
    state.basis.compute_duals();
    place_by_reduced_costs(&mut state.basis);
    // What was tolerated of the other bounds does not hold for these.
    state.begin(task.tolerance());
    if state.is_dual_feasible() {
        return None;
    }
    rays::primal_ray(state, direction, task)
}

/// Puts each nonbasic variable at the bound that its reduced cost calls for, if it has that bound.
pub(super) fn place_by_reduced_costs(basis: &mut FactoredBasis) {
    for variable in 0..basis.x.len() {
        if basis.position(variable).is_none() {
            let (z, nearest) = (basis.z[variable], basis.nearest_bound(variable));
            let bound = basis.bound_towards(variable, -z);
            basis.place(variable, if z != 0.0 && bound.is_finite() { bound } else { nearest });
        }
    }
}
