//! From the last tableau to a solution of the problem as given, claiming only what is checked.

use lp_model::{Basis, BasisStatus, Point, Solution, Status};

use crate::cleanup::Verdict;
use crate::tableau::Tableau;

/// A scaled value this close to a bound, or a scaled dual this close to zero, is there but for
/// rounding.
const ROUNDING: f64 = 1e-13;

pub(crate) fn solution(tableau: &Tableau<'_>, verdict: Verdict, tolerance: f64) -> Solution {
    let checked = |measure: fn(&Point) -> f64| {
        let tidy = point(tableau, true).filter(|point| measure(point) <= 0.1 * tolerance);
        let point = tidy.or_else(|| point(tableau, false))?;
        Some((measure(&point) <= tolerance, point))
    };
    let solution = match verdict {
        Verdict::Infeasible(ray) => Some(Solution::new(Status::Infeasible).with_dual_ray(ray)),
        Verdict::Optimal => checked(|point| point.residuals().worst()).map(|(passed, point)| {
            let status = if passed { Status::Optimal } else { Status::Stalled };
            Solution::new(status).with_point(point).with_basis(basis(tableau))
        }),
        Verdict::Unbounded(ray) => Some(
            match checked(|point| point.residuals().primal()) {
                Some((true, point)) => Solution::new(Status::Unbounded).with_point(point),
                _ => Solution::new(Status::InfeasibleOrUnbounded),
            }
            .with_primal_ray(ray),
        ),
    };
    solution.unwrap_or(Solution::new(Status::Stalled))
}

/// The basic solution; if `tidy`, within the column bounds and without rounding error at zero.
fn point(tableau: &Tableau<'_>, tidy: bool) -> Option<Point> {
    let form = tableau.form;
    let (mut x, mut y) = (tableau.x.clone(), tableau.y.clone());
    for &variable in tableau.basic.iter().filter(|_| tidy) {
        let bound = tableau.nearest_bound(variable);
        if tableau.violation(variable) != 0.0 || (x[variable] - bound).abs() < ROUNDING {
            x[variable] = bound;
        }
    }
    for (row, y) in y.iter_mut().enumerate() {
        if tableau.position(form.logical(row)).is_some() || (tidy && y.abs() < ROUNDING) {
            *y = 0.0;
        }
    }
    let y = form.unscale_dual(&y, form.problem.sense().sign());
    Point::new(form.problem, form.unscale_primal(&x), y).ok()
}

fn basis(tableau: &Tableau<'_>) -> Basis {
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
