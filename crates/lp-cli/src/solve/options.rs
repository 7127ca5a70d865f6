//! The options of `splitlp solve`, and the solver's settings that they stand for.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use ipm::{Method, Settings};
use lp_model::Problem;

use super::files::FileOptions;
use super::search_options::SearchOptions;
use super::session::{MUMPS, Start};
use crate::dropping::Dropping;
use crate::exit::Failure;
use crate::input::{self, InputOptions, name_of};
use crate::{terminal, values};

const EXAMPLES: &str = "\
Examples:
  splitlp solve model.mps --solution out.csv
  splitlp solve model.lp --ranging
  splitlp solve model.lp --integer --gap 0.01
  splitlp solve model.mat --preset paper --plot steps.svg
  splitlp solve models/*.mps.gz --time-limit 60
  generate | splitlp solve - --json --quiet";

#[derive(Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub struct Options {
    /// An MPS, LP or MAT file, perhaps compressed, or - for standard input
    #[arg(value_name = "FILE", required = true)]
    pub models: Vec<PathBuf>,
    /// Print the result as one JSON object
    #[arg(long)]
    pub json: bool,
    /// Show where the time went, phase by phase
    #[arg(long)]
    pub stats: bool,
    /// Finish at a basic solution
    #[arg(long)]
    vertex: bool,
    /// Add the sensitivity ranges of costs and bounds; implies --vertex
    #[arg(long)]
    pub ranging: bool,
    /// Start the simplex method from an MPS basis file; implies --vertex
    #[arg(long, value_name = "FILE")]
    pub start_basis: Option<PathBuf>,
    #[command(flatten)]
    pub files: FileOptions,
    #[command(flatten)]
    method: MethodOptions,
    #[command(flatten)]
    pub search: SearchOptions,
    #[command(flatten)]
    pub limits: LimitOptions,
    #[command(flatten)]
    pub input: InputOptions,
}

#[derive(Args)]
#[command(next_help_heading = "Method")]
struct MethodOptions {
    /// The preconditioners, simplex or mumps; auto, the default, takes what is predicted to be fastest
    #[arg(long, value_name = "NAME", value_parser = method_parser())]
    method: Option<Choice>,
    /// paper: start from the settings of Kikuchi and Oliveira
    #[arg(long, value_name = "NAME", hide_possible_values = true)]
    preset: Option<Preset>,
    /// Relative primal, dual and gap tolerance [default: 1e-8]
    #[arg(long, value_name = "E", value_parser = values::tolerance, allow_hyphen_values = true)]
    tol: Option<f64>,
    #[command(flatten)]
    dropping: Dropping,
    /// Relative residual at which CG ends [default: what each step needs]
    #[arg(long, value_name = "E", value_parser = values::tolerance, allow_hyphen_values = true)]
    cg_tol: Option<f64>,
    /// Most CG steps in one solve
    #[arg(long, value_name = "N", value_parser = values::positive)]
    cg_max_iter: Option<usize>,
    /// Start the second phase at iteration K; 0 uses it throughout
    #[arg(long, value_name = "K", value_parser = values::whole)]
    switch_at: Option<usize>,
    /// Remove only what the method cannot work with
    #[arg(long)]
    no_presolve: bool,
    /// Leave even dependent equations in; implies --no-presolve
    #[arg(long)]
    keep_dependent_rows: bool,
    /// Keep the factor of --method mumps in files in this folder
    #[arg(long, value_name = "FOLDER")]
    out_of_core: Option<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitOptions {
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = values::threads)]
    pub threads: Option<usize>,
    /// Stop each solve after S seconds
    #[arg(long, value_name = "S", value_parser = values::seconds)]
    time_limit: Option<Duration>,
    /// Stop each solve after N iterations or simplex pivots [default: 500 iterations]
    #[arg(long, value_name = "N", value_parser = values::whole)]
    max_iter: Option<usize>,
    /// Memory for the solve, such as 8G [default: all]
    #[arg(long, value_name = "SIZE", value_parser = values::bytes)]
    pub memory_limit: Option<u64>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Preset {
    Paper,
}

#[derive(Clone, Copy, PartialEq)]
enum Choice {
    Own(Method),
    Mumps,
}

impl Choice {
    /// MUMPS takes the place of the complete factor.
    fn method(self) -> Method {
        match self {
            Self::Own(method) => method,
            Self::Mumps => Method::Cholesky,
        }
    }
}

fn method_parser() -> impl TypedValueParser<Value = Choice> {
    let names = Method::ALL.iter().map(|method| method.name()).chain([MUMPS]);
    PossibleValuesParser::new(names).try_map(|name| match name.as_str() {
        MUMPS => Ok(Choice::Mumps),
        name => name.parse().map(Choice::Own),
    })
}

impl Options {
    pub fn wants_mumps(&self) -> bool {
        self.method.method == Some(Choice::Mumps)
    }

    pub fn out_of_core(&self) -> Option<&Path> {
        self.method.out_of_core.as_deref()
    }

    pub fn settings(&self) -> Result<splitlp::Settings, splitlp::Error> {
        let Self { method, limits, .. } = self;
        let needs_vertex = self.vertex || self.start_basis.is_some() || self.files.needs_vertex();
        let options = [
            ("preset", method.preset.map(|Preset::Paper| "paper".into())),
            ("method", text(method.method.map(Choice::method))),
            ("tol", text(method.tol)),
            ("cg_tol", text(method.cg_tol)),
            ("cg_max_iter", text(method.cg_max_iter)),
            ("switch_at", text(method.switch_at)),
            ("no_presolve", text(Some(method.no_presolve))),
            ("keep_dependent_rows", text(Some(method.keep_dependent_rows))),
            ("time_limit", text(limits.time_limit.as_ref().map(Duration::as_secs_f64))),
            ("max_iter", text(limits.max_iter)),
            ("memory_limit", text(limits.memory_limit.map(|bytes| bytes.min(usize::MAX as u64)))),
            ("vertex", text(Some(needs_vertex))),
            ("ranging", text(Some(self.ranging))),
        ];
        let mut settings = Settings::default();
        for (name, value) in options {
            if let Some(value) = value {
                settings.set(name, &value)?;
            }
        }
        let settings = method.dropping.apply(settings)?;
        self.warn_of_idle_options(&settings);
        self.search.settings(settings, self.input.integer)
    }

    fn warn_of_idle_options(&self, settings: &Settings) {
        let mut idle: Vec<&str> = settings.idle_options().collect();
        idle.extend((self.out_of_core().is_some() && !self.wants_mumps()).then_some("out_of_core"));
        idle.extend(
            (self.start_basis.is_some() && !settings.uses_basis()).then_some("start_basis"),
        );
        let method = if self.wants_mumps() { MUMPS } else { settings.method().name() };
        for option in idle.into_iter().map(|name| name.replace('_', "-")) {
            terminal::warning(format_args!("--{option} has no effect with --method {method}"));
        }
    }

    /// Refuses, by its name, an option that a quadratic objective or an integer variable rules out.
    pub fn check_serves(&self, problem: &Problem) -> Result<(), Failure> {
        let of_basis = [
            ("--ranging", self.ranging),
            ("--basis", self.files.needs_vertex()),
            ("--start-basis", self.start_basis.is_some()),
        ];
        let of_basis = of_basis.into_iter().find(|option| option.1).map(|option| option.0);
        if let Some(option) = of_basis.filter(|_| problem.has_integers()) {
            return Err(Failure::new(format_args!(
                "{option} cannot serve integer variables, whose optimum has no basis"
            )));
        }
        let Some(hessian) = problem.hessian() else { return Ok(()) };
        if let Some(option) = self.vertex.then_some("--vertex").or(of_basis) {
            return Err(Failure::new(format_args!(
                "{option} cannot serve a quadratic objective, whose optimum need not be a vertex"
            )));
        }
        if self.files.exports() && hessian.iter().any(|(_, (row, column))| row != column) {
            return Err(Failure::new(
                "--export cannot serve a Hessian with entries off its diagonal, which leaves no normal equations",
            ));
        }
        Ok(())
    }

    pub fn read_start(&self, problem: &Problem) -> Result<Start, Failure> {
        let reading = self.input.read_options();
        if let Some(path) = &self.start_basis {
            let basis = lp_io::read_basis(problem, input::open(path)?, &reading);
            return Ok(Start::Basis(basis.map_err(|error| error.in_file(name_of(path)))?));
        }
        let read = |path: &Option<PathBuf>, what: &str| {
            let Some(path) = path.as_ref().filter(|_| problem.has_integers()) else {
                return Ok(None);
            };
            let (name, file) = (name_of(path), lp_io::read_solution(input::open(path)?, &reading));
            let x = file.map_err(|error| error.in_file(&name))?.values_for(problem);
            x.map(Some).map_err(|why| Failure::new(format_args!("{name} is no {what}: {why}")))
        };
        let (start, optimum) =
            (read(&self.search.start, "start")?, read(&self.search.known_optimum, "optimum")?);
        Ok(Start::Points { start, optimum })
    }
}

fn text(value: Option<impl ToString>) -> Option<String> {
    value.map(|value| value.to_string())
}
