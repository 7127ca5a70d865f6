//! Running the solver for a person: threads, Ctrl-C, the log and the clock.

use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use ipm::{Cancel, EditableModel, Iis, Iteration, Phase, Pivots};
use lp_model::{Basis, Problem, Status};
use splitlp::{Report, Settings, Solver};

use super::export::Export;
use super::job::Job;
use super::log::Log;
use super::memory::RankMemory;
use super::progress::Progress;
use super::trace::{self, Solves, Step};
use crate::exit::Failure;
use crate::input::Input;
use crate::{heap, interrupt, terminal};

/// The one method that the library's settings do not name, since it needs a job's ranks.
pub const MUMPS: &str = "mumps";

/// Idle threads search each other for work, so hundreds on a few cores take seconds to start.
const MAX_THREADS_A_CORE: usize = 4;

/// What the solves of one process share.
pub struct Session<'j> {
    settings: Settings,
    job: Option<&'j Job>,
}

/// What a solve starts from.
pub enum Start {
    Basis(Basis),
    /// The first incumbent of a search, and the optimum for its debug mode.
    Points {
        start: Option<Vec<f64>>,
        optimum: Option<Vec<f64>>,
    },
}

/// What to show and keep of a solve as it runs.
#[derive(Default)]
pub struct Watch<'a> {
    pub log: bool,
    /// Whether each linear solve is measured.
    pub solves: bool,
    pub export: Option<&'a mut Export>,
    /// Whether an irreducible infeasible subsystem is wanted.
    pub iis: bool,
}

/// A finished solve.
pub struct FinishedSolve {
    pub input: Input,
    pub report: Report,
    pub method: &'static str,
    pub ranks: Vec<RankMemory>,
    pub tolerance: f64,
    pub solve_time: Duration,
    pub steps: Vec<Step>,
    pub solves: Vec<Solves>,
    /// How the search over integer variables went.
    pub search: Vec<splitlp::Progress>,
    pub iis: Option<Iis>,
    /// A vertex was asked for, and the optimum is not one.
    pub missed_vertex: bool,
}

impl<'j> Session<'j> {
    /// Starts the threads. This thread is one of them, so a small solve waits for no other.
    pub fn start(settings: Settings, threads: Option<usize>) -> Result<Self, Failure> {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let threads = threads.map(|count| count.min(MAX_THREADS_A_CORE * cores()));
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0));
        pool.use_current_thread().build_global().map_err(|error| {
            Failure::new(format!("cannot start the threads: {error}"))
                .with_hint("ask for fewer with --threads")
        })?;
        Ok(Self { settings, job: None })
    }

    /// Has the ranks of `job` solve the Newton systems, if there is one.
    pub fn in_job(self, job: Option<&'j Job>) -> Self {
        Self { job, ..self }
    }

    pub fn solve(
        &self,
        mut input: Input,
        start: Start,
        mut watch: Watch<'_>,
    ) -> Result<FinishedSolve, Failure> {
        let cancel = interrupt::catch();
        let progress = Progress::start();
        let log = (watch.log && !terminal::is_quiet()).then(|| Log::start(&input, &progress));
        // Three callbacks write to the log, though never at once.
        let (journal, mut solves) = (Mutex::new((log, Vec::new())), Vec::new());
        let lock = || journal.lock().unwrap_or_else(PoisonError::into_inner);
        let record = |iteration: &Iteration<'_>| {
            let (log, steps) = &mut *lock();
            steps.push(Step::of(iteration));
            progress.note_step(iteration);
            if let Some(log) = log {
                log.follow(steps);
            }
            ControlFlow::Continue(())
        };
        let pivot = |pivots: &Pivots| {
            progress.note_pivots(pivots);
            if let (Some(log), steps) = &mut *lock() {
                log.follow_pivots(steps, pivots);
            }
        };
        let enter = |phase| {
            progress.note_phase(phase);
            if !matches!(phase, Phase::Solve | Phase::Iterate) {
                heap::trim();
            }
            if self.job.is_some_and(Job::wants_stop) {
                cancel.cancel();
            }
        };
        let mut search = Vec::new();
        let branch = |state: &splitlp::Progress| {
            trace::keep(&mut search, state);
            progress.note_search(state);
            if let (Some(log), steps) = &mut *lock() {
                log.follow_search(steps, state);
            }
            if self.job.is_some_and(Job::wants_stop) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        let started = Instant::now();
        let solver = Solver::new(&self.settings).cancel_with(cancel).on_progress(branch);
        let mut solver =
            solver.with_continuous(|solver| solver.on_iteration(record).on_phase(enter));
        if !terminal::is_quiet() {
            solver = solver.with_continuous(|solver| solver.on_pivots(pivot));
        }
        if watch.solves || watch.export.is_some() {
            let measure = |solved: &ipm::SolvedSystem<'_>| {
                solves.push(Solves {
                    step: Step::of(solved.iteration()),
                    all: solved.solves().into(),
                });
                if let Some(export) = &mut watch.export {
                    export.offer(solved);
                }
            };
            solver = solver.with_continuous(|solver| solver.on_system(measure));
        }
        if let Some(job) = self.job {
            solver = solver.with_continuous(|solver| job.equip(solver));
        }
        let report;
        (input.problem, report) = start.solve(input.problem, solver)?;
        let solve_time = started.elapsed();
        let (log, steps) = journal.into_inner().unwrap_or_else(PoisonError::into_inner);
        if let Some(log) = log {
            log.finish(&steps);
        }
        let ranks = self.job.map(Job::take_memory).unwrap_or_default();
        let report = report.map_err(|error| self.failure(error))?;
        let settings = self.settings.continuous();
        let method = if self.job.is_some() { MUMPS } else { settings.method().name() };
        progress.note_phase(Phase::Diagnose);
        let iis = watch.iis.then(|| self.find_iis(&input, &report, cancel)).flatten();
        drop(progress);

        if report.start_was_refused() {
            terminal::warning(
                "the start's integer values leave no feasible point, so it was not used",
            );
        }
        if report.continuous().basis_was_repaired() {
            terminal::warning(
                "the start basis was singular, or had too few or too many members, and was repaired",
            );
        }
        let missed_vertex = settings.wants_vertex()
            && !input.problem.has_integers()
            && report.status() == Status::Optimal
            && report.solution().basis().is_none();
        if missed_vertex {
            let what = "crossover did not finish, so the optimum is not a vertex";
            terminal::warning(format_args!("{}: {what}", input.name));
        }
        let tolerance = settings.tolerance();
        Ok(FinishedSolve {
            input,
            report,
            method,
            ranks,
            tolerance,
            solve_time,
            steps,
            solves,
            search,
            iis,
            missed_vertex,
        })
    }

    fn failure(&self, error: splitlp::Error) -> Failure {
        match error {
            splitlp::Error::Continuous(ipm::Error::Memory { .. }) if self.job.is_some() => {
                Failure::new(error)
                    .with_hint("run on more ranks, add --out-of-core, or raise --memory-limit")
            }
            _ => error.into(),
        }
    }

    /// The search has the time that the solve has left.
    fn find_iis(&self, input: &Input, report: &Report, cancel: &Cancel) -> Option<Iis> {
        let mut settings = self.settings.continuous().clone();
        if let Some(limit) = settings.time_limit() {
            settings = settings.with_time_limit(limit.saturating_sub(report.time()));
        }
        ipm::Solver::new(&settings).cancel_with(cancel).find_iis(&input.problem, report.solution())
    }
}

impl Start {
    pub const AFRESH: Self = Self::Points { start: None, optimum: None };

    /// Gives the problem back beside the result.
    fn solve(
        self,
        problem: Problem,
        mut solver: Solver<'_>,
    ) -> Result<(Problem, Result<Report, splitlp::Error>), Failure> {
        let report = match self {
            Self::Points { start, optimum } => {
                let solver = start.into_iter().fold(solver, Solver::start_at);
                optimum.into_iter().fold(solver, Solver::watch_optimum).solve(&problem)
            }
            Self::Basis(basis) => {
                let mut model = EditableModel::new(problem);
                model.set_basis(basis).map_err(Failure::new)?;
                let report = solver.continuous().solve_editable(&mut model);
                return Ok((model.into_problem(), report.map(Report::from).map_err(Into::into)));
            }
        };
        Ok((problem, report))
    }
}

impl FinishedSolve {
    /// All of a search but its root counts as the simplex method.
    pub fn time_in(&self, phase: Phase) -> Duration {
        let (root, all) = (self.report.continuous(), self.report.time());
        root.time_in(phase)
            + if phase == Phase::Simplex { all.saturating_sub(root.time()) } else { Duration::ZERO }
    }

    /// Whether the simplex method ran, and the interior point method did not.
    pub fn only_pivoted(&self) -> bool {
        self.report.continuous().preconditioners().is_empty()
            && !self.time_in(Phase::Simplex).is_zero()
    }

    /// The most entries that a preconditioner stored.
    pub fn largest_factor(&self) -> usize {
        self.steps.iter().map(|step| step.factor_nonzeros).max().unwrap_or(0)
    }
}
