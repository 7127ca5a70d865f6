use std::time::Duration;

use lp_model::{Problem, Solution, Status};

use crate::Attempt;
use crate::work::Work;

/// A part of a solve, for timing and progress.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Phase {
    /// Reducing the problem.
    Presolve,
    /// Scaling it and adding slack columns.
    Scale,
    /// Building factors and preconditioners: ordering, analysis and factorization.
    Factor,
    /// Solving Newton systems, with a complete factor or by conjugate gradients.
    Solve,
    /// The rest of each iteration: residuals, right-hand sides and step lengths.
    Iterate,
    /// Moving to a vertex, and ranging there.
    Crossover,
    /// Looking for a proof that the problem is infeasible or unbounded.
    Diagnose,
    /// Undoing presolve and checking the result against the problem as given.
    Verify,
    /// The simplex method, other than in crossover.
    Simplex,
}

impl Phase {
    /// Every phase, in the order of a solve.
    pub const ALL: &[Self] = &[
        Self::Presolve,
        Self::Simplex,
        Self::Scale,
        Self::Factor,
        Self::Solve,
        Self::Iterate,
        Self::Crossover,
        Self::Diagnose,
        Self::Verify,
    ];

    /// A lower-case name, such as `presolve`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Presolve => "presolve",
            Self::Scale => "scale",
            Self::Factor => "factor",
            Self::Solve => "solve",
            Self::Iterate => "iterate",
            Self::Crossover => "crossover",
            Self::Diagnose => "diagnose",
            Self::Verify => "verify",
            Self::Simplex => "simplex",
        }
    }
}

/// The size of a problem.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Size {
    rows: usize,
    columns: usize,
    nonzeros: usize,
}

impl Size {
    pub(crate) fn of(problem: &Problem) -> Self {
        Self { rows: problem.rows(), columns: problem.columns(), nonzeros: problem.nonzeros() }
    }

    /// The number of constraints.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of variables.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The number of nonzero coefficients.
    pub fn nonzeros(&self) -> usize {
        self.nonzeros
    }
}

/// What a solve counts as it goes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Counters {
    pub iterations: usize,
    pub cg_iterations: usize,
    pub switch_iteration: Option<usize>,
    pub preconditioners: Vec<&'static str>,
    pub dependent_rows: usize,
    pub presolved: Option<Size>,
    pub rescued: bool,
    pub simplex_iterations: usize,
    pub repaired_basis: bool,
    pub work: Work,
    pub attempts: Vec<Attempt>,
    pub interior_x: Option<Vec<f64>>,
}

impl Counters {
    /// Notes a run of an engine, as a new attempt or as the next part of the last.
    pub fn note(&mut self, mut attempt: Attempt) {
        let continues = |last: &mut Attempt| {
            last.goes_on && (last.name, last.reason) == (attempt.name, attempt.reason)
        };
        if let Some(last) = self.attempts.pop_if(continues) {
            attempt.work += last.work;
        }
        self.attempts.push(attempt);
    }

    /// Credits the last attempt with what has just been proved.
    pub fn conclude(&mut self, status: Status) {
        if let Some(last) = self.attempts.last_mut() {
            last.result = status.name();
        }
    }
}

pub(crate) type PhaseTimes = [Duration; Phase::ALL.len()];

/// The solution, and what it took.
#[derive(Clone, Debug)]
pub struct Report {
    pub(crate) solution: Solution,
    pub(crate) counters: Counters,
    pub(crate) times: PhaseTimes,
}

impl Report {
    /// The status with its evidence, on the problem as given.
    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// Takes the solution.
    pub fn into_solution(self) -> Solution {
        self.solution
    }

    /// How the solve ended.
    pub fn status(&self) -> Status {
        self.solution.status()
    }

    /// Interior point iterations, those spent on a proof of infeasibility included.
    pub fn iterations(&self) -> usize {
        self.counters.iterations
    }

    /// Conjugate gradient iterations in all.
    pub fn cg_iterations(&self) -> usize {
        self.counters.cg_iterations
    }

    /// Pivots of the simplex method, those after crossover's pushes included, but not those of a race that it lost.
    pub fn simplex_iterations(&self) -> usize {
        self.counters.simplex_iterations
    }

    /// Whether the basis that the solve started from was singular, or had too few or too many basic
    /// entries.
    pub fn basis_was_repaired(&self) -> bool {
        self.counters.repaired_basis
    }

    /// The first iteration of the second phase, or 0 if that ran from the starting point on.
    pub fn switch_iteration(&self) -> Option<usize> {
        self.counters.switch_iteration
    }

    /// The names of the preconditioners used, in order of first use.
    pub fn preconditioners(&self) -> &[&'static str] {
        &self.counters.preconditioners
    }

    /// The rows that were removed because they depend on others.
    pub fn dependent_rows(&self) -> usize {
        self.counters.dependent_rows
    }

    /// The size of the problem after presolve, unless the solve ended there.
    pub fn presolved(&self) -> Option<Size> {
        self.counters.presolved
    }

    /// Whether the interior point method stalled and the verdict is the simplex method's. That
    /// happens under [`Method::Auto`](crate::Method::Auto), where a vertex was asked for, or where
    /// the relative residuals had passed and only an absolute one had not.
    pub fn was_rescued(&self) -> bool {
        self.counters.rescued
    }

    /// Each engine and recovery that ran, in order.
    pub fn attempts(&self) -> &[Attempt] {
        &self.counters.attempts
    }

    /// The optimum from which crossover set out, if it ran. It lies in the middle of the optimal face.
    pub fn interior_x(&self) -> Option<&[f64]> {
        self.counters.interior_x.as_deref()
    }

    /// The time spent in one phase.
    pub fn time_in(&self, phase: Phase) -> Duration {
        self.times[phase as usize]
    }

    /// The time of the whole solve, from presolve to verification.
    pub fn time(&self) -> Duration {
        self.times.iter().sum()
    }
}
