//! Simplex steps from any basis to an optimal one.
//!
//! The dual method shifts costs and the primal method shifts bounds, both to start and to get
//! past degeneracy. Each round removes the shifts and checks feasibility again.

use lp_model::{DualRay, PrimalRay, Status};

use super::state::Simplex;
use super::{dual, primal};
use crate::tableau::{RunResult, Tableau};
use crate::tuning::{MAX_ROUNDS, PERTURBATION, RELAXATION};

/// What the simplex method found.
pub(crate) enum Termination {
    Optimal,
    Infeasible(DualRay),
    Unbounded(PrimalRay),
}

pub(crate) fn optimize(tableau: &mut Tableau<'_>, tolerance: f64) -> RunResult<Termination> {
    let mut simplex = Simplex::new(tableau, tolerance);
    for round in 0..MAX_ROUNDS {
        remove_shifts(simplex.tableau)?;
        if simplex.tableau.basic.iter().any(|&variable| simplex.is_primal_infeasible(variable)) {
            if let Some(ray) = dual::reach_feasibility(&mut simplex)? {
                return Ok(Termination::Infeasible(ray));
            }
        } else if (0..simplex.tableau.x.len()).any(|j| simplex.is_dual_infeasible(j)) {
            if let Some(ray) = primal::reach_optimality(&mut simplex)? {
                remove_shifts(simplex.tableau)?;
                let dual_ray = dual::reach_feasibility(&mut simplex)?;
                remove_shifts(simplex.tableau)?;
                return Ok(dual_ray.map_or(Termination::Unbounded(ray), Termination::Infeasible));
            }
        } else {
            return Ok(Termination::Optimal);
        }
        simplex.perturbation = (0.5 * simplex.perturbation).max(PERTURBATION.1);
        // What is still infeasible this late is probably rounding error.
        if round >= RELAXATION.0 {
            simplex.tableau.lu.tighten();
            simplex.tableau.factor()?;
            let all = simplex.primal_tolerances.iter_mut().chain(&mut simplex.dual_tolerances);
            all.for_each(|tolerance| *tolerance *= RELAXATION.1);
        }
    }
    Err(Status::Stalled)
}

/// Removes all shifts, puts every nonbasic variable at a bound, and solves for the rest.
pub(crate) fn remove_shifts(tableau: &mut Tableau<'_>) -> RunResult<()> {
    tableau.lower.copy_from_slice(&tableau.form.lower);
    tableau.upper.copy_from_slice(&tableau.form.upper);
    for variable in 0..tableau.x.len() {
        if tableau.position(variable).is_none() {
            tableau.place(variable, tableau.nearest_bound(variable));
        }
    }
    tableau.compute_values();
    tableau.compute_duals();
    tableau.repaired = false;
    if !tableau.x.iter().chain(&tableau.z).all(|value| value.is_finite()) {
        return Err(Status::Stalled);
    }
    tableau.add_work(tableau.x.len())
}
