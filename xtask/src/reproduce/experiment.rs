//! Solves one problem with the paper's settings, under both second phases.

use std::time::Duration;

use anyhow::Result;
use ipm::{Problem, Report, Settings, SolvedSystem, Solver};

use super::data::Subject;
use super::paper::{Figures, METHODS};
use super::square_basis::SquareBasis;
use crate::suite::Case;
use crate::timing::{RUNS_IF_SHORT, SHORT_SECONDS};
use crate::verdict::Verdict;

/// One solve.
pub struct Run {
    pub figures: Figures,
    pub verdict: Verdict,
    pub cg_iterations: usize,
    pub dependent_rows: usize,
    pub history: Vec<Step>,
}

/// One interior point iteration.
pub struct Step {
    pub number: usize,
    pub cg_iterations: usize,
    /// The largest of its solves' condition estimates.
    pub condition: Option<f64>,
}

impl Step {
    fn of(solved: &SolvedSystem<'_>) -> Self {
        let spectra = solved.solves().iter().filter_map(|solve| solve.spectrum());
        Self {
            number: solved.iteration().number(),
            cg_iterations: solved.iteration().cg_iterations(),
            condition: spectra.map(|(least, greatest)| greatest / least).reduce(f64::max),
        }
    }
}

impl Run {
    /// Measuring the systems takes time, so other solves are timed, and the best counts.
    fn timed(case: &Case, problem: &Problem, settings: &Settings) -> Result<Self> {
        let mut history = Vec::new();
        let report = Solver::new(settings)
            .on_system(|solved| history.push(Step::of(solved)))
            .solve(problem)?;
        let mut run = Self { history, ..Self::of(case, problem, settings, &report) };
        let repeats = match run.seconds() {
            ..SHORT_SECONDS => RUNS_IF_SHORT,
            seconds => usize::from(seconds.is_finite()),
        };
        for _ in 0..repeats {
            let seconds = ipm::solve(problem, settings)?.time().as_secs_f64();
            run.figures.seconds = Some(run.seconds().min(seconds));
        }
        Ok(run)
    }

    fn of(case: &Case, problem: &Problem, settings: &Settings, report: &Report) -> Self {
        let verdict = case.answer.judge_solution(problem, report.solution(), settings);
        let wrong = matches!(verdict, Verdict::Wrong(_));
        let figures = Figures {
            seconds: Some(report.time().as_secs_f64()),
            iterations: Some(report.iterations()),
            switch: report.switch_iteration(),
            result: if wrong { "wrong" } else { report.status().name() }.into(),
        };
        let (cg_iterations, dependent_rows) = (report.cg_iterations(), report.dependent_rows());
        Self { figures, verdict, cg_iterations, dependent_rows, history: Vec::new() }
    }

    /// The time of a solve that reached the optimum, else infinity.
    pub fn seconds(&self) -> f64 {
        self.figures.seconds.filter(|_| self.figures.is_optimal()).unwrap_or(f64::INFINITY)
    }
}

/// The solves with dependent rows left in.
pub struct WithDependentRows {
    pub hybrid: [Run; 2],
    /// The splitting preconditioner, held to a basis of columns of A. None if there was no such basis.
    pub square: Option<Run>,
}

impl WithDependentRows {
    fn run(case: &Case, problem: &Problem, settings: &Settings) -> Result<Self> {
        let settings = settings.clone().with_dependent_rows(true);
        let solve = |method| {
            let report = ipm::solve(problem, &settings.clone().with_method(method))?;
            anyhow::Ok(Run::of(case, problem, &settings, &report))
        };
        let square = match Solver::new(&settings).second_phase(SquareBasis::new).solve(problem) {
            Err(ipm::Error::NewtonSolver(_)) => None,
            report => Some(Run::of(case, problem, &settings, &report?)),
        };
        Ok(Self { hybrid: [solve(METHODS[0])?, solve(METHODS[1])?], square })
    }

    pub fn runs(&self) -> impl Iterator<Item = &Run> {
        self.hybrid.iter().chain(&self.square)
    }
}

/// Which solves are made beside the paper's own.
#[derive(Clone, Copy, clap::Args)]
pub struct Variants {
    /// Also use each second phase throughout, and compare that with the hybrid
    #[arg(long)]
    no_hybrid: bool,
    /// Also solve with the dependent rows left in, as the paper seems to have
    #[arg(long)]
    keep_dependent_rows: bool,
}

/// Every solve of one problem. The pairs follow [`METHODS`].
pub struct Trial {
    pub subject: Subject,
    pub hybrid: [Run; 2],
    /// With the second phase from the start.
    pub throughout: Option<[Run; 2]>,
    pub with_dependent_rows: Option<WithDependentRows>,
}

impl Trial {
    pub fn run(subject: Subject, time_limit: Duration, variants: Variants) -> Result<Self> {
        let (case, problem) = (&subject.case, &subject.case.read()?);
        let both = |settings: &Settings| {
            let solve = |method| Run::timed(case, problem, &settings.clone().with_method(method));
            anyhow::Ok([solve(METHODS[0])?, solve(METHODS[1])?])
        };
        let settings = &Settings::paper().with_time_limit(time_limit);
        let hybrid = both(settings)?;
        let throughout = variants.no_hybrid.then(|| both(&settings.clone().with_switch_at(0)));
        let kept =
            variants.keep_dependent_rows.then(|| WithDependentRows::run(case, problem, settings));
        Ok(Self {
            subject,
            hybrid,
            throughout: throughout.transpose()?,
            with_dependent_rows: kept.transpose()?,
        })
    }

    pub fn name(&self) -> &str {
        &self.subject.case.name
    }

    /// How each solve ended, on one line.
    pub fn results(&self) -> String {
        self.runs()
            .iter()
            .map(|(_, run)| run.figures.result.as_str())
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// Each solve with its name.
    pub fn runs(&self) -> Vec<(String, &Run)> {
        let hybrid = METHODS.iter().map(ToString::to_string).zip(&self.hybrid);
        let names = METHODS.iter().map(|method| format!("{method} throughout"));
        hybrid.chain(names.zip(self.throughout.iter().flatten())).collect()
    }
}
