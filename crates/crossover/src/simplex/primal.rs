//! The primal simplex method, with Devex weights.

use lp_model::PrimalRay;

use super::pricing::Pricing;
use super::state::Simplex;
use crate::ratio::Blocking;
use crate::rays::clean_primal_ray;
use crate::tableau::{Exchange, RunResult, Tableau};
use crate::tuning::{ACCEPTED_FRACTION, COST_ROUNDING, MAX_DEVEX_WEIGHT, MIN_PIVOTS};

/// From a primal feasible basis, pivots until it is dual feasible, a ray is found, or the basis had
/// to be repaired. The bounds are left shifted.
pub(super) fn reach_optimality(simplex: &mut Simplex<'_, '_>) -> RunResult<Option<PrimalRay>> {
    let mut pricing = Pricing::new(simplex.tableau.form.variables());
    simplex.degenerate_steps = 0;
    while let Some(entering) = choose_entering(simplex, &mut pricing)
        && !simplex.tableau.repaired
    {
        simplex.count_step()?;
        simplex.tableau.compute_column(entering)?;
        simplex.tableau.add_work(pricing.candidates.len())?;
        if !confirm(simplex, entering) {
            continue;
        }
        let target = simplex.tableau.bound_towards(entering, -simplex.tableau.z[entering]);
        let step = target - simplex.tableau.x[entering];
        let mut block = choose_leaving(simplex, step, MIN_PIVOTS[0]);
        if block.is_none() && step.is_infinite() && !passes_check(simplex, entering) {
            if let Some(ray) = ray(simplex.tableau, entering, step.signum()) {
                return Ok(Some(ray));
            }
            if simplex.tableau.lu.updates() > 0 {
                return simplex.tableau.factor().map(|()| None);
            }
            block = choose_leaving(simplex, step, MIN_PIVOTS[1]);
        }
        if let Some(block) = block {
            let leaving = simplex.tableau.basic[block.index];
            simplex.tableau.compute_row(block.index)?;
            if simplex.tableau.exchange(block.index, entering)? == Exchange::Done {
                update_weights(simplex.tableau, &mut pricing, [entering, leaving], block.pivot);
                take_step(simplex, [entering, leaving], step, block);
            }
        } else if step.is_finite() {
            simplex.tableau.move_primal(entering, step);
            simplex.tableau.place(entering, target);
        } else {
            // With neither a pivot nor a ray, the reduced cost is rounding error: tolerate it.
            simplex.dual_tolerances[entering] = 2.0 * simplex.tableau.dual_violation(entering);
        }
    }
    Ok(None)
}

fn choose_entering(simplex: &Simplex<'_, '_>, pricing: &mut Pricing) -> Option<usize> {
    pricing.best(|j| simplex.is_dual_infeasible(j).then(|| simplex.tableau.z[j]))
}

/// Recomputes the reduced cost from the entering column, and says if it is still infeasible.
fn confirm(simplex: &mut Simplex<'_, '_>, entering: usize) -> bool {
    let Tableau { form, basic, column, z, .. } = &mut *simplex.tableau;
    let terms = column.entries().map(|(position, entry)| entry * form.cost[basic[position]]);
    let (sum, size) = terms.fold((0.0, 0.0), |(sum, size), t| (sum + t, size + t.abs()));
    z[entering] = form.cost[entering] - sum;
    let (tolerance, error) = (&mut simplex.dual_tolerances[entering], COST_ROUNDING.1 * size);
    if z[entering].abs() <= error + *tolerance {
        *tolerance += error;
    }
    simplex.is_dual_infeasible(entering)
}

fn choose_leaving(simplex: &mut Simplex<'_, '_>, step: f64, min_pivot: f64) -> Option<Blocking> {
    let tolerances = &simplex.primal_tolerances;
    simplex.test.primal(simplex.tableau, step, min_pivot, |variable| 0.5 * tolerances[variable])
}

/// Whether the dual violation is too small to matter on the original problem.
fn passes_check(simplex: &Simplex<'_, '_>, variable: usize) -> bool {
    let form = simplex.tableau.form;
    let size = form.units[variable] + form.cost[variable].abs();
    simplex.tableau.dual_violation(variable) < ACCEPTED_FRACTION * simplex.tolerance * size
}

fn ray(tableau: &Tableau<'_>, entering: usize, direction: f64) -> Option<PrimalRay> {
    let Tableau { form, basic, column, .. } = tableau;
    let mut x = vec![0.0; form.variables()];
    x[entering] = direction;
    column.entries().for_each(|(position, entry)| x[basic[position]] = -direction * entry);
    clean_primal_ray(form.problem, &form.unscale_primal(&x))
}

/// Updates the values and reduced costs after an exchange of the entering and leaving variables.
fn take_step(simplex: &mut Simplex<'_, '_>, exchanged: [usize; 2], step: f64, block: Blocking) {
    let (tableau, [entering, leaving]) = (&mut *simplex.tableau, exchanged);
    tableau.move_primal(entering, block.length.copysign(step));
    tableau.place(leaving, tableau.bound_towards(leaving, -block.pivot * step));
    let dual_step = tableau.z[entering] / block.pivot;
    tableau.move_dual(dual_step);
    (tableau.z[leaving], tableau.z[entering]) = (-dual_step, 0.0);
    let moved = block.length * block.pivot.abs() > simplex.primal_tolerances[leaving];
    if simplex.is_stalling(moved) {
        perturb(simplex);
    }
}

fn update_weights(tableau: &Tableau<'_>, pricing: &mut Pricing, exchanged: [usize; 2], pivot: f64) {
    let [entering, leaving] = exchanged;
    let weight = pricing.weights[entering] / (pivot * pivot);
    for &(variable, entry) in &tableau.row {
        pricing.weights[variable] = pricing.weights[variable].max(weight * entry * entry);
        pricing.add(variable);
    }
    pricing.weights[leaving] = weight.max(1.0);
    pricing.add(leaving);
    if weight > MAX_DEVEX_WEIGHT {
        pricing.weights.fill(1.0);
    }
}

/// Moves bounds away from the basic variables that are close to them, each by its own amount.
fn perturb(simplex: &mut Simplex<'_, '_>) {
    for position in 0..simplex.tableau.basic.len() {
        let variable = simplex.tableau.basic[position];
        if !simplex.tableau.form.is_fixed(variable) {
            let shift = simplex.shift(simplex.tableau.x[variable]);
            let Tableau { x, lower, upper, .. } = &mut *simplex.tableau;
            if x[variable] - lower[variable] < 0.5 * shift {
                lower[variable] = x[variable] - shift;
            }
            if upper[variable] - x[variable] < 0.5 * shift {
                upper[variable] = x[variable] + shift;
            }
        }
    }
}
