//! Solves a small problem in rational arithmetic, to confirm or correct a claimed solution.

mod numbers;
mod simplex;

use dashu_ratio::RBig;
use lp_model::{DualRay, Point, PrimalRay, Problem, Solution, Status};
use twofloat::TwoFloat;

use numbers::{double_double, integer_ray, rounded};
use simplex::{Ending, RationalSimplex, reading_work};

use crate::options::Options;
use crate::run::{Run, Stop};
use crate::tuning::{MAX_EXACT_ENTRIES, MIN_RAY_MARGIN, OVERTURNING_MARGIN};
use crate::{lattice, rounding, verdict};

/// Solves the problem in rational arithmetic, which is slow, and checks `claim` against that. Give a bare
/// [`Status::Stalled`] if you have no claim.
///
/// The claim comes back if it is confirmed, or if rows times columns exceed a million. Otherwise the
/// result is the exact solution, rounded and checked. It is [`Status::Stalled`] if the claim is wrong and
/// no rounding passes the check. The cutoff is not used.
pub fn settle_exactly(problem: &Problem, claim: Solution, options: &Options<'_>) -> Run {
    let entries = problem.rows().saturating_mul(problem.columns());
    if problem.crossed_bounds().is_some() {
        return Run::without_steps(Ok(Solution::new(Status::Infeasible)));
    } else if entries > MAX_EXACT_ENTRIES {
        return Run::without_steps(Ok(claim));
    }
    // A fraction has a header, and typically as much again in digits.
    let needed = 2 * size_of::<RBig>() * entries;
    if needed > options.memory {
        return Run::without_steps(Err(Stop::Memory { needed }));
    } else if reading_work(problem) > options.work {
        return Run::without_steps(Err(Stop::WorkLimit));
    }
    let Some(mut simplex) = RationalSimplex::new(problem, *options) else {
        return Run::without_steps(Ok(claim));
    };
    let result = simplex
        .solve(problem)
        .map(|end| settle(problem, &mut simplex, end, claim, options.tolerance));
    Run { result, pivots: simplex.pivots, work: simplex.work, repaired: false }
}

/// `claim` if the exact solution confirms it; else the exact solution, if it passes the check once it
/// is rounded.
fn settle(
    problem: &Problem,
    simplex: &mut RationalSimplex<'_>,
    end: Ending,
    claim: Solution,
    tolerance: f64,
) -> Solution {
    let min_margin = match claim.status() {
        Status::Optimal | Status::Unbounded => OVERTURNING_MARGIN,
        _ => MIN_RAY_MARGIN,
    };
    let objective = problem.sense().sign() * rounded(&simplex.objective()) + problem.constant();
    let miss = claim.objective().map_or(f64::INFINITY, |claimed| (claimed - objective).abs());
    // A claimed objective this close is confirmed, or kept if no rounding of the exact one passes the check.
    let (confirmed, kept) = (10.0 * tolerance, 100.0 * tolerance);
    // Rounded data can make rows independent that were meant to be proportional. Its exact solution
    // may then lie 1e16 away, which is no better than a claim that passed the check.
    let is_rounded = !numbers::is_as_typed(problem);
    let (found, may_stand) = match (end, claim.status()) {
        (Ending::Optimal(_), Status::Optimal) if miss <= confirmed * objective.abs() => {
            return claim;
        }
        (Ending::Infeasible(_), Status::Infeasible) | (Ending::Unbounded(_), Status::Unbounded) => {
            return claim;
        }
        (Ending::Optimal(_) | Ending::Unbounded(_), Status::Infeasible)
        | (Ending::Optimal(_), Status::Unbounded)
            if is_rounded =>
        {
            return claim;
        }
        (Ending::Optimal(z), status) => (
            optimum(problem, simplex, &z, tolerance),
            status == Status::Optimal && miss <= kept * (0.1 + objective.abs()),
        ),
        (Ending::Infeasible(multipliers), status) => {
            let ray =
                ray(problem, &multipliers[problem.columns()..], |y| DualRay::new(problem, y).ok());
            if ray.as_ref().is_some_and(|ray| ray.margin(problem) <= min_margin) {
                return claim;
            }
            let found = ray.map(verdict::infeasible);
            (found, status == Status::InfeasibleOrUnbounded)
        }
        (Ending::Unbounded(direction), status) => {
            let ray =
                ray(problem, &direction[..problem.columns()], |x| PrimalRay::new(problem, x).ok());
            if ray.as_ref().is_some_and(|ray| ray.margin(problem) <= min_margin) {
                return claim;
            }
            let found = ray.map(|ray| unbounded(problem, simplex, ray, tolerance));
            // Without a point, the ray says nothing against a claim of infeasibility.
            let counts = |found: &Solution| found.point().is_some() || status != Status::Infeasible;
            (found.filter(counts), status == Status::InfeasibleOrUnbounded)
        }
    };
    let stalled = verdict::with_point(Status::Stalled, claim.point().cloned());
    found.unwrap_or(if may_stand || is_rounded { claim } else { stalled })
}

/// The vertex; or, if its values are too large to round well, the optimum before the pushes.
fn optimum(
    problem: &Problem,
    simplex: &mut RationalSimplex<'_>,
    z: &[RBig],
    tolerance: f64,
) -> Option<Solution> {
    let (columns, sign) = (problem.columns(), problem.sense().sign());
    let y: Vec<TwoFloat> = z[columns..].iter().map(|z| double_double(z) * sign).collect();
    let values = |simplex: &RationalSimplex<'_>| -> Vec<TwoFloat> {
        simplex.x[..columns].iter().map(double_double).collect()
    };
    let budget = &mut lattice::budget(problem.nonzeros());
    let (before, optimal) = (values(simplex), Solution::new(Status::Optimal));
    let vertex = simplex.push_to_vertex().ok().and_then(|()| {
        let basis = simplex.basis(z);
        let point = rounding::optimal_point(
            problem,
            (&values(simplex), &y),
            Some(&basis),
            tolerance,
            budget,
        )?;
        Some(optimal.clone().with_point(point.at_vertex(problem, &basis)).with_basis(basis))
    });
    vertex.or_else(|| {
        Some(optimal.with_point(rounding::optimal_point(
            problem,
            (&before, &y),
            None,
            tolerance,
            budget,
        )?))
    })
}

fn unbounded(
    problem: &Problem,
    simplex: &RationalSimplex<'_>,
    ray: PrimalRay,
    tolerance: f64,
) -> Solution {
    let x = simplex.x[..problem.columns()].iter().map(rounded).collect();
    let point = Point::new(problem, x, vec![0.0; problem.rows()]).ok();
    verdict::unbounded(point.filter(|point| point.primal_error() <= tolerance), ray)
}

fn ray<R>(problem: &Problem, exact: &[RBig], check: impl Fn(Vec<f64>) -> Option<R>) -> Option<R> {
    rounding::search(problem, &integer_ray(exact), |_| true, 0.25, check)
}
