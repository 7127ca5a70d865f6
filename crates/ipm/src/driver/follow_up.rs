//! The tasks that the plan calls for after each piece of news from an engine, in their order.

use std::sync::Arc;

use lp_model::Point;
use lp_presolve::Options;
use simplex::{Run, Simplex};

use super::incumbent::Need;
use super::task::{Role, Task};
use crate::certify::outer_point;
use crate::engine::{CrossoverStart, Engine};
use crate::engines::{Conflict, InteriorPoint, Pivoting, Presolve, Race};
use crate::form::Form;
use crate::interior::Infeasibility;
use crate::plan::{Algorithm, Plan, Recoveries};
use crate::tuning::RESCUE_WORK;
use crate::work::Work;

/// Each level of presolve on the folded form. The form that it came from waits behind them.
pub(super) fn folded<'p>(plan: &Plan, task: Task<'p>, form: &Arc<Form<'p>>) -> Vec<Task<'p>> {
    let at_level = |options: &fn() -> Options| {
        let presolve = task.beside("less-presolve", "unsolved", Presolve::new(form, options()));
        Task { form: form.clone(), ..presolve }
    };
    let mut tasks: Vec<_> = plan.presolve_levels.iter().map(at_level).collect();
    (tasks[0].name, tasks[0].reason, tasks[0].is_required) =
        (task.name, task.reason, task.is_required);
    tasks.push(Task { name: "next-form", reason: "unsolved", is_required: false, ..task });
    tasks
}

/// The algorithm on the form that presolve has left. A recovery goes on under its own name.
pub(super) fn reduced<'p>(plan: &Plan, task: Task<'p>, form: Arc<Form<'p>>) -> Vec<Task<'p>> {
    let (name, engine): (_, Box<dyn Engine<'p>>) = match plan.algorithm {
        Algorithm::Simplex => ("simplex", Box::new(Pivoting::new(&form, Simplex::new()))),
        _ if recoveries(plan, &task).races && form.is_linear() => {
            ("interior-point", Box::new(Race::new(&form)))
        }
        _ => ("interior-point", Box::new(InteriorPoint::new(&form))),
    };
    let name = if task.name == "presolve" { name } else { task.name };
    vec![Task { name, engine, form, ..task }]
}

/// The winner's solution is carried to the given problem. Should it fail there, the iterations begin again, alone.
pub(super) fn overtaken(task: Task<'_>, (simplex, run): (Simplex, Run)) -> Vec<Task<'_>> {
    let winner = task.beside("simplex", "race", Pivoting::after(&task.form, simplex, run));
    vec![winner.within(RESCUE_WORK.on(task.form.outer().problem())), task]
}

/// A search for a conflict, each time that its share of the `work` so far has doubled. The iterations then
/// go on.
pub(super) fn diverging<'p>(
    plan: &Plan,
    mut task: Task<'p>,
    duals: &[f64],
    work: Work,
) -> Vec<Task<'p>> {
    let (budget, one_pass) =
        (work.for_search() - task.searched, Work(task.form.problem().nonzeros()));
    if !recoveries(plan, &task).seeks_conflicts || budget < task.searched.max(one_pass) {
        return vec![task];
    }
    task.searched += budget;
    let conflict = Conflict::among_suspects(&task.form, duals);
    vec![task.beside("conflict", "diverging", conflict).within(budget), task]
}

/// Crossover from the best point, and the auxiliary problems that this point does not rule out. Each of those
/// gets as much as the `work` so far.
pub(super) fn stalled<'p>(plan: &Plan, task: &Task<'p>, work: Work) -> Vec<Task<'p>> {
    let (recoveries, best) = (recoveries(plan, task), best_point(task));
    let is_within =
        |error: fn(&Point) -> f64| best.as_ref().is_some_and(|best| error(best) <= plan.tolerance);
    // An auxiliary optimum of zero shows that there is no ray.
    let is_zero = best.as_ref().is_some_and(|best| best.objective().abs() <= 1e-9);
    if task.role == Role::Ray && is_zero && is_within(Point::error) {
        return Vec::new();
    }
    let mut tasks = Vec::new();
    let lacks_only_digits = is_within(|best| best.residuals().worst());
    if (recoveries.rescues_any_stall || lacks_only_digits)
        && task.form.is_linear()
        && let Some(start) = task.engine.interior_point()
    {
        // From a poor point the simplex method could run for hours.
        let budget = RESCUE_WORK.on(task.form.outer().problem()).min(task.budget);
        let rescue = task.beside("rescue", "stalled", Pivoting::crossover(&task.form, start));
        tasks.push(rescue.within(budget));
    }
    for kind in Infeasibility::BOTH {
        let is_ruled_out = is_within(match kind {
            Infeasibility::Primal => Point::primal_error,
            Infeasibility::Dual => |best| best.residuals().dual(),
        });
        if recoveries.solves_auxiliary && !is_ruled_out {
            let auxiliary =
                task.beside("auxiliary", "stalled", Presolve::of_auxiliary(&task.form, kind));
            tasks.push(Task { role: Role::Ray, ..auxiliary.within(work) });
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

/// Crossover goes on from the face of an unfolded optimum.
pub(super) fn unfolded(task: Task<'_>, start: CrossoverStart, budget: Work) -> Vec<Task<'_>> {
    let engine = Box::new(Pivoting::crossover(&task.form, start));
    vec![Task { engine, budget, ..task }]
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
