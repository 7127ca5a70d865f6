//! When a small problem is worth solving in rational arithmetic.

use lp_model::{Problem, Solution, Status};

use crate::run::Run;
use crate::solve::has_verdict;
use crate::{Method, Phase, vertex};

/// The counted work for a problem that has no verdict: some seconds.
const LAST_RESORT_WORK: usize = 5_000_000_000;
/// The counted work for a second opinion, and the most rows times columns that get one.
const SECOND_OPINION: (usize, usize) = (30_000_000, 10_000);
/// From this ratio between numbers on, a tolerance can hide the difference between two verdicts.
const WIDE: f64 = 1e6;

/// Solves exactly where the solve has stalled, or where wide numbers leave its verdict in doubt.
pub(crate) fn settle(problem: &Problem, solution: Solution, run: &mut Run<'_, '_>) -> Solution {
    let (tolerance, wants_vertex) = (run.settings.tolerance, run.settings.wants_vertex());
    // A named method is not rescued, but for the last digits.
    let is_close = solution.point().is_some_and(|point| point.residuals().worst() <= tolerance);
    let may_rescue = run.settings.method == Method::Auto || wants_vertex || is_close;
    let is_small = problem.rows().saturating_mul(problem.columns()) <= SECOND_OPINION.1;
    let is_unfinished = match solution.status() {
        Status::Stalled => may_rescue,
        Status::Optimal => wants_vertex && solution.basis().is_none(),
        status => status == Status::InfeasibleOrUnbounded,
    };
    let work = match is_unfinished && run.limit_reached().is_none() {
        true => LAST_RESORT_WORK,
        _ if has_verdict(&solution) && is_small && is_wide(problem, &solution) => SECOND_OPINION.0,
        _ => return solution,
    };
    run.enter(Phase::Verify);
    let should_stop = run.limits.should_stop();
    let exact = vertex::crossover(problem, tolerance, &should_stop).with_work_limit(work);
    let was_stalled = solution.status() == Status::Stalled;
    let settled = exact.settle_exactly(solution);
    run.counters.rescued |= was_stalled && has_verdict(&settled);
    if wants_vertex && settled.status() == Status::Optimal && settled.basis().is_none() {
        let vertex = exact.settle_exactly(Solution::new(Status::Stalled));
        return if vertex.basis().is_some() { vertex } else { settled };
    }
    settled
}

/// Whether the problem's numbers of one kind are far from 1 or from each other, or the answer's are.
fn is_wide(problem: &Problem, solution: &Solution) -> bool {
    let spread = |lists: &[&[f64]]| {
        let sizes =
            lists.iter().copied().flatten().map(|v| v.abs()).filter(|size| size.is_normal());
        let (least, most) =
            sizes.fold((1.0_f64, 1.0_f64), |(l, m), size| (l.min(size), m.max(size)));
        most / least
    };
    let bounds =
        [problem.row_lower(), problem.row_upper(), problem.column_lower(), problem.column_upper()];
    let mut values =
        solution.point().into_iter().flat_map(|point| point.x().iter().chain(point.y()));
    spread(&[problem.matrix().data()]).max(spread(&[problem.cost()])).max(spread(&bounds)) >= WIDE
        || values.any(|value| value.abs() >= 10.0 * WIDE)
}
