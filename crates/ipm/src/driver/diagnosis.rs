//! The driver's search for a proof that there is no optimum, from the cheapest means to the dearest.

use lp_model::{Point, Problem, Solution, Status};
use lp_presolve::Options;

use super::Driver;
use crate::interior::Infeasibility;
use crate::observer::Auxiliary;
use crate::presolved::{infeasible, with_point};
use crate::report::Counters;
use crate::stages::iterate::{IpmRun, Termination};
use crate::stages::{auxiliary, conflict, vertex};
use crate::tuning::{CONFLICT_ITERATIONS, DIVERGING_ITERATIONS, ZERO_OPTIMUM};
use crate::{Method, Phase, Settings};

impl Driver<'_> {
    /// For the `count`-th diverging iteration. The iterates are tried as rays, and as hints at a conflict.
    /// If it goes on, an auxiliary problem is solved, once for each kind that is still `unsought`.
    pub(super) fn diagnose_divergence(
        &mut self,
        run: &IpmRun<'_>,
        kind: Infeasibility,
        count: usize,
        unsought: &mut Vec<Infeasibility>,
    ) -> Option<Solution> {
        self.observer.enter(Phase::Diagnose);
        if let Some(proof) = run.ray_of_iterates(kind) {
            self.counters.noted("iterate-ray", "diverging", Some(proof))
        } else if kind == Infeasibility::Primal && CONFLICT_ITERATIONS.contains(&count) {
            let found = self.conflict_near(run.presolved().reduced(), &run.duals()?);
            let proof = found.and_then(|found| run.presolved().proof(&found));
            self.counters.noted("conflict", "diverging", proof)
        } else if count >= DIVERGING_ITERATIONS && unsought.contains(&kind) {
            unsought.retain(|&other| other != kind);
            self.seek_ray_for(run, kind)
        } else {
            None
        }
    }

    /// A ray of the run's reduced problem, unless its best point shows that there is none.
    pub(super) fn seek_ray_for(
        &mut self,
        run: &IpmRun<'_>,
        kind: Infeasibility,
    ) -> Option<Solution> {
        let error = run.best_point().map(|point| match kind {
            Infeasibility::Primal => point.primal_error(),
            Infeasibility::Dual => point.residuals().dual(),
        });
        if error.is_some_and(|error| error <= self.settings.tolerance) {
            return None;
        }
        let proof = self.seek_ray(run.presolved().reduced(), kind)?;
        run.presolved().proof(&proof)
    }

    fn conflict_near(&self, problem: &Problem, y: &[f64]) -> Option<Solution> {
        let Settings { method, tolerance, .. } = *self.settings;
        (method == Method::Auto)
            .then(|| conflict::near(problem, y, tolerance, self.limits))?
            .map(infeasible)
    }

    /// For when presolve's own ray has failed the check.
    pub(super) fn seek_any_ray(&mut self, problem: &Problem) -> Solution {
        if let Some(status) = self.limit_reached() {
            return Solution::new(status);
        }
        let proof = Infeasibility::BOTH.into_iter().find_map(|kind| self.seek_ray(problem, kind));
        self.counters.noted("any-ray", "presolve", proof).unwrap_or_else(|| self.no_verdict())
    }

    /// Reads a ray from the optimum of an auxiliary problem: from the interior one, or else from a
    /// vertex, where what should be zero is exactly so.
    fn seek_ray(&mut self, problem: &Problem, kind: Infeasibility) -> Option<Solution> {
        self.observer.enter(Phase::Diagnose);
        // A short run of the dual simplex method often saves the auxiliary problem.
        let may_pivot = matches!(self.settings.method, Method::Auto | Method::Simplex);
        if kind == Infeasibility::Primal && may_pivot {
            let rows: Vec<usize> = (0..problem.rows()).collect();
            let ray = conflict::among(problem, &rows, self.settings.tolerance, self.limits);
            if let Some(proof) = self.counters.noted("all-rows", "ray", ray.map(infeasible)) {
                return Some(proof);
            }
        }
        let auxiliary = auxiliary::problem(problem, kind)?;
        self.for_auxiliary(|driver| {
            let presolved = driver.presolve(&auxiliary, &Options::essential()).ok()?;
            if driver.settings.method == Method::Simplex {
                let vertex = driver.simplex_alone(&presolved, usize::MAX)?;
                let proof = auxiliary::read_ray(problem, kind, vertex.point()?);
                return driver.counters.noted("auxiliary", "ray", proof);
            }
            let mut run = IpmRun::new(presolved, driver.settings, 1.0).ok()?;
            let is_final = loop {
                match driver.iterate(&mut run).ok()? {
                    Termination::Optimal(point) => break point.objective().abs() <= ZERO_OPTIMUM,
                    Termination::Stalled => break false,
                    Termination::Stopped(_) => break true,
                    Termination::Diverging(_) | Termination::Costly(_) => {}
                }
            };
            let point = run.best_point()?;
            let proof = auxiliary::read_ray(problem, kind, &point);
            let proof = driver.counters.noted("auxiliary", "ray", proof);
            if proof.is_some() || is_final {
                return proof;
            }
            let near =
                (kind == Infeasibility::Primal).then(|| driver.conflict_near(problem, point.y()));
            driver.counters.noted("auxiliary-conflict", "ray", near.flatten()).or_else(|| {
                let vertex = driver.simplex_from(&run, vertex::rescue_work(&auxiliary))?;
                let proof = auxiliary::read_ray(problem, kind, vertex.point()?);
                driver.counters.noted("auxiliary-crossover", "ray", proof)
            })
        })
    }

    /// A primal ray proves a problem unbounded only beside a feasible point. Unless there is one
    /// already, the problem is solved without its costs.
    pub(super) fn settle_feasibility(&mut self, problem: &Problem, found: Solution) -> Solution {
        let Some(ray) = found.primal_ray().cloned() else { return found };
        let tolerance = self.settings.tolerance;
        let is_feasible = |point: &Point| point.primal_error() <= tolerance;
        let mut point = found.point().cloned().filter(is_feasible);
        if point.is_none() {
            let solve =
                |driver: &mut Driver<'_>| driver.solve(&auxiliary::without_costs(problem)?).ok();
            let found = self.for_auxiliary(solve).unwrap_or(Solution::new(Status::Stalled));
            self.counters.note("feasibility", "ray", found.status().name());
            if found.status() == Status::Infeasible {
                return found;
            }
            let measured =
                |p: &Point| Point::new(problem, p.x().into(), vec![0.0; problem.rows()]).ok();
            point = found.point().and_then(measured).filter(is_feasible);
        }
        let status =
            if point.is_some() { Status::Unbounded } else { Status::InfeasibleOrUnbounded };
        with_point(Solution::new(status).with_primal_ray(ray), point)
    }

    /// Runs `work` with a driver for auxiliary problems. Only its iterations count as ours.
    fn for_auxiliary<T>(&mut self, work: impl FnOnce(&mut Driver<'_>) -> T) -> T {
        self.observer.enter(Phase::Diagnose);
        let mut driver = Driver {
            settings: &Settings { vertex: false, ranging: false, ..self.settings.clone() },
            may_rescue: true,
            may_try_simplex: false,
            make_solver: self.make_solver,
            limits: self.limits,
            observer: &mut Auxiliary(self.observer),
            counters: self.counters.clone(),
        };
        let result = work(&mut driver);
        let Counters { switch_iteration, dependent_rows, presolved, rescued, .. } = self.counters;
        self.counters =
            Counters { switch_iteration, dependent_rows, presolved, rescued, ..driver.counters };
        result
    }
}
