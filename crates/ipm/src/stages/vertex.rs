//! Crossover: from a point of the presolved problem to a basis of the problem as given.

use crossover::Crossover;
use lp_model::{Basis, Point, Problem, Solution, Status};

use crate::presolved::{Presolved, has_verdict, with_point};
use crate::tuning::RESCUE_WORK;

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
) -> Option<Solution> {
    let reduced =
        simplex(presolved.reduced()).with_hint(hint).start_at_point(&x, &y).ok()?.into_solution();
    if matches!(reduced.status(), Status::Interrupted | Status::IterationLimit) {
        return None;
    }
    if let Some(proof) = presolved.proof(&reduced) {
        let point = reduced.point().and_then(|point| presolved.point(point.x(), point.y()));
        return Some(with_point(proof, point));
    }
    // Solving again at the restored basis removes postsolve's rounding error, and shows that the
    // basis is nonsingular.
    let at_basis = reduced.point().zip(reduced.basis()).and_then(|(point, basis)| {
        let (_, _, basis) = presolved.reduction.restore_vertex(point.x(), point.y(), basis);
        from_basis(simplex(presolved.given), &basis)
    });
    at_basis.or_else(|| from_given_point(simplex(presolved.given), &presolved.point(&x, &y)?))
}

/// The verdict that crossover reaches from a point of its own problem.
pub(crate) fn from_given_point(simplex: Crossover<'_>, point: &Point) -> Option<Solution> {
    Some(simplex.start_at_point(point.x(), point.y()).ok()?.into_solution()).filter(has_verdict)
}

/// The verdict that the simplex method reaches from `basis`.
pub(crate) fn from_basis(simplex: Crossover<'_>, basis: &Basis) -> Option<Solution> {
    Some(simplex.start_at_basis(basis).ok()?.into_solution()).filter(has_verdict)
}
