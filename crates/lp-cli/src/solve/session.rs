//! Running the solver for a person: threads, Ctrl-C, the log and the clock.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use ipm::{Iteration, Method, Report, Settings, Solver};
use lp_model::Status;
use lp_model::sprs::CsMat;

use super::log::Log;
use super::progress::Progress;
use super::trace::Step;
use crate::exit::Failure;
use crate::input::Input;
use crate::{interrupt, terminal};

/// Idle threads search each other for work, so hundreds on a few cores take seconds to start.
const MOST_THREADS_A_CORE: usize = 4;

/// What the solves of one process share.
pub struct Session {
    settings: Settings,
}

/// What to show and keep of a solve as it runs.
#[derive(Clone, Copy)]
pub struct Watch {
    pub log: bool,
    /// The iteration whose linear system is kept.
    pub system_at: Option<usize>,
}

/// The normal equations AΘAᵀΔy = r of one iteration.
pub struct System {
    pub matrix: CsMat<f64>,
    pub theta: Vec<f64>,
    pub right_hand_side: Vec<f64>,
}

/// A finished solve.
pub struct Outcome {
    pub input: Input,
    pub report: Report,
    pub method: Method,
    pub tolerance: f64,
    pub solve_time: Duration,
    pub steps: Vec<Step>,
    pub system: Option<System>,
    /// A vertex was asked for, and the optimum is not one.
    pub missed_vertex: bool,
}

impl Session {
    /// Starts the threads. This thread is one of them, so a small solve waits for no other.
    pub fn start(settings: Settings, threads: Option<usize>) -> Result<Self, Failure> {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let threads = threads.map(|count| count.min(MOST_THREADS_A_CORE * cores()));
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0));
        pool.use_current_thread().build_global().map_err(|error| {
            Failure::new(format!("cannot start the threads: {error}"))
                .with_hint("ask for fewer with --threads")
        })?;
        Ok(Self { settings })
    }

    pub fn solve(&self, input: Input, watch: Watch) -> Result<Outcome, Failure> {
        let cancel = interrupt::catch();
        let progress = Progress::start();
        let mut log = (watch.log && !terminal::is_quiet()).then(|| Log::start(&input, &progress));
        let (mut steps, mut system) = (Vec::new(), None);
        let record = |iteration: &Iteration<'_>| {
            steps.push(Step::of(iteration));
            progress.note_step(iteration);
            log.iter_mut().for_each(|log| log.follow(&steps));
            if watch.system_at == Some(iteration.number()) && system.is_none() {
                system = Some(System::of(iteration));
            }
            ControlFlow::Continue(())
        };
        let started = Instant::now();
        let report = Solver::new(&self.settings)
            .cancel_with(cancel)
            .on_iteration(record)
            .on_phase(|phase| progress.note_phase(phase))
            .solve(&input.problem);
        let solve_time = started.elapsed();
        log.into_iter().for_each(|log| log.finish(&steps));
        drop(progress);

        let (report, method) = (report?, self.settings.method());
        let missed_vertex = self.settings.wants_vertex()
            && report.status() == Status::Optimal
            && report.solution().basis().is_none();
        if missed_vertex {
            let what = "crossover did not finish, so the optimum is not a vertex";
            terminal::warning(format_args!("{}: {what}", input.name));
        }
        let tolerance = self.settings.tolerance();
        Ok(Outcome { input, report, method, tolerance, solve_time, steps, system, missed_vertex })
    }
}

impl Outcome {
    /// The most entries that a preconditioner stored.
    pub fn largest_factor(&self) -> usize {
        self.steps.iter().map(|step| step.factor_nonzeros).max().unwrap_or(0)
    }
}

impl System {
    fn of(iteration: &Iteration<'_>) -> Self {
        Self {
            matrix: iteration.matrix(),
            theta: iteration.theta().to_vec(),
            right_hand_side: iteration.right_hand_side(),
        }
    }
}
