//! The one loop of a solve: it runs the next task, and puts what the plan then calls for on the agenda.

mod follow_up;
mod incumbent;
mod stages;
mod task;

use std::sync::Arc;

use lp_model::{Problem, Solution, Status};
use simplex::Simplex;

use self::incumbent::{Incumbent, Need};
use self::task::{Role, Task};
use crate::certify::{Finding, certify};
use crate::context::Context;
use crate::engine::Event;
use crate::engines::Pivoting;
use crate::form::Form;
use crate::plan::{Plan, Stage};
use crate::work::Work;
use crate::{Error, Phase, Report, memory};

pub(crate) struct Driver<'a> {
    plan: &'a Plan,
    given: Arc<Form<'a>>,
    context: Context<'a>,
    incumbent: Incumbent,
    /// The waiting tasks. The last runs first.
    agenda: Vec<Task<'a>>,
}

impl<'a> Driver<'a> {
    pub fn new(problem: &'a Problem, context: Context<'a>) -> Self {
        let plan = context.plan;
        let incumbent = Incumbent::new(plan.tolerance, plan.wants_vertex);
        Self { plan, given: Form::given(problem), context, incumbent, agenda: Vec::new() }
    }

    pub fn run(&mut self, stages: &[Stage]) -> Result<(), Error> {
        let (plan, mut stages) = (self.plan, stages.iter().copied());
        while let Some(mut task) = self.next_task(&mut stages) {
            let next = match task.advance(&mut self.context)? {
                Event::Found(finding) => self.judge(task, finding),
                Event::Revised(solution) => self.revise(solution),
                Event::Folded(form) => follow_up::folded(plan, task, &form),
                Event::Reduced(form) => follow_up::reduced(plan, task, form),
                Event::Unfolded(start, budget) => follow_up::unfolded(task, start, budget),
                Event::Overtaken(winner) => follow_up::overtaken(task, *winner),
                Event::Diverging { duals } => follow_up::diverging(plan, task, &duals, self.work()),
                Event::ChangedSolver => follow_up::changed_solver(task),
                Event::Stalled => follow_up::stalled(plan, &self.retire(task), self.work()),
                Event::Passed | Event::OutOfWork | Event::Failed(_) => {
                    self.drop_with(task, |_| false)
                }
                Event::Stopped(_) => self.drop_with(task, |_| true),
            };
            self.agenda.extend(next.into_iter().rev());
        }
        Ok(())
    }

    /// Runs the simplex method from a kept basis, and tells whether that leaves nothing to solve afresh.
    pub fn run_warm(&mut self, simplex: &'a mut Simplex, budget: Work) -> Result<bool, Error> {
        let engine = Pivoting::new(&self.given, simplex);
        self.agenda
            .push(Task::new("simplex", "basis", Need::Verdict, &self.given, engine).within(budget));
        self.run(&[])?;
        Ok(self.incumbent.verdict().is_some() || self.context.limit_reached().is_some())
    }

    pub fn work(&self) -> Work {
        self.context.counters.work
    }

    /// A verdict that has been checked against the given problem, or else the best point and why it is none.
    pub fn into_report(self) -> Report {
        let otherwise = self.context.limit_reached().unwrap_or(Status::Stalled);
        self.context.into_report(self.incumbent.into_solution(otherwise))
    }

    /// The next task that the incumbent has a need of: from the agenda, or else from the next stage.
    fn next_task(&mut self, stages: &mut impl Iterator<Item = Stage>) -> Option<Task<'a>> {
        loop {
            match self.agenda.pop() {
                Some(task) if task.need == self.incumbent.need() => {
                    let waiting: usize = self.agenda.iter().map(|task| task.engine.memory()).sum();
                    let limit = self.context.limits.memory(task.form.problem());
                    self.context.reserved_memory =
                        waiting + memory::beside_engines(&task.form, &self.given, limit);
                    return Some(task);
                }
                Some(task) => drop(self.retire(task)),
                None => {
                    let Self { given, incumbent, context, .. } = self;
                    self.agenda = stages::open(stages.next()?, given, incumbent, context);
                    self.agenda.reverse();
                }
            }
        }
    }

    /// Offers a finding to the incumbent, and gives the tasks that follow from that.
    fn judge(&mut self, task: Task<'a>, finding: Finding<'a>) -> Vec<Task<'a>> {
        let misleading = self.offer(finding);
        let task = self.retire(task);
        match self.incumbent.need() {
            need if need != task.need => {
                self.context.counters.rescued |= task.name == "rescue" && task.role == Role::Main;
                if need != Need::Vertex {
                    return Vec::new();
                }
                self.context.counters.interior_x =
                    self.incumbent.point().map(|point| point.x().to_vec());
                follow_up::vertex(&task)
            }
            _ if let Some(form) = misleading => {
                self.drop_with(task, |other| other.form.stems_from(&form))
            }
            // The optimum of an auxiliary problem may be too rough to be a ray.
            _ if task.role == Role::Ray => follow_up::stalled(self.plan, &task, self.work()),
            _ => Vec::new(),
        }
    }

    /// Certifies a finding for the incumbent. Gives the form that has proved misleading, if one has.
    fn offer(&mut self, finding: Finding<'a>) -> Option<Arc<Form<'a>>> {
        self.context.enter(Phase::Verify);
        let need = self.incumbent.need();
        let (holds, misleading) = match certify(&self.given, finding, self.plan.tolerance) {
            Ok(solution) => {
                self.incumbent.offer(solution);
                (true, None)
            }
            Err(rejected) => {
                self.incumbent.offer_point(rejected.point.map(|point| *point));
                (false, rejected.misleading)
            }
        };
        if let Some(status) =
            self.incumbent.status().filter(|_| holds || need != self.incumbent.need())
        {
            self.context.counters.conclude(status);
        }
        misleading
    }

    fn revise(&mut self, solution: Solution) -> Vec<Task<'a>> {
        let was_unsolved = self.incumbent.need() == Need::Verdict;
        self.incumbent.replace(solution);
        self.context.counters.rescued |= was_unsolved && self.incumbent.need() != Need::Verdict;
        Vec::new()
    }

    /// Takes the best point of a task that will not run again, so that none is lost.
    fn retire(&mut self, mut task: Task<'a>) -> Task<'a> {
        if self.incumbent.verdict().is_none()
            && let Some(best) = task.engine.best()
        {
            self.offer(best);
        }
        task
    }

    /// Retires `task`, and the waiting tasks that are `useless` too. No task follows.
    fn drop_with(&mut self, task: Task<'a>, useless: impl Fn(&Task<'a>) -> bool) -> Vec<Task<'a>> {
        let dropped: Vec<_> = self.agenda.extract_if(.., |other| useless(other)).collect();
        for task in [task].into_iter().chain(dropped) {
            self.retire(task);
        }
        Vec::new()
    }
}
