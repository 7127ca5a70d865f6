//! The proof that a problem has no optimum: a ray from the diverging iterates if they give one,
//! else from an auxiliary problem.

mod auxiliary;
mod conflict;

use crossover::{clean_dual_ray, clean_primal_ray};
use lp_model::{DualRay, Point, PrimalRay, Problem, Solution, Status};

pub(crate) use conflict::narrow_conflict;

use crate::interior::Trouble;
use crate::run::Run;
use crate::search::Search;
use crate::{Method, Phase};

/// Diverging iterations that gave no ray, after which an auxiliary problem is solved.
const PATIENCE: usize = 8;

/// A ray that has passed the check on the problem as given.
pub(crate) enum Ray {
    Dual(DualRay),
    Primal(PrimalRay),
}

impl Ray {
    /// From a dual ray of the search's presolved problem.
    pub fn restore_dual(search: &Search<'_>, ray: &DualRay) -> Option<Self> {
        let y = search.reduction().restore_dual_ray(ray.y());
        clean_dual_ray(search.problem(), &y).map(Self::Dual)
    }

    /// From a primal ray of the search's presolved problem.
    pub fn restore_primal(search: &Search<'_>, ray: &PrimalRay) -> Option<Self> {
        let x = search.reduction().restore_primal_ray(ray.x());
        clean_primal_ray(search.problem(), &x).map(Self::Primal)
    }

    /// A primal ray proves a problem unbounded only beside a feasible point. That is `known`, or
    /// else the search for one settles which of the two verdicts holds.
    pub fn into_verdict(
        self,
        problem: &Problem,
        known: Option<Point>,
        run: &mut Run<'_, '_>,
    ) -> Solution {
        let Self::Primal(ray) = self else { return self.into() };
        let tolerance = run.settings.tolerance;
        let is_feasible = |point: &Point| point.primal_error() <= tolerance;
        let mut feasible = known.filter(is_feasible);
        if feasible.is_none() {
            let found = run.diagnosing(|run| auxiliary::solve_without_cost(problem, run));
            if let Some(ray) = found.dual_ray() {
                return Self::Dual(ray.clone()).into();
            }
            let measured =
                |x: &[f64]| Point::new(problem, x.into(), vec![0.0; problem.rows()]).ok();
            feasible = found.point().map(Point::x).and_then(measured).filter(is_feasible);
        }
        match feasible {
            Some(point) => Solution::new(Status::Unbounded).with_point(point).with_primal_ray(ray),
            None => Self::Primal(ray).into(),
        }
    }
}

/// What a ray proves alone.
impl From<Ray> for Solution {
    fn from(ray: Ray) -> Self {
        match ray {
            Ray::Dual(ray) => Self::new(Status::Infeasible).with_dual_ray(ray),
            Ray::Primal(ray) => Self::new(Status::InfeasibleOrUnbounded).with_primal_ray(ray),
        }
    }
}

/// What has been tried on one search. Each auxiliary problem is solved at most once.
#[derive(Default)]
pub(crate) struct Diagnosis {
    diverging_iterations: usize,
    tried_violations: bool,
    tried_recession: bool,
}

impl Diagnosis {
    pub fn of_divergence(
        &mut self,
        search: &Search<'_>,
        trouble: Trouble,
        run: &mut Run<'_, '_>,
    ) -> Option<Ray> {
        run.enter(Phase::Diagnose);
        self.diverging_iterations += 1;
        let lasts = self.diverging_iterations >= PATIENCE;
        ray_of_iterates(search, trouble)
            .or_else(|| lasts.then(|| self.ray_of_auxiliary(search, trouble, run)).flatten())
    }

    pub fn of_stall(mut self, search: &Search<'_>, run: &mut Run<'_, '_>) -> Option<Ray> {
        run.enter(Phase::Diagnose);
        let kinds = [Trouble::DualDiverges, Trouble::PrimalDiverges];
        (kinds.iter().find_map(|&kind| ray_of_iterates(search, kind)))
            .or_else(|| kinds.iter().find_map(|&kind| self.ray_of_auxiliary(search, kind, run)))
    }

    fn ray_of_auxiliary(
        &mut self,
        search: &Search<'_>,
        trouble: Trouble,
        run: &mut Run<'_, '_>,
    ) -> Option<Ray> {
        let is_dual = trouble == Trouble::DualDiverges;
        let tried = if is_dual { &mut self.tried_violations } else { &mut self.tried_recession };
        if std::mem::replace(tried, true) {
            return None;
        }
        // A feasible x rules out a dual ray, and a feasible y a primal one.
        let residual = search.best_point().map(|point| match is_dual {
            true => point.primal_error(),
            false => point.residuals().dual(),
        });
        if residual.is_some_and(|residual| residual <= run.settings.tolerance) {
            return None;
        }
        let reduced = search.reduction().problem();
        run.diagnosing(|run| match is_dual {
            true => Ray::restore_dual(search, &seek_dual_ray(reduced, run)?),
            false => Ray::restore_primal(search, &auxiliary::primal_ray(reduced, run)?),
        })
    }
}

/// Where the method is free, a short run of the simplex method often saves the auxiliary problem.
fn seek_dual_ray(problem: &Problem, run: &mut Run<'_, '_>) -> Option<DualRay> {
    let rows: Vec<usize> = (0..problem.rows()).collect();
    let is_free = run.settings.method == Method::Auto;
    let quick = is_free.then(|| conflict::conflict_among(problem, &rows, run)).flatten();
    quick.or_else(|| auxiliary::dual_ray(problem, run))
}

fn ray_of_iterates(search: &Search<'_>, trouble: Trouble) -> Option<Ray> {
    let reduced = search.reduction().problem();
    search.ray_candidates().iter().find_map(|(x, y)| match trouble {
        Trouble::DualDiverges => Ray::restore_dual(search, &clean_dual_ray(reduced, y)?),
        _ => Ray::restore_primal(search, &clean_primal_ray(reduced, x)?),
    })
}

/// A ray from the auxiliary problems alone, for when presolve's own has failed the check.
pub(crate) fn any_ray(problem: &Problem, run: &mut Run<'_, '_>) -> Option<Ray> {
    if run.limit_reached().is_some() {
        return None;
    }
    run.diagnosing(|run| {
        let dual = seek_dual_ray(problem, run).map(Ray::Dual);
        dual.or_else(|| auxiliary::primal_ray(problem, run).map(Ray::Primal))
    })
}
