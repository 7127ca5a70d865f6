//! The result of a solve as JSON. Scripts rely on these names: add, but never rename.

use std::collections::BTreeMap;

use ipm::Phase;
use lp_model::{Point, Residuals};
use serde::Serialize;

use super::FinishedSolve;
use super::memory::RankMemory;
use crate::verdict;

/// One model's entry: its result, or why it has none.
#[derive(Serialize)]
#[serde(untagged)]
pub enum Entry {
    Solved(Box<Record>),
    Failed { file: String, error: String },
}

#[derive(Serialize)]
pub struct Record {
    file: String,
    status: &'static str,
    objective: Option<f64>,
    bound: Option<f64>,
    mip_gap: Option<f64>,
    nodes: Option<usize>,
    #[serde(flatten)]
    size: Size,
    iterations: usize,
    cg_iterations: usize,
    simplex_iterations: usize,
    switch_iteration: Option<usize>,
    method: &'static str,
    preconditioners: Vec<&'static str>,
    rescued: bool,
    attempts: Vec<Attempt>,
    primal_residual: Option<f64>,
    dual_residual: Option<f64>,
    gap: Option<f64>,
    vertex: bool,
    message: Option<String>,
    warnings: Vec<String>,
    presolved: Option<Size>,
    dependent_rows: usize,
    factor_nonzeros: usize,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    ranks: Vec<RankMemory>,
    read_seconds: f64,
    solve_seconds: f64,
    phase_seconds: BTreeMap<&'static str, f64>,
}

#[derive(Serialize)]
struct Attempt {
    name: &'static str,
    reason: &'static str,
    work: u64,
    result: &'static str,
}

impl Attempt {
    fn of(attempt: &ipm::Attempt) -> Self {
        Self {
            name: attempt.name(),
            reason: attempt.reason(),
            work: attempt.work(),
            result: attempt.result(),
        }
    }
}

#[derive(Serialize)]
struct Size {
    rows: usize,
    columns: usize,
    nonzeros: usize,
}

impl Entry {
    pub fn of(outcome: &FinishedSolve) -> Self {
        let (input, report) = (&outcome.input, outcome.report.continuous());
        let (problem, solution) = (&input.problem, outcome.report.solution());
        let residuals = solution.point().map(Point::residuals);
        let of_duals = residuals.filter(|_| !problem.has_integers());
        let time_in = |&phase: &Phase| (phase.name(), outcome.time_in(phase).as_secs_f64());
        Self::Solved(Box::new(Record {
            file: input.name.clone(),
            status: solution.status().name(),
            objective: solution.objective(),
            bound: solution.bound(),
            mip_gap: solution.mip_gap(),
            nodes: solution.nodes(),
            size: Size {
                rows: problem.rows(),
                columns: problem.columns(),
                nonzeros: problem.nonzeros(),
            },
            iterations: report.iterations(),
            cg_iterations: report.cg_iterations(),
            simplex_iterations: outcome.report.simplex_iterations(),
            switch_iteration: report.switch_iteration(),
            method: outcome.method,
            preconditioners: report.preconditioners().to_vec(),
            rescued: report.was_rescued(),
            attempts: report.attempts().iter().map(Attempt::of).collect(),
            primal_residual: residuals.as_ref().map(Residuals::primal),
            dual_residual: of_duals.as_ref().map(Residuals::dual),
            gap: of_duals.as_ref().map(Residuals::gap),
            vertex: solution.basis().is_some(),
            message: verdict::explanation(problem, solution, outcome.tolerance)
                .map(|text| text.trim_end().into()),
            warnings: input.warnings.clone(),
            presolved: report.presolved().map(|size| Size {
                rows: size.rows(),
                columns: size.columns(),
                nonzeros: size.nonzeros(),
            }),
            dependent_rows: report.dependent_rows(),
            factor_nonzeros: outcome.largest_factor(),
            ranks: outcome.ranks.clone(),
            read_seconds: input.read_time.as_secs_f64(),
            solve_seconds: outcome.solve_time.as_secs_f64(),
            phase_seconds: Phase::ALL.iter().map(time_in).collect(),
        }))
    }
}

pub fn one(outcome: &FinishedSolve) -> String {
    line(&Entry::of(outcome))
}

pub fn several(entries: &[Entry]) -> String {
    line(&BTreeMap::from([("results", entries)]))
}

fn line(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("every key is a string") + "\n"
}
