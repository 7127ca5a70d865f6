//! The primal simplex method, with Devex pricing.

use lp_model::PrimalRay;

use super::state::Simplex;
use crate::ratio::Blocking;
use crate::rays::clean_scaled_primal_ray;
use crate::tableau::{Exchange, Tableau};
use crate::task::{RunResult, Task};
use crate::tuning::{ACCEPTED_FRACTION, COST_ROUNDING, MAX_DEVEX_ERROR, MIN_PIVOTS};

/// From a primal feasible basis, pivots until it is dual feasible, a ray is found, or the basis had
/// to be repaired. The bounds are left shifted.
pub(super) fn reach_optimality(
    simplex: &mut Simplex,
    task: Task<'_>,
) -> RunResult<Option<PrimalRay>> {
    simplex.degenerate_steps = 0;
    reset_weights(simplex);
    while let Some(entering) = simplex.entering.best()
        && !simplex.tableau.repaired
    {
        simplex.count_step(task.limits)?;
        simplex.tableau.compute_column(entering);
        if !confirm(simplex, entering) {
            continue;
        }
        let target = simplex.tableau.bound_towards(entering, -simplex.tableau.z[entering]);
        let step = target - simplex.tableau.x[entering];
        let mut block = choose_leaving(simplex, step, MIN_PIVOTS[0]);
        if block.is_none() && step.is_infinite() && !passes_check(simplex, entering, task.tolerance)
        {
            if let Some(ray) = ray(&simplex.tableau, entering, step.signum(), task) {
                return Ok(Some(ray));
            }
            if simplex.tableau.lu.updates() > 0 {
                return simplex.tableau.factor_again(task.limits).map(|()| None);
            }
            block = choose_leaving(simplex, step, MIN_PIVOTS[1]);
        }
        if let Some(block) = block {
            pivot(simplex, entering, step, block, task)?;
        } else if step.is_finite() {
            simplex.tableau.move_primal(entering, step);
            simplex.tableau.place(entering, target);
        } else {
            // With neither a pivot nor a ray, the reduced cost is rounding error: tolerate it.
            simplex.dual_tolerances[entering] = 2.0 * simplex.tableau.dual_violation(entering);
        }
        price(simplex, entering);
    }
    Ok(None)
}

#[inline]
fn price(simplex: &mut Simplex, variable: usize) {
    simplex.entering.set_infeasibility(variable, simplex.dual_infeasibility(variable));
}

/// Recomputes the reduced cost from the entering column, and says if it is still infeasible.
fn confirm(simplex: &mut Simplex, entering: usize) -> bool {
    let Tableau { cost, basic, column, z, .. } = &mut simplex.tableau;
    let terms = column.entries().map(|(position, entry)| entry * cost[basic[position]]);
    let (sum, size) = terms.fold((0.0, 0.0), |(sum, size), t| (sum + t, size + t.abs()));
    z[entering] = cost[entering] - sum;
    let (tolerance, error) = (&mut simplex.dual_tolerances[entering], COST_ROUNDING.1 * size);
    if z[entering].abs() <= error + *tolerance {
        *tolerance += error;
    }
    price(simplex, entering);
    simplex.dual_infeasibility(entering) > 0.0
}

fn choose_leaving(simplex: &mut Simplex, step: f64, min_pivot: f64) -> Option<Blocking> {
    let tolerances = &simplex.primal_tolerances;
    simplex.test.primal(&simplex.tableau, step, min_pivot, |variable| 0.5 * tolerances[variable])
}

/// Whether the dual violation is too small to matter on the original problem.
fn passes_check(simplex: &Simplex, variable: usize, tolerance: f64) -> bool {
    let form = &simplex.tableau.form;
    let size = form.units[variable] + form.cost[variable].abs();
    simplex.tableau.dual_violation(variable) < ACCEPTED_FRACTION * tolerance * size
}

fn ray(tableau: &Tableau, entering: usize, direction: f64, task: Task<'_>) -> Option<PrimalRay> {
    let Tableau { form, basic, column, .. } = tableau;
    let mut x = vec![0.0; form.variables()];
    x[entering] = direction;
    column.entries().for_each(|(position, entry)| x[basic[position]] = -direction * entry);
    clean_scaled_primal_ray(task.problem, &form.unscale_primal(&x), &form.scaling)
}

fn pivot(
    simplex: &mut Simplex,
    entering: usize,
    step: f64,
    block: Blocking,
    task: Task<'_>,
) -> RunResult<()> {
    let (weight, tableau) = (true_weight(simplex, entering), &mut simplex.tableau);
    let leaving = tableau.basic[block.index];
    tableau.compute_inverse_row(block.index);
    tableau.compute_row();
    if tableau.exchange(block.index, entering, task.limits)? == Exchange::Retry {
        return Ok(());
    }
    tableau.move_primal(entering, block.length.copysign(step));
    tableau.place(leaving, tableau.bound_towards(leaving, -block.pivot * step));
    let dual_step = tableau.z[entering] / block.pivot;
    tableau.move_dual(dual_step);
    (tableau.z[leaving], tableau.z[entering]) = (-dual_step, 0.0);
    if simplex.entering.weight(entering) > MAX_DEVEX_ERROR * weight {
        reset_weights(simplex);
    } else {
        update_weights(simplex, leaving, weight / (block.pivot * block.pivot));
    }
    let moved = block.length * block.pivot.abs() > simplex.primal_tolerances[leaving];
    if simplex.is_stalling(moved) {
        perturb(simplex);
    }
    Ok(())
}

/// The squared norm of the entering variable's edge within the reference framework, or 1 if more.
fn true_weight(simplex: &Simplex, entering: usize) -> f64 {
    let Simplex { tableau, reference, .. } = simplex;
    let counted = |(position, entry): (usize, f64)| {
        f64::from(reference[tableau.basic[position]]) * entry * entry
    };
    (f64::from(reference[entering]) + tableau.column.entries().map(counted).sum::<f64>()).max(1.0)
}

/// `weight` is the entering variable's, over the square of the pivot.
fn update_weights(simplex: &mut Simplex, leaving: usize, weight: f64) {
    for &(variable, entry) in simplex.tableau.row.entries() {
        let (old, new) = (simplex.entering.weight(variable), weight * entry * entry);
        simplex.entering.set_weight(variable, if new > old { new } else { old });
        simplex.entering.set_infeasibility(variable, simplex.dual_infeasibility(variable));
    }
    simplex.entering.set_weight(leaving, weight.max(1.0));
    price(simplex, leaving);
}

/// Makes the nonbasic variables the reference framework, and prices every variable.
fn reset_weights(simplex: &mut Simplex) {
    let variables = simplex.tableau.x.len();
    simplex.tableau.add_work(variables);
    simplex.reference.clear();
    for variable in 0..variables {
        simplex.reference.push(simplex.tableau.position(variable).is_none());
        simplex.entering.set_weight(variable, 1.0);
        price(simplex, variable);
    }
}

/// Moves bounds away from the basic variables that are close to them, each by its own amount.
fn perturb(simplex: &mut Simplex) {
    for position in 0..simplex.tableau.basic.len() {
        let variable = simplex.tableau.basic[position];
        if !simplex.tableau.form.is_fixed(variable) {
            let shift = simplex.shift(simplex.tableau.x[variable]);
            let Tableau { x, lower, upper, .. } = &mut simplex.tableau;
            if x[variable] - lower[variable] < 0.5 * shift {
                lower[variable] = x[variable] - shift;
            }
            if upper[variable] - x[variable] < 0.5 * shift {
                upper[variable] = x[variable] + shift;
            }
        }
    }
}
