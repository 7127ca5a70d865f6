//! From the search's best point to a basis of the problem as given, and the ranges there.

use crossover::Crossover;
use lp_model::{Basis, Problem, Solution, Status};
use sparse_kernels::ShouldStop;

use crate::Phase;
use crate::diagnosis::Ray;
use crate::run::Run;
use crate::search::Search;
use crate::solve::has_verdict;

/// A rescue may touch this many matrix entries, and this many for each of the problem's. From a
/// poor point the simplex method could otherwise run for hours.
const RESCUE_WORK: (usize, usize) = (2_000_000_000, 50_000);

/// Crossover from an optimal point. Whatever comes back is a verdict on the problem as given.
pub(crate) fn cross_over(search: &Search<'_>, run: &mut Run<'_, '_>) -> Option<Solution> {
    finish(search, usize::MAX, run)
}

/// As [`cross_over`], from a point that is not optimal.
pub(crate) fn rescue(search: &Search<'_>, run: &mut Run<'_, '_>) -> Option<Solution> {
    let work = RESCUE_WORK.1.saturating_mul(search.problem().nonzeros());
    finish(search, work.saturating_add(RESCUE_WORK.0), run)
}

fn finish(search: &Search<'_>, work: usize, run: &mut Run<'_, '_>) -> Option<Solution> {
    run.enter(Phase::Crossover);
    let (problem, reduction) = (search.problem(), search.reduction());
    let (tolerance, should_stop) = (run.settings.tolerance, run.limits.should_stop());
    let on = |problem| crossover(problem, tolerance, &should_stop).with_work_limit(work);

    let (x, y) = search.best_reduced()?;
    let hint = search.basis_hint().unwrap_or_default();
    let reduced = on(reduction.problem()).with_hint(&hint).start_at_point(&x, &y).ok()?;
    let reduced = reduced.into_solution();
    if matches!(reduced.status(), Status::Interrupted | Status::IterationLimit) {
        return None;
    }
    let restored = match (reduced.dual_ray(), reduced.primal_ray()) {
        (Some(ray), _) => Ray::restore_dual(search, ray),
        (_, Some(ray)) => Ray::restore_primal(search, ray),
        _ => None,
    };
    if let Some(ray) = restored {
        let point = reduced.point().and_then(|point| search.restore(point.x(), point.y()));
        return Some(ray.into_verdict(problem, point, run));
    }

    // Solving again at the restored basis removes postsolve's rounding error, and shows that the
    // basis is regular.
    let at_basis = reduced.point().zip(reduced.basis()).and_then(|(point, basis)| {
        let (_, _, basis) = reduction.restore_vertex(point.x(), point.y(), basis);
        Some(on(problem).start_at_basis(&basis).ok()?.into_solution())
    });
    at_basis.filter(has_verdict).or_else(|| {
        let point = search.best_point()?;
        let outcome = on(problem).start_at_point(point.x(), point.y()).ok()?;
        Some(outcome.into_solution()).filter(has_verdict)
    })
}

/// The verdict that the simplex method reaches from `basis`.
pub(crate) fn at_basis(
    problem: &Problem,
    basis: &Basis,
    run: &mut Run<'_, '_>,
) -> Option<Solution> {
    run.enter(Phase::Crossover);
    let should_stop = run.limits.should_stop();
    let outcome = crossover(problem, run.settings.tolerance, &should_stop).start_at_basis(basis);
    Some(outcome.ok()?.into_solution()).filter(has_verdict)
}

/// Adds the ranges, if the solution has a basis and there is time.
pub(crate) fn add_ranging(
    problem: &Problem,
    solution: Solution,
    run: &mut Run<'_, '_>,
) -> Solution {
    let Some(basis) = solution.basis() else { return solution };
    run.enter(Phase::Crossover);
    let should_stop = run.limits.should_stop();
    let ranging = crossover(problem, run.settings.tolerance, &should_stop).ranging(basis);
    ranging.into_iter().fold(solution, Solution::with_ranging)
}

pub(crate) fn crossover<'a>(
    problem: &'a Problem,
    tolerance: f64,
    should_stop: ShouldStop<'a>,
) -> Crossover<'a> {
    Crossover::new(problem).with_tolerance(tolerance).with_stop(should_stop)
}
