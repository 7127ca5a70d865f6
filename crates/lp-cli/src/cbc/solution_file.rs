//! CBC's solution file: a line with the status, then index, name, value and dual of each entry.

use std::io::{self, Write};

use lp_model::{Problem, Solution, Status};

use crate::numbers::exact;

pub fn write(
    problem: &Problem,
    solution: &Solution,
    with_rows: bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    // linopy reads no exponent here.
    let objective = solution.objective().unwrap_or(0.0) + 0.0;
    writeln!(out, "{} - objective value {objective}", heading(solution.status(), with_rows))?;
    let mut line = |index: usize, name: &str, [value, dual]: [f64; 2]| {
        // Clients split the line at blanks.
        let name = lp_io::printable(name).replace(char::is_whitespace, "_");
        writeln!(out, "{index:>7} {name:<23} {:>23} {:>23}", exact(value), exact(dual))
    };
    // Clients expect every line whatever the status, so without a point they hold zeros.
    let point = solution.point();
    for row in (0..problem.rows()).filter(|_| with_rows) {
        let numbers = point.map(|point| [point.row_activity()[row], point.y()[row]]);
        line(row, &problem.row_name(row), numbers.unwrap_or_default())?;
    }
    for column in 0..problem.columns() {
        let numbers = point.map(|point| [point.x()[column], point.z()[column]]);
        line(column, &problem.column_name(column), numbers.unwrap_or_default())?;
    }
    Ok(())
}

/// The words for a status, chosen so that no client takes a stopped solve for an optimum.
///
/// PuLP 3 does so if the fifth word is "objective", and PuLP 4 takes the point for a solution unless
/// it reads "no integer solution". good_lp does so after any "Stopped"; it is the client that asks
/// for no rows. Pyomo takes "infeasible" anywhere in the line for the verdict.
fn heading(status: Status, with_rows: bool) -> &'static str {
    match status {
        Status::Optimal => "Optimal",
        Status::Infeasible => "Infeasible",
        Status::Unbounded => "Unbounded",
        Status::InfeasibleOrUnbounded => "Status unknown (no optimum exists)",
        _ if !with_rows => "Status unknown (stopped early)",
        Status::TimeLimit => "Stopped on time (no verdict) with no integer solution",
        Status::IterationLimit => "Stopped on iterations (no verdict) with no integer solution",
        Status::Interrupted => "Stopped on ctrl-c (no verdict) with no integer solution",
        _ => "Stopped on difficulties (no verdict) with no integer solution",
    }
}
