//! Where a point is furthest from optimal, in words.

use lp_io::printable;
use lp_model::{Audit, Problem, Solution, Status, Violation};

use crate::magnitudes;
use crate::numbers::scientific;
use crate::terminal::field;

/// The worst row, bound and column of the solution's point, where the status rests on a point.
pub fn worst_places(problem: &Problem, solution: &Solution, tolerance: f64) -> Option<String> {
    let audit = Audit::new(problem, solution.point()?, tolerance).ok()?;
    let line = |label: &str, worst: Option<&Violation>, what: &str| {
        field(label, worst.map_or("none".into(), |worst| describe(worst, what)))
    };
    let primal = line("Worst row", audit.worst_row(), "is violated by")
        + &line("Worst bound", audit.worst_bound(), "is out of bounds by");
    match solution.status() {
        Status::Unbounded => Some(primal),
        _ if problem.has_integers() => Some(primal),
        Status::Optimal | Status::Stalled => Some(
            primal
                + &line("Worst dual", audit.worst_dual(), "has the wrong sign by")
                + &line("Unsigned gap", audit.gap_terms(), "adds most to"),
        ),
        _ => None,
    }
}

fn describe(violation: &Violation, what: &str) -> String {
    let [size, allowed] = [violation.size(), violation.allowed()].map(|value| scientific(value, 1));
    format!("{} {what} {size} ({allowed} allowed)", printable(violation.place()))
}

/// How close a stalled solve came, and which numbers are the likely cause.
pub fn stall(problem: &Problem, solution: &Solution, tolerance: f64) -> String {
    let mut text = match solution.point().zip(worst_places(problem, solution, tolerance)) {
        Some((point, places)) => {
            let reached = scientific(point.error(), 1);
            format!("The best point meets a tolerance of {reached}, not {tolerance:e}:\n{places}")
        }
        None => "No point and no ray passed the check.\n".into(),
    };
    let extremes = magnitudes::extremes(problem);
    if extremes.is_empty() {
        text += "No number is extreme, so look for rows or columns that are nearly parallel.\n";
    }
    extremes.iter().fold(text, |text, extreme| text + &format!("A likely cause: {extreme}.\n"))
}
