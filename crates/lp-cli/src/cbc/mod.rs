//! CBC's command line and solution file, for modelling tools that run CBC as a program.

mod request;
mod solution_file;

pub use request::is_meant;

use std::ffi::OsString;

use lp_model::{Sense, Status};

use crate::exit::{Exit, Failure};
use crate::input::{Input, InputOptions};
use crate::output::Output;
use crate::solve::{FinishedSolve, Session, Start, Watch, summary};
use crate::{numbers, terminal};
use request::Request;

/// Pyomo takes the first version that it sees for CBC's, and negates duals below 2.10.2. Its other
/// interface reads the version from the second line.
const BANNER: &str = concat!(
    "The command line of CBC 2.10.12, served by splitlp ",
    env!("CARGO_PKG_VERSION"),
    "\nVersion: 2.10.12\n"
);

/// Any verdict is a success here: clients read it from the file, and take other statuses for a crash.
pub fn run(words: &[OsString]) -> Result<Exit, Failure> {
    let request = Request::parse(words)?;
    terminal::result(BANNER)?;
    if request.asks_for_ampl {
        // These words make Pyomo write an LP file in place of an NL file.
        terminal::result("No match for AMPL\n")?;
    }
    if !request.solves {
        return Ok(Exit::Success);
    }
    let model =
        request.model.as_ref().ok_or_else(|| Failure::usage("there is no model to solve"))?;
    let output = request.solution.as_deref().map(Output::open).transpose()?;
    let basis_output = request.basis.as_deref().map(Output::open).transpose()?;
    let input =
        InputOptions { integer: !request.relaxes, relax: request.relaxes, ..request.input.clone() };
    let input = input.read(model)?;
    // CBC ends at a vertex, where there is one to end at.
    let continuous =
        request.settings.continuous().clone().with_vertex(input.problem.hessian().is_none());
    let session =
        Session::start(request.settings.clone().with_continuous(continuous), request.threads)?;
    let path = request.start.as_ref().filter(|_| input.problem.has_integers());
    let start = path.map(|path| solution_file::read_values(&input.problem, path)).transpose()?;
    let start = Start::Points { start, optimum: None };
    let outcome = session.solve(input, start, Watch { log: true, ..Watch::default() })?;
    let (problem, solution) = (&outcome.input.problem, outcome.report.solution());
    if let Some(output) = output {
        output.write(|out| solution_file::write(problem, solution, request.prints_rows, out))?;
    }
    if let Some((output, basis)) = basis_output.zip(solution.basis()) {
        output.write_and_warn(|out| lp_io::write_basis(problem, basis, out))?;
    }
    terminal::result(&(summary::text(&outcome, false) + "\n" + &lines_for_pyomo(&outcome)))?;
    Ok(Exit::Success)
}

/// The lines of CBC's log from which Pyomo fills in the sizes, the sense and the objective's bounds.
fn lines_for_pyomo(outcome: &FinishedSolve) -> String {
    let FinishedSolve { input: Input { problem, .. }, report, .. } = outcome;
    let (rows, columns, nonzeros) = (problem.rows(), problem.columns(), problem.nonzeros());
    let costs = problem.cost().iter().filter(|&&cost| cost != 0.0).count();
    let mut text = format!(
        "Problem has {rows} rows, {columns} columns ({costs} with objective) and {nonzeros} elements\n"
    );
    if problem.sense() == Sense::Maximize {
        text += "CoinLpIO::readLp(): Maximization problem reformulated as minimization\n";
    }
    if let (Status::Optimal, Some(objective)) = (report.status(), report.solution().objective()) {
        let (objective, iterations) = (numbers::exact(objective), report.continuous().iterations());
        text += &format!("Optimal objective {objective} - {iterations} iterations\n");
    }
    let solution = report.solution();
    let nodes = solution.nodes().filter(|_| report.status() != Status::Optimal);
    if let (Some(objective), Some(bound), Some(nodes)) =
        (solution.objective(), solution.bound(), nodes)
    {
        let [objective, bound] = [objective, bound].map(numbers::exact);
        let pivots = report.simplex_iterations();
        text += &format!(
            "Cbc0005I Partial search - best objective {objective} (best possible {bound}), took {pivots} iterations and {nodes} nodes\n"
        );
    }
    text
}
