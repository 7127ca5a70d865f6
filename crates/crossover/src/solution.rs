//! Builds the solution of the original problem from the final tableau, and checks it.

use lp_model::{Basis, BasisStatus, Point, PrimalRay, Solution, Status};
use twofloat::TwoFloat;

use crate::rounding;
use crate::simplex::Termination;
use crate::tableau::Tableau;
use crate::task::Task;
use crate::tuning::{TARGET_FRACTION, ZERO_TOLERANCE};
use crate::vertex::Vertex;

pub(crate) fn build(
    tableau: &mut Tableau,
    vertex: &Vertex,
    termination: Termination,
    task: Task<'_>,
) -> Solution {
    match termination {
        Termination::Optimal => optimum(tableau, vertex, task),
        Termination::Infeasible(ray) => Solution::new(Status::Infeasible).with_dual_ray(ray),
        Termination::Unbounded(ray) => {
            let feasible =
                |x, y| Point::new(task.problem, x, y).ok().map(|p| (p.primal_error(), p));
            unbounded(checked(tableau, vertex, task, feasible), ray)
        }
    }
}

/// A primal ray proves unboundedness only together with a feasible point.
pub(crate) fn unbounded(feasible: Option<Point>, ray: PrimalRay) -> Solution {
    let status = if feasible.is_some() { Status::Unbounded } else { Status::InfeasibleOrUnbounded };
    feasible.into_iter().fold(Solution::new(status), Solution::with_point).with_primal_ray(ray)
}

/// The vertex with its basis: optimal if it passes the check, and else stalled.
pub(crate) fn optimum(tableau: &mut Tableau, vertex: &Vertex, task: Task<'_>) -> Solution {
    let (problem, basis) = (task.problem, basis(tableau));
    let measure = |x, y| Point::of_vertex(problem, x, y, &basis).ok().map(|p| (p.error(), p));
    let passed = checked(tableau, vertex, task, measure)
        .or_else(|| {
            let leaning = vertex.leaning(tableau);
            checked(tableau, &leaning, task, measure)
        })
        .or_else(|| {
            let (x, y) = unscaled(tableau, vertex, task, false);
            rounding::optimal_point(problem, (&x, &y), Some(&basis), task.tolerance)
                .map(|point| point.at_vertex(problem, &basis))
        });
    let status = if passed.is_some() { Status::Optimal } else { Status::Stalled };
    let point = passed.or_else(|| {
        let (x, y) = rounded(tableau, vertex, task, false);
        Point::new(problem, x, y).ok()
    });
    let solution = Solution::new(status);
    point.into_iter().fold(solution, Solution::with_point).with_basis(basis)
}

/// `measure` gives the point of x and y, and the error that counts.
fn checked(
    tableau: &Tableau,
    vertex: &Vertex,
    task: Task<'_>,
    measure: impl Fn(Vec<f64>, Vec<f64>) -> Option<(f64, Point)>,
) -> Option<Point> {
    [(true, TARGET_FRACTION), (false, 1.0)].into_iter().find_map(|(snap, fraction)| {
        let (x, y) = rounded(tableau, vertex, task, snap);
        measure(x, y).filter(|(error, _)| *error <= fraction * task.tolerance).map(|found| found.1)
    })
}

fn rounded(tableau: &Tableau, vertex: &Vertex, task: Task<'_>, snap: bool) -> (Vec<f64>, Vec<f64>) {
    // Adding zero turns −0 into 0.
    let nearest = |values: Vec<TwoFloat>| values.iter().map(|value| value.hi() + 0.0).collect();
    let (x, y) = unscaled(tableau, vertex, task, snap);
    (nearest(x), nearest(y))
}

/// The unscaled x and y. `snap` puts values near or past a bound on it, and tiny duals at 0.
fn unscaled(
    tableau: &Tableau,
    vertex: &Vertex,
    task: Task<'_>,
    snap: bool,
) -> (Vec<TwoFloat>, Vec<TwoFloat>) {
    let (form, sign) = (&tableau.form, task.problem.sense().sign());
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
    ((0..form.columns()).map(x).collect(), vertex.y.iter().enumerate().map(y).collect())
}

pub(crate) fn basis(tableau: &Tableau) -> Basis {
    let form = &tableau.form;
    let status = |variable: usize| match tableau.x[variable] {
        _ if tableau.position(variable).is_some() => BasisStatus::Basic,
        _ if form.is_fixed(variable) && tableau.z[variable] < 0.0 => BasisStatus::Upper,
        value if value == form.lower[variable] => BasisStatus::Lower,
        value if value == form.upper[variable] => BasisStatus::Upper,
        _ => BasisStatus::Free,
    };
    let columns = form.columns();
    Basis::new(
        (0..columns).map(status).collect(),
        (columns..form.variables()).map(status).collect(),
    )
}
