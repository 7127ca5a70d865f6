//! The interior point method on one presolved problem, until a point passes the check on the problem
//! as given, or the iterates diverge, stall or meet a limit.

use crossover::{clean_dual_ray, clean_primal_ray};
use kkt::KktSolver;
use lp_model::{Point, Problem, Solution, Status};

use crate::interior::{Failure, Infeasibility, MeteredSolver, PredictorCorrector};
use crate::limits::Limits;
use crate::memory::Budget;
use crate::method::MakeSolver;
use crate::observer::Observer;
use crate::presolved::{Presolved, dual_infeasible, infeasible, within_bounds};
use crate::report::Counters;
use crate::standard_form::StandardForm;
use crate::tuning::{
    CLOSE, COSTLY_START, IDLE_ITERATIONS, IDLE_ITERATIONS_WHEN_CLOSE, MOST_FALL_BACKS,
    SIMPLEX_TRIAL_WORK,
};
use crate::{Error, Method, Phase, Settings};

pub(crate) enum Termination {
    /// This point passed the check.
    Optimal(Point),
    /// The run may go on, and then takes a step before it says so again.
    Diverging(Infeasibility),
    /// The starting point cost so much that the simplex method is worth this work. The run may go on.
    Costly(usize),
    Stalled,
    Stopped(Status),
}

pub(crate) struct IpmRun<'p> {
    presolved: Presolved<'p>,
    form: StandardForm,
    settings: Settings,
    /// The caller's objective for 1 of the problem's.
    objective_unit: f64,
    /// These are made at the first iteration.
    solver: Option<(Box<dyn KktSolver>, Budget)>,
    method: Option<PredictorCorrector>,
    best: Option<Best>,
    has_reported_divergence: bool,
    fall_backs: usize,
}

/// The scaled iterate whose error was least.
struct Best {
    error: f64,
    /// Whether `error` was measured on the problem as given. Such a point outranks any other.
    is_checked: bool,
    x: Vec<f64>,
    y: Vec<f64>,
}

impl<'p> IpmRun<'p> {
    /// Scales the problem and brings it to standard form.
    pub fn new(
        presolved: Presolved<'p>,
        settings: &Settings,
        objective_unit: f64,
    ) -> Result<Self, Error> {
        let form = StandardForm::new(presolved.reduced(), settings.presolve)
            .map_err(|error| Error::TooLarge(error.to_string()))?;
        let (settings, solver, method, best) = (settings.clone(), None, None, None);
        Ok(Self {
            presolved,
            form,
            settings,
            objective_unit,
            solver,
            method,
            best,
            has_reported_divergence: false,
            fall_backs: 0,
        })
    }

    pub fn iterate(
        &mut self,
        make_solver: &MakeSolver<'_>,
        limits: &Limits,
        observer: &mut dyn Observer,
        counters: &mut Counters,
    ) -> Result<Termination, Error> {
        let (rows, columns) = (self.form.matrix.rows(), self.form.matrix.columns());
        let ended = if columns == 0 {
            self.best =
                Some(Best { error: 0.0, is_checked: false, x: Vec::new(), y: vec![0.0; rows] });
            Ok(Termination::Stalled)
        } else {
            let (mut solver, budget) = match self.solver.take() {
                Some(both) => both,
                None => (make_solver(), Budget::new(&self.form, &self.settings)?),
            };
            let ended = self.run(&mut MeteredSolver {
                solver: &mut *solver,
                budget,
                limits,
                observer,
                counters,
            });
            self.solver = Some((solver, budget));
            ended
        };
        match ended {
            // The scaled measures only suggest when to check, so a point that they rejected may pass.
            Ok(Termination::Stalled) | Err(Failure::Numerical) => {
                observer.enter(Phase::Verify);
                let passed =
                    self.best_point().filter(|point| point.error() <= self.settings.tolerance);
                if columns > 0 && passed.is_some() {
                    counters.note("recheck", "stalled", "optimal");
                }
                Ok(passed.map_or(Termination::Stalled, Termination::Optimal))
            }
            Ok(termination) => Ok(termination),
            Err(Failure::Stopped) => {
                Ok(Termination::Stopped(limits.reached().unwrap_or(Status::Interrupted)))
            }
            Err(Failure::Fatal(error)) => Err(error),
        }
    }

    fn run(&mut self, kkt: &mut MeteredSolver<'_>) -> Result<Termination, Failure> {
        let sign =
            self.presolved.given.sense().sign() * if self.form.is_dual() { -1.0 } else { 1.0 };
        loop {
            let (cg_before, work_before) = (kkt.counters.cg_iterations, kkt.counters.work);
            let is_start = self.method.is_none();
            let method = match &mut self.method {
                None => {
                    let constant = sign * self.presolved.given.constant();
                    self.method.insert(PredictorCorrector::start(&self.form, constant, kkt)?)
                }
                Some(method) => {
                    if let Some(status) = kkt.limits.reached_after(kkt.counters.iterations) {
                        return Ok(Termination::Stopped(status));
                    }
                    let divergence = method
                        .divergence(&self.form, &self.settings)
                        .filter(|_| !self.has_reported_divergence);
                    self.has_reported_divergence = divergence.is_some();
                    if let Some(kind) = divergence {
                        return Ok(Termination::Diverging(kind));
                    }
                    // This close, crossover finishes sooner than another solver would.
                    let is_close = self
                        .best
                        .as_ref()
                        .is_some_and(|best| best.is_checked || best.error <= CLOSE);
                    let may_cross_over = is_close && self.settings.method == Method::Auto;
                    if may_cross_over && method.idle_iterations() >= IDLE_ITERATIONS_WHEN_CLOSE {
                        return Ok(Termination::Stalled);
                    }
                    kkt.observer.enter(Phase::Iterate);
                    let stepped = match method.idle_iterations() < IDLE_ITERATIONS {
                        true => method.step(&self.form, &self.settings, kkt),
                        false => Err(Failure::Numerical),
                    };
                    let may_retry = matches!(stepped, Err(Failure::Numerical))
                        && self.fall_backs < MOST_FALL_BACKS;
                    if may_retry && method.can_go_on() && kkt.solver.fall_back() {
                        self.fall_backs += 1;
                        kkt.counters.note("fall-back", "stalled", "changed");
                        continue;
                    }
                    stepped.map(|()| method)?
                }
            };
            let iteration = method.iteration(&self.form, sign * self.objective_unit);
            kkt.show(iteration, cg_before);
            if let Some(point) = self.keep_if_best(kkt.observer) {
                return Ok(Termination::Optimal(point));
            }
            let budget = simplex_budget(self.presolved.reduced(), kkt.counters.work - work_before);
            if let Some(work) = budget.filter(|_| is_start) {
                return Ok(Termination::Costly(work));
            }
        }
    }

    /// Keeps the iterate if it is the best so far, and gives its point if that passes the check.
    fn keep_if_best(&mut self, observer: &mut dyn Observer) -> Option<Point> {
        let method = self.method.as_ref()?;
        let (mut error, (x, mut y)) = (method.measures().worst(), method.point());
        // Without costs y = 0 is optimal, so a feasible x need not wait for the gap.
        let zeros;
        if method.measures().primal <= self.settings.tolerance && self.form.is_feasibility() {
            zeros = vec![0.0; y.len()];
            (error, y) = (method.measures().primal, &zeros);
        }
        let copy =
            |error, is_checked| Some(Best { error, is_checked, x: x.to_vec(), y: y.to_vec() });
        if error > self.settings.tolerance {
            if self.best.as_ref().is_none_or(|best| !best.is_checked && error < best.error) {
                self.best = copy(error, false);
            }
            return None;
        }
        observer.enter(Phase::Verify);
        let (reduced_x, reduced_y) = self.unscaled(x, y);
        let point = self.presolved.point(&reduced_x, &reduced_y);
        let error = point.as_ref().map_or(f64::INFINITY, Point::error);
        if !self.best.as_ref().is_some_and(|best| best.is_checked && best.error < error) {
            self.best = copy(error, true);
        }
        point.filter(|_| error <= self.settings.tolerance)
    }

    fn unscaled(&self, x: &[f64], y: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let (x, y) = self.form.restore_point(x, y);
        (within_bounds(self.presolved.reduced(), x), y)
    }

    pub fn presolved(&self) -> &Presolved<'p> {
        &self.presolved
    }

    /// x and y of the best point so far, on the presolved problem.
    pub fn best_reduced(&self) -> Option<(Vec<f64>, Vec<f64>)> {
        self.best.as_ref().map(|best| self.unscaled(&best.x, &best.y))
    }

    /// The best point so far, on the problem as given.
    pub fn best_point(&self) -> Option<Point> {
        self.best_reduced().and_then(|(x, y)| self.presolved.point(&x, &y))
    }

    /// The solver's basis, as indices among the presolved problem's columns and then rows.
    pub fn basis_hint(&self) -> Option<Vec<usize>> {
        Some(self.form.restore_basis(&self.solver.as_ref()?.0.basic_columns()?))
    }

    /// The duals of the presolved problem at the iterate.
    pub fn duals(&self) -> Option<Vec<f64>> {
        let (x, y) = self.method.as_ref()?.point();
        Some(self.form.restore_direction(x, y).1)
    }

    /// A diverging iterate and its last step are close to rays. This is the proof if one of them is.
    pub fn ray_of_iterates(&self, kind: Infeasibility) -> Option<Solution> {
        let (method, reduced) = (self.method.as_ref()?, self.presolved.reduced());
        [method.point(), method.last_direction()].into_iter().find_map(|(x, y)| {
            let (x, y) = self.form.restore_direction(x, y);
            self.presolved.proof(&match kind {
                Infeasibility::Primal => infeasible(clean_dual_ray(reduced, &y)?),
                Infeasibility::Dual => dual_infeasible(clean_primal_ray(reduced, &x)?),
            })
        })
    }
}

/// The work that the simplex method is worth, where the starting point costs as much as it needs for an
/// easy problem.
fn simplex_budget(problem: &Problem, start_work: usize) -> Option<usize> {
    let costly = COSTLY_START.1.saturating_mul(problem.nonzeros()).max(COSTLY_START.0);
    (start_work >= costly).then(|| SIMPLEX_TRIAL_WORK.saturating_mul(problem.nonzeros()))
}
