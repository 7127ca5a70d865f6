//! `splitlp verify`. It uses the readers and the model's exact check, and nothing of the solver.

use std::fmt::Display;
use std::path::PathBuf;

use clap::Args;
use lp_io::{SolutionFile, printable};
use lp_model::{Flaw, Problem, Sense, Solution, Status};

use crate::exit::{Exit, Failure};
use crate::input::{self, InputOptions, is_standard_stream, name_of};
use crate::terminal::{self, field};
use crate::{audit, values, verdict};

const EXAMPLE: &str = "\
Example:
  splitlp solve model.mps --solution out.json
  splitlp verify model.mps out.json

The exit status is 0 only if the solution proves its status.
With integer variables, the point is checked and the bound is not.";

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
    let file = read_solution(options);
    let is_integer = file.as_ref().is_ok_and(SolutionFile::is_of_integer_search);
    let reading = if is_integer { options.input.keeping_integers() } else { options.input.clone() };
    let (problem, file) = (reading.read(&options.model)?.problem, file?);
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
        let is_by_search = problem.has_integers() && flaw == Flaw::Missing("dual ray");
        let hint =
            hint.or(is_by_search.then_some("a search over integers leaves no proof to check"));
        refuse(&flaw, &places, hint)
    })?;
    terminal::result(&describe(&problem, &solution, &places, options.tol))?;
    Ok(Exit::Success)
}

fn read_solution(options: &Options) -> Result<SolutionFile, Failure> {
    let read = lp_io::read_solution(input::open(&options.solution)?, &options.input.read_options());
    Ok(read.map_err(|error| error.in_file(name_of(&options.solution)))?)
}

fn describe(problem: &Problem, solution: &Solution, places: &str, tolerance: f64) -> String {
    let at_vertex = solution.status() == Status::Optimal && solution.basis().is_some();
    if problem.has_integers() && solution.point().is_some() && solution.primal_ray().is_none() {
        return field("Verified", terminal::coloured(Status::Optimal, "a feasible integer point"))
            + &verdict::measures(problem, solution)
            + places
            + "\nThe bound was not checked, so this does not show that the point is optimal.\n";
    }
    let status = terminal::coloured(Status::Optimal, solution.status());
    field("Verified", status + if at_vertex { ", at a vertex" } else { "" })
        + &verdict::measures(problem, solution)
        + places
        + &verdict::explanation(problem, solution, tolerance)
            .map_or(String::new(), |why| format!("\n{why}"))
}
