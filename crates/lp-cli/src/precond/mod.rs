//! `splitlp precond`: preconditioners side by side, on exported systems.

mod plot;
mod table;
mod trial;

use std::fs::File;
use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::PossibleValuesParser;
use ipm::Settings;
use lp_io::{NormalSystem, ReadOptions};

use self::trial::{Comparison, Rule};
use crate::dropping::Dropping;
use crate::exit::{Exit, Failure};
use crate::input::{is_standard_stream, name_of};
use crate::output::Output;
use crate::{drawing, terminal, values};

const EXAMPLES: &str = "\
Examples:
  splitlp solve model.mps --preset paper --export system.mat --export-at all
  splitlp precond system-*.mat --with ichol,splitting --plot residuals.svg";

#[derive(Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub struct Options {
    /// A MAT file with A, theta and rhs, as solve --export writes it
    #[arg(value_name = "SYSTEM", required = true)]
    systems: Vec<PathBuf>,
    /// The preconditioners
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    #[arg(default_value = "ichol,splitting,splitting-factor")]
    #[arg(value_parser = PossibleValuesParser::new(Settings::PRECONDITIONERS))]
    with: Vec<String>,
    #[command(flatten)]
    dropping: Dropping,
    /// Relative residual at which CG ends
    #[arg(long, value_name = "E", default_value = "1e-8")]
    #[arg(value_parser = values::tolerance, allow_hyphen_values = true)]
    cg_tol: f64,
    /// Most CG steps [default: 1000 and two for each row]
    #[arg(long, value_name = "N", value_parser = values::positive)]
    cg_max_iter: Option<usize>,
    /// A drawing of the residual histories, as SVG
    #[arg(long, value_name = "OUT")]
    plot: Option<PathBuf>,
    /// Print the results as one JSON object, with the histories
    #[arg(long)]
    json: bool,
}

pub fn run(options: &Options) -> Result<Exit, Failure> {
    let plot = options.plot.as_deref().map(open_plot).transpose()?;
    let settings = options.dropping.apply(Settings::paper())?;
    let rule = Rule { tolerance: options.cg_tol, max_steps: options.cg_max_iter };
    let mut comparisons = Vec::new();
    for path in &options.systems {
        let makers =
            options.with.iter().map(|name| Ok((name.clone(), settings.preconditioner(name)?)));
        let preconditioners = makers.collect::<Result<_, ipm::Error>>()?;
        comparisons.push(Comparison::run(name_of(path), &read(path)?, preconditioners, rule)?);
    }
    terminal::result(&if options.json {
        table::json(&comparisons)
    } else {
        table::text(&comparisons)
    })?;
    if let Some(plot) = plot {
        plot.write(|out| drawing::write(|svg| plot::draw(&comparisons, svg), out))?;
    }
    Ok(Exit::Success)
}

fn open_plot(path: &Path) -> Result<Output, Failure> {
    drawing::check_name(path)?;
    if is_standard_stream(path) {
        return Err(Failure::usage("the table and --plot cannot both use standard output"));
    }
    Output::open(path)
}

fn read(path: &Path) -> Result<NormalSystem, Failure> {
    let (name, options) = (name_of(path), ReadOptions::default());
    let system = if is_standard_stream(path) {
        lp_io::read_system(std::io::stdin().lock(), &options)
    } else {
        let file = File::open(path)
            .map_err(|error| Failure::new(format!("cannot read {name}: {error}")))?;
        lp_io::read_system(file, &options)
    };
    system.map_err(|error| Failure::new(error.in_file(&name)))
}
