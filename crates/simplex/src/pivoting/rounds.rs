//! Simplex steps from any basis to an optimal one.
//!
//! The dual method shifts costs and the primal method shifts bounds, both to start and to get
//! past degeneracy. Each round removes the shifts and checks feasibility again.

use lp_model::{DualRay, PrimalRay};

use super::state::State;
use super::{dual, primal};
use crate::options::Task;
use crate::run::{RunResult, Stop};
use crate::tuning::MAX_TARGET;

/// What the simplex method found.
pub(crate) enum Termination {
    Optimal,
    Infeasible(DualRay),
    Unbounded(PrimalRay),
}

pub(crate) fn optimize(state: &mut State, task: &Task<'_>) -> RunResult<Termination> {
    state.begin(task.tolerance());
    for round in 0..40 {
        state.basis.remove_shifts()?;
        state.basis.check_limits(&task.options)?;
        let is_late = round >= 8;
        if !is_late {
            state.tighten_for_gap(task.tolerance());
        }
        if !state.is_primal_feasible() {
            if let Some(ray) = dual::reach_feasibility(state, task)? {
                return Ok(Termination::Infeasible(ray));
            }
        } else if state.is_dual_feasible() {
            return Ok(Termination::Optimal);
        } else if let Some(ray) = primal::reach_optimality(state, task)? {
            state.basis.remove_shifts()?;
            let dual_ray = dual::reach_feasibility(state, task)?;
            state.basis.remove_shifts()?;
            return Ok(dual_ray.map_or(Termination::Unbounded(ray), Termination::Infeasible));
        }
        state.perturbation = (0.5 * state.perturbation).max(MAX_TARGET);
        // What is still infeasible this late is probably rounding error.
        if is_late {
            state.basis.lu.tighten();
            state.basis.factor_again(&task.options)?;
            let all = state.primal_tolerances.iter_mut().chain(&mut state.dual_tolerances);
            all.for_each(|tolerance| *tolerance *= 1.5);
        }
    }
    Err(Stop::Stalled)
}
