//! Solves one problem with the paper's settings, under both second phases.

use std::ops::ControlFlow;
use std::time::Duration;

use anyhow::Result;
use ipm::{Problem, Settings, Solver};

use super::data::Subject;
use super::paper::{Figures, METHODS};
use crate::suite::Case;
use crate::timing::{RUNS_IF_SHORT, SHORT_SECONDS};
use crate::verdict::Verdict;

/// One solve.
pub struct Run {
    pub figures: Figures,
    pub verdict: Verdict,
    pub cg_iterations: usize,
    pub dependent_rows: usize,
    /// Each iteration's number and its CG iterations.
    pub history: Vec<(usize, usize)>,
}

impl Run {
    /// Solves again where the time is short, and keeps the best time.
    fn of(case: &Case, problem: &Problem, settings: &Settings) -> Result<Self> {
        let mut run = Self::once(case, problem, settings)?;
        if run.seconds() < SHORT_SECONDS {
            for _ in 1..RUNS_IF_SHORT {
                let again = Self::once(case, problem, settings)?;
                run.figures.seconds = Some(run.seconds().min(again.seconds()));
            }
        }
        Ok(run)
    }

    fn once(case: &Case, problem: &Problem, settings: &Settings) -> Result<Self> {
        let mut history = Vec::new();
        let report = Solver::new(settings)
            .on_iteration(|iteration| {
                history.push((iteration.number(), iteration.cg_iterations()));
                ControlFlow::Continue(())
            })
            .solve(problem)?;
        let verdict = case.answer.judge_solution(problem, report.solution(), settings);
        let wrong = matches!(verdict, Verdict::Wrong(_));
        let figures = Figures {
            seconds: Some(report.time().as_secs_f64()),
            iterations: Some(report.iterations()),
            switch: report.switch_iteration(),
            result: if wrong { "wrong" } else { report.status().name() }.into(),
        };
        let (cg_iterations, dependent_rows) = (report.cg_iterations(), report.dependent_rows());
        Ok(Self { figures, verdict, cg_iterations, dependent_rows, history })
    }

    /// The time of a solve that reached the optimum, else infinity.
    pub fn seconds(&self) -> f64 {
        self.figures.seconds.filter(|_| self.figures.is_optimal()).unwrap_or(f64::INFINITY)
    }
}

/// Every solve of one problem. The pairs follow [`METHODS`].
pub struct Trial {
    pub subject: Subject,
    pub hybrid: [Run; 2],
    /// With the second phase from the start.
    pub throughout: Option<[Run; 2]>,
}

impl Trial {
    pub fn run(subject: Subject, time_limit: Duration, also_throughout: bool) -> Result<Self> {
        let problem = subject.case.read()?;
        let both = |settings: Settings| {
            let solve =
                |method| Run::of(&subject.case, &problem, &settings.clone().with_method(method));
            anyhow::Ok([solve(METHODS[0])?, solve(METHODS[1])?])
        };
        let settings = Settings::paper().with_time_limit(time_limit);
        let hybrid = both(settings.clone())?;
        let throughout = also_throughout.then(|| both(settings.with_switch_at(0))).transpose()?;
        Ok(Self { subject, hybrid, throughout })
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
