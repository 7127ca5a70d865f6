//! Simplex steps from any basis to an optimal one.
//!
//! The dual method shifts costs and the primal method shifts bounds, both to start and to get
//! past degeneracy. Each round removes the shifts and checks feasibility again.
//! Widened rows are no such shift: they stay to the end of the run.

use lp_model::{DualRay, PrimalRay};

use super::dual;
use super::phase_one::phase_one;
use super::primal::{self, Ending};
use super::state::State;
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
    let mut may_seek_ray = true;
    for round in 0..40 {
        state.basis.remove_shifts()?;
        state.basis.check_limits(&task.options)?;
        let is_late = round >= 8;
        if !is_late {
            state.tighten_for_gap(task.tolerance());
        }
        // Where the two methods undo each other's work, they may be chasing the errors of their sums.
        if round >= 2 {
            state.tolerate_rounding();
        }
        let mut is_optimal = false;
        if !state.is_primal_feasible() {
            if let Some(ray) = dual::reach_feasibility(state, task)? {
                return Ok(Termination::Infeasible(ray));
            }
        } else if state.is_dual_feasible() {
            is_optimal = true;
        } else {
            match primal::reach_optimality(state, task)? {
                Ending::Optimal { has_moved } => is_optimal = !has_moved,
                Ending::Unbounded(ray) => return Ok(Termination::Unbounded(ray)),
                // The way to a ray leads through ever larger vertices, which phase 1 has no need of.
                Ending::Lost if std::mem::take(&mut may_seek_ray) => {
                    state.basis.remove_shifts()?;
                    if let Some(ray) = phase_one(state, task)? {
                        return Ok(Termination::Unbounded(ray));
                    }
                }
                Ending::Lost => {}
            }
        }
        if is_optimal {
            match &mut state.widening {
                Some(widening) if !is_late && widening.is_too_wide(&state.basis, task) => {
                    widening.widen(&mut state.basis, task);
                }
                _ => return Ok(Termination::Optimal),
            }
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
