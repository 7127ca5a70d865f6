use std::fmt;
use std::ops::ControlFlow;

use lp_model::Problem;
use precond::Preconditioner;

use crate::run::{Limits, Run};
use crate::{Cancel, Error, Iteration, Phase, Report, Settings};

/// Solves `problem`. Use a [`Solver`] to watch the solve, cancel it, or bring a preconditioner.
///
/// # Errors
/// As [`Solver::solve`].
pub fn solve(problem: &Problem, settings: &Settings) -> Result<Report, Error> {
    Solver::new(settings).solve(problem)
}

type OnIteration<'a> = Box<dyn FnMut(&Iteration<'_>) -> ControlFlow<()> + Send + 'a>;
type MakePreconditioner<'a> = Box<dyn Fn() -> Box<dyn Preconditioner> + Send + 'a>;

/// The caller's code that a solve runs.
#[derive(Default)]
pub(crate) struct Hooks<'a> {
    pub on_iteration: Option<OnIteration<'a>>,
    pub on_phase: Option<Box<dyn FnMut(Phase) + Send + 'a>>,
    pub first_phase: Option<MakePreconditioner<'a>>,
    pub second_phase: Option<MakePreconditioner<'a>>,
}

/// [`Settings`] together with callbacks, cancellation and preconditioners of your own.
#[must_use]
pub struct Solver<'a> {
    settings: Settings,
    cancel: Cancel,
    hooks: Hooks<'a>,
}

impl<'a> Solver<'a> {
    /// A solver with these settings.
    pub fn new(settings: &Settings) -> Self {
        Self { settings: settings.clone(), cancel: Cancel::new(), hooks: Hooks::default() }
    }

    /// Calls `callback` after each iteration. `Break` ends the solve as interrupted.
    pub fn on_iteration(
        mut self,
        callback: impl FnMut(&Iteration<'_>) -> ControlFlow<()> + Send + 'a,
    ) -> Self {
        self.hooks.on_iteration = Some(Box::new(callback));
        self
    }

    /// Calls `callback` as each phase begins, which is several times an iteration.
    pub fn on_phase(mut self, callback: impl FnMut(Phase) + Send + 'a) -> Self {
        self.hooks.on_phase = Some(Box::new(callback));
        self
    }

    /// Ends the solve promptly once `cancel` is set.
    pub fn cancel_with(self, cancel: &Cancel) -> Self {
        Self { cancel: cancel.clone(), ..self }
    }

    /// Uses your preconditioner in the first phase, in place of the method's; under a method with
    /// one phase, throughout. `make` is called once for each matrix.
    pub fn first_phase<P: Preconditioner + 'static>(
        mut self,
        make: impl Fn() -> P + Send + 'a,
    ) -> Self {
        self.hooks.first_phase = Some(Box::new(move || Box::new(make())));
        self
    }

    /// Uses your preconditioner after the switch. `make` is called once for each matrix.
    pub fn second_phase<P: Preconditioner + 'static>(
        mut self,
        make: impl Fn() -> P + Send + 'a,
    ) -> Self {
        self.hooks.second_phase = Some(Box::new(move || Box::new(make())));
        self
    }

    /// Solves `problem`. A verdict in the report has been checked against it.
    ///
    /// # Errors
    /// If the method cannot fit the memory limit, the problem has 2³¹ or more rows, columns or
    /// nonzeros, or the threads cannot be started.
    pub fn solve(&mut self, problem: &Problem) -> Result<Report, Error> {
        let limits = Limits::start(&self.settings, &self.cancel);
        let threads = self.settings.threads;
        let mut run = Run::new(&self.settings, &limits, &mut self.hooks);
        let mut work = || crate::solve::solve(problem, &mut run);
        // From inside a pool, a parallel kernel starts without a hand-over between threads.
        let solution = match threads {
            None => rayon::scope(|_| work()),
            Some(count) => {
                let pool = rayon::ThreadPoolBuilder::new().num_threads(count).build();
                pool.map_err(|error| Error::Threads(error.to_string()))?.install(work)
            }
        }?;
        Ok(Report { solution, counters: run.finish() })
    }
}

impl fmt::Debug for Solver<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Solver").field("settings", &self.settings).finish_non_exhaustive()
    }
}
