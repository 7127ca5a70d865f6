//! What every engine works with: the plan, the limits, the counters, and the caller's callbacks.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::time::Duration;

use kkt::KktSolver;
use lp_model::{Problem, Solution, Status};

use crate::limits::Limits;
use crate::plan::{Algorithm, Plan};
use crate::report::{Counters, PhaseTimes};
use crate::solved_system::SolveLog;
use crate::work::Work;
use crate::{Error, Iteration, Phase, Pivots, Report, SolvedSystem};

type OnIteration<'a> = Box<dyn FnMut(&Iteration<'_>) -> ControlFlow<()> + Send + 'a>;
type OnSystem<'a> = Box<dyn FnMut(&SolvedSystem<'_>) + Send + 'a>;
type OnPivots<'a> = Box<dyn FnMut(&Pivots) + Send + 'a>;
pub(crate) type MakeSolver<'a> = dyn FnMut() -> Box<dyn KktSolver> + Send + 'a;

#[derive(Default)]
pub(crate) struct Callbacks<'a> {
    pub on_iteration: Option<OnIteration<'a>>,
    pub on_system: Option<OnSystem<'a>>,
    pub on_pivots: Option<OnPivots<'a>>,
    pub on_phase: Option<Box<dyn FnMut(Phase) + Send + 'a>>,
}

impl Callbacks<'_> {
    /// The same callbacks, for the length of one solve.
    pub fn reborrow(&mut self) -> Callbacks<'_> {
        Callbacks {
            on_iteration: self.on_iteration.as_mut().map(|call| Box::new(call) as _),
            on_system: self.on_system.as_mut().map(|call| Box::new(call) as _),
            on_pivots: self.on_pivots.as_mut().map(|call| Box::new(call) as _),
            on_phase: self.on_phase.as_mut().map(|call| Box::new(call) as _),
        }
    }
}

pub(crate) struct Context<'a> {
    pub plan: &'a Plan,
    pub limits: &'a Limits,
    pub counters: Counters,
    pub make_solver: &'a mut MakeSolver<'a>,
    /// Whether the engine at work is on an auxiliary problem. All its time is then `Phase::Diagnose`.
    pub is_auxiliary: bool,
    /// The bytes that the problem, its forms and the waiting engines hold.
    pub reserved_memory: usize,
    /// It is kept only for a caller who watches the systems.
    pub solve_log: Option<SolveLog>,
    callbacks: Callbacks<'a>,
    times: PhaseTimes,
    phase: Phase,
    phase_began: Duration,
}

impl<'a> Context<'a> {
    pub fn new(
        plan: &'a Plan,
        limits: &'a Limits,
        make_solver: &'a mut MakeSolver<'a>,
        callbacks: Callbacks<'a>,
    ) -> Self {
        Self {
            plan,
            limits,
            counters: Counters::default(),
            make_solver,
            is_auxiliary: false,
            reserved_memory: 0,
            solve_log: callbacks.on_system.is_some().then(SolveLog::default),
            callbacks,
            times: PhaseTimes::default(),
            phase: Phase::Presolve,
            phase_began: Duration::ZERO,
        }
    }

    /// Why the solve must end now, if it must.
    pub fn limit_reached(&self) -> Option<Status> {
        let left = match self.plan.algorithm {
            Algorithm::InteriorPoint => self.limits.iterations_left(self.counters.iterations),
            Algorithm::Simplex => self.limits.pivots_left(self.counters.simplex_iterations),
        };
        self.limits.reached().or((left == 0).then_some(Status::IterationLimit))
    }

    /// The tolerance and the limits for a call of the simplex crate on `problem`.
    pub fn simplex_options(&self, problem: &Problem, budget: Work) -> simplex::Options<'a> {
        simplex::Options::new()
            .with_tolerance(self.plan.tolerance)
            .with_stop(self.limits.should_stop())
            .with_work_limit(budget.0)
            .with_memory_limit(self.memory_left(problem))
    }

    /// The bytes that the engine at work may take.
    pub fn memory_left(&self, problem: &Problem) -> usize {
        self.limits.memory(problem).saturating_sub(self.reserved_memory)
    }

    /// The error for a part that needs `bytes` for `problem`.
    pub fn memory_error(&self, problem: &Problem, what: &'static str, bytes: usize) -> Error {
        let needed = bytes.saturating_add(self.reserved_memory);
        Error::Memory { what, needed, limit: self.limits.memory(problem) }
    }

    /// The time from now on belongs to `phase`.
    pub fn enter(&mut self, phase: Phase) {
        self.book_time();
        self.phase = if self.is_auxiliary { Phase::Diagnose } else { phase };
        if let Some(callback) = &mut self.callbacks.on_phase {
            callback(self.phase);
        }
    }

    pub fn show_iteration(&mut self, iteration: &Iteration<'_>, solver: &dyn KktSolver) {
        if let (Some(callback), Some(log)) = (&mut self.callbacks.on_system, &self.solve_log) {
            callback(&SolvedSystem { iteration: *iteration, log, solver });
        }
        if self.callbacks.on_iteration.as_mut().is_some_and(|call| call(iteration).is_break()) {
            self.limits.stop();
        }
    }

    /// Calls `run` with `options` and the caller's log of pivots, if there is one.
    pub fn logging_pivots<T>(
        &mut self,
        options: simplex::Options<'_>,
        problem: &Problem,
        objective_unit: f64,
        run: impl FnOnce(&simplex::Options<'_>) -> T,
    ) -> T {
        let (earlier_pivots, limits) = (self.counters.simplex_iterations, self.limits);
        let Some(callback) = self.callbacks.on_pivots.as_mut().map(RefCell::new) else {
            return run(&options);
        };
        let log = |&snapshot: &simplex::Snapshot| {
            let elapsed = limits.elapsed();
            callback.borrow_mut()(&Pivots { snapshot, earlier_pivots, objective_unit, elapsed });
        };
        // A line costs a pass over the variables, so a large problem gets fewer.
        run(&options.with_log(100.max((problem.rows() + problem.columns()) / 100), &log))
    }

    pub fn into_report(mut self, solution: Solution) -> Report {
        self.book_time();
        Report { solution, counters: self.counters, times: self.times }
    }

    fn book_time(&mut self) {
        let now = self.limits.elapsed();
        self.times[self.phase as usize] += now - std::mem::replace(&mut self.phase_began, now);
    }
}
