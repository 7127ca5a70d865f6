//! Builds the solution of the original problem at the final basis, and checks it.

use lp_model::{Basis, DualRay, Point, PrimalRay, Solution, Status};
use twofloat::TwoFloat;

use crate::factored::FactoredBasis;
use crate::options::Task;
use crate::precise::PreciseVertex;
use crate::rounding;
use crate::tuning::{TARGET_FRACTION, ZERO_TOLERANCE};

pub(crate) fn infeasible(ray: DualRay) -> Solution {
    Solution::new(Status::Infeasible).with_dual_ray(ray)
}

/// A primal ray proves unboundedness only together with a feasible point.
pub(crate) fn unbounded(feasible: Option<Point>, ray: PrimalRay) -> Solution {
    let status = if feasible.is_some() { Status::Unbounded } else { Status::InfeasibleOrUnbounded };
    with_point(status, feasible).with_primal_ray(ray)
}

/// The vertex of `basis`, if it is feasible.
pub(crate) fn feasible_point(basis: &mut FactoredBasis, task: &Task<'_>) -> Option<Point> {
    let vertex = PreciseVertex::of(basis);
    let feasible = |x, y| Point::new(task.problem, x, y).ok().map(|p| (p.primal_error(), p));
    checked(basis, &vertex, task, feasible)
        .or_else(|| checked(basis, &vertex.with_values_of(basis), task, feasible))
}

pub(crate) fn with_point(status: Status, point: Option<Point>) -> Solution {
    match point {
        Some(point) => Solution::new(status).with_point(point),
        None => Solution::new(status),
    }
}

/// The vertex with its basis: optimal if it passes the check, and else stalled, with the best point at hand.
/// The work of rounding its duals is taken from `budget`.
pub(crate) fn optimum(
    basis: &mut FactoredBasis,
    vertex: &PreciseVertex,
    task: &Task<'_>,
    budget: &mut usize,
) -> Solution {
    let (problem, statuses) = (task.problem, basis.statuses());
    let measure = |x, y| Point::of_vertex(problem, x, y, &statuses).ok().map(|p| (p.error(), p));
    let passed = checked(basis, vertex, task, measure).or_else(|| {
        let perturbed = vertex.with_dual_perturbation(basis);
        checked(basis, &perturbed, task, measure)
    });
    if let Some(point) = passed {
        return Solution::new(Status::Optimal).with_point(point).with_basis(statuses);
    }
    let unrefined = vertex.with_values_of(basis);
    let mut search = |snap: bool, statuses: Option<&Basis>| {
        [vertex, &unrefined].into_iter().find_map(|vertex| {
            let (x, y) = unscaled(basis, vertex, task, snap);
            rounding::optimal_point(problem, (&x, &y), statuses, task.tolerance(), budget)
        })
    };
    let (status, point) = match search(false, Some(&statuses)) {
        Some(point) => (Status::Optimal, Some(point.at_vertex(problem, &statuses))),
        // A point that is no vertex has more freedom in its duals, and the caller may have a use for it.
        None => {
            let (x, y) = rounded(basis, vertex, task, false);
            (Status::Stalled, search(true, None).or_else(|| Point::new(problem, x, y).ok()))
        }
    };
    with_point(status, point).with_basis(statuses)
}

/// `measure` gives the point of x and y, and the error that counts.
fn checked(
    basis: &FactoredBasis,
    vertex: &PreciseVertex,
    task: &Task<'_>,
    measure: impl Fn(Vec<f64>, Vec<f64>) -> Option<(f64, Point)>,
) -> Option<Point> {
    [(true, TARGET_FRACTION), (false, 1.0)].into_iter().find_map(|(snap, fraction)| {
        let (x, y) = rounded(basis, vertex, task, snap);
        measure(x, y)
            .filter(|(error, _)| *error <= fraction * task.tolerance())
            .map(|found| found.1)
    })
}

fn rounded(
    basis: &FactoredBasis,
    vertex: &PreciseVertex,
    task: &Task<'_>,
    snap: bool,
) -> (Vec<f64>, Vec<f64>) {
    // Adding zero turns −0 into 0.
    let nearest = |values: Vec<TwoFloat>| values.iter().map(|value| value.hi() + 0.0).collect();
    let (x, y) = unscaled(basis, vertex, task, snap);
    (nearest(x), nearest(y))
}

/// The unscaled x and y. `snap` puts values near or past a bound on it, and tiny duals at 0.
fn unscaled(
    basis: &FactoredBasis,
    vertex: &PreciseVertex,
    task: &Task<'_>,
    snap: bool,
) -> (Vec<TwoFloat>, Vec<TwoFloat>) {
    let (form, sign) = (&basis.form, task.problem.sense().sign());
    let x = |column: usize| {
        let (value, bound) = (vertex.x[column], basis.nearest_bound(column));
        let is_outside = value.hi() < form.lower[column] || value.hi() > form.upper[column];
        let is_there = is_outside || (value.hi() - bound).abs() < ZERO_TOLERANCE;
        (if snap && is_there { bound.into() } else { value }) * form.units[column]
    };
    let y = |(row, &value): (usize, &TwoFloat)| {
        let is_zero = basis.position(form.logical(row)).is_some()
            || (snap && value.hi().abs() < ZERO_TOLERANCE);
        if is_zero { TwoFloat::default() } else { value * (sign / form.units[form.logical(row)]) }
    };
    ((0..form.columns()).map(x).collect(), vertex.y.iter().enumerate().map(y).collect())
}
