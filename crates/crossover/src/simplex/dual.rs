//! The dual simplex method, with steepest-edge weights that start at 1.

use lp_model::DualRay;
use sparse_kernels::SparseVector;

use super::pricing::Pricing;
use super::state::Simplex;
use crate::ratio::Blocking;
use crate::rays::clean_dual_ray;
use crate::tableau::{Exchange, RunResult, Tableau};
use crate::tuning::{ACCEPTED_FRACTION, MAX_TOLERANCE_FACTOR, MIN_EDGE_WEIGHT, MIN_PIVOTS};

/// Pivots until the basis is primal feasible, a row proves that none is, or the basis had to be
/// repaired. Costs are shifted by editing `z`, which must be recomputed afterwards.
pub(super) fn reach_feasibility(simplex: &mut Simplex<'_, '_>) -> RunResult<Option<DualRay>> {
    let rows = simplex.tableau.form.rows();
    let (mut pricing, mut scratch) = (Pricing::new(rows), SparseVector::new(rows));
    simplex.degenerate_steps = 0;
    for variable in 0..simplex.tableau.x.len() {
        if simplex.tableau.dual_violation(variable) > 0.0 {
            simplex.tableau.z[variable] = 0.0;
        }
    }
    while let Some(position) = choose_leaving(simplex, &mut pricing)
        && !simplex.tableau.repaired
    {
        simplex.count_step()?;
        simplex.tableau.compute_row(position)?;
        simplex.tableau.add_work(pricing.candidates.len())?;
        let leaving = simplex.tableau.basic[position];
        let violation = simplex.tableau.violation(leaving);
        let mut block = choose_entering(simplex, violation, MIN_PIVOTS[0]);
        if block.is_none() && !passes_check(simplex, leaving) {
            if let Some(ray) = ray(simplex.tableau, position, &mut scratch) {
                return Ok(Some(ray));
            }
            if simplex.tableau.lu.updates() > 0 {
                return simplex.tableau.factor().map(|()| None);
            }
            simplex.tableau.compute_row(position)?;
            block = choose_entering(simplex, violation, MIN_PIVOTS[1]);
        }
        let Some(block) = block else {
            // With neither a pivot nor a ray, the violation is rounding error: tolerate it.
            simplex.primal_tolerances[leaving] = 2.0 * violation.abs();
            continue;
        };
        scratch.assign(simplex.tableau.inverse_row.entries());
        simplex.tableau.lu.solve_sparse(&mut scratch);
        simplex.tableau.compute_column(block.index)?;
        if simplex.tableau.exchange(position, block.index)? == Exchange::Done {
            update_weights(simplex.tableau, &mut pricing, position, scratch.values());
            take_step(simplex, position, leaving, block);
        }
    }
    Ok(None)
}

fn choose_leaving(simplex: &Simplex<'_, '_>, pricing: &mut Pricing) -> Option<usize> {
    pricing.best(|position| {
        let variable = simplex.tableau.basic[position];
        simplex.is_primal_infeasible(variable).then(|| simplex.tableau.violation(variable))
    })
}

fn choose_entering(simplex: &mut Simplex<'_, '_>, sign: f64, min_pivot: f64) -> Option<Blocking> {
    let (step, tolerances) = (f64::INFINITY.copysign(sign), &simplex.dual_tolerances);
    simplex.test.dual(simplex.tableau, step, min_pivot, |variable| 0.5 * tolerances[variable])
}

/// Whether the violation is too small to matter on the original problem.
fn passes_check(simplex: &Simplex<'_, '_>, variable: usize) -> bool {
    let unit = simplex.tableau.form.units[variable];
    let size = (1.0 + unit * simplex.tableau.x[variable].abs()).min(MAX_TOLERANCE_FACTOR);
    unit * simplex.tableau.violation(variable).abs() < ACCEPTED_FRACTION * simplex.tolerance * size
}

/// The leaving row of B⁻¹, refined once, if it proves infeasibility.
fn ray(tableau: &mut Tableau<'_>, position: usize, scratch: &mut SparseVector) -> Option<DualRay> {
    let (form, mut y) = (tableau.form, tableau.inverse_row.values().to_vec());
    let residual = |(other, &j)| (other, f64::from(other == position) - form.price(j, &y));
    scratch.assign(tableau.basic.iter().enumerate().map(residual).filter(|entry| entry.1 != 0.0));
    tableau.lu.solve_transposed_sparse(scratch);
    scratch.entries().for_each(|(row, change)| y[row] += change);
    let sign = tableau.violation(tableau.basic[position]).signum();
    clean_dual_ray(form.problem, &form.unscale_dual(&y, sign))
}

/// Updates the values and reduced costs after an exchange.
fn take_step(simplex: &mut Simplex<'_, '_>, position: usize, leaving: usize, block: Blocking) {
    let (tableau, entering) = (&mut *simplex.tableau, block.index);
    let violation = tableau.violation(leaving);
    tableau.move_primal(entering, violation / tableau.column.values()[position]);
    tableau.place(leaving, tableau.bound_towards(leaving, violation));
    let step = block.length.copysign(violation);
    tableau.move_dual(step);
    (tableau.z[leaving], tableau.z[entering]) = (-step, 0.0);
    let moved = block.length * block.pivot.abs() > simplex.dual_tolerances[entering];
    if simplex.is_stalling(moved) {
        perturb(simplex);
    }
}

/// A weight is the squared norm of a row of B⁻¹. `products` are those rows times the leaving one.
fn update_weights(tableau: &Tableau<'_>, pricing: &mut Pricing, position: usize, products: &[f64]) {
    let pivot = tableau.column.values()[position];
    let own: f64 = tableau.inverse_row.entries().map(|entry| entry.1 * entry.1).sum();
    for (other, entry) in tableau.column.entries() {
        let ratio = entry / pivot;
        let weight = pricing.weights[other] + ratio * (ratio * own - 2.0 * products[other]);
        pricing.weights[other] = weight.max(MIN_EDGE_WEIGHT * (1.0 + ratio * ratio));
        pricing.add(other);
    }
    pricing.weights[position] = own / (pivot * pivot);
}

/// Moves the reduced costs that are close to zero away from it, each by its own amount.
fn perturb(simplex: &mut Simplex<'_, '_>) {
    for variable in 0..simplex.tableau.x.len() {
        let moves = simplex.tableau.moves[variable];
        if moves.is_any() && !moves.is_both_ways() {
            let shift = simplex.shift(simplex.tableau.form.cost[variable]);
            if simplex.tableau.z[variable].abs() < 0.5 * shift {
                simplex.tableau.z[variable] = if moves.allows(1.0) { shift } else { -shift };
            }
        }
    }
}
