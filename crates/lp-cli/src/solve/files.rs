//! The files that a solve writes. All are checked before it starts.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use clap::Args;
use lp_io::{Format, SolutionFormat};

use super::{FinishedSolve, Watch, iis, plot, trace};
use crate::exit::Failure;
use crate::input::is_standard_stream;
use crate::output::Output;
use crate::{terminal, values};

#[derive(Args)]
#[command(next_help_heading = "Files to write (- is standard output)")]
pub struct FileOptions {
    /// The solution: JSON for .json, CSV for .csv, else aligned text
    #[arg(long, value_name = "OUT")]
    solution: Option<PathBuf>,
    /// The basis, in the MPS basis format; implies --vertex
    #[arg(long, value_name = "OUT")]
    basis: Option<PathBuf>,
    /// An irreducible infeasible subsystem: MPS for .mps, MAT for .mat, else LP
    #[arg(long, value_name = "OUT")]
    iis: Option<PathBuf>,
    /// Each iteration's gap, residuals, CG count and factor size, as CSV
    #[arg(long, value_name = "OUT")]
    trace: Option<PathBuf>,
    /// A drawing of the trace, as SVG
    #[arg(long, value_name = "OUT")]
    plot: Option<PathBuf>,
    /// One iteration's normal equations, as the Matrix Market files STEM-A.mtx, STEM-theta.mtx
    /// and STEM-rhs.mtx
    #[arg(long, value_name = "STEM", requires = "export_at")]
    export: Option<PathBuf>,
    /// The iteration for --export
    #[arg(long, value_name = "K", requires = "export", value_parser = values::whole)]
    export_at: Option<usize>,
}

#[derive(Clone, Copy)]
enum Content {
    Solution(SolutionFormat),
    Basis,
    Iis(Format),
    Trace,
    Plot,
    Matrix,
    Theta,
    RightHandSide,
}

/// The outputs, known to be writable.
pub struct Files {
    outputs: Vec<(Content, Output)>,
    export_at: Option<usize>,
}

impl FileOptions {
    pub fn needs_vertex(&self) -> bool {
        self.basis.is_some()
    }

    /// The first option that asks for a file.
    pub fn first_given(&self) -> Option<&'static str> {
        self.requests().first().map(|request| request.0)
    }

    fn requests(&self) -> Vec<(&'static str, Content, PathBuf)> {
        let format = self.solution.as_ref().map_or(SolutionFormat::Text, SolutionFormat::from_path);
        let model_format = self.iis.as_ref().and_then(Format::from_path).unwrap_or(Format::Lp);
        let exported = |ending: &str| {
            let mut name = self.export.clone()?.into_os_string();
            name.push(ending);
            Some(name.into())
        };
        let all = [
            ("--solution", Content::Solution(format), self.solution.clone()),
            ("--basis", Content::Basis, self.basis.clone()),
            ("--iis", Content::Iis(model_format), self.iis.clone()),
            ("--trace", Content::Trace, self.trace.clone()),
            ("--plot", Content::Plot, self.plot.clone()),
            ("--export", Content::Matrix, exported("-A.mtx")),
            ("--export", Content::Theta, exported("-theta.mtx")),
            ("--export", Content::RightHandSide, exported("-rhs.mtx")),
        ];
        all.into_iter().filter_map(|(option, what, path)| Some((option, what, path?))).collect()
    }

    fn check_names(&self) -> Result<(), Failure> {
        let is_not_svg = |ending: &OsStr| ["png", "jpg", "pdf"].iter().any(|it| ending == *it);
        if self.plot.as_deref().and_then(Path::extension).is_some_and(is_not_svg) {
            return Err(Failure::usage("--plot draws only SVG").with_hint("end the name in .svg"));
        }
        if self.export.as_deref().is_some_and(is_standard_stream) {
            return Err(Failure::usage("--export writes three files, so it cannot take -"));
        }
        Ok(())
    }

    /// Checks that each file can be written, and overwrites neither `model` nor another of them.
    pub fn open(&self, model: &Path, json: bool) -> Result<Files, Failure> {
        self.check_names()?;
        let mut taken = Vec::new();
        taken.extend((!is_standard_stream(model)).then(|| ("the model", identity(model))));
        taken.extend(json.then(|| ("--json", identity(Path::new("-")))));
        let mut outputs = Vec::new();
        for (option, content, path) in self.requests() {
            let (output, place) = (Output::open(&path)?, identity(&path));
            if let Some((other, _)) = taken.iter().find(|(_, at)| place.is_some() && *at == place) {
                let name = output.name();
                return Err(Failure::usage(format!("{other} and {option} cannot both use {name}")));
            }
            taken.push((option, place));
            outputs.push((content, output));
        }
        Ok(Files { outputs, export_at: self.export_at })
    }
}

/// The same for two paths that lead to one file; none for a device, which may be shared.
fn identity(path: &Path) -> Option<PathBuf> {
    if is_standard_stream(path) {
        return Some(path.into());
    }
    match path.canonicalize() {
        Ok(existing) => existing.is_file().then_some(existing),
        Err(_) => {
            let absolute = std::path::absolute(path).ok()?;
            Some(absolute.parent()?.canonicalize().ok()?.join(absolute.file_name()?))
        }
    }
}

impl Files {
    pub fn watch(&self) -> Watch {
        let iis = self.outputs.iter().any(|(content, _)| matches!(content, Content::Iis(_)));
        Watch { log: true, system_at: self.export_at, iis }
    }

    pub fn takes_standard_output(&self) -> bool {
        self.outputs.iter().any(|(_, output)| output.is_standard_output())
    }

    /// Writes every file that it can, and returns the failures.
    pub fn write(self, outcome: &FinishedSolve) -> Vec<Failure> {
        if let (Some(iteration), None) = (self.export_at, &outcome.system) {
            terminal::warning(format!(
                "nothing was exported: the solve had no iteration {iteration}"
            ));
        }
        let results = self.outputs.into_iter().map(|(what, output)| write(what, output, outcome));
        results.filter_map(Result::err).collect()
    }
}

fn write(content: Content, output: Output, outcome: &FinishedSolve) -> Result<(), Failure> {
    let (problem, solution) = (&outcome.input.problem, outcome.report.solution());
    match (content, &outcome.system) {
        (Content::Solution(format), _) => {
            output.write(|out| lp_io::write_solution(problem, solution, format, out))
        }
        (Content::Basis, _) => match solution.basis() {
            Some(basis) => output.write_and_warn(|out| lp_io::write_basis(problem, basis, out)),
            None => {
                let name = output.name();
                terminal::warning(format!("no basis was written to {name}: there is no vertex"));
                Ok(())
            }
        },
        (Content::Iis(format), _) => iis::write(outcome, format, output),
        (Content::Trace, _) => output.write(|out| trace::write_csv(&outcome.steps, out)),
        (Content::Plot, _) => {
            output.write(|out| plot::write_svg(&outcome.input.name, &outcome.steps, out))
        }
        (Content::Matrix, Some(system)) => {
            output.write(|out| lp_io::write_market_matrix(&system.matrix, out))
        }
        (Content::Theta, Some(system)) => {
            output.write(|out| lp_io::write_market_vector(&system.theta, out))
        }
        (Content::RightHandSide, Some(system)) => {
            output.write(|out| lp_io::write_market_vector(&system.right_hand_side, out))
        }
        (Content::Matrix | Content::Theta | Content::RightHandSide, None) => Ok(()),
    }
}
