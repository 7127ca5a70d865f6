//! The tasks with which each stage of the plan begins.

use std::sync::Arc;

use lp_model::{Problem, Solution, Status};

use super::incumbent::{Incumbent, Need};
use super::task::{Role, Task};
use crate::Phase;
use crate::context::Context;
use crate::engines::{Convexity, Exact, Narrowing, Presolve, Ranging, Unfolding};
use crate::form::Form;
use crate::plan::Stage;
use crate::transforms::{Units, WithoutCosts};
use crate::tuning::CONFLICT_WORK;
use crate::work::Work;

/// The tasks of `stage` in their order, or none if the incumbent has no need of it.
pub(super) fn open<'p>(
    stage: Stage,
    given: &Arc<Form<'p>>,
    incumbent: &Incumbent,
    context: &mut Context<'_>,
) -> Vec<Task<'p>> {
    let (plan, problem) = (context.plan, given.problem());
    let (need, verdict) = (incumbent.need(), incumbent.verdict());
    match stage {
        Stage::Solve if need == Need::Verdict => {
            let mut tasks = routes(given, need, context);
            tasks[0].is_required = true;
            if !context.counters.attempts.is_empty() {
                (tasks[0].name, tasks[0].reason) = ("afresh", "unsolved");
            }
            if problem.hessian().is_some() {
                let test = Task::new("convexity", "start", need, given, Convexity(given.clone()));
                tasks.insert(0, Task { is_required: true, ..test });
            }
            tasks
        }
        Stage::Feasibility if need == Need::FeasiblePoint => {
            let Some(without_costs) = WithoutCosts::of(problem) else { return Vec::new() };
            let mut tasks = routes(&given.derive(without_costs), need, context);
            (tasks[0].name, tasks[0].reason) = ("feasibility", "ray");
            tasks.into_iter().map(|task| Task { role: Role::FeasiblePoint, ..task }).collect()
        }
        Stage::Vertex if need == Need::Vertex && context.limits.reached().is_none() => {
            let Some(point) = verdict.and_then(Solution::point) else { return Vec::new() };
            let engine = Unfolding { form: given.clone(), point: point.clone() };
            vec![Task::new("crossover", "vertex", need, given, engine)]
        }
        Stage::Exact if plan.settles_exactly => Vec::from_iter(exact(given, incumbent, context)),
        Stage::Narrow => {
            let Some(ray) = verdict.and_then(Solution::dual_ray) else { return Vec::new() };
            let engine = Narrowing { form: given.clone(), ray: ray.clone() };
            vec![
                Task::new("narrowing", "ray", need, given, engine)
                    .within(CONFLICT_WORK.on(problem)),
            ]
        }
        Stage::Ranging if plan.wants_ranging => {
            let Some(vertex) = verdict.filter(|found| found.basis().is_some()) else {
                return Vec::new();
            };
            vec![Task::new(
                "ranging",
                "asked",
                need,
                given,
                Ranging { form: given.clone(), vertex: vertex.clone() },
            )]
        }
        _ => Vec::new(),
    }
}

/// Each level of presolve on each form: in ordinary units and without huge bounds, where those differ, and
/// then as it is. The first task also seeks a folding.
fn routes<'p>(form: &Arc<Form<'p>>, need: Need, context: &mut Context<'_>) -> Vec<Task<'p>> {
    let plan = context.plan;
    context.is_auxiliary = need == Need::FeasiblePoint;
    context.enter(Phase::Presolve);
    let mut forms = vec![form.clone()];
    if let Some(units) = Units::of(form.problem()) {
        forms.insert(0, form.derive(units));
    }
    let mut tasks = Vec::new();
    for form in &forms {
        for (level, options) in plan.presolve_levels.iter().enumerate() {
            let (name, reason) = match level {
                _ if tasks.is_empty() => ("presolve", "start"),
                0 => ("next-form", "unsolved"),
                _ => ("less-presolve", "unsolved"),
            };
            let presolve = Presolve::new(form, options());
            let presolve =
                if plan.folds && tasks.is_empty() { presolve.or_fold() } else { presolve };
            tasks.push(Task::new(name, reason, need, form, presolve));
        }
    }
    tasks
}

/// An exact solve gets much work if there is no verdict, and a little if the verdict lacks a vertex or wide
/// numbers leave it in doubt.
fn exact<'p>(
    given: &Arc<Form<'p>>,
    incumbent: &Incumbent,
    context: &Context<'_>,
) -> Option<Task<'p>> {
    let (plan, problem) = (context.plan, given.problem());
    let lacks_only_digits =
        incumbent.point().is_some_and(|point| point.residuals().worst() <= plan.tolerance);
    let is_unfinished = match incumbent.need() {
        Need::Verdict => plan.main.rescues_any_stall || lacks_only_digits,
        need => need != Need::Nothing,
    };
    let is_small = problem.rows().saturating_mul(problem.columns()) <= 10_000;
    // A few times the solve, and at least the few milliseconds in which a tiny problem is settled.
    let modest = Work(context.counters.work.0.saturating_mul(4).max(3_000_000));
    let (reason, budget) = if is_unfinished && context.limit_reached().is_none() {
        // For want of any verdict, some seconds are well spent.
        ("unsolved", if incumbent.verdict().is_some() { modest } else { Work(5_000_000_000) })
    } else if is_small && is_wide(problem, incumbent.verdict()?) {
        ("doubt", modest)
    } else {
        return None;
    };
    let claim = incumbent.solution(Status::Stalled);
    let engine = Exact { form: given.clone(), claim };
    Some(Task::new("exact", reason, incumbent.need(), given, engine).within(budget))
}

/// Whether the problem's numbers of one kind are far from 1 or from each other, or the answer's are.
/// From a ratio of a million on, a tolerance can hide the difference between two verdicts.
fn is_wide(problem: &Problem, solution: &Solution) -> bool {
    let spread = |lists: &[&[f64]]| {
        let sizes =
            lists.iter().copied().flatten().map(|v| v.abs()).filter(|size| size.is_normal());
        let (least, most) =
            sizes.fold((1.0_f64, 1.0_f64), |(l, m), size| (l.min(size), m.max(size)));
        most / least
    };
    let bounds =
        [problem.row_lower(), problem.row_upper(), problem.column_lower(), problem.column_upper()];
    let mut values =
        solution.point().into_iter().flat_map(|point| point.x().iter().chain(point.y()));
    spread(&[problem.matrix().data()]).max(spread(&[problem.cost()])).max(spread(&bounds)) >= 1e6
        || values.any(|value| value.abs() >= 1e7)
}
