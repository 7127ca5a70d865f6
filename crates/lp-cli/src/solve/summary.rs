//! The result of a solve as text.

use std::time::Duration;

use ipm::{Phase, Report};
use lp_model::Status;

use super::{FinishedSolve, memory};
use crate::exit::Failure;
use crate::numbers::{self, duration, grouped};
use crate::terminal::{self, field};
use crate::verdict;

/// The summary, then the reason where there is no optimum, then the statistics if asked for.
pub fn text(outcome: &FinishedSolve, stats: bool) -> String {
    let (report, solution) = (outcome.report.continuous(), outcome.report.solution());
    let mut text =
        field("Status", status(outcome)) + &verdict::measures(&outcome.input.problem, solution);
    if let Some(bound) = solution.bound() {
        let gap = solution.mip_gap().filter(|gap| gap.is_finite());
        let gap =
            gap.map_or(String::new(), |gap| format!(", a gap of {}", verdict::percent(Some(gap))));
        text += &field("Bound", verdict::objective(bound) + &gap);
    }
    text.extend(solution.nodes().map(|nodes| field("Nodes", grouped(nodes))));
    text += &field("Iterations", iterations(outcome));
    if !report.preconditioners().is_empty() {
        text += &field("Preconditioner", preconditioners(report));
    }
    text.extend(memory::text(&outcome.ranks).map(|ranks| field("Ranks", ranks)));
    if report.was_rescued() {
        text += &field("Finished by", "crossover, after the iterations stalled");
    }
    let [solving, reading] =
        [outcome.solve_time, outcome.input.read_time].map(|time| duration(time.as_secs_f64()));
    text += &field("Time", format_args!("{solving} to solve, {reading} to read"));
    let explanation = verdict::explanation(&outcome.input.problem, solution, outcome.tolerance);
    for part in explanation.into_iter().chain(stats.then(|| statistics(outcome))) {
        text += "\n";
        text += &part;
    }
    text
}

fn status(outcome: &FinishedSolve) -> String {
    let solution = outcome.report.solution();
    let remark = match solution.status() {
        Status::Optimal if solution.basis().is_some() => ", at a vertex",
        Status::Optimal if outcome.missed_vertex => ", but not a vertex",
        Status::TimeLimit
        | Status::IterationLimit
        | Status::NodeLimit
        | Status::Interrupted
        | Status::Stalled => match solution.point() {
            Some(_) => ": no verdict; this is the best point found",
            None => ": no verdict, and no point yet",
        },
        _ => "",
    };
    terminal::coloured(solution.status(), solution.status()) + remark
}

fn iterations(outcome: &FinishedSolve) -> String {
    let report = &outcome.report;
    let [outer, inner, pivots] = [
        report.continuous().iterations(),
        report.continuous().cg_iterations(),
        report.simplex_iterations(),
    ]
    .map(grouped);
    if outcome.only_pivoted() {
        format!("{pivots} simplex")
    } else if report.simplex_iterations() > 0 {
        format!("{outer} interior point, {inner} CG, {pivots} simplex")
    } else {
        format!("{outer} interior point, {inner} CG")
    }
}

fn preconditioners(report: &Report) -> String {
    let names = report.preconditioners().join(", then ");
    match report.switch_iteration() {
        Some(iteration) if iteration > 0 => format!("{names} (switch at iteration {iteration})"),
        _ => names,
    }
}

fn statistics(outcome: &FinishedSolve) -> String {
    let report = outcome.report.continuous();
    let presolved = report.presolved().map_or("the solve ended in presolve".into(), |size| {
        numbers::size(size.rows(), size.columns(), size.nonzeros())
    });
    field("Presolved", presolved)
        + &field("Dependent rows", grouped(report.dependent_rows()))
        + &field("Largest factor", numbers::count(outcome.largest_factor(), "nonzero"))
        + "\n"
        + &attempt_table(report)
        + "\n"
        + &phase_table(|phase| outcome.time_in(phase))
}

/// Each engine and recovery that ran, in order.
fn attempt_table(report: &Report) -> String {
    let line = |name: &str, reason: &str, work: &str, result: &str| {
        format!("{name:<18}{reason:<16}{work:>15}  {result}\n")
    };
    let mut text = line("Attempt", "reason", "work", "result");
    for attempt in report.attempts() {
        let work = grouped(usize::try_from(attempt.work()).unwrap_or(usize::MAX));
        text += &line(&format!("  {}", attempt.name()), attempt.reason(), &work, attempt.result());
    }
    text
}

/// Each phase's time and its share of the whole.
pub fn phase_table(time_in: impl Fn(Phase) -> Duration) -> String {
    let total: f64 = Phase::ALL.iter().map(|&phase| time_in(phase).as_secs_f64()).sum();
    let mut text = field("Phase", format_args!("{:>9} {:>7}", "time", "share"));
    for &phase in Phase::ALL.iter().filter(|&&phase| !time_in(phase).is_zero()) {
        let seconds = time_in(phase).as_secs_f64();
        let (time, share) = (duration(seconds), 100.0 * seconds / total);
        text += &field(&format!("  {}", phase.name()), format_args!("{time:>9} {share:>6.1}%"));
    }
    text
}

/// Prints the table of sensitivity ranges, if the solution has them.
pub fn print_ranging(outcome: &FinishedSolve) -> Result<(), Failure> {
    let solution = outcome.report.solution();
    if solution.ranging().is_none() {
        return Ok(());
    }
    terminal::write_result(|out| {
        writeln!(out)?;
        lp_io::write_ranging(&outcome.input.problem, solution, out)
    })
}
