//! The search for a feasible point, without which a primal ray proves no problem unbounded.

use lp_model::{PrimalRay, Solution};

use crate::factored::FactoredBasis;
use crate::options::{Options, Task};
use crate::pivoting::{self, State, Termination};
use crate::run::{RunResult, Stop};
use crate::{start, verdict};

/// The verdict on a problem that has this ray. `basis` ends where the search does.
///
/// The way to a ray can lead to vertices so far out that none passes the check once it is rounded. So
/// unless the present one serves, the search starts afresh, without costs.
pub(crate) fn beside_ray(
    basis: &mut FactoredBasis,
    ray: PrimalRay,
    task: &Task<'_>,
) -> RunResult<Solution> {
    basis.remove_shifts()?;
    if let Some(point) = verdict::feasible_point(basis, task) {
        return Ok(verdict::unbounded(Some(point), ray));
    }
    let mut form = basis.form.clone();
    form.load_costs_and_bounds(task.problem);
    form.cost.fill(0.0);
    let mut state = State::new(start::at_crash_basis(form, &task.options)?.after(basis));
    state.allow_widening();
    // Without costs the dual objective bounds nothing.
    let options = Options { cutoff: None, ..task.options };
    let termination = pivoting::cold_start(&mut state, &Task { options, ..*task });
    state.basis.form.cost = std::mem::take(&mut basis.form.cost);
    *basis = state.basis;
    match termination {
        Ok(Termination::Infeasible(ray)) => Ok(verdict::infeasible(ray)),
        Ok(_) => {
            basis.remove_shifts()?;
            Ok(verdict::unbounded(verdict::feasible_point(basis, task), ray))
        }
        Err(Stop::Stalled) => Ok(verdict::unbounded(None, ray)),
        Err(stop) => Err(stop),
    }
}
