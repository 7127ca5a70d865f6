//! CBC's solution file: a line with the status, then index, name, value and dual of each entry.

use std::io::{self, Write};

use lp_model::{Basis, BasisStatus, Problem, Solution, Status};

use crate::numbers::exact;

pub fn write(
    problem: &Problem,
    solution: &Solution,
    with_rows: bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    let objective = exact(solution.objective().unwrap_or(0.0));
    writeln!(out, "{} - objective value {objective}", heading(solution.status(), with_rows))?;
    let Some(point) = solution.point() else { return Ok(()) };
    let mut line = |index: usize, name: &str, value: f64, dual: f64| {
        // Clients split the line at blanks.
        let name = lp_io::printable(name).replace(char::is_whitespace, "_");
        writeln!(out, "{index:>7} {name:<23} {:>23} {:>23}", exact(value), exact(dual))
    };
    // The dual of a basic entry is zero, whatever rounding has left of it.
    let dual = |statuses: fn(&Basis) -> &[BasisStatus], duals: &[f64], index: usize| {
        let status = solution.basis().map(|basis| statuses(basis)[index]);
        if status == Some(BasisStatus::Basic) { 0.0 } else { duals[index] }
    };
    for row in (0..problem.rows()).filter(|_| with_rows) {
        line(
            row,
            &problem.row_name(row),
            point.row_activity()[row],
            dual(Basis::rows, point.y(), row),
        )?;
    }
    for column in 0..problem.columns() {
        let cost = dual(Basis::columns, point.z(), column);
        line(column, &problem.column_name(column), point.x()[column], cost)?;
    }
    Ok(())
}

/// The words for a status, chosen so that no client takes a stopped solve for an optimum.
///
/// PuLP does so if the fifth word is "objective", hence the remark in brackets. good_lp does so
/// after any "Stopped"; it is the client that asks for no rows.
fn heading(status: Status, with_rows: bool) -> &'static str {
    match status {
        Status::Optimal => "Optimal",
        Status::Infeasible => "Infeasible",
        Status::Unbounded => "Unbounded",
        Status::InfeasibleOrUnbounded => "Status unknown (infeasible or unbounded)",
        _ if !with_rows => "Status unknown (stopped early)",
        Status::TimeLimit => "Stopped on time (no verdict)",
        Status::IterationLimit => "Stopped on iterations (no verdict)",
        Status::Interrupted => "Stopped on ctrl-c (no verdict)",
        _ => "Stopped on difficulties (no verdict)",
    }
}
