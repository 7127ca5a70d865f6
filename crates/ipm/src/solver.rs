use std::fmt;
use std::ops::ControlFlow;

use kkt::KktSolver;
use lp_model::Problem;
use precond::Preconditioner;

use crate::driver::Driver;
use crate::limits::Limits;
use crate::method::{self, OwnParts};
use crate::observer::{Callbacks, Caller};
use crate::report::Counters;
use crate::{Cancel, Error, Iteration, Method, Phase, Report, Settings};

/// Solves `problem`. Use a [`Solver`] to watch the solve, cancel it, or bring a preconditioner.
///
/// # Errors
/// As [`Solver::solve`].
pub fn solve(problem: &Problem, settings: &Settings) -> Result<Report, Error> {
    Solver::new(settings).solve(problem)
}

/// [`Settings`] together with callbacks, cancellation and preconditioners of your own.
#[must_use]
pub struct Solver<'a> {
    settings: Settings,
    cancel: Cancel,
    callbacks: Callbacks<'a>,
    own: OwnParts<'a>,
}

impl<'a> Solver<'a> {
    /// A solver with these settings.
    pub fn new(settings: &Settings) -> Self {
        Self {
            settings: settings.clone(),
            cancel: Cancel::new(),
            callbacks: Callbacks::default(),
            own: OwnParts::default(),
        }
    }

    /// Calls `callback` after each iteration. `Break` ends the solve as interrupted.
    pub fn on_iteration(
        mut self,
        callback: impl FnMut(&Iteration<'_>) -> ControlFlow<()> + Send + 'a,
    ) -> Self {
        self.callbacks.on_iteration = Some(Box::new(callback));
        self
    }

    /// Calls `callback` as each phase begins, which is several times an iteration.
    pub fn on_phase(mut self, callback: impl FnMut(Phase) + Send + 'a) -> Self {
        self.callbacks.on_phase = Some(Box::new(callback));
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
        self.own.first_phase = Some(Box::new(move || Box::new(make())));
        self
    }

    /// Uses your preconditioner after the switch. `make` is called once for each matrix.
    pub fn second_phase<P: Preconditioner + 'static>(
        mut self,
        make: impl Fn() -> P + Send + 'a,
    ) -> Self {
        self.own.second_phase = Some(Box::new(move || Box::new(make())));
        self
    }

    /// Solves every Newton system with your solver, in place of conjugate gradients and any
    /// preconditioner. `make` is called once for each matrix.
    pub fn kkt_solver<K: KktSolver + 'static>(mut self, make: impl Fn() -> K + Send + 'a) -> Self {
        self.own.solver = Some(Box::new(move || Box::new(make())));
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
        let mut work = || self.solve_within(problem, &limits);
        // From inside a pool, a parallel kernel starts without a hand-over between threads.
        match threads {
            None => rayon::scope(|_| work()),
            Some(count) => {
                let pool = rayon::ThreadPoolBuilder::new().num_threads(count).build();
                pool.map_err(|error| Error::Threads(error.to_string()))?.install(work)
            }
        }
    }

    fn solve_within(&mut self, problem: &Problem, limits: &Limits) -> Result<Report, Error> {
        let (settings, mut caller) = (&self.settings, Caller::new(&mut self.callbacks, limits));
        let mut driver = Driver {
            settings,
            may_rescue: settings.method == Method::Auto || settings.wants_vertex(),
            make_solver: &|| method::solver(settings, &self.own),
            limits,
            observer: &mut caller,
            counters: Counters::default(),
        };
        let solution = driver.solve(problem)?;
        Ok(Report { solution, counters: driver.counters, times: caller.times() })
    }
}

impl fmt::Debug for Solver<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Solver").field("settings", &self.settings).finish_non_exhaustive()
    }
}
