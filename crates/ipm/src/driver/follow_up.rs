//! The tasks that the plan calls for after each piece of news from an engine, in their order.

use std::sync::Arc;

use lp_model::Point;
use simplex::Simplex;

use super::incumbent::Need;
use super::task::{Role, Task};
use crate::Error;
use crate::certify::outer_point;
use crate::context::Context;
use crate::engines::{Conflict, InteriorPoint, Pivoting, Presolve};
use crate::form::Form;
use crate::interior::Infeasibility;
use crate::plan::{Algorithm, Plan, Recoveries, Recovery};
use crate::tuning::{
    CONFLICT_WORK, COSTLY_START, COSTLY_START_PER_NONZERO, DIVERGING_ITERATIONS, NEARLY_FEASIBLE,
    RESCUE_WORK, SIMPLEX_TRIAL_WORK,
};
use crate::work::{Allowance, Work};

/// The algorithm on the form that presolve has left. A recovery goes on under its own name.
pub(super) fn reduced<'p>(
    plan: &Plan,
    task: Task<'p>,
    form: Arc<Form<'p>>,
    context: &mut Context<'_>,
) -> Result<Vec<Task<'p>>, Error> {
    let named = |name| if task.name == "presolve" { name } else { task.name };
    Ok(vec![match plan.algorithm {
        Algorithm::Simplex => {
            let engine = Box::new(Pivoting::new(&form, Simplex::new()));
            Task { name: named("simplex"), engine, form, ..task }
        }
        Algorithm::InteriorPoint => {
            let Some(engine) = InteriorPoint::new(&form, context)? else {
                return Ok(Vec::new());
            };
            Task { name: named("interior-point"), engine: Box::new(engine), form, ..task }
        }
    }])
}

/// The simplex method is tried where the starting point costs as much as it needs for an easy problem.
pub(super) fn started<'p>(plan: &Plan, task: Task<'p>, work: Work) -> Vec<Task<'p>> {
    let problem = task.form.problem();
    let costly =
        Work(COSTLY_START_PER_NONZERO.saturating_mul(problem.nonzeros())).max(COSTLY_START);
    if !recoveries(plan, &task).simplex_trial || work < costly {
        return vec![task];
    }
    let trial = task.beside("simplex-trial", "costly", Pivoting::new(&task.form, Simplex::new()));
    vec![trial.within(SIMPLEX_TRIAL_WORK.on(problem)), task]
}

/// The searches for a ray that are due, after which the iterations go on.
pub(super) fn diverging<'p>(
    plan: &Plan,
    mut task: Task<'p>,
    kind: Infeasibility,
    duals: &[f64],
) -> Vec<Task<'p>> {
    task.divergences[kind as usize] += 1;
    let triggers = recoveries(plan, &task).on_divergence.iter();
    let mut tasks = Vec::new();
    for trigger in triggers.filter(|trigger| trigger.at == task.divergences[kind as usize]) {
        if trigger.recovery != Recovery::ConflictAmongSuspects {
            let best = best_point(&task);
            tasks.extend(search(plan, &task, trigger.recovery, kind, best.as_ref(), "diverging"));
        } else if kind == Infeasibility::Primal {
            let conflict = Conflict::among_suspects(&task.form, duals);
            // The suspects are few, and a false alarm must cost little.
            let budget = Allowance { base: 200_000, per_nonzero: 20 }.on(task.form.problem());
            tasks.push(task.beside("conflict", "diverging", conflict).within(budget));
        }
    }
    tasks.push(task);
    tasks
}

/// Crossover, and the searches for a ray that have not run yet. The likelier to succeed goes first.
pub(super) fn stalled<'p>(plan: &Plan, task: &Task<'p>) -> Vec<Task<'p>> {
    let (recoveries, best) = (recoveries(plan, task), best_point(task));
    let holds = |test: &dyn Fn(&Point) -> bool| best.as_ref().is_some_and(test);
    // An auxiliary optimum of zero shows that there is no ray.
    let is_zero = |best: &Point| best.error() <= plan.tolerance && best.objective().abs() <= 1e-9;
    if task.role == Role::Ray && holds(&is_zero) {
        return Vec::new();
    }
    let is_near =
        holds(&|best| best.residuals().primal().max(best.residuals().dual()) <= NEARLY_FEASIBLE);
    let lacks_only_digits = holds(&|best| best.residuals().worst() <= plan.tolerance);
    let mut tasks = Vec::new();
    for &recovery in if is_near { recoveries.on_near_stall } else { recoveries.on_stall } {
        if recovery != Recovery::Rescue {
            let kinds = Infeasibility::BOTH.into_iter();
            for kind in kinds.filter(|&kind| task.divergences[kind as usize] < DIVERGING_ITERATIONS)
            {
                tasks.extend(search(plan, task, recovery, kind, best.as_ref(), "stalled"));
            }
        } else if (recoveries.rescues_any_stall || lacks_only_digits)
            && let Some(start) = task.engine.interior_point()
        {
            // From a poor point the simplex method could run for hours.
            let budget = RESCUE_WORK.on(task.form.outer().problem());
            tasks.push(
                task.beside("rescue", "stalled", Pivoting::crossover(&task.form, start))
                    .within(budget),
            );
        }
    }
    tasks
}

/// The same iterations go on, but as a recovery.
pub(super) fn changed_solver(task: Task<'_>) -> Vec<Task<'_>> {
    vec![Task { name: "next-solver", reason: "stalled", ..task }]
}

/// Crossover, if the task has ended at an interior optimum.
pub(super) fn vertex<'p>(task: &Task<'p>) -> Vec<Task<'p>> {
    let Some(start) = task.engine.interior_point() else { return Vec::new() };
    let crossover = Pivoting::crossover(&task.form, start).at_known_optimum();
    vec![Task::new("crossover", "vertex", Need::Vertex, &task.form, crossover)]
}

/// A search for the ray that proves `kind`, unless the best point shows that there is none.
fn search<'p>(
    plan: &Plan,
    task: &Task<'p>,
    recovery: Recovery,
    kind: Infeasibility,
    best: Option<&Point>,
    reason: &'static str,
) -> Option<Task<'p>> {
    let error = best.map(|point| match kind {
        Infeasibility::Primal => point.primal_error(),
        Infeasibility::Dual => point.residuals().dual(),
    });
    match (recovery, kind) {
        _ if error.is_some_and(|error| error <= plan.tolerance) => None,
        (Recovery::ConflictAmongAll, Infeasibility::Primal) => {
            let conflict = task.beside("conflict", reason, Conflict::among_all(&task.form));
            Some(conflict.within(CONFLICT_WORK.on(task.form.problem())))
        }
        (Recovery::Auxiliary, _) => {
            let auxiliary =
                task.beside("auxiliary", reason, Presolve::of_auxiliary(&task.form, kind));
            Some(Task { role: Role::Ray, ..auxiliary })
        }
        _ => None,
    }
}

fn recoveries<'a>(plan: &'a Plan, task: &Task<'_>) -> &'a Recoveries {
    match task.role {
        Role::Main => &plan.main,
        Role::FeasiblePoint => &plan.feasibility,
        Role::Ray => &plan.auxiliary,
    }
}

/// The task's best interior point, after postsolve.
fn best_point(task: &Task<'_>) -> Option<Point> {
    let start = task.engine.interior_point()?;
    outer_point(&task.form, start.x, start.y)
}
