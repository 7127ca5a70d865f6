//! `--iis`: writing an irreducible infeasible subsystem.

use lp_io::Format;
use lp_model::Status;

use super::FinishedSolve;
use crate::exit::Failure;
use crate::numbers::count;
use crate::output::Output;
use crate::terminal;

pub fn write(outcome: &FinishedSolve, format: Format, output: Output) -> Result<(), Failure> {
    let name = output.name().to_owned();
    let Some(iis) = &outcome.iis else {
        let why = match outcome.report.status() {
            Status::Infeasible => "only the integer variables make the model infeasible",
            _ => "the model was not proved infeasible",
        };
        terminal::warning(format!("nothing was written to {name}: {why}"));
        return Ok(());
    };
    let problem = iis.problem();
    output.write_and_warn(|out| lp_io::write(problem, format, out))?;
    let bounds = problem.column_lower().iter().chain(problem.column_upper());
    let bounds = bounds.filter(|bound| bound.is_finite()).count();
    let size = format!("{} and {}", count(problem.rows(), "row"), count(bounds, "bound"));
    if iis.is_minimal() {
        terminal::log(&format!("Wrote {name}: {size} conflict, and none can be left out\n"));
    } else {
        terminal::warning(format!("{name}: its {size} conflict, but it may not be minimal"));
    }
    Ok(())
}
