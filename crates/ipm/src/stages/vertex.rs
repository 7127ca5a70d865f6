//! The simplex method on the presolved problem, and the way from its basis to one of the problem as given.

use crossover::{Crossover, WarmStart};
use lp_model::{Basis, Point, Problem, Solution, Status};
use sparse_kernels::ShouldStop;

use crate::presolved::{Presolved, has_verdict, with_point};
use crate::report::Counters;
use crate::tuning::RESCUE_WORK;

pub(crate) fn simplex<'p>(
    problem: &'p Problem,
    tolerance: f64,
    should_stop: ShouldStop<'p>,
) -> Crossover<'p> {
    Crossover::new(problem).with_tolerance(tolerance).with_stop(should_stop)
}

/// From a poor point the simplex method could run for hours, so a rescue has a budget.
pub(crate) fn rescue_work(problem: &Problem) -> usize {
    RESCUE_WORK.1.saturating_mul(problem.nonzeros()).saturating_add(RESCUE_WORK.0)
}

/// A verdict on the problem as given. `simplex` sets up crossover for a problem, and `hint` is a
/// basis to start from.
pub(crate) fn from_point<'a>(
    presolved: &'a Presolved<'_>,
    (x, y): (Vec<f64>, Vec<f64>),
    hint: &'a [usize],
    simplex: impl Fn(&'a Problem) -> Crossover<'a>,
    counters: &mut Counters,
) -> Option<Solution> {
    let reduced = simplex(presolved.reduced()).with_hint(hint).start_at_point(&x, &y).ok()?;
    let (reduced, given) = (counters.count(reduced), simplex(presolved.given));
    if matches!(reduced.status(), Status::Interrupted | Status::IterationLimit) {
        return None;
    }
    restore(presolved, &reduced, given, counters).or_else(|| {
        let vertex = from_given_point(given, &presolved.point(&x, &y)?, counters);
        counters.noted("crossover-as-given", "stalled", vertex)
    })
}

/// The same by the simplex method alone.
pub(crate) fn from_scratch<'a>(
    presolved: &'a Presolved<'_>,
    simplex: impl Fn(&'a Problem) -> Crossover<'a>,
    counters: &mut Counters,
) -> Option<Solution> {
    let reduced = counters.count(simplex(presolved.reduced()).resume(&mut WarmStart::new()).ok()?);
    restore(presolved, &reduced, simplex(presolved.given), counters)
}

fn restore(
    presolved: &Presolved<'_>,
    reduced: &Solution,
    given: Crossover<'_>,
    counters: &mut Counters,
) -> Option<Solution> {
    if let Some(proof) = presolved.proof(reduced) {
        let point = reduced.point().and_then(|point| presolved.point(point.x(), point.y()));
        return Some(with_point(proof, point));
    }
    // Solving again at the restored basis removes postsolve's rounding error, and shows that the
    // basis is nonsingular.
    let (point, basis) = reduced.point().zip(reduced.basis())?;
    let (_, _, basis) = presolved.reduction.restore_vertex(point.x(), point.y(), basis);
    from_basis(given, &basis, counters)
}

/// The verdict that crossover reaches from a point of its own problem.
pub(crate) fn from_given_point(
    simplex: Crossover<'_>,
    point: &Point,
    counters: &mut Counters,
) -> Option<Solution> {
    Some(counters.count(simplex.start_at_point(point.x(), point.y()).ok()?)).filter(has_verdict)
}

/// The verdict that the simplex method reaches from `basis`.
pub(crate) fn from_basis(
    simplex: Crossover<'_>,
    basis: &Basis,
    counters: &mut Counters,
) -> Option<Solution> {
    Some(counters.count(simplex.start_at_basis(basis).ok()?)).filter(has_verdict)
}
