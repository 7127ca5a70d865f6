//! Simplex steps from any basis to an optimal one.
//!
//! The dual method shifts costs and the primal method shifts bounds, both to start and to get
//! past degeneracy. Each round removes the shifts and checks feasibility again.

use lp_model::{DualRay, PrimalRay, Status};

use super::state::Simplex;
use super::{dual, primal};
use crate::task::{RunResult, Task};
use crate::tuning::{MAX_ROUNDS, PERTURBATION, RELAXATION};

/// What the simplex method found.
pub(crate) enum Termination {
    Optimal,
    Infeasible(DualRay),
    Unbounded(PrimalRay),
}

pub(crate) fn optimize(simplex: &mut Simplex, task: Task<'_>) -> RunResult<Termination> {
    simplex.begin(task.tolerance);
    for round in 0..MAX_ROUNDS {
        simplex.tableau.remove_shifts()?;
        simplex.tableau.check_limits(task.limits)?;
        if round < RELAXATION.0 {
            simplex.tighten_for_gap(task.tolerance);
        }
        if !simplex.is_primal_feasible() {
            if let Some(ray) = dual::reach_feasibility(simplex, task)? {
                return Ok(Termination::Infeasible(ray));
            }
        } else if simplex.is_dual_feasible() {
            return Ok(Termination::Optimal);
        } else if let Some(ray) = primal::reach_optimality(simplex, task)? {
            simplex.tableau.remove_shifts()?;
            let dual_ray = dual::reach_feasibility(simplex, task)?;
            simplex.tableau.remove_shifts()?;
            return Ok(dual_ray.map_or(Termination::Unbounded(ray), Termination::Infeasible));
        }
        simplex.perturbation = (0.5 * simplex.perturbation).max(PERTURBATION.1);
        // What is still infeasible this late is probably rounding error.
        if round >= RELAXATION.0 {
            simplex.tableau.lu.tighten();
            simplex.tableau.factor_again(task.limits)?;
            let all = simplex.primal_tolerances.iter_mut().chain(&mut simplex.dual_tolerances);
            all.for_each(|tolerance| *tolerance *= RELAXATION.1);
        }
    }
    Err(Status::Stalled)
}
