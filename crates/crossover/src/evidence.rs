//! From the last tableau to a solution of the problem as given, claiming only what is checked.

use lp_model::{Basis, BasisStatus, Point, Solution, Status};
use twofloat::TwoFloat;

use crate::cleanup::Verdict;
use crate::precise::Precise;
use crate::rounding;
use crate::tableau::Tableau;

/// A scaled value this close to a bound, or a scaled dual this close to zero, is there but for
/// rounding.
const ROUNDING: f64 = 1e-13;

pub(crate) fn solution(
    tableau: &Tableau<'_>,
    vertex: &Precise,
    verdict: Verdict,
    tolerance: f64,
) -> Solution {
    match verdict {
        Verdict::Optimal => optimum(tableau, vertex, tolerance),
        Verdict::Infeasible(ray) => Solution::new(Status::Infeasible).with_dual_ray(ray),
        Verdict::Unbounded(ray) => match checked(tableau, vertex, tolerance, Point::primal_error) {
            Some(point) => Solution::new(Status::Unbounded).with_point(point),
            None => Solution::new(Status::InfeasibleOrUnbounded),
        }
        .with_primal_ray(ray),
    }
}

/// The vertex with its basis: optimal if it passes the check, and else stalled.
pub(crate) fn optimum(tableau: &Tableau<'_>, vertex: &Precise, tolerance: f64) -> Solution {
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
    vertex: &Precise,
    tolerance: f64,
    error: impl Fn(&Point) -> f64,
) -> Option<Point> {
    let tidy = point(tableau, vertex, true).filter(|point| error(point) <= 0.1 * tolerance);
    tidy.or_else(|| point(tableau, vertex, false).filter(|point| error(point) <= tolerance))
}

fn point(tableau: &Tableau<'_>, vertex: &Precise, tidy: bool) -> Option<Point> {
    // Adding zero turns −0 into 0.
    let nearest = |values: Vec<TwoFloat>| values.iter().map(|value| value.hi() + 0.0).collect();
    let (x, y) = unscaled(tableau, vertex, tidy);
    Point::new(tableau.form.problem, nearest(x), nearest(y)).ok()
}

/// The problem's own x and y; if `tidy`, within the column bounds and without rounding error at zero.
fn unscaled(tableau: &Tableau<'_>, vertex: &Precise, tidy: bool) -> (Vec<TwoFloat>, Vec<TwoFloat>) {
    let (form, sign) = (tableau.form, tableau.form.problem.sense().sign());
    let x = |column: usize| {
        let (value, bound) = (vertex.x[column], tableau.nearest_bound(column));
        let is_outside = value.hi() < form.lower[column] || value.hi() > form.upper[column];
        let is_there = is_outside || (value.hi() - bound).abs() < ROUNDING;
        (if tidy && is_there { bound.into() } else { value }) * form.units[column]
    };
    let y = |(row, &value): (usize, &TwoFloat)| {
        let is_zero =
            tableau.position(form.logical(row)).is_some() || (tidy && value.hi().abs() < ROUNDING);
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
