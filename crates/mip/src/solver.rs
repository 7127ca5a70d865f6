//! Sends a problem to the continuous solver or to the search, and gives the verdict its evidence.

use std::fmt;
use std::ops::ControlFlow;

use ipm::Cancel;
use lp_model::{Point, Problem, Solution, Status};

use crate::limits::Limits;
use crate::monitor::{Callbacks, Monitor};
use crate::report::Searched;
use crate::run::{Ended, Run};
use crate::{Error, Progress, Report, Settings};

/// [`Settings`] together with callbacks, cancellation and a start.
#[must_use]
pub struct Solver<'a> {
    settings: Settings,
    continuous: ipm::Solver<'a>,
    cancel: Cancel,
    callbacks: Callbacks<'a>,
    start: Option<Vec<f64>>,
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

    /// The continuous solver, for [solving again](ipm::Solver::solve_editable) or [finding a conflict](ipm::Solver::find_iis).
    pub fn continuous(&mut self) -> &mut ipm::Solver<'a> {
        &mut self.continuous
    }

    /// Solves `problem`, by branch and bound if it has integer variables.
    ///
    /// # Errors
    /// As [`ipm::Solver::solve`]. With integer variables, also if the objective is quadratic, ranging is asked for,
    /// or the start does not have a finite value for each column.
    pub fn solve(&mut self, problem: &Problem) -> Result<Report, Error> {
        if !problem.has_integers() {
            return Ok(self.continuous.solve(problem)?.into());
        }
        self.check(problem)?;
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
        self.start.as_ref().map(measure).transpose().map(drop).map_err(Error::Start)
    }

    fn run(&mut self, given: &Problem, limits: &Limits, sign: Option<f64>) -> Result<Ended, Error> {
        let (settings, continuous, start) =
            (&self.settings, &mut self.continuous, self.start.as_deref());
        Run { given, settings, limits, continuous, start }.run(Monitor::new(
            limits,
            &mut self.callbacks,
            sign,
        ))
    }

    /// The data is rational, so a problem whose relaxation has a ray is unbounded if it has any integer point (Meyer).
    fn settle_ray(
        &mut self,
        ended: &mut Ended,
        problem: &Problem,
        limits: &Limits,
    ) -> Result<(), Error> {
        if ended.root.solution().primal_ray().is_none() {
            ended.status = limits.check().err().unwrap_or(Status::Stalled);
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

impl fmt::Debug for Solver<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Solver").field("settings", &self.settings).finish_non_exhaustive()
    }
}
