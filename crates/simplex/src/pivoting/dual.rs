//! The dual simplex method, with steepest-edge pricing and bound flipping.

use lp_model::DualRay;

use super::state::State;
use super::widening::Widening;
use super::{cutoff, rays};
use crate::factored::Exchange;
use crate::options::Task;
use crate::ratio::Blocking;
use crate::run::RunResult;
use crate::tuning::{
    ACCEPTED_FRACTION, LAST_RESORT_PIVOT, MAX_WEIGHT_ERROR, MIN_PIVOT, ZERO_TOLERANCE,
};

/// Pivots until the basis is primal feasible, or a row proves that none is. The costs are left
/// shifted.
pub(super) fn reach_feasibility(state: &mut State, task: &Task<'_>) -> RunResult<Option<DualRay>> {
    begin(state, task);
    go_on(state, task)
}

pub(super) fn begin(state: &mut State, task: &Task<'_>) {
    state.degenerate_steps = 0;
    restart(state, task);
}

/// The pivots. The work limit ends them between two steps, so that another call can go on.
pub(super) fn go_on(state: &mut State, task: &Task<'_>) -> RunResult<Option<DualRay>> {
    loop {
        if state.basis.refresh_if_due()? {
            restart(state, task);
        }
        if let Some(cutoff) = task.options.cutoff.filter(|_| !state.is_in_phase_one) {
            cutoff::check(state, cutoff, task)?;
        }
        let Some(position) = choose_leaving(state) else {
            state.basis.debug_check();
            debug_assert!(state.is_primal_feasible(), "pricing has lost an infeasibility");
            return Ok(None);
        };
        state.count_step("dual", task)?;
        let leaving = state.basis.basic[position];
        match choose_step(state, position, task)? {
            Step::Pivot(block) => pivot(state, position, block, task)?,
            Step::Infeasible(ray) => return Ok(Some(ray)),
            Step::Tolerate => {
                state.primal_tolerances[leaving] = 2.0 * state.basis.violation(leaving).abs();
                price(state, position);
            }
            Step::ChooseAgain => {}
        }
    }
}

/// What becomes of the violation of the leaving variable.
enum Step {
    Pivot(Blocking),
    Infeasible(DualRay),
    /// It is rounding error, or there is neither a pivot nor a ray.
    Tolerate,
    /// The values or the factors have changed.
    ChooseAgain,
}

fn choose_step(state: &mut State, position: usize, task: &Task<'_>) -> RunResult<Step> {
    let leaving = state.basis.basic[position];
    let (violation, mut noise) = (state.basis.violation(leaving), None);
    if Widening::is_suspect(violation, state.leaving.weight(position))
        && let Some(widening) = &mut state.widening
    {
        if !widening.has_sizes() {
            // The updates have left errors in the values, which may be all that there is to it.
            state.basis.compute_values();
            widening.measure_sizes(&mut state.basis);
            (0..state.basis.basic.len()).for_each(|position| price(state, position));
            return Ok(Step::ChooseAgain);
        }
        noise = widening.noise(&state.basis, violation);
    }
    let block = choose_entering(state, position, MIN_PIVOT);
    if let (Some(block), None) = (block, noise) {
        return Ok(Step::Pivot(block));
    }
    // The problem of phase 1 is feasible, and only its duals are wanted.
    if state.is_in_phase_one || passes_check(state, leaving, task.tolerance()) {
        return Ok(Step::Tolerate);
    }
    if let (Some(share), Some(widening)) = (noise, &mut state.widening)
        && (!widening.is_on() || (block.is_none() && widening.insist(share)))
    {
        widening.widen(&mut state.basis, task);
        restart(state, task);
        return Ok(Step::ChooseAgain);
    }
    // The widths themselves make small violations, which pivots remove.
    if let Some(block) = block {
        return Ok(Step::Pivot(block));
    }
    if let Some(ray) = rays::dual_ray(state, position, task) {
        return Ok(Step::Infeasible(ray));
    }
    state.count_refusal()?;
    if state.basis.lu.updates() > 0 {
        return state.basis.factor_again(&task.options).map(|()| Step::ChooseAgain);
    }
    state.basis.compute_inverse_row(position);
    Ok(choose_entering(state, position, LAST_RESORT_PIVOT).map_or(Step::Tolerate, Step::Pivot))
}

/// Shifts costs so that the basis is dual feasible, and prices every position.
pub(super) fn restart(state: &mut State, task: &Task<'_>) {
    state.widening.iter_mut().for_each(Widening::forget_sizes);
    for variable in 0..state.basis.x.len() {
        if state.dual_infeasibility(variable) > 0.0 {
            shift_inside(state, variable);
        }
    }
    (0..state.basis.basic.len()).for_each(|position| price(state, position));
    if task.options.cutoff.is_some() {
        state.objective =
            state.basis.cost.iter().zip(&state.basis.x).map(|(cost, x)| cost * x).sum();
    }
}

#[inline]
pub(super) fn price(state: &mut State, position: usize) {
    let infeasibility = state.primal_infeasibility(state.basis.basic[position]);
    state.leaving.set_infeasibility(position, infeasibility);
}

/// The leaving position, with its row of B⁻¹ computed. That row gives its true weight, and the
/// choice is made again if the estimate was far too low.
pub(super) fn choose_leaving(state: &mut State) -> Option<usize> {
    loop {
        let position = state.leaving.best()?;
        state.basis.compute_inverse_row(position);
        let weight: f64 = state.basis.inverse_row.entries().map(|(_, v)| v * v).sum();
        let estimate = state.leaving.weight(position);
        state.leaving.set_weight(position, weight.max(f64::MIN_POSITIVE));
        if state.leaving.weight(position) <= MAX_WEIGHT_ERROR * estimate {
            return Some(position);
        }
        price(state, position);
    }
}

/// A pivot over the norm of its row of B⁻¹ is how far the next basis is from singular.
pub(super) fn choose_entering(
    state: &mut State,
    position: usize,
    min_pivot: f64,
) -> Option<Blocking> {
    let min_pivot = min_pivot.max(ZERO_TOLERANCE * state.leaving.weight(position).sqrt());
    let violation = state.basis.violation(state.basis.basic[position]);
    state.basis.compute_row();
    state.long_step.choose(&state.basis, violation, min_pivot, &state.dual_tolerances)
}

/// Whether the violation is too small to matter on the original problem.
fn passes_check(state: &State, variable: usize, tolerance: f64) -> bool {
    let unit = state.basis.form.units[variable];
    // The check of `lp-model` lets a large value widen its tolerance at most a hundred times.
    let size = (1.0 + unit * state.basis.x[variable].abs()).min(100.0);
    unit * state.basis.violation(variable).abs() < ACCEPTED_FRACTION * tolerance * size
}

pub(super) fn pivot(
    state: &mut State,
    position: usize,
    block: Blocking,
    task: &Task<'_>,
) -> RunResult<()> {
    let (leaving, entering) = (state.basis.basic[position], block.index);
    let violation = state.basis.violation(leaving);
    state.scratch.assign(state.basis.inverse_row.entries());
    state.basis.lu.solve_sparse(&mut state.scratch);
    state.basis.compute_column(entering);
    if state.basis.exchange(position, entering, &task.options)? == Exchange::Retry {
        return Ok(());
    }
    let (basis, step) = (&mut state.basis, block.length.copysign(violation));
    if step == 0.0 {
        basis.shift_reduced_cost(entering, 0.0);
    }
    basis.move_dual(step);
    (basis.z[leaving], basis.z[entering]) = (-step, 0.0);
    basis.move_primal(entering, violation / basis.column.values()[position]);
    basis.place(leaving, basis.bound_towards(leaving, violation));
    state.objective += step * violation;
    update_weights(state, position);
    flip_bounds(state);
    let moved = block.length * block.pivot.abs() > state.dual_tolerances[entering];
    if state.is_stalling(moved) {
        perturb(state);
    }
    Ok(())
}

/// A weight is the squared norm of a row of B⁻¹. `scratch` holds those rows times the leaving one.
fn update_weights(state: &mut State, position: usize) {
    let pivot = state.basis.column.values()[position];
    let (own, inverse) = (state.leaving.weight(position), pivot.recip());
    for (other, entry) in state.basis.column.entries() {
        let (ratio, product) = (entry * inverse, state.scratch.values()[other]);
        let weight = state.leaving.weight(other) + ratio * (ratio * own - 2.0 * product);
        let threshold = 1e-4 * (1.0 + ratio * ratio);
        state.leaving.set_weight(other, if weight > threshold { weight } else { threshold });
        let infeasibility = state.primal_infeasibility(state.basis.basic[other]);
        state.leaving.set_infeasibility(other, infeasibility);
    }
    state.leaving.set_weight(position, own * inverse * inverse);
    price(state, position);
}

/// Takes the variables that the step passed to their other bounds, with one solve for all.
fn flip_bounds(state: &mut State) {
    let State { basis, long_step, scratch, objective, .. } = state;
    if long_step.flips().len() == 0 {
        return;
    }
    scratch.clear();
    for variable in long_step.flips() {
        let direction = if basis.moves[variable].allows(1.0) { 1.0 } else { -1.0 };
        let bound = basis.bound_towards(variable, direction);
        let change = bound - basis.x[variable];
        basis.form.matrix.entries(variable).for_each(|(row, a)| scratch.add(row, a * change));
        basis.place(variable, bound);
        *objective += basis.z[variable] * change;
    }
    follow_nonbasic(state);
}

/// Moves the basic variables after nonbasic ones have moved. `scratch` holds Σ aⱼΔxⱼ.
pub(super) fn follow_nonbasic(state: &mut State) {
    state.basis.lu.solve_sparse(&mut state.scratch);
    for (position, change) in state.scratch.entries() {
        let variable = state.basis.basic[position];
        state.basis.x[variable] -= change;
        state.leaving.set_infeasibility(position, state.primal_infeasibility(variable));
    }
}

/// Moves the reduced costs that are close to zero away from it.
fn perturb(state: &mut State) {
    state.basis.add_work(state.basis.x.len());
    for variable in 0..state.basis.x.len() {
        if state.basis.moves[variable].is_any()
            && state.basis.z[variable].abs() < 0.1 * state.perturbation
        {
            shift_inside(state, variable);
        }
    }
}

/// Gives a reduced cost the right sign, and a small random size.
fn shift_inside(state: &mut State, variable: usize) {
    let (moves, size) = (state.basis.moves[variable], state.basis.form.cost[variable]);
    let z = moves.direction() * state.shift(size);
    state.basis.shift_reduced_cost(variable, z);
}
