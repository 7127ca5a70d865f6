//! The dual simplex method, with steepest-edge pricing and bound flipping.

use lp_model::DualRay;

use super::state::Simplex;
use crate::ratio::Blocking;
use crate::rays::clean_scaled_dual_ray;
use crate::tableau::Exchange;
use crate::task::{RunResult, Task};
use crate::tuning::{
    ACCEPTED_FRACTION, MAX_TOLERANCE_FACTOR, MAX_WEIGHT_ERROR, MIN_EDGE_WEIGHT, MIN_PIVOTS,
    MIN_RELATIVE_PIVOT,
};

/// Pivots until the basis is primal feasible, or a row proves that none is. The costs are left
/// shifted.
pub(super) fn reach_feasibility(
    simplex: &mut Simplex,
    task: Task<'_>,
) -> RunResult<Option<DualRay>> {
    simplex.degenerate_steps = 0;
    restart(simplex);
    loop {
        if simplex.tableau.refresh_if_due()? {
            restart(simplex);
        }
        let Some(position) = choose_leaving(simplex) else { return Ok(None) };
        simplex.count_step(task.limits)?;
        let leaving = simplex.tableau.basic[position];
        let violation = simplex.tableau.violation(leaving);
        let mut block = choose_entering(simplex, position, MIN_PIVOTS[0]);
        if block.is_none() && !passes_check(simplex, leaving, task.tolerance) {
            if let Some(ray) = ray(simplex, position, task) {
                return Ok(Some(ray));
            }
            if simplex.tableau.lu.updates() > 0 {
                simplex.tableau.factor_again(task.limits)?;
                continue;
            }
            simplex.tableau.compute_inverse_row(position);
            block = choose_entering(simplex, position, MIN_PIVOTS[1]);
        }
        if let Some(block) = block {
            pivot(simplex, position, block, task)?;
        } else {
            // With neither a pivot nor a ray, the violation is rounding error: tolerate it.
            simplex.primal_tolerances[leaving] = 2.0 * violation.abs();
            price(simplex, position);
        }
    }
}

/// Shifts costs so that the basis is dual feasible, and prices every position.
fn restart(simplex: &mut Simplex) {
    for variable in 0..simplex.tableau.x.len() {
        if simplex.dual_infeasibility(variable) > 0.0 {
            shift_inside(simplex, variable);
        }
    }
    (0..simplex.tableau.basic.len()).for_each(|position| price(simplex, position));
}

#[inline]
fn price(simplex: &mut Simplex, position: usize) {
    let infeasibility = simplex.primal_infeasibility(simplex.tableau.basic[position]);
    simplex.leaving.set_infeasibility(position, infeasibility);
}

/// The leaving position, with its row of B⁻¹ computed. That row gives its true weight, and the
/// choice is made again if the estimate was far too low.
fn choose_leaving(simplex: &mut Simplex) -> Option<usize> {
    loop {
        let position = simplex.leaving.best()?;
        simplex.tableau.compute_inverse_row(position);
        let weight: f64 = simplex.tableau.inverse_row.entries().map(|(_, v)| v * v).sum();
        let estimate = simplex.leaving.weight(position);
        simplex.leaving.set_weight(position, weight.max(f64::MIN_POSITIVE));
        if simplex.leaving.weight(position) <= MAX_WEIGHT_ERROR * estimate {
            return Some(position);
        }
        price(simplex, position);
    }
}

/// A pivot over the norm of its row of B⁻¹ is how far the next basis is from singular.
fn choose_entering(simplex: &mut Simplex, position: usize, min_pivot: f64) -> Option<Blocking> {
    let min_pivot = min_pivot.max(MIN_RELATIVE_PIVOT * simplex.leaving.weight(position).sqrt());
    let violation = simplex.tableau.violation(simplex.tableau.basic[position]);
    simplex.tableau.compute_row();
    simplex.long_step.choose(&simplex.tableau, violation, min_pivot, &simplex.dual_tolerances)
}

/// Whether the violation is too small to matter on the original problem.
fn passes_check(simplex: &Simplex, variable: usize, tolerance: f64) -> bool {
    let unit = simplex.tableau.form.units[variable];
    let size = (1.0 + unit * simplex.tableau.x[variable].abs()).min(MAX_TOLERANCE_FACTOR);
    unit * simplex.tableau.violation(variable).abs() < ACCEPTED_FRACTION * tolerance * size
}

/// The leaving row of B⁻¹, refined once, if it proves infeasibility.
fn ray(simplex: &mut Simplex, position: usize, task: Task<'_>) -> Option<DualRay> {
    let Simplex { tableau, scratch, .. } = simplex;
    tableau.add_work(tableau.form.matrix.nonzeros());
    let (form, mut y) = (&tableau.form, tableau.inverse_row.values().to_vec());
    let residual = |(other, &j)| (other, f64::from(other == position) - form.price(j, &y));
    scratch.assign(tableau.basic.iter().enumerate().map(residual).filter(|entry| entry.1 != 0.0));
    tableau.lu.solve_transposed_sparse(scratch);
    scratch.entries().for_each(|(row, change)| y[row] += change);
    let sign = tableau.violation(tableau.basic[position]).signum();
    clean_scaled_dual_ray(task.problem, &form.unscale_dual(&y, sign), &form.scaling)
}

fn pivot(simplex: &mut Simplex, position: usize, block: Blocking, task: Task<'_>) -> RunResult<()> {
    let (leaving, entering) = (simplex.tableau.basic[position], block.index);
    let violation = simplex.tableau.violation(leaving);
    simplex.scratch.assign(simplex.tableau.inverse_row.entries());
    simplex.tableau.lu.solve_sparse(&mut simplex.scratch);
    simplex.tableau.compute_column(entering);
    if simplex.tableau.exchange(position, entering, task.limits)? == Exchange::Retry {
        return Ok(());
    }
    let (tableau, step) = (&mut simplex.tableau, block.length.copysign(violation));
    if step == 0.0 {
        tableau.shift_reduced_cost(entering, 0.0);
    }
    tableau.move_dual(step);
    (tableau.z[leaving], tableau.z[entering]) = (-step, 0.0);
    tableau.move_primal(entering, violation / tableau.column.values()[position]);
    tableau.place(leaving, tableau.bound_towards(leaving, violation));
    update_weights(simplex, position);
    flip_bounds(simplex);
    let moved = block.length * block.pivot.abs() > simplex.dual_tolerances[entering];
    if simplex.is_stalling(moved) {
        perturb(simplex);
    }
    Ok(())
}

/// A weight is the squared norm of a row of B⁻¹. `scratch` holds those rows times the leaving one.
fn update_weights(simplex: &mut Simplex, position: usize) {
    let pivot = simplex.tableau.column.values()[position];
    let (own, inverse) = (simplex.leaving.weight(position), pivot.recip());
    for (other, entry) in simplex.tableau.column.entries() {
        let (ratio, product) = (entry * inverse, simplex.scratch.values()[other]);
        let weight = simplex.leaving.weight(other) + ratio * (ratio * own - 2.0 * product);
        let least = MIN_EDGE_WEIGHT * (1.0 + ratio * ratio);
        simplex.leaving.set_weight(other, if weight > least { weight } else { least });
        let infeasibility = simplex.primal_infeasibility(simplex.tableau.basic[other]);
        simplex.leaving.set_infeasibility(other, infeasibility);
    }
    simplex.leaving.set_weight(position, own * inverse * inverse);
    price(simplex, position);
}

/// Takes the variables that the step passed to their other bounds, with one solve for all.
fn flip_bounds(simplex: &mut Simplex) {
    let Simplex { tableau, long_step, scratch, .. } = simplex;
    if long_step.flips().len() == 0 {
        return;
    }
    scratch.clear();
    for variable in long_step.flips() {
        let direction = if tableau.moves[variable].allows(1.0) { 1.0 } else { -1.0 };
        let bound = tableau.bound_towards(variable, direction);
        let change = bound - tableau.x[variable];
        tableau.form.matrix.entries(variable).for_each(|(row, a)| scratch.add(row, a * change));
        tableau.place(variable, bound);
    }
    tableau.lu.solve_sparse(scratch);
    for (position, change) in simplex.scratch.entries() {
        let variable = simplex.tableau.basic[position];
        simplex.tableau.x[variable] -= change;
        simplex.leaving.set_infeasibility(position, simplex.primal_infeasibility(variable));
    }
}

/// Moves the reduced costs that are close to zero away from it.
fn perturb(simplex: &mut Simplex) {
    simplex.tableau.add_work(simplex.tableau.x.len());
    for variable in 0..simplex.tableau.x.len() {
        if simplex.tableau.moves[variable].is_any()
            && simplex.tableau.z[variable].abs() < 0.1 * simplex.perturbation
        {
            shift_inside(simplex, variable);
        }
    }
}

/// Gives a reduced cost the right sign, and a small random size.
fn shift_inside(simplex: &mut Simplex, variable: usize) {
    let (moves, size) = (simplex.tableau.moves[variable], simplex.tableau.form.cost[variable]);
    let z = moves.direction() * simplex.shift(size);
    simplex.tableau.shift_reduced_cost(variable, z);
}
