//! CBC's solution file: a line with the status, then index, name, value and dual of each entry.

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::Path;

use lp_model::{Problem, Solution, Status};

use crate::exit::Failure;
use crate::input;
use crate::numbers::exact;

pub fn write(
    problem: &Problem,
    solution: &Solution,
    with_rows: bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    // linopy reads no exponent here.
    let objective = solution.objective().unwrap_or(0.0) + 0.0;
    writeln!(out, "{} - objective value {objective}", heading(solution, with_rows))?;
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

/// The values of a start, from lines of an index, a name and a value. Other lines are passed over, and a column
/// without a line gets 0.
pub fn read_values(problem: &Problem, path: &Path) -> Result<Vec<f64>, Failure> {
    let text = io::read_to_string(input::open(path)?).map_err(|error| {
        Failure::new(format_args!("cannot read {}: {error}", input::name_of(path)))
    })?;
    let columns: HashMap<_, _> =
        (0..problem.columns()).map(|j| (problem.column_name(j), j)).collect();
    let mut x = vec![0.0; problem.columns()];
    for line in text.lines() {
        if let [_, name, value, ..] = line.split_whitespace().collect::<Vec<_>>()[..]
            && let (Some(&column), Ok(value)) = (columns.get(name), value.parse())
        {
            x[column] = value;
        }
    }
    Ok(x)
}

/// The words for a status, chosen so that no client takes the point of a stopped solve for a feasible one,
/// unless it is the incumbent of a search.
///
/// PuLP 3 does so if the fifth word is "objective", and PuLP 4 takes the point for a solution unless
/// it reads "no integer solution". good_lp does so after any "Stopped"; it is the client that asks
/// for no rows. Pyomo takes "infeasible" anywhere in the line for the verdict.
fn heading(solution: &Solution, with_rows: bool) -> &'static str {
    let has_incumbent = solution.nodes().is_some() && solution.point().is_some();
    match solution.status() {
        Status::Optimal => "Optimal",
        Status::Infeasible => "Infeasible",
        Status::Unbounded => "Unbounded",
        Status::InfeasibleOrUnbounded => "Status unknown (no optimum exists)",
        Status::TimeLimit if has_incumbent => "Stopped on time",
        Status::IterationLimit | Status::NodeLimit if has_incumbent => "Stopped on iterations",
        Status::Interrupted if has_incumbent => "Stopped on ctrl-c",
        _ if has_incumbent => "Stopped on difficulties",
        _ if !with_rows => "Status unknown (stopped early)",
        Status::TimeLimit => "Stopped on time (no verdict) with no integer solution",
        Status::IterationLimit | Status::NodeLimit => {
            "Stopped on iterations (no verdict) with no integer solution"
        }
        Status::Interrupted => "Stopped on ctrl-c (no verdict) with no integer solution",
        _ => "Stopped on difficulties (no verdict) with no integer solution",
    }
}
