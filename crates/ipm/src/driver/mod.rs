//! The order of the stages of a solve, and what is tried when one fails.

mod diagnosis;
mod simplex;

use crossover::{clean_dual_ray, clean_primal_ray};
use lp_model::{Point, Problem, Solution, Status};
use lp_presolve::{Options, Outcome};

use crate::interior::Infeasibility;
use crate::limits::Limits;
use crate::method::MakeSolver;
use crate::observer::Observer;
use crate::presolved::{Presolved, dual_infeasible, has_verdict, infeasible, with_point};
use crate::report::Counters;
use crate::stages::iterate::{IpmRun, Termination};
use crate::stages::model::Model;
use crate::stages::{conflict, exact, vertex};
use crate::tuning::NEARLY_OPTIMAL;
use crate::{Error, Method, Phase, Settings, Size};

pub(crate) struct Driver<'a> {
    pub settings: &'a Settings,
    /// Whether the simplex method may finish any stalled run. Under a named method it may not.
    pub may_rescue: bool,
    /// Whether it may be tried where the starting point proves costly.
    pub may_try_simplex: bool,
    pub make_solver: &'a MakeSolver<'a>,
    pub limits: &'a Limits,
    pub observer: &'a mut dyn Observer,
    pub counters: Counters,
}

/// How the iterations ended.
enum End<'p> {
    Optimal(IpmRun<'p>, Point),
    /// With the kinds of ray that have not been sought yet.
    Stalled(IpmRun<'p>, Vec<Infeasibility>),
    /// A ray was found, or a limit reached.
    Other(Solution),
}

impl<'a> Driver<'a> {
    /// A verdict that has been checked against `given`, or else the best point and why it is none.
    pub fn solve(&mut self, given: &Problem) -> Result<Solution, Error> {
        let mut solution = Solution::new(Status::Stalled);
        // Folded, in ordinary units and without huge bounds, where that differs; last as given.
        for (form, model) in self.models(given).enumerate() {
            let mut found = Solution::new(Status::Stalled);
            // Postsolve can magnify an error past the check, so a stall is tried without presolve.
            for (retry, options) in self.presolve_levels().enumerate() {
                let name = match (form, retry) {
                    (0, 0) => "presolve",
                    (_, 0) if model.is_as_given() => "as-given",
                    (_, 0) => "unfolded",
                    _ => "less-presolve",
                };
                let presolved = self.presolve(&model.problem, &options);
                let result = match &presolved {
                    Ok(_) => "reduced",
                    Err(proof) => proof.as_ref().map_or("nothing", |proof| proof.status().name()),
                };
                self.counters.note(
                    name,
                    if form + retry == 0 { "start" } else { "stalled" },
                    result,
                );
                let end = match presolved {
                    Ok(presolved) if self.settings.method == Method::Simplex => {
                        let verdict = self.simplex_alone(&presolved, usize::MAX);
                        let verdict = self.counters.noted("simplex", "start", verdict);
                        Ok(End::Other(verdict.unwrap_or_else(|| self.no_verdict())))
                    }
                    Ok(presolved) => self.scale_and_iterate(presolved, model.objective_unit()),
                    Err(Some(proof)) => Ok(End::Other(proof)),
                    Err(None) => Ok(End::Other(self.seek_any_ray(&model.problem))),
                };
                let attempt = match end {
                    Ok(End::Optimal(run, point)) => self.cross_over(&run, point),
                    Ok(End::Stalled(run, unsought)) => self.rescue_or_diagnose(&run, &unsought),
                    Ok(End::Other(solution)) => solution,
                    Err(_) if retry > 0 => break,
                    Err(error) => return Err(error),
                };
                found = with_best_point(attempt, &found);
                if found.status() != Status::Stalled {
                    break;
                }
            }
            let found = self.settle_feasibility(&model.problem, found);
            solution = self.check_as_given(&model, found, given);
            if solution.status() != Status::Stalled {
                break;
            }
        }
        let solution = self.solve_exactly_if_in_doubt(given, solution);
        let solution = self.narrow_conflict(given, solution);
        Ok(self.add_ranging(given, solution))
    }

    /// A named method is not given a folded problem, since it is named to be tried on the whole.
    fn models<'p>(&mut self, given: &'p Problem) -> impl Iterator<Item = Model<'p>> + use<'p> {
        self.observer.enter(Phase::Presolve);
        let Settings { presolve, method, paper_rules, .. } = *self.settings;
        Model::candidates(given, presolve && method == Method::Auto && !paper_rules)
    }

    fn presolve_levels(&self) -> impl Iterator<Item = Options> + use<> {
        self.settings.presolve.then(Options::full).into_iter().chain([Options::essential()])
    }

    /// The error is presolve's proof that there is no optimum, if it passes the check.
    #[allow(clippy::result_large_err, reason = "it is returned once")]
    fn presolve<'p>(
        &mut self,
        given: &'p Problem,
        options: &Options,
    ) -> Result<Presolved<'p>, Option<Solution>> {
        self.observer.enter(Phase::Presolve);
        if given.crossed_bounds().is_some() {
            return Err(Some(Solution::new(Status::Infeasible)));
        }
        match lp_presolve::presolve(given, options, &self.limits.should_stop()) {
            Outcome::Reduced(reduction) => {
                self.counters.dependent_rows = reduction.dependent_rows();
                self.counters.presolved = Some(Size::of(reduction.problem()));
                Ok(Presolved { given, reduction })
            }
            Outcome::Infeasible(y) => Err(clean_dual_ray(given, &y).map(infeasible)),
            Outcome::DualInfeasible(x) => Err(clean_primal_ray(given, &x).map(dual_infeasible)),
            _ => Err(None),
        }
    }

    /// Iterates to the end, or until a divergence has given a ray or the simplex method a verdict.
    fn scale_and_iterate<'p>(
        &mut self,
        presolved: Presolved<'p>,
        objective_unit: f64,
    ) -> Result<End<'p>, Error> {
        self.observer.enter(Phase::Scale);
        let mut run = IpmRun::new(presolved, self.settings, objective_unit)?;
        let (mut unsought, mut diverging) = (Infeasibility::BOTH.to_vec(), 0);
        loop {
            let kind = match self.iterate(&mut run)? {
                Termination::Optimal(point) => return Ok(End::Optimal(run, point)),
                Termination::Stalled => return Ok(End::Stalled(run, unsought)),
                Termination::Stopped(status) => {
                    self.observer.enter(Phase::Verify);
                    return Ok(End::Other(with_point(Solution::new(status), run.best_point())));
                }
                Termination::Costly(work) => {
                    let verdict = self.may_try_simplex.then(|| {
                        let verdict = self.simplex_alone(run.presolved(), work);
                        self.counters.noted("simplex-trial", "costly", verdict)
                    });
                    match verdict.flatten() {
                        Some(verdict) => return Ok(End::Other(verdict)),
                        None => continue,
                    }
                }
                Termination::Diverging(kind) => kind,
            };
            diverging += 1;
            if let Some(proof) = self.diagnose_divergence(&run, kind, diverging, &mut unsought) {
                return Ok(End::Other(beside_point(proof, &run)));
            }
        }
    }

    fn iterate(&mut self, run: &mut IpmRun<'_>) -> Result<Termination, Error> {
        let end = run.iterate(self.make_solver, self.limits, self.observer, &mut self.counters)?;
        let result = match end {
            Termination::Optimal(_) => "optimal",
            Termination::Diverging(_) => "diverging",
            Termination::Costly(_) => "costly",
            Termination::Stalled => "stalled",
            Termination::Stopped(status) => status.name(),
        };
        self.counters.note("interior-point", "start", result);
        Ok(end)
    }

    /// The vertex if one is wanted and can be found, and else the interior optimum.
    fn cross_over(&mut self, run: &IpmRun<'_>, point: Point) -> Solution {
        let vertex = self.settings.wants_vertex().then(|| {
            let vertex = self.simplex_from(run, usize::MAX);
            self.counters.noted("crossover", "vertex", vertex)
        });
        let vertex = vertex.flatten().filter(|vertex| vertex.status() == Status::Optimal);
        vertex.unwrap_or(Solution::new(Status::Optimal).with_point(point))
    }

    /// After a stall: the simplex method, and the search for a ray. The likelier to succeed goes first.
    fn rescue_or_diagnose(&mut self, run: &IpmRun<'_>, unsought: &[Infeasibility]) -> Solution {
        let best = run.best_point();
        let distance = best.as_ref().map_or(f64::INFINITY, |point| point.residuals().worst());
        let may_rescue = self.may_rescue || distance <= self.settings.tolerance;
        let rescue = |driver: &mut Self| {
            let work = vertex::rescue_work(run.presolved().given);
            let solution = may_rescue.then(|| driver.simplex_from(run, work))?;
            let solution = driver.counters.noted("rescue", "stalled", solution)?;
            driver.counters.rescued = true;
            Some(solution)
        };
        let diagnose = |driver: &mut Self| {
            driver.observer.enter(Phase::Diagnose);
            let proof = Infeasibility::BOTH.into_iter().find_map(|kind| run.ray_of_iterates(kind));
            let proof = driver.counters.noted("iterate-ray", "stalled", proof);
            let proof =
                proof.or_else(|| unsought.iter().find_map(|&kind| driver.seek_ray_for(run, kind)));
            Some(beside_point(proof?, run))
        };
        let infeasibility =
            |point: &Point| point.residuals().primal().max(point.residuals().dual());
        let solution = match best.as_ref().is_some_and(|best| infeasibility(best) <= NEARLY_OPTIMAL)
        {
            true => rescue(self).or_else(|| diagnose(self)),
            false => diagnose(self).or_else(|| rescue(self)),
        };
        solution.unwrap_or_else(|| with_point(self.no_verdict(), best))
    }

    fn check_as_given(&mut self, model: &Model<'_>, found: Solution, given: &Problem) -> Solution {
        if model.is_as_given() {
            return found;
        }
        let solution = model.restore(&found, given, self.settings.tolerance);
        self.counters.rescued &= solution.status() != Status::Stalled;
        let Some(basis) = found.basis().filter(|_| has_verdict(&solution)) else { return solution };
        self.observer.enter(Phase::Crossover);
        let should_stop = self.limits.should_stop();
        let simplex = vertex::simplex(given, self.settings.tolerance, &should_stop);
        let vertex = match solution.point() {
            _ if !model.is_folded() => vertex::from_basis(simplex, basis, &mut self.counters),
            Some(point) if self.settings.wants_vertex() => {
                vertex::from_given_point(simplex, point, &mut self.counters)
            }
            _ => None,
        };
        self.counters.noted("clean-up", "vertex", vertex).unwrap_or(solution)
    }

    fn solve_exactly_if_in_doubt(&mut self, given: &Problem, solution: Solution) -> Solution {
        let may_go_on = self.limit_reached().is_none();
        let work = exact::budget(given, &solution, self.settings, self.may_rescue, may_go_on);
        let Some(work) = work else { return solution };
        self.observer.enter(Phase::Verify);
        let (was_stalled, should_stop) =
            (solution.status() == Status::Stalled, self.limits.should_stop());
        let simplex =
            vertex::simplex(given, self.settings.tolerance, &should_stop).with_work_limit(work);
        let claim = solution.status().name();
        let solution =
            exact::settle(simplex, solution, self.settings.wants_vertex(), &mut self.counters);
        self.counters.note("exact", claim, solution.status().name());
        self.counters.rescued |= was_stalled && has_verdict(&solution);
        solution
    }

    fn narrow_conflict(&mut self, given: &Problem, solution: Solution) -> Solution {
        let Some(ray) = solution.dual_ray() else { return solution };
        self.observer.enter(Phase::Diagnose);
        infeasible(conflict::narrow(given, ray.clone(), self.settings.tolerance, self.limits))
    }

    fn add_ranging(&mut self, given: &Problem, solution: Solution) -> Solution {
        let Some(basis) = solution.basis().filter(|_| self.settings.ranging) else {
            return solution;
        };
        self.observer.enter(Phase::Crossover);
        let ranging = vertex::simplex(given, self.settings.tolerance, &self.limits.should_stop())
            .ranging(basis);
        ranging.into_iter().fold(solution, Solution::with_ranging)
    }

    fn limit_reached(&self) -> Option<Status> {
        match self.settings.method {
            Method::Simplex => self.limits.reached(),
            _ => self.limits.reached_after(self.counters.iterations),
        }
    }

    /// The limit that was reached, or else a stall.
    fn no_verdict(&self) -> Solution {
        Solution::new(self.limit_reached().unwrap_or(Status::Stalled))
    }
}

/// Gives a primal ray the run's best point, which may be feasible.
fn beside_point(proof: Solution, run: &IpmRun<'_>) -> Solution {
    let point = proof.primal_ray().and_then(|_| run.best_point());
    with_point(proof, point)
}

/// Gives an attempt without a verdict the point of the one before, unless its own is better.
fn with_best_point(attempt: Solution, before: &Solution) -> Solution {
    let is_better = |old: &&Point| attempt.point().is_none_or(|new| new.error() >= old.error());
    let point = before.point().filter(|_| !has_verdict(&attempt)).filter(is_better).cloned();
    with_point(attempt, point)
}
