//! The end of the dual method once its bound on the objective passes the caller's cutoff.

use super::state::State;
use crate::options::Task;
use crate::run::{RunResult, Stop};

/// The running objective has perturbed costs, so it only says when the true bound is worth computing.
pub(super) fn check(state: &mut State, cutoff: f64, task: &Task<'_>) -> RunResult<()> {
    let (sign, constant) = (task.problem.sense().sign(), task.problem.constant());
    let cutoff = sign * (cutoff - constant);
    if state.objective > cutoff && state.basis.work() >= state.next_cutoff_check {
        let bound = dual_bound(state);
        if bound > cutoff {
            return Err(Stop::Cutoff { bound: sign * bound + constant });
        }
        // Vain checks are kept to a fifth of the work.
        let nonzeros = state.basis.form.matrix.nonzeros();
        state.basis.add_work(nonzeros);
        state.next_cutoff_check = state.basis.work() + 4 * nonzeros;
    }
    Ok(())
}

/// Σⱼ min (cⱼ − aⱼᵀy)·xⱼ over lⱼ ≤ xⱼ ≤ uⱼ, which is a lower bound for any y. Here y = B⁻ᵀc_B with the true
/// costs, and a reduced cost within its tolerance does not count towards an infinite bound.
fn dual_bound(state: &mut State) -> f64 {
    let State { basis, scratch, dual_tolerances, .. } = state;
    let form = &basis.form;
    scratch.assign(basis.basic.iter().map(|&j| form.cost[j]).enumerate().filter(|e| e.1 != 0.0));
    basis.lu.solve_transposed_sparse(scratch);
    let term = |j: usize| {
        let z = form.cost[j] - form.price(j, scratch.values());
        let bound = if z > 0.0 { form.lower[j] } else { form.upper[j] };
        if bound.is_infinite() && z.abs() <= dual_tolerances[j] { 0.0 } else { z * bound }
    };
    (0..form.variables()).map(term).sum()
}
