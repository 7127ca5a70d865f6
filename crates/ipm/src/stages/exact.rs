//! When a small problem is worth solving in rational arithmetic.

use crossover::Crossover;
use lp_model::{Problem, Solution, Status};

use crate::Settings;
use crate::presolved::has_verdict;
use crate::report::Counters;
use crate::tuning::{LAST_RESORT_WORK, SECOND_OPINION, WIDE};

/// The work that an exact solve is worth: much if the solve is unfinished and `may_go_on`, and a
/// little if wide numbers leave its verdict in doubt.
pub(crate) fn budget(
    problem: &Problem,
    solution: &Solution,
    settings: &Settings,
    may_rescue: bool,
    may_go_on: bool,
) -> Option<usize> {
    let lacks_only_digits =
        solution.point().is_some_and(|point| point.residuals().worst() <= settings.tolerance);
    let is_unfinished = match solution.status() {
        Status::Stalled => may_rescue || lacks_only_digits,
        Status::Optimal => settings.wants_vertex() && solution.basis().is_none(),
        status => status == Status::InfeasibleOrUnbounded,
    };
    if is_unfinished && may_go_on {
        return Some(LAST_RESORT_WORK);
    }
    let is_small = problem.rows().saturating_mul(problem.columns()) <= SECOND_OPINION.1;
    (has_verdict(solution) && is_small && is_wide(problem, solution)).then_some(SECOND_OPINION.0)
}

pub(crate) fn settle(
    simplex: Crossover<'_>,
    solution: Solution,
    wants_vertex: bool,
    counters: &mut Counters,
) -> Solution {
    let settled = simplex.settle_exactly(solution);
    let lacks_vertex =
        wants_vertex && settled.status() == Status::Optimal && settled.basis().is_none();
    if !lacks_vertex {
        return settled;
    }
    let vertex = Some(simplex.settle_exactly(Solution::new(Status::Stalled)));
    let vertex = vertex.filter(|vertex| vertex.basis().is_some());
    counters.noted("exact-vertex", "vertex", vertex).unwrap_or(settled)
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
