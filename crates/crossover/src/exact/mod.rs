//! The last word on a small problem: its solution in rational arithmetic.

mod numbers;
mod simplex;

use dashu_ratio::RBig;
use lp_model::{DualRay, Point, PrimalRay, Problem, Solution, Status};
use twofloat::TwoFloat;

use crate::rays::LEAST_MARGIN;
use crate::rounding;
use crate::tableau::Limits;
use numbers::{double_double, rounded, whole_ray};
use simplex::{End, Simplex};

/// The most entries of a dense tableau.
const LARGEST_TABLEAU: usize = 1_000_000;
/// Only a ray with this margin overturns a point that passed the check. Data that was rounded to
/// ten digits is often infeasible by less.
const CLEAR_MARGIN: f64 = 1e-9;

/// `claim` if the exact solution bears it out or takes too long; else the exact solution, if it
/// passes the check once it is rounded.
pub(crate) fn settle(
    problem: &Problem,
    claim: Solution,
    tolerance: f64,
    limits: Limits<'_>,
) -> Solution {
    let fits = problem.rows().saturating_mul(problem.columns()) <= LARGEST_TABLEAU;
    let Some(mut simplex) = fits.then(|| Simplex::new(problem, limits)).flatten() else {
        return claim;
    };
    let Some(end) = simplex.solve() else { return claim };
    let least_margin = match claim.status() {
        Status::Optimal | Status::Unbounded => CLEAR_MARGIN,
        _ => LEAST_MARGIN,
    };
    let objective = problem.sense().sign() * rounded(&simplex.objective()) + problem.constant();
    let miss = claim.objective().map_or(f64::INFINITY, |claimed| (claimed - objective).abs());
    let (found, may_stand) = match (end, claim.status()) {
        (End::Optimal(_), Status::Optimal) if miss <= 10.0 * tolerance * objective.abs() => {
            return claim;
        }
        (End::Infeasible(_), Status::Infeasible) | (End::Unbounded(_), Status::Unbounded) => {
            return claim;
        }
        (End::Optimal(z), status) => (
            optimum(problem, simplex, &z, tolerance),
            status == Status::Optimal && miss <= 100.0 * tolerance * (0.1 + objective.abs()),
        ),
        (End::Infeasible(multipliers), status) => {
            let ray =
                ray(problem, &multipliers[problem.columns()..], |y| DualRay::new(problem, y).ok());
            if ray.as_ref().is_some_and(|ray| ray.margin(problem) <= least_margin) {
                return claim;
            }
            let found = ray.map(|ray| Solution::new(Status::Infeasible).with_dual_ray(ray));
            (found, status == Status::InfeasibleOrUnbounded)
        }
        (End::Unbounded(direction), status) => {
            let ray =
                ray(problem, &direction[..problem.columns()], |x| PrimalRay::new(problem, x).ok());
            if ray.as_ref().is_some_and(|ray| ray.margin(problem) <= least_margin) {
                return claim;
            }
            let found = ray.map(|ray| unbounded(problem, &simplex, ray, tolerance));
            // Without a point, the ray says nothing against a claim of infeasibility.
            let counts = |found: &Solution| found.point().is_some() || status != Status::Infeasible;
            (found.filter(counts), status == Status::InfeasibleOrUnbounded)
        }
    };
    // Rounding can part rows that were meant to be proportional. The exact solution of such data is
    // no better than one that passed the check.
    found.unwrap_or_else(|| match may_stand || !numbers::is_as_typed(problem) {
        true => claim,
        false => claim
            .point()
            .cloned()
            .into_iter()
            .fold(Solution::new(Status::Stalled), Solution::with_point),
    })
}

/// The vertex; or, where that is too far out to round well, the optimum before the pushes.
fn optimum(
    problem: &Problem,
    mut simplex: Simplex<'_>,
    z: &[RBig],
    tolerance: f64,
) -> Option<Solution> {
    let (columns, sign) = (problem.columns(), problem.sense().sign());
    let y: Vec<TwoFloat> = z[columns..].iter().map(|z| double_double(z) * sign).collect();
    let values = |simplex: &Simplex<'_>| -> Vec<TwoFloat> {
        simplex.x[..columns].iter().map(double_double).collect()
    };
    let (before, optimal) = (values(&simplex), Solution::new(Status::Optimal));
    let vertex = simplex.push_to_vertex().and_then(|()| {
        let basis = simplex.basis(z);
        let point =
            rounding::optimal_point(problem, (&values(&simplex), &y), Some(&basis), tolerance)?;
        Some(optimal.clone().with_point(point.at_vertex(problem, &basis)).with_basis(basis))
    });
    vertex.or_else(|| {
        Some(optimal.with_point(rounding::optimal_point(problem, (&before, &y), None, tolerance)?))
    })
}

fn unbounded(problem: &Problem, simplex: &Simplex<'_>, ray: PrimalRay, tolerance: f64) -> Solution {
    let x = simplex.x[..problem.columns()].iter().map(rounded).collect();
    let point = Point::new(problem, x, vec![0.0; problem.rows()]).ok();
    match point.filter(|point| point.primal_error() <= tolerance) {
        Some(point) => Solution::new(Status::Unbounded).with_point(point),
        None => Solution::new(Status::InfeasibleOrUnbounded),
    }
    .with_primal_ray(ray)
}

fn ray<Ray>(
    problem: &Problem,
    exact: &[RBig],
    check: impl Fn(Vec<f64>) -> Option<Ray>,
) -> Option<Ray> {
    rounding::search(problem, &whole_ray(exact), |_| true, 0.25, check)
}
