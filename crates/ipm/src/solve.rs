//! One solve from end to end: presolve, iterate, and say only what has been checked.

use lp_model::{DualRay, Problem, Solution, Status};
use lp_presolve::{Options, Outcome};

use crate::interior::Trouble;
use crate::run::Run;
use crate::search::{Ending, Search};
use crate::{Error, Method, Phase, Size};

pub(crate) fn solve(problem: &Problem, run: &mut Run<'_, '_>) -> Result<Solution, Error> {
    if problem.crossed_bounds().is_some() {
        return Ok(Solution::new(Status::Infeasible));
    }
    let reduction = match presolve(problem, run.settings.presolve, run) {
        Outcome::Reduced(reduction) => reduction,
        Outcome::Infeasible(ray) => {
            let proof = DualRay::new(problem, ray)
                .map(|ray| Solution::new(Status::Infeasible).with_dual_ray(ray));
            return Ok(proof.unwrap_or(Solution::new(Status::Stalled)));
        }
        _ => return Ok(Solution::new(run.limits.reached().unwrap_or(Status::Stalled))),
    };
    let mut search = Search::new(problem, reduction, run)?;
    let status = loop {
        match search.advance(run)? {
            Ending::Optimal(point) => return Ok(Solution::new(Status::Optimal).with_point(point)),
            Ending::Stopped(status) => break status,
            Ending::Trouble(Trouble::Stuck) => break Status::Stalled,
            Ending::Trouble(Trouble::DualDiverges | Trouble::PrimalDiverges) => {}
        }
    };
    run.enter(Phase::Verify);
    Ok(search.best_point().into_iter().fold(Solution::new(status), Solution::with_point))
}

/// Presolves in full, or removes only what the method cannot work with.
pub(crate) fn presolve(problem: &Problem, full: bool, run: &mut Run<'_, '_>) -> Outcome {
    run.enter(Phase::Presolve);
    let options = if full { Options::full() } else { Options::essential() };
    // An incomplete factor of a singular matrix preconditions poorly; the complete one copes.
    let needs_rank =
        run.settings.paper_rules || !matches!(run.settings.method, Method::Auto | Method::Cholesky);
    let outcome = lp_presolve::presolve(
        problem,
        &options.with_dependent_rows(needs_rank),
        &run.limits.should_stop(),
    );
    if let (Outcome::Reduced(reduction), false) = (&outcome, run.is_auxiliary()) {
        run.counters.dependent_rows = reduction.dependent_rows();
        run.counters.presolved = Some(Size::of(reduction.problem()));
    }
    outcome
}
