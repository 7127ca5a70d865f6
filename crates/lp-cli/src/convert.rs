//! `splitlp convert`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use lp_io::Format;

use crate::exit::{Exit, Failure};
use crate::input::InputOptions;
use crate::interrupt::{self, Interruptible};
use crate::output::Output;
use crate::{numbers, terminal};

const EXAMPLES: &str = "\
Examples:
  splitlp convert model.mat model.mps.gz
  splitlp convert model.mps - --to lp | less";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Options {
    /// The model, or - for standard input
    #[arg(value_name = "IN")]
    source: PathBuf,
    /// A name ending in .mps, .qps, .lp or .mat, then .gz to compress; or -
    #[arg(value_name = "OUT")]
    target: PathBuf,
    /// The format, where OUT's name does not give it
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    to: Option<Target>,
    #[command(flatten)]
    input: InputOptions,
}

#[derive(Clone, Copy, ValueEnum)]
enum Target {
    Mps,
    Lp,
    Mat,
}

pub fn run(options: &Options) -> Result<Exit, Failure> {
    let format = match options.to {
        Some(Target::Mps) => Format::Mps,
        Some(Target::Lp) => Format::Lp,
        Some(Target::Mat) => Format::Mat,
        None => Format::from_path(&options.target).ok_or_else(|| {
            let name = terminal::shown(&options.target);
            Failure::usage(format_args!("cannot tell the format from the name '{name}'"))
                .with_hint("end it in .mps, .lp or .mat, or give --to")
        })?,
    };
    let output = Output::open(&options.target)?;
    let problem = options.input.keeping_integers().read(&options.source)?.problem;
    let size = numbers::size(problem.rows(), problem.columns(), problem.nonzeros());
    let done = format!("Wrote {} as {format}: {size}\n", output.name());
    if !output.is_standard_output() {
        interrupt::catch();
    }
    output.write_and_warn(|out| lp_io::write(&problem, format, Interruptible(out)))?;
    terminal::log(&done);
    Ok(Exit::Success)
}
