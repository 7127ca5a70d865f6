//! The primal simplex method, with Devex pricing.

use lp_model::PrimalRay;

use super::rays;
use super::state::State;
use crate::factored::{Exchange, FactoredBasis};
use crate::options::Task;
use crate::ratio::Blocking;
use crate::run::RunResult;
use crate::tuning::{ACCEPTED_FRACTION, LAST_RESORT_PIVOT, MIN_PIVOT};

/// How the primal method ended.
pub(super) enum Ending {
    /// The basis is dual feasible. It may have been so from the start, but for rounding error.
    Optimal {
        has_moved: bool,
    },
    Unbounded(PrimalRay),
    /// The basis had to be repaired, or an edge has no end and is no ray.
    Lost,
}

/// Pivots from a primal feasible basis. The bounds are left shifted.
pub(super) fn reach_optimality(state: &mut State, task: &Task<'_>) -> RunResult<Ending> {
    let mut has_moved = false;
    state.degenerate_steps = 0;
    reset_weights(state);
    while let Some(entering) = state.entering.best()
        && !state.basis.repaired
    {
        state.count_step("primal", task)?;
        state.basis.compute_column(entering);
        if !confirm(state, entering) {
            continue;
        }
        let target = state.basis.bound_towards(entering, -state.basis.z[entering]);
        let step = target - state.basis.x[entering];
        let mut block = choose_leaving(state, step, MIN_PIVOT);
        if block.is_none() && step.is_infinite() && !passes_check(state, entering, task.tolerance())
        {
            let mut edge = vec![0.0; state.basis.x.len()];
            edge[entering] = step.signum();
            if let Some(ray) = rays::primal_ray(state, edge, task) {
                return Ok(Ending::Unbounded(ray));
            }
            state.count_refusal()?;
            if state.basis.lu.updates() > 0 {
                return state.basis.factor_again(&task.options).map(|()| Ending::Lost);
            }
            block = choose_leaving(state, step, LAST_RESORT_PIVOT);
        }
        has_moved |= block.is_some() || step.is_finite();
        if let Some(block) = block {
            pivot(state, entering, step, block, task)?;
        } else if step.is_finite() {
            state.basis.move_primal(entering, step);
            state.basis.place(entering, target);
        } else {
            // With neither a pivot nor a ray, the reduced cost is rounding error: tolerate it.
            state.dual_tolerances[entering] = 2.0 * state.basis.dual_violation(entering);
        }
        price(state, entering);
    }
    if state.basis.repaired {
        return Ok(Ending::Lost);
    }
    debug_assert!(state.is_dual_feasible(), "pricing has lost a reduced cost");
    Ok(Ending::Optimal { has_moved })
}

#[inline]
fn price(state: &mut State, variable: usize) {
    state.entering.set_infeasibility(variable, state.dual_infeasibility(variable));
}

/// Recomputes the reduced cost from the entering column, and says if it is still infeasible.
fn confirm(state: &mut State, entering: usize) -> bool {
    let FactoredBasis { cost, basic, column, z, .. } = &mut state.basis;
    let terms = column.entries().map(|(position, entry)| entry * cost[basic[position]]);
    let (sum, size) = terms.fold((0.0, 0.0), |(sum, size), t| (sum + t, size + t.abs()));
    z[entering] = cost[entering] - sum;
    let (tolerance, error) = (&mut state.dual_tolerances[entering], 1e-15 * size);
    if z[entering].abs() <= error + *tolerance {
        *tolerance += error;
    }
    price(state, entering);
    state.dual_infeasibility(entering) > 0.0
}

fn choose_leaving(state: &mut State, step: f64, min_pivot: f64) -> Option<Blocking> {
    let tolerances = &state.primal_tolerances;
    state.test.primal(&state.basis, step, min_pivot, |variable| 0.5 * tolerances[variable])
}

/// Whether the dual violation is too small to matter on the original problem.
fn passes_check(state: &State, variable: usize, tolerance: f64) -> bool {
    let form = &state.basis.form;
    let size = form.units[variable] + form.cost[variable].abs();
    state.basis.dual_violation(variable) < ACCEPTED_FRACTION * tolerance * size
}

fn pivot(
    state: &mut State,
    entering: usize,
    step: f64,
    block: Blocking,
    task: &Task<'_>,
) -> RunResult<()> {
    let (weight, basis) = (true_weight(state, entering), &mut state.basis);
    let leaving = basis.basic[block.index];
    basis.compute_inverse_row(block.index);
    basis.compute_row();
    if basis.exchange(block.index, entering, &task.options)? == Exchange::Retry {
        return Ok(());
    }
    basis.move_primal(entering, block.length.copysign(step));
    basis.place(leaving, basis.bound_towards(leaving, -block.pivot * step));
    let dual_step = basis.z[entering] / block.pivot;
    basis.move_dual(dual_step);
    (basis.z[leaving], basis.z[entering]) = (-dual_step, 0.0);
    // Devex starts anew when its estimate has drifted far above the true weight.
    if state.entering.weight(entering) > 100.0 * weight {
        reset_weights(state);
    } else {
        update_weights(state, leaving, weight / (block.pivot * block.pivot));
    }
    let moved = block.length * block.pivot.abs() > state.primal_tolerances[leaving];
    if state.is_stalling(moved) {
        perturb(state);
    }
    Ok(())
}

/// The squared norm of the entering variable's edge within the reference framework, or 1 if more.
fn true_weight(state: &State, entering: usize) -> f64 {
    let State { basis, reference, .. } = state;
    let counted = |(position, entry): (usize, f64)| {
        f64::from(reference[basis.basic[position]]) * entry * entry
    };
    (f64::from(reference[entering]) + basis.column.entries().map(counted).sum::<f64>()).max(1.0)
}

/// `weight` is the entering variable's, over the square of the pivot.
fn update_weights(state: &mut State, leaving: usize, weight: f64) {
    for &(variable, entry) in state.basis.row.entries() {
        let (old, new) = (state.entering.weight(variable), weight * entry * entry);
        state.entering.set_weight(variable, if new > old { new } else { old });
        state.entering.set_infeasibility(variable, state.dual_infeasibility(variable));
    }
    state.entering.set_weight(leaving, weight.max(1.0));
    price(state, leaving);
}

/// Makes the nonbasic variables the reference framework, and prices every variable.
fn reset_weights(state: &mut State) {
    let variables = state.basis.x.len();
    state.basis.add_work(variables);
    state.reference.clear();
    for variable in 0..variables {
        state.reference.push(state.basis.position(variable).is_none());
        state.entering.set_weight(variable, 1.0);
        price(state, variable);
    }
}

/// Moves bounds away from the basic variables that are close to them, each by its own amount.
fn perturb(state: &mut State) {
    for position in 0..state.basis.basic.len() {
        let variable = state.basis.basic[position];
        if !state.basis.form.is_fixed(variable) {
            let shift = state.shift(state.basis.x[variable]);
            let FactoredBasis { x, lower, upper, .. } = &mut state.basis;
            if x[variable] - lower[variable] < 0.5 * shift {
                lower[variable] = x[variable] - shift;
            }
            if upper[variable] - x[variable] < 0.5 * shift {
                upper[variable] = x[variable] + shift;
            }
        }
    }
}
