//! The files that a solve writes. All are checked before it starts.

use std::path::{Path, PathBuf};

use clap::Args;
use lp_io::{Format, SolutionFormat};

use super::export::{Export, Iterations};
use super::{FinishedSolve, Watch, iis, plot, search_plot, trace};
use crate::exit::Failure;
use crate::input::is_standard_stream;
use crate::output::Output;
use crate::{drawing, terminal};

#[derive(Args)]
#[command(next_help_heading = "Files to write (- is standard output)")]
pub struct FileOptions {
    /// The solution: JSON for .json, CSV for .csv, MAT for .mat, else aligned text
    #[arg(long, value_name = "OUT")]
    solution: Option<PathBuf>,
    /// The basis, in the MPS basis format; implies --vertex
    #[arg(long, value_name = "OUT")]
    basis: Option<PathBuf>,
    /// An irreducible infeasible subsystem: MPS for .mps, MAT for .mat, else LP
    #[arg(long, value_name = "OUT")]
    iis: Option<PathBuf>,
    /// Each iteration's gap, residuals, CG count and factor size, or the search's progress, as CSV
    #[arg(long, value_name = "OUT")]
    trace: Option<PathBuf>,
    /// Each linear solve's CG steps, residual and extreme eigenvalues, as CSV
    #[arg(long, value_name = "OUT")]
    trace_cg: Option<PathBuf>,
    /// A drawing of the trace, as SVG
    #[arg(long, value_name = "OUT")]
    plot: Option<PathBuf>,
    /// The normal equations: STEM-K.mat for STEM.mat, else Matrix Market files
    #[arg(long, value_name = "STEM", requires = "export_at")]
    export: Option<PathBuf>,
    /// The iterations for --export, such as 3,5 or all
    #[arg(long, value_name = "K,...", requires = "export", value_parser = Iterations::parse)]
    export_at: Option<Iterations>,
}

#[derive(Clone, Copy)]
enum Content {
    Solution(SolutionFormat),
    Basis,
    Iis(Format),
    Trace,
    Solves,
    Plot,
}

/// The outputs, known to be writable.
pub struct Files {
    outputs: Vec<(Content, Output)>,
    export: Option<Export>,
}

impl FileOptions {
    pub fn needs_vertex(&self) -> bool {
        self.basis.is_some()
    }

    pub fn exports(&self) -> bool {
        self.export.is_some()
    }

    /// The first option that asks for a file.
    pub fn first_given(&self) -> Option<&'static str> {
        self.requests()
            .first()
            .map(|request| request.0)
            .or(self.export.as_ref().map(|_| "--export"))
    }

    fn requests(&self) -> Vec<(&'static str, Content, PathBuf)> {
        let format = self.solution.as_ref().map_or(SolutionFormat::Text, SolutionFormat::from_path);
        let model_format = self.iis.as_ref().and_then(Format::from_path).unwrap_or(Format::Lp);
        let all = [
            ("--solution", Content::Solution(format), self.solution.clone()),
            ("--basis", Content::Basis, self.basis.clone()),
            ("--iis", Content::Iis(model_format), self.iis.clone()),
            ("--trace", Content::Trace, self.trace.clone()),
            ("--trace-cg", Content::Solves, self.trace_cg.clone()),
            ("--plot", Content::Plot, self.plot.clone()),
        ];
        all.into_iter().filter_map(|(option, what, path)| Some((option, what, path?))).collect()
    }

    fn check_names(&self) -> Result<(), Failure> {
        self.plot.as_deref().map_or(Ok(()), drawing::check_name)?;
        if self.export.as_deref().is_some_and(is_standard_stream) {
            return Err(Failure::usage("--export names its files, so it cannot take -"));
        }
        Ok(())
    }

    /// Checks that each file can be written, and overwrites neither `model` nor another of them.
    pub fn open(&self, model: &Path, json: bool) -> Result<Files, Failure> {
        self.check_names()?;
        let mut taken = Vec::new();
        taken.extend((!is_standard_stream(model)).then(|| ("the model", identity(model))));
        taken.extend(json.then(|| ("--json", identity(Path::new("-")))));
        let mut claim = |option: &'static str, path: &Path| {
            let (output, place) = (Output::open(path)?, identity(path));
            if let Some((other, _)) = taken.iter().find(|(_, at)| place.is_some() && *at == place) {
                let name = output.name();
                return Err(Failure::usage(format!("{other} and {option} cannot both use {name}")));
            }
            taken.push((option, place));
            Ok(output)
        };
        let mut outputs = Vec::new();
        for (option, content, path) in self.requests() {
            outputs.push((content, claim(option, &path)?));
        }
        let export = self.export.as_ref().zip(self.export_at.as_ref());
        let export = export.map(|(stem, iterations)| Export::new(stem, iterations));
        for path in export.iter().flat_map(Export::known_paths) {
            claim("--export", &path)?;
        }
        Ok(Files { outputs, export })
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
    pub fn watch(&mut self) -> Watch<'_> {
        let mut watch = Watch { log: true, export: self.export.as_mut(), ..Watch::default() };
        for (content, _) in &self.outputs {
            watch.iis |= matches!(content, Content::Iis(_));
            watch.solves |= matches!(content, Content::Solves);
        }
        watch
    }

    pub fn takes_standard_output(&self) -> bool {
        self.outputs.iter().any(|(_, output)| output.is_standard_output())
    }

    /// Writes every file that it can, and returns the failures.
    pub fn write(self, outcome: &FinishedSolve) -> Vec<Failure> {
        let results = self.outputs.into_iter().map(|(what, output)| write(what, output, outcome));
        self.export.map(Export::finish).into_iter().chain(results).filter_map(Result::err).collect()
    }
}

fn write(content: Content, output: Output, outcome: &FinishedSolve) -> Result<(), Failure> {
    let (problem, solution) = (&outcome.input.problem, outcome.report.solution());
    match content {
        Content::Solution(format) => {
            output.write(|out| lp_io::write_solution(problem, solution, format, out))
        }
        Content::Basis => match solution.basis() {
            Some(basis) => output.write_and_warn(|out| lp_io::write_basis(problem, basis, out)),
            None => {
                let name = output.name();
                terminal::warning(format!("no basis was written to {name}: there is no vertex"));
                Ok(())
            }
        },
        Content::Iis(format) => iis::write(outcome, format, output),
        Content::Trace if problem.has_integers() => {
            output.write(|out| trace::write_search(&outcome.search, out))
        }
        Content::Plot if problem.has_integers() => {
            output.write(|out| search_plot::write_svg(&outcome.input.name, &outcome.search, out))
        }
        Content::Trace => output.write(|out| trace::write_csv(&outcome.steps, out)),
        Content::Solves => output.write(|out| trace::write_solves(&outcome.solves, out)),
        Content::Plot => {
            output.write(|out| plot::write_svg(&outcome.input.name, &outcome.steps, out))
        }
    }
}
