//! Sends a problem to the continuous solver or to the search, and gives the verdict its evidence.

use std::fmt;
use std::ops::ControlFlow;

use ipm::{Cancel, EditableModel, Iis};
use lp_model::{Point, Problem, Sense, Solution, Status};

use crate::effort::Effort;
use crate::incumbent::Incumbent;
use crate::limits::Limits;
use crate::monitor::{Callbacks, Monitor};
use crate::report::Searched;
use crate::run::Run;
use crate::tuning::CUT_ROUNDS;
use crate::witness::Witness;
use crate::{Error, Progress, Report, Settings};

/// The program's code and stacks.
const PROGRAM_BYTES: usize = 10 << 20;

/// How a run has ended.
struct Ended {
    status: Status,
    point: Option<Point>,
    /// As for a problem that minimises.
    bound: f64,
    nodes: usize,
    pivots: usize,
    refused_start: bool,
    /// The solve of the relaxation: after presolve, or as it was given if that left no optimum.
    root: ipm::Report,
}

/// [`Settings`] together with callbacks, cancellation and a start.
#[must_use]
pub struct Solver<'a> {
    settings: Settings,
    continuous: ipm::Solver<'a>,
    cancel: Cancel,
    callbacks: Callbacks<'a>,
    start: Option<Vec<f64>>,
    known_optimum: Option<Vec<f64>>,
}

impl<'a> Solver<'a> {
    /// A solver with these settings.
    pub fn new(settings: &Settings) -> Self {
        Self {
            settings: settings.clone(),
            continuous: ipm::Solver::new(&settings.continuous),
            cancel: Cancel::new(),
            callbacks: Callbacks::default(),
            start: None,
            known_optimum: None,
        }
    }

    /// Lets `equip` give the continuous solver its callbacks and preconditioners. That solver takes a problem without
    /// integer variables, and the root of any other.
    pub fn with_continuous(self, equip: impl FnOnce(ipm::Solver<'a>) -> ipm::Solver<'a>) -> Self {
        Self { continuous: equip(self.continuous), ..self }
    }

    /// Calls `callback` at the root, for each incumbent, some tens of times a second, and at the end of a search.
    /// `Break` ends the solve as interrupted.
    pub fn on_progress(
        mut self,
        callback: impl FnMut(&Progress) -> ControlFlow<()> + Send + 'a,
    ) -> Self {
        self.callbacks.on_progress = Some(Box::new(callback));
        self
    }

    /// Calls `callback` with each point that is better than all before it. The point has passed the check on the
    /// problem as given. `Break` ends the solve as interrupted.
    pub fn on_incumbent(
        mut self,
        callback: impl FnMut(&Point, &Progress) -> ControlFlow<()> + Send + 'a,
    ) -> Self {
        self.callbacks.on_incumbent = Some(Box::new(callback));
        self
    }

    /// Ends the solve promptly once `cancel` is set.
    pub fn cancel_with(self, cancel: &Cancel) -> Self {
        Self { cancel: cancel.clone(), continuous: self.continuous.cancel_with(cancel), ..self }
    }

    /// Gives a search its first incumbent. The integer entries of `x` are rounded, and the others are solved for.
    /// A start that leaves no feasible point is [passed over](Report::start_was_refused).
    pub fn start_at(self, x: Vec<f64>) -> Self {
        Self { start: Some(x), ..self }
    }

    /// Switches the debug mode on: the solve ends with [`Error::Excluded`] at the first reduction, cut, conflict or
    /// bound that excludes the optimum `x`. The search does not use the point in any other way.
    pub fn watch_optimum(self, x: Vec<f64>) -> Self {
        Self { known_optimum: Some(x), ..self }
    }

    /// The continuous solver, which ignores integer variables.
    pub fn continuous(&mut self) -> &mut ipm::Solver<'a> {
        &mut self.continuous
    }

    /// Solves `problem`, by branch and cut if it has integer variables.
    ///
    /// # Errors
    /// As [`ipm::Solver::solve`]. With integer variables, also if the objective is quadratic, ranging is asked for,
    /// or the start does not have a finite value for each column.
    pub fn solve(&mut self, problem: &Problem) -> Result<Report, Error> {
        if !problem.has_integers() {
            return Ok(self.continuous.solve(problem)?.into());
        }
        self.check(problem)?;
        let continuous = self.settings.continuous.clone();
        let report = continuous.on_threads(|| self.search(problem))?;
        self.continuous.set_settings(&self.settings.continuous);
        report
    }

    /// Solves `model` as [`solve`](Self::solve) does. A linear program [keeps its basis](ipm::Solver::solve_editable)
    /// for the next call if the settings ask for a vertex, or if it has a basis that they use.
    ///
    /// # Errors
    /// As [`solve`](Self::solve).
    pub fn solve_model(&mut self, model: &mut EditableModel) -> Result<Report, Error> {
        let settings = &self.settings.continuous;
        let keeps_basis = settings.wants_vertex() || (settings.uses_basis() && model.has_basis());
        if keeps_basis && !model.problem().has_integers() {
            return Ok(self.continuous.solve_editable(model)?.into());
        }
        self.solve(model.problem())
    }

    /// Solves `problem` without its Hessian and with its integer variables relaxed. Gives the status, and an
    /// [irreducible infeasible subsystem](ipm::Solver::find_iis) if that is `infeasible`.
    ///
    /// # Errors
    /// As [`ipm::Solver::solve`].
    pub fn diagnose(&mut self, problem: &Problem) -> Result<(Status, Option<Iis>), Error> {
        // Feasibility is no matter of the Hessian, which need not even be convex.
        let linear =
            problem.hessian().map(|_| problem.clone().into_builder().hessian(None).build());
        let linear = linear.transpose().map_err(Error::Start)?;
        let (problem, solver) = (linear.as_ref().unwrap_or(problem), &mut self.continuous);
        self.settings.continuous.on_threads(|| {
            let report = solver.solve(problem)?;
            Ok((report.status(), solver.find_iis(problem, report.solution())))
        })?
    }

    fn search(&mut self, problem: &Problem) -> Result<Report, Error> {
        let limits = Limits::start(&self.settings.continuous, &self.cancel);
        let sign = problem.sense().sign();
        let mut ended = self.run(problem, &limits, Some(sign))?;
        if ended.status == Status::InfeasibleOrUnbounded {
            self.settle_ray(&mut ended, problem, &limits)?;
        }
        let Ended { status, point, bound, nodes, pivots, refused_start, root } = ended;
        let mut solution = Solution::new(status).with_search(sign * bound + 0.0, nodes);
        if let Some(point) = point {
            solution = solution.with_point(point);
        }
        solution = match (status, root.solution().dual_ray(), root.solution().primal_ray()) {
            (Status::Infeasible, Some(ray), _) => solution.with_dual_ray(ray.clone()),
            (Status::Unbounded | Status::InfeasibleOrUnbounded, _, Some(ray)) => {
                solution.with_primal_ray(ray.clone())
            }
            _ => solution,
        };
        let search = Searched { solution, pivots, time: limits.elapsed(), refused_start };
        Ok(Report { continuous: root, search: Some(search) })
    }

    fn check(&self, problem: &Problem) -> Result<(), Error> {
        if problem.hessian().is_some() {
            return Err(Error::Quadratic);
        }
        if self.settings.continuous.wants_ranging() {
            return Err(Error::Ranging);
        }
        let measure = |x: &Vec<f64>| Point::new(problem, x.clone(), vec![0.0; problem.rows()]);
        self.start
            .iter()
            .chain(&self.known_optimum)
            .try_for_each(|x| measure(x).map(drop))
            .map_err(Error::Start)
    }

    fn run(&mut self, given: &Problem, limits: &Limits, sign: Option<f64>) -> Result<Ended, Error> {
        let Self { settings, continuous, callbacks, start, known_optimum, .. } = self;
        let mut monitor =
            Monitor::new(limits, callbacks, sign, Incumbent::new(given, settings.gap, limits));
        let is_settled = start.as_ref().is_some_and(|x| monitor.offer(x.clone(), "start"));
        let refused_start = is_settled && monitor.incumbent.point().is_none();
        let effort = Effort {
            parts: settings.parts,
            presolves: settings.continuous.presolves(),
            has_two_workers: true,
            cut_rounds: CUT_ROUNDS,
            is_patient: false,
            nodes: settings.node_limit,
            work: usize::MAX,
            memory: settings
                .continuous
                .memory_limit()
                .saturating_sub(PROGRAM_BYTES + 6 * given.bytes()),
        };
        let mut solve = |problem: Problem| {
            continuous.set_settings(&limits.shorten(settings.continuous.clone()));
            continuous.solve_editable(&mut EditableModel::new(problem))
        };
        let mut root = None;
        let mut solve_root =
            |reduced| root.insert(solve(in_sense(reduced, given.sense())?)).clone().ok();
        let witness =
            known_optimum.as_ref().map_or_else(Witness::default, |x| Witness::new(given, x));
        let status =
            Run::new(effort, limits, &mut monitor, witness).run(given, Some(&mut solve_root));
        if let Some(step) = limits.culprit() {
            return Err(Error::Excluded { step });
        }
        let status = status.ok_or_else(|| {
            ipm::Error::TooLarge("its numbers overflow, or it has 2³¹ nonzeros".into())
        })?;
        // A ray is evidence only if it is one of the problem as given.
        let has_no_ray = |root: &ipm::Report| {
            root.solution().dual_ray().is_none() && root.solution().primal_ray().is_none()
        };
        let root = match root.transpose()?.filter(has_no_ray) {
            Some(root) => root,
            None => solve(given.clone())?,
        };
        monitor.report();
        let Monitor { incumbent, open_bound, nodes, pivots, .. } = monitor;
        let (bound, point) =
            (incumbent.bound(open_bound), incumbent.point().map(|point| Point::clone(point)));
        Ok(Ended { status, point, bound, nodes, pivots, refused_start, root })
    }

    /// The data is rational, so a problem whose relaxation has a ray is unbounded if it has any integer point (Meyer).
    fn settle_ray(
        &mut self,
        ended: &mut Ended,
        problem: &Problem,
        limits: &Limits,
    ) -> Result<(), Error> {
        if ended.root.status() == Status::Infeasible {
            (ended.status, ended.bound) = (Status::Infeasible, f64::INFINITY);
            return Ok(());
        }
        if ended.root.solution().primal_ray().is_none() {
            ended.status = limits.status();
            return Ok(());
        }
        let without_costs =
            problem.clone().into_builder().cost(vec![0.0; problem.columns()]).build();
        let found = self.run(&without_costs.map_err(Error::Start)?, limits, None)?;
        let measure =
            |point: Point| Point::new(problem, point.x().to_vec(), vec![0.0; problem.rows()]).ok();
        (ended.point, ended.nodes, ended.pivots) =
            (found.point.and_then(measure), found.nodes, found.pivots);
        ended.status = match found.status {
            _ if ended.point.is_some() => Status::Unbounded,
            Status::Infeasible => Status::Infeasible,
            _ => Status::InfeasibleOrUnbounded,
        };
        Ok(())
    }
}

/// A minimised problem as the same one in `sense`, so that the root's log shows the user's objective.
fn in_sense(problem: Problem, sense: Sense) -> Option<Problem> {
    let (cost, constant) =
        (problem.cost().iter().map(|cost| sense.sign() * cost).collect(), problem.constant());
    problem.into_builder().sense(sense).cost(cost).constant(sense.sign() * constant).build().ok()
}

impl fmt::Debug for Solver<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Solver").field("settings", &self.settings).finish_non_exhaustive()
    }
}
