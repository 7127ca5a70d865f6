//! The interior point method on a presolved problem, until a point or a ray passes the check on the
//! problem from before presolve, or the iterates diverge, stall or meet a limit.

use std::sync::Arc;

use kkt::KktSolver;
use lp_model::{Point, Solution, Status};

use crate::candidate::Candidate;
use crate::certify::{Finding, certify, outer_point, within_bounds};
use crate::context::Context;
use crate::engine::{CrossoverStart, Engine, Event};
use crate::form::Form;
use crate::interior::{Failure, Infeasibility, MeteredSolver, PredictorCorrector};
use crate::memory::{self, Budget};
use crate::newton_solver::require_support;
use crate::plan::BarrierRules;
use crate::standard_form::StandardForm;
use crate::tuning::{CLOSE, IDLE_ITERATIONS, MAX_IDLE_ITERATIONS};
use crate::work::Work;
use crate::{Error, Phase};

/// A failed step is no iteration, so only this ends a Newton solver that always offers another try.
const MAX_SOLVER_CHANGES: usize = 10;

pub(crate) struct InteriorPoint<'p> {
    form: Arc<Form<'p>>,
    /// They begin with the first step.
    iterations: Option<Iterations<'p>>,
}

/// A step that has not been judged yet.
pub(super) struct Step<'p> {
    /// An event, if that came in place of a new iterate.
    outcome: Result<Option<Event<'p>>, Failure>,
    cg_before: usize,
}

struct Iterations<'p> {
    form: Arc<Form<'p>>,
    standard: StandardForm,
    rules: BarrierRules,
    /// These are made with the starting point.
    solver: Option<Box<dyn KktSolver>>,
    method: Option<PredictorCorrector>,
    best: Option<Best>,
    solver_changes: usize,
    /// The work of the steps towards a ray that came to nothing.
    ray_work: Work,
}

/// The scaled iterate whose error was least.
struct Best {
    error: f64,
    /// Whether `error` was measured after postsolve. Such a point outranks any other.
    is_checked: bool,
    x: Vec<f64>,
    y: Vec<f64>,
}

impl<'p> InteriorPoint<'p> {
    pub fn new(form: &Arc<Form<'p>>) -> Self {
        Self { form: form.clone(), iterations: None }
    }

    /// Whether it has begun, with a Newton solver that has no complete factor.
    pub(super) fn is_iterative(&self) -> bool {
        let solver = self.iterations.as_ref().and_then(|iterations| iterations.solver.as_ref());
        solver.is_some_and(|solver| !solver.is_direct())
    }

    /// The powers of ten by which its best point misses the tolerance.
    pub(super) fn missing_digits(&self) -> f64 {
        let Some(Iterations { best: Some(best), rules, .. }) = &self.iterations else {
            return f64::INFINITY;
        };
        (best.error / rules.tolerance).log10()
    }

    /// One iteration, with its news.
    pub(super) fn iterate(
        &mut self,
        context: &mut Context<'_>,
    ) -> Result<Option<Event<'p>>, Error> {
        let step = self.step(context)?;
        self.judge(step, context)
    }

    /// Finds the starting point or the next iterate. The caller is not shown it.
    pub(super) fn step(&mut self, context: &mut Context<'_>) -> Result<Step<'p>, Error> {
        let cg_before = context.counters.cg_iterations;
        if let Some(log) = &mut context.solve_log {
            log.solves.clear();
        }
        if self.iterations.is_none() {
            self.iterations = Iterations::new(&self.form, context)?;
        }
        let outcome = match &mut self.iterations {
            None => Err(Failure::Stopped),
            Some(empty) if empty.standard.matrix.columns() == 0 => {
                let y = vec![0.0; empty.standard.matrix.rows()];
                empty.best = Some(Best { error: 0.0, is_checked: false, x: Vec::new(), y });
                Ok(Some(empty.best_optimum(context).unwrap_or(Event::Stalled)))
            }
            Some(iterations) => iterations.with_solver(context, Iterations::step),
        };
        match outcome {
            Err(Failure::Fatal(error)) => Err(error),
            outcome => Ok(Step { outcome, cg_before }),
        }
    }

    /// Shows the step to the caller, and gives its news, if it has any.
    pub(super) fn judge(
        &mut self,
        Step { mut outcome, cg_before }: Step<'p>,
        context: &mut Context<'_>,
    ) -> Result<Option<Event<'p>>, Error> {
        if let Some(iterations) = &mut self.iterations {
            if matches!(outcome, Ok(None)) {
                outcome = iterations.with_solver(context, |this, kkt| this.judge(cg_before, kkt));
            }
            if matches!(outcome, Err(Failure::Numerical)) {
                outcome = iterations.with_solver(context, Iterations::give_up).map(Some);
            }
        }
        match outcome {
            Ok(event) => Ok(event),
            Err(Failure::Numerical) => Ok(Some(Event::Stalled)),
            Err(Failure::Stopped) => {
                Ok(Some(Event::Stopped(context.limits.reached().unwrap_or(Status::Interrupted))))
            }
            Err(Failure::Fatal(error)) => Err(error),
        }
    }
}

impl<'p> Iterations<'p> {
    /// Scales the problem and brings it to standard form. None if a limit ends that.
    fn new(form: &Arc<Form<'p>>, context: &mut Context<'_>) -> Result<Option<Self>, Error> {
        context.enter(Phase::Scale);
        let (rules, should_stop) = (context.plan.barrier, context.limits.should_stop());
        let standard = match StandardForm::new(form.problem(), rules.may_dualise, should_stop) {
            Ok(standard) => standard,
            Err(sparse_kernels::Error::Interrupted) => return Ok(None),
            Err(error) => return Err(Error::TooLarge(error.to_string())),
        };
        let (form, solver, method, best) = (form.clone(), None, None, None);
        Ok(Some(Self {
            form,
            standard,
            rules,
            solver,
            method,
            best,
            solver_changes: 0,
            ray_work: Work(0),
        }))
    }

    /// Runs `work` with the Newton solver, which is made at the first call.
    fn with_solver<T>(
        &mut self,
        context: &mut Context<'_>,
        work: impl FnOnce(&mut Self, &mut MeteredSolver<'_, '_>) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let limit = context.limits.memory(self.form.problem());
        let memory =
            Budget::new(&self.standard, limit, context.reserved_memory).map_err(Failure::Fatal)?;
        let mut solver = self.solver.take().unwrap_or_else(&mut *context.make_solver);
        let result = work(self, &mut MeteredSolver { solver: &mut *solver, memory, context });
        self.solver = Some(solver);
        result
    }

    /// The sign of the form's objective in the problem's.
    fn sign(&self) -> f64 {
        if self.standard.is_dual() { -1.0 } else { 1.0 }
    }

    fn judge(
        &mut self,
        cg_before: usize,
        kkt: &mut MeteredSolver<'_, '_>,
    ) -> Result<Option<Event<'p>>, Failure> {
        let method = self.method.as_ref().ok_or(Failure::Numerical)?;
        kkt.show(
            method.iteration(&self.standard, self.sign() * self.form.objective_unit()),
            cg_before,
        );
        let divergence = method.divergence(&self.standard);
        let seems_infeasible =
            divergence == Some(Infeasibility::Primal) || method.is_blocked(&self.standard);
        let has_stepped = method.steps_taken() > 0;
        let passed = self.keep_if_best(kkt.context);
        if let Some(point) = self.polished(passed.is_some(), kkt)?.or(passed) {
            return Ok(Some(self.optimum(point)));
        } else if let Some(status) = kkt.context.limit_reached() {
            return Ok(Some(Event::Stopped(status)));
        } else if let Some(kind) = divergence
            && self.ray_work <= kkt.context.counters.work.for_search()
            && let Some(ray) = self.ray(kind, kkt)?
            && let Ok(proof) = certify(self.form.outer(), ray, self.rules.tolerance)
        {
            return Ok(Some(Event::Found(Finding::Checked(self.form.outer().clone(), proof))));
        }
        Ok((seems_infeasible && has_stepped).then(|| Event::Diverging { duals: self.duals() }))
    }

    /// Starts or takes one step, or else changes the Newton solver and says so.
    fn step(&mut self, kkt: &mut MeteredSolver<'_, '_>) -> Result<Option<Event<'p>>, Failure> {
        let Some(method) = &mut self.method else {
            require_support(&self.standard, kkt.solver).map_err(Failure::Fatal)?;
            let given = self.form.outer().problem();
            let constant = self.sign() * given.sense().sign() * given.constant();
            self.method =
                Some(PredictorCorrector::start(&self.standard, constant, &self.rules, kkt)?);
            return Ok(None);
        };
        let idle = method.idle_iterations();
        let is_close =
            self.best.as_ref().is_some_and(|best| best.is_checked || best.error <= CLOSE);
        let has_rescue = self.standard.hessian.is_none();
        if has_rescue
            && is_close
            && self.rules.idle_iterations_when_close.is_some_and(|most| idle >= most)
        {
            return Err(Failure::Numerical);
        }
        kkt.context.enter(Phase::Iterate);
        // A slow method gets another Newton solver if there is one, and else more patience.
        let mut change_solver = |method: &mut PredictorCorrector, solver: &mut dyn KktSolver| {
            let changes = self.solver_changes < MAX_SOLVER_CHANGES
                && method.measures().is_finite()
                && solver.fall_back();
            if changes {
                self.solver_changes += 1;
                method.reset_idle();
            }
            changes
        };
        if idle == IDLE_ITERATIONS && change_solver(method, kkt.solver) {
            return Ok(Some(Event::ChangedSolver));
        } else if idle >= MAX_IDLE_ITERATIONS {
            return Err(Failure::Numerical);
        }
        match method.step(&self.standard, &self.rules, kkt) {
            Err(Failure::Numerical) if change_solver(method, kkt.solver) => {
                Ok(Some(Event::ChangedSolver))
            }
            stepped => stepped.map(|()| None),
        }
    }

    /// The scaled measures only suggest when to check, so the best point may pass although they rejected it.
    fn best_optimum(&self, context: &mut Context<'_>) -> Option<Event<'p>> {
        context.enter(Phase::Verify);
        let (x, y) = self.best_point()?;
        let best = outer_point(&self.form, x, y)?;
        (best.error() <= self.rules.tolerance).then(|| self.optimum(best))
    }

    /// The end of the iterations.
    fn give_up(&mut self, kkt: &mut MeteredSolver<'_, '_>) -> Result<Event<'p>, Failure> {
        if let Some(optimum) = self.best_optimum(kkt.context) {
            return Ok(optimum);
        }
        for kind in Infeasibility::BOTH {
            // If postsolve spoils this ray, nothing more is to be won on the presolved problem.
            if let Some(ray) = self.ray(kind, kkt)? {
                return Ok(Event::Found(ray));
            }
        }
        Ok(Event::Stalled)
    }

    /// Keeps the iterate if it is the best so far, and gives its point if that passes the check.
    fn keep_if_best(&mut self, context: &mut Context<'_>) -> Option<Point> {
        let (method, tolerance) = (self.method.as_ref()?, self.rules.tolerance);
        let (mut error, (x, mut y)) = (method.measures().worst(), method.point());
        // Without costs y = 0 is optimal, so a feasible x need not wait for the gap.
        let zeros;
        if method.measures().primal <= tolerance && self.standard.is_feasibility() {
            zeros = vec![0.0; y.len()];
            (error, y) = (method.measures().primal, &zeros);
        }
        let copy =
            |error, is_checked| Some(Best { error, is_checked, x: x.to_vec(), y: y.to_vec() });
        if error > tolerance {
            if self.best.as_ref().is_none_or(|best| !best.is_checked && error < best.error) {
                self.best = copy(error, false);
            }
            return None;
        }
        context.enter(Phase::Verify);
        let point = postsolved(&self.form, &self.standard, x, y);
        let error = point.as_ref().map_or(f64::INFINITY, Point::error);
        if !self.best.as_ref().is_some_and(|best| best.is_checked && best.error < error) {
            self.best = copy(error, true);
        }
        point.filter(|_| error <= tolerance)
    }

    /// A quadratic program's optimum on the iterate's active set, if that is called for and passes the check.
    fn polished(
        &mut self,
        has_passed: bool,
        kkt: &mut MeteredSolver<'_, '_>,
    ) -> Result<Option<Point>, Failure> {
        // Under CG, a step that is exact to the last digits could cost more than all those before it.
        let is_affordable = !has_passed || kkt.solver.is_direct();
        match &mut self.method {
            Some(method)
                if self.standard.hessian.is_some()
                    && is_affordable
                    && method.is_worth_polishing(has_passed, &self.rules) =>
            {
                let measure = |x: &[f64], y: &[f64]| postsolved(&self.form, &self.standard, x, y);
                method.polish((&self.standard, &self.rules), kkt, measure)
            }
            _ => Ok(None),
        }
    }

    fn optimum(&self, point: Point) -> Event<'p> {
        let solution = Solution::new(Status::Optimal).with_point(point);
        Event::Found(Finding::Checked(self.form.outer().clone(), solution))
    }

    /// The proof of `kind` on the presolved problem, if the iterate is close enough to one.
    fn ray(
        &mut self,
        kind: Infeasibility,
        kkt: &mut MeteredSolver<'_, '_>,
    ) -> Result<Option<Finding<'p>>, Failure> {
        let Some(method) = &mut self.method else { return Ok(None) };
        let work_before = kkt.context.counters.work;
        let ray = method.ray(&self.standard, kind, kkt);
        self.ray_work += kkt.context.counters.work - work_before;
        let found = match ray {
            Err(Failure::Numerical) => return Ok(None),
            ray => Finding::Unchecked(self.form.clone(), ray?),
        };
        kkt.context.enter(Phase::Diagnose);
        let proof = certify(&self.form, found, self.rules.tolerance).ok();
        Ok(proof.map(|proof| Finding::Checked(self.form.clone(), proof)))
    }

    fn duals(&self) -> Vec<f64> {
        let point = self.method.as_ref().map(PredictorCorrector::point);
        point.map_or(Vec::new(), |(x, y)| self.standard.restore_direction(x, y).1)
    }

    fn best_point(&self) -> Option<(Vec<f64>, Vec<f64>)> {
        self.best.as_ref().map(|best| unscaled(&self.form, &self.standard, &best.x, &best.y))
    }
}

fn unscaled(
    form: &Form<'_>,
    standard: &StandardForm,
    x: &[f64],
    y: &[f64],
) -> (Vec<f64>, Vec<f64>) {
    let (x, y) = standard.restore_point(x, y);
    (within_bounds(form.problem(), x), y)
}

fn postsolved(
    form: &Arc<Form<'_>>,
    standard: &StandardForm,
    x: &[f64],
    y: &[f64],
) -> Option<Point> {
    let (x, y) = unscaled(form, standard, x, y);
    outer_point(form, x, y)
}

impl<'p> Engine<'p> for InteriorPoint<'p> {
    fn advance(&mut self, budget: Work, context: &mut Context<'_>) -> Result<Event<'p>, Error> {
        let work_before = context.counters.work;
        loop {
            if let Some(event) = self.iterate(context)? {
                return Ok(event);
            } else if context.counters.work - work_before >= budget {
                return Ok(Event::OutOfWork);
            }
        }
    }

    fn best(&mut self) -> Option<Finding<'p>> {
        let (x, y) = self.iterations.as_ref()?.best_point()?;
        Some(Finding::Unchecked(self.form.clone(), Candidate::point(x, y)))
    }

    fn interior_point(&self) -> Option<CrossoverStart> {
        let Iterations { solver, standard, .. } = self.iterations.as_ref()?;
        let (x, y) = self.iterations.as_ref()?.best_point()?;
        let basic = solver.as_ref().and_then(|solver| solver.basic_columns());
        let hint = basic.map_or(Vec::new(), |basic| standard.restore_basis(&basic));
        Some(CrossoverStart { x, y, hint })
    }

    fn memory(&self) -> usize {
        let Some(Iterations { solver, standard, .. }) = &self.iterations else { return 0 };
        memory::held(standard, solver.as_ref().map_or(0, |solver| solver.nonzeros()))
    }
}

#[cfg(test)]
mod tests {
    use lp_model::{Model, Sense};

    use super::*;
    use crate::context::Callbacks;
    use crate::engines::Presolve;
    use crate::limits::Limits;
    use crate::newton_solver::{self, OwnParts};
    use crate::plan::Plan;
    use crate::{Cancel, Settings};

    /// The optimum, and the calls that it took with this budget for each.
    fn solve_in_parts(budget: Work) -> (Solution, usize) {
        let mut model = Model::new(Sense::Minimize);
        let (a, b) = (model.variable("a", 2.0, 0.0..), model.variable("b", 3.0, 0.0..));
        model.constraint("first", [(a, 1.0), (b, 2.0)], 4.0..);
        model.constraint("second", [(a, 3.0), (b, 1.0)], 6.0..);
        let (problem, settings) = (model.build().unwrap(), Settings::default());
        let (plan, limits) = (Plan::of(&settings, false), Limits::start(&settings, &Cancel::new()));
        let mut make_solver = || newton_solver::make(&plan.newton, &OwnParts::default());
        let context = &mut Context::new(&plan, &limits, &mut make_solver, Callbacks::default());
        let mut presolve = Presolve::new(&Form::given(&problem), lp_presolve::Options::essential());
        let Ok(Event::Reduced(form)) = presolve.advance(budget, context) else { panic!() };
        let mut engine = InteriorPoint::new(&form);
        let mut calls = 0;
        loop {
            calls += 1;
            match engine.advance(budget, context).unwrap() {
                Event::Found(Finding::Checked(_, optimum)) => return (optimum, calls),
                event => assert!(matches!(event, Event::OutOfWork)),
            }
        }
    }

    #[test]
    fn a_run_in_small_budgets_ends_where_an_unbroken_one_does() {
        let (whole, in_parts) = (solve_in_parts(Work::UNLIMITED), solve_in_parts(Work(1)));
        assert_eq!(whole.0, in_parts.0);
        assert!(whole.1 == 1 && in_parts.1 > 3);
    }
}
