//! `splitlp verify`. It uses the readers and the model's exact check, and nothing of the solver.

use std::fmt::Display;
use std::fs::File;
use std::path::PathBuf;

use clap::Args;
use lp_io::{SolutionFile, printable};
use lp_model::{Flaw, Problem, Sense, Solution, Status};

use crate::exit::{Exit, Failure};
use crate::input::{InputOptions, is_standard_stream, name_of};
use crate::terminal::{self, field};
use crate::{audit, values, verdict};

const EXAMPLE: &str = "\
Example:
  splitlp solve model.mps --solution out.json
  splitlp verify model.mps out.json

The exit status is 0 only if the solution proves its status.";

/// A residual above this is not explained by a tolerance that anyone solves with.
const LOOSE_TOLERANCE: f64 = 1e-3;

#[derive(Args)]
#[command(after_help = EXAMPLE)]
pub struct Options {
    /// The model, or - for standard input
    model: PathBuf,
    /// The JSON file from solve --solution, or - for standard input
    solution: PathBuf,
    /// Relative primal, dual and gap tolerance
    #[arg(long, value_name = "E", default_value = "1e-8", value_parser = values::tolerance)]
    #[arg(allow_hyphen_values = true)]
    tol: f64,
    #[command(flatten)]
    input: InputOptions,
}

pub fn run(options: &Options) -> Result<Exit, Failure> {
    if is_standard_stream(&options.model) && is_standard_stream(&options.solution) {
        return Err(Failure::usage("only one of MODEL and SOLUTION can be standard input"));
    }
    let problem = options.input.read(&options.model)?.problem;
    let file = read_solution(options)?;
    let (status, solved_as) = (file.status(), file.sense());
    let sense_hint = solved_as.filter(|&sense| sense != problem.sense()).map(|sense| match sense {
        Sense::Maximize => "it was solved with --maximize; give that",
        _ => "it was solved with --minimize; give that",
    });
    let refuse = |cause: &dyn Display, places: &str, hint: Option<&str>| {
        let (name, cause) = (name_of(&options.solution), cause.to_string());
        let message = format!("{name} does not prove {status}: {}\n{places}", printable(&cause));
        Failure {
            hint: sense_hint.or(hint).map(|hint| hint.to_string()),
            ..Failure::new(message.trim_end())
        }
    };
    let solution =
        file.into_solution(&problem, options.tol).map_err(|why| refuse(&why, "", None))?;
    let places = audit::worst_places(&problem, &solution, options.tol).unwrap_or_default();
    solution.verify(&problem, options.tol).map_err(|flaw| {
        let is_near = matches!(flaw, Flaw::Residual { value, .. } if value <= LOOSE_TOLERANCE);
        let hint = is_near.then_some("if it was solved with a looser --tol, give the same");
        refuse(&flaw, &places, hint)
    })?;
    terminal::result(&describe(&problem, &solution, &places, options.tol))?;
    Ok(Exit::Success)
}

fn read_solution(options: &Options) -> Result<SolutionFile, Failure> {
    let (name, reading) = (name_of(&options.solution), options.input.read_options());
    let read = if is_standard_stream(&options.solution) {
        lp_io::read_solution(std::io::stdin().lock(), &reading)
    } else {
        let file = File::open(&options.solution);
        lp_io::read_solution(file.map_err(|e| Failure::new(format!("{name}: {e}")))?, &reading)
    };
    Ok(read.map_err(|error| error.in_file(&name))?)
}

fn describe(problem: &Problem, solution: &Solution, places: &str, tolerance: f64) -> String {
    let at_vertex = solution.status() == Status::Optimal && solution.basis().is_some();
    let status = terminal::coloured(Status::Optimal, solution.status());
    field("Verified", status + if at_vertex { ", at a vertex" } else { "" })
        + &verdict::measures(solution)
        + places
        + &verdict::explanation(problem, solution, tolerance)
            .map_or(String::new(), |why| format!("\n{why}"))
}
