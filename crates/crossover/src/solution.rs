//! Builds the solution of the original problem from the final tableau, and checks it.

use lp_model::{Basis, BasisStatus, Point, PrimalRay, Solution, Status};
use twofloat::TwoFloat;

use crate::rounding;
use crate::simplex::Termination;
use crate::tableau::Tableau;
use crate::tuning::{TARGET_FRACTION, ZERO_TOLERANCE};
use crate::vertex::Vertex;

pub(crate) fn build(
    tableau: &Tableau<'_>,
    vertex: &Vertex,
    termination: Termination,
    tolerance: f64,
) -> Solution {
    match termination {
        Termination::Optimal => optimum(tableau, vertex, tolerance),
        Termination::Infeasible(ray) => Solution::new(Status::Infeasible).with_dual_ray(ray),
        Termination::Unbounded(ray) => {
            unbounded(checked(tableau, vertex, tolerance, Point::primal_error), ray)
        }
    }
}

/// A primal ray proves unboundedness only together with a feasible point.
pub(crate) fn unbounded(feasible: Option<Point>, ray: PrimalRay) -> Solution {
    let status = if feasible.is_some() { Status::Unbounded } else { Status::InfeasibleOrUnbounded };
    feasible.into_iter().fold(Solution::new(status), Solution::with_point).with_primal_ray(ray)
}

/// The vertex with its basis: optimal if it passes the check, and else stalled.
pub(crate) fn optimum(tableau: &Tableau<'_>, vertex: &Vertex, tolerance: f64) -> Solution {
    let (problem, basis) = (tableau.form.problem, basis(tableau));
    let passed = checked(tableau, vertex, tolerance, |point| point.vertex_error(problem, &basis))
        .or_else(|| {
            let (x, y) = unscaled(tableau, vertex, false);
            rounding::optimal_point(problem, (&x, &y), Some(&basis), tolerance)
        });
    let (status, point) = match passed {
        Some(point) => (Status::Optimal, Some(point.at_vertex(problem, &basis))),
        None => (Status::Stalled, point(tableau, vertex, false)),
    };
    let solution = Solution::new(status);
    point.into_iter().fold(solution, Solution::with_point).with_basis(basis)
}

fn checked(
    tableau: &Tableau<'_>,
    vertex: &Vertex,
    tolerance: f64,
    error: impl Fn(&Point) -> f64,
) -> Option<Point> {
    let snap =
        point(tableau, vertex, true).filter(|point| error(point) <= TARGET_FRACTION * tolerance);
    snap.or_else(|| point(tableau, vertex, false).filter(|point| error(point) <= tolerance))
}

fn point(tableau: &Tableau<'_>, vertex: &Vertex, snap: bool) -> Option<Point> {
    // Adding zero turns −0 into 0.
    let nearest = |values: Vec<TwoFloat>| values.iter().map(|value| value.hi() + 0.0).collect();
    let (x, y) = unscaled(tableau, vertex, snap);
    Point::new(tableau.form.problem, nearest(x), nearest(y)).ok()
}

/// The unscaled x and y. `snap` puts values near or past a bound on it, and tiny duals at 0.
fn unscaled(tableau: &Tableau<'_>, vertex: &Vertex, snap: bool) -> (Vec<TwoFloat>, Vec<TwoFloat>) {
    let (form, sign) = (tableau.form, tableau.form.problem.sense().sign());
    let x = |column: usize| {
        let (value, bound) = (vertex.x[column], tableau.nearest_bound(column));
        let is_outside = value.hi() < form.lower[column] || value.hi() > form.upper[column];
        let is_there = is_outside || (value.hi() - bound).abs() < ZERO_TOLERANCE;
        (if snap && is_there { bound.into() } else { value }) * form.units[column]
    };
    let y = |(row, &value): (usize, &TwoFloat)| {
        let is_zero = tableau.position(form.logical(row)).is_some()
            || (snap && value.hi().abs() < ZERO_TOLERANCE);
        if is_zero { TwoFloat::default() } else { value * (sign / form.units[form.logical(row)]) }
    };
    ((0..form.problem.columns()).map(x).collect(), vertex.y.iter().enumerate().map(y).collect())
}

pub(crate) fn basis(tableau: &Tableau<'_>) -> Basis {
    let form = tableau.form;
    let status = |variable: usize| match tableau.x[variable] {
        _ if tableau.position(variable).is_some() => BasisStatus::Basic,
        _ if form.is_fixed(variable) && tableau.z[variable] < 0.0 => BasisStatus::Upper,
        value if value == form.lower[variable] => BasisStatus::Lower,
        value if value == form.upper[variable] => BasisStatus::Upper,
        _ => BasisStatus::Free,
    };
    let columns = form.problem.columns();
    Basis::new(
        (0..columns).map(status).collect(),
        (columns..form.variables()).map(status).collect(),
    )
}
