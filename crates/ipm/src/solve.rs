//! One solve from end to end: presolve, iterate, and say only what has been checked.

use crossover::{clean_dual_ray, clean_primal_ray};
use lp_model::{Point, Problem, Solution, Status};
use lp_presolve::{Options, Outcome};

use crate::diagnosis::{self, Diagnosis, Ray};
use crate::interior::Trouble;
use crate::run::Run;
use crate::search::{Ending, Search};
use crate::stand_in::StandIn;
use crate::{Error, Method, Phase, Size, exact, vertex};

/// A stalled point with residuals up to this goes to crossover before anything else is tried.
const NEARLY_OPTIMAL: f64 = 1e-4;

pub(crate) fn solve(problem: &Problem, run: &mut Run<'_, '_>) -> Result<Solution, Error> {
    let solution = match by_stand_in(problem, run)? {
        Some(solution) => solution,
        None => decide(problem, run)?,
    };
    let solution = exact::settle(problem, solution, run);
    if let Some(ray) = solution.dual_ray() {
        return Ok(Ray::Dual(diagnosis::narrow_conflict(problem, ray, run)).into());
    }
    Ok(if run.settings.ranging { vertex::add_ranging(problem, solution, run) } else { solution })
}

/// The solution by way of a stand-in, unless the problem needs none or it gives no verdict.
fn by_stand_in(problem: &Problem, run: &mut Run<'_, '_>) -> Result<Option<Solution>, Error> {
    let Some(stand_in) = StandIn::of(problem) else { return Ok(None) };
    run.objective_unit = stand_in.objective_unit();
    let found = decide(&stand_in.problem, run)?;
    run.objective_unit = 1.0;
    let solution = stand_in.transfer(&found, problem, run.settings.tolerance);
    if solution.status() == Status::Stalled {
        run.counters.rescued = false;
        return Ok(None);
    }
    let vertex = found.basis().and_then(|basis| vertex::at_basis(problem, basis, run));
    Ok(Some(vertex.unwrap_or(solution)))
}

/// The verdict, or else the best point and the reason that there is none.
pub(crate) fn decide(problem: &Problem, run: &mut Run<'_, '_>) -> Result<Solution, Error> {
    if problem.crossed_bounds().is_some() {
        return Ok(Solution::new(Status::Infeasible));
    }
    let first = attempt(problem, run.settings.presolve, run)?;
    if first.status() != Status::Stalled || !run.settings.presolve {
        return Ok(first);
    }
    // Undoing presolve can magnify the error of a point or a ray past what the check allows.
    let Ok(second) = attempt(problem, false, run) else { return Ok(first) };
    let error = |solution: &Solution| solution.point().map_or(f64::INFINITY, Point::error);
    Ok(if has_verdict(&second) || error(&second) < error(&first) {
        second
    } else {
        undecided(second.status(), first.point().cloned())
    })
}

fn attempt(problem: &Problem, full: bool, run: &mut Run<'_, '_>) -> Result<Solution, Error> {
    let ray = match presolve(problem, full, run) {
        Outcome::Reduced(reduction) => return follow(Search::new(problem, reduction, run)?, run),
        Outcome::Infeasible(y) => clean_dual_ray(problem, &y).map(Ray::Dual),
        Outcome::DualInfeasible(x) => clean_primal_ray(problem, &x).map(Ray::Primal),
        _ => None,
    };
    Ok(match ray.or_else(|| diagnosis::any_ray(problem, run)) {
        Some(ray) => ray.into_verdict(problem, None, run),
        None => Solution::new(run.limit_reached().unwrap_or(Status::Stalled)),
    })
}

/// Advances the search to its end, looking for a ray whenever it diverges.
fn follow(mut search: Search<'_>, run: &mut Run<'_, '_>) -> Result<Solution, Error> {
    let mut diagnosis = Diagnosis::default();
    loop {
        match search.advance(run)? {
            Ending::Optimal(point) => {
                let wanted = wants_vertex(run).then(|| vertex::cross_over(&search, run)).flatten();
                let vertex = wanted.filter(|solution| solution.status() == Status::Optimal);
                return Ok(vertex.unwrap_or(Solution::new(Status::Optimal).with_point(point)));
            }
            Ending::Stopped(status) => {
                run.enter(Phase::Verify);
                return Ok(undecided(status, search.best_point()));
            }
            Ending::Trouble(Trouble::Stuck) => return Ok(after_stall(&search, diagnosis, run)),
            Ending::Trouble(divergence) => {
                if let Some(ray) = diagnosis.of_divergence(&search, divergence, run) {
                    return Ok(ray.into_verdict(search.problem(), search.best_point(), run));
                }
            }
        }
    }
}

/// Crossover and diagnosis, the likelier to succeed first.
fn after_stall(search: &Search<'_>, diagnosis: Diagnosis, run: &mut Run<'_, '_>) -> Solution {
    let best = search.best_point();
    let distance = best.as_ref().map_or(f64::INFINITY, |point| point.residuals().worst());
    let is_close = distance <= NEARLY_OPTIMAL;
    if let Some(solution) = is_close.then(|| rescue(search, distance, run)).flatten() {
        return solution;
    }
    if let Some(ray) = diagnosis.of_stall(search, run) {
        return ray.into_verdict(search.problem(), best, run);
    }
    let rescued = (!is_close).then(|| rescue(search, distance, run)).flatten();
    rescued.unwrap_or_else(|| undecided(run.limit_reached().unwrap_or(Status::Stalled), best))
}

/// A named method ends in crossover only where that was asked for, to finish a proof, or for the
/// last digits of a point whose relative residuals, the worst of which is `distance`, have passed.
fn rescue(search: &Search<'_>, distance: f64, run: &mut Run<'_, '_>) -> Option<Solution> {
    let allowed = run.settings.method == Method::Auto
        || wants_vertex(run)
        || run.is_auxiliary()
        || distance <= run.settings.tolerance;
    let solution = allowed.then(|| vertex::rescue(search, run)).flatten()?;
    run.counters.rescued |= !run.is_auxiliary();
    Some(solution)
}

fn wants_vertex(run: &Run<'_, '_>) -> bool {
    run.settings.wants_vertex() && !run.is_auxiliary()
}

pub(crate) fn has_verdict(solution: &Solution) -> bool {
    use Status::{Infeasible, InfeasibleOrUnbounded, Optimal, Unbounded};
    matches!(solution.status(), Optimal | Infeasible | Unbounded | InfeasibleOrUnbounded)
}

fn undecided(status: Status, best: Option<Point>) -> Solution {
    best.into_iter().fold(Solution::new(status), Solution::with_point)
}

/// Presolves in full, or removes only what the method cannot work with.
pub(crate) fn presolve(problem: &Problem, full: bool, run: &mut Run<'_, '_>) -> Outcome {
    run.enter(Phase::Presolve);
    let options = if full { Options::full() } else { Options::essential() };
    let outcome = lp_presolve::presolve(problem, &options, &run.limits.should_stop());
    if let (Outcome::Reduced(reduction), false) = (&outcome, run.is_auxiliary()) {
        run.counters.dependent_rows = reduction.dependent_rows();
        run.counters.presolved = Some(Size::of(reduction.problem()));
    }
    outcome
}
