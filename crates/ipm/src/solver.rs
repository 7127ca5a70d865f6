use std::fmt;
use std::ops::ControlFlow;

use kkt::KktSolver;
use lp_model::{Problem, Solution};
use precond::Preconditioner;

use crate::driver::Driver;
use crate::limits::Limits;
use crate::method::{self, OwnParts};
use crate::observer::{Callbacks, Caller};
use crate::report::Progress;
use crate::{Cancel, EditableModel, Error, Iis, Iteration, Method, Phase, Report, Settings, iis};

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
    /// nonzeros, the threads cannot be started, or a solver of your own fails for good.
    pub fn solve(&mut self, problem: &Problem) -> Result<Report, Error> {
        let limits = Limits::start(&self.settings, &self.cancel);
        self.solve_afresh(problem, &self.settings.clone(), &limits, Progress::default())
    }

    /// Solves `model` to a vertex: by the simplex method from its last basis, or else as
    /// [`solve`](Self::solve) does.
    ///
    /// # Errors
    /// As [`solve`](Self::solve).
    pub fn solve_editable(&mut self, model: &mut EditableModel) -> Result<Report, Error> {
        let settings = self.settings.clone().with_vertex(true);
        let (limits, mut progress) = (Limits::start(&settings, &self.cancel), Progress::default());
        let work = model.warm_work();
        if let Some(start) = &mut model.start {
            let warm = |driver: &mut Driver<'_>| driver.solve_from(&model.problem, start, work);
            if let Some(solution) = self.drive(&settings, &limits, &mut progress, warm) {
                return Ok(progress.report(solution));
            }
        }
        let spent = progress.counters.work;
        let report = self.solve_afresh(&model.problem, &settings, &limits, progress)?;
        model.adopt(&report, spent);
        Ok(report)
    }

    /// An irreducible infeasible subsystem of `problem`, if `solution` proves it infeasible. At the time
    /// limit, or when cancelled, it is what has been found so far.
    pub fn find_iis(&self, problem: &Problem, solution: &Solution) -> Option<Iis> {
        let limits = Limits::start(&self.settings, &self.cancel);
        iis::find(problem, solution, self.settings.tolerance, &limits)
    }

    fn solve_afresh(
        &mut self,
        problem: &Problem,
        settings: &Settings,
        limits: &Limits,
        mut progress: Progress,
    ) -> Result<Report, Error> {
        let mut work =
            || self.drive(settings, limits, &mut progress, |driver| driver.solve(problem));
        // From inside a pool, a parallel kernel starts without a hand-over between threads.
        let solution = match settings.threads {
            None => rayon::scope(|_| work()),
            Some(count) => {
                let pool = rayon::ThreadPoolBuilder::new().num_threads(count).build();
                pool.map_err(|error| Error::Threads(error.to_string()))?.install(work)
            }
        };
        Ok(progress.report(solution?))
    }

    fn drive<T>(
        &mut self,
        settings: &Settings,
        limits: &Limits,
        progress: &mut Progress,
        work: impl FnOnce(&mut Driver<'_>) -> T,
    ) -> T {
        let mut caller = Caller::new(&mut self.callbacks, limits, progress.times);
        let is_auto = settings.method == Method::Auto;
        let mut driver = Driver {
            settings,
            may_rescue: is_auto || settings.wants_vertex(),
            may_try_simplex: is_auto && !settings.paper_rules && self.own.is_empty(),
            make_solver: &|| method::solver(settings, &self.own),
            limits,
            observer: &mut caller,
            counters: std::mem::take(&mut progress.counters),
        };
        let result = work(&mut driver);
        *progress = Progress { counters: driver.counters, times: caller.times() };
        result
    }
}

impl fmt::Debug for Solver<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Solver").field("settings", &self.settings).finish_non_exhaustive()
    }
}
