//! Reading a model from a file or standard input, as every command does.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::time::{Duration, Instant};

use clap::Args;
use lp_io::{Format, Limit, ReadError, ReadErrorKind, ReadOptions, Warning, WarningKind};
use lp_model::{Problem, Sense};

use crate::exit::Failure;
use crate::{terminal, values};

/// The options of reading.
#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Input")]
pub struct InputOptions {
    /// Maximise, whatever the file says
    #[arg(long, alias = "maximise", conflicts_with = "minimize")]
    pub maximize: bool,
    /// Minimise, whatever the file says
    #[arg(long, alias = "minimise")]
    pub minimize: bool,
    /// The sense of a file that does not state one, but hints at it.
    #[arg(skip)]
    pub in_place_of_guess: Option<Sense>,
    /// Keep integer variables, which solve and verify would take as continuous
    #[arg(long, conflicts_with = "relax")]
    pub integer: bool,
    /// Take integer variables as continuous, without a warning
    #[arg(long)]
    pub relax: bool,
    /// End a name in an LP file only at white space, as Gurobi does
    #[arg(long)]
    pub gurobi_names: bool,
    /// Leave this variable of a MAT file out of the problem; may be repeated
    #[arg(long, value_name = "NAME")]
    pub skip: Vec<String>,
    /// Largest input, once expanded [default: 4G]
    #[arg(long, value_name = "SIZE", value_parser = values::bytes)]
    pub max_input_size: Option<u64>,
    /// Longest line [default: 256M]
    #[arg(long, value_name = "SIZE", value_parser = values::bytes)]
    pub max_line_length: Option<u64>,
    /// Most rows or columns [default: 100000000]
    #[arg(long, value_name = "N", value_parser = values::whole)]
    pub max_dimension: Option<usize>,
    /// Deepest nesting of structs or compression [default: 32]
    #[arg(long, value_name = "N", value_parser = values::whole)]
    pub max_nesting: Option<usize>,
}

/// A model, and what reading it showed.
pub struct Input {
    /// The file's name, safe to print.
    pub name: String,
    pub problem: Problem,
    pub format: Format,
    pub warnings: Vec<String>,
    pub read_time: Duration,
}

impl InputOptions {
    /// The same options, with integer variables kept unless `--relax` is given.
    pub fn keeping_integers(&self) -> Self {
        Self { integer: !self.relax, ..self.clone() }
    }

    /// Reads a model and prints its warnings.
    pub fn read(&self, path: &Path) -> Result<Input, Failure> {
        let input = self.read_silently(path)?;
        input.print_warnings();
        Ok(input)
    }

    pub fn read_silently(&self, path: &Path) -> Result<Input, Failure> {
        let (name, reading, started) = (name_of(path), self.read_options(), Instant::now());
        let loaded = if is_standard_stream(path) {
            lp_io::read(std::io::stdin().lock(), &reading).map_err(|error| error.in_file(&name))?
        } else {
            lp_io::read_path(path, &reading)?
        };
        let read_time = started.elapsed();
        let format = loaded.format();
        // Outside the LP format, a writer's convention is a guess at the sense.
        let is_guess =
            |w: &Warning| w.kind() == WarningKind::WriterConvention && format != Format::Lp;
        let mut warnings = loaded.warnings().to_vec();
        let guessed = warnings.iter().any(is_guess).then_some(self.in_place_of_guess).flatten();
        let given = self.sense().or(guessed);
        warnings.retain(|warning| given.is_none() || !is_guess(warning));
        let sense = given.unwrap_or(loaded.problem().sense());
        let problem = loaded.into_problem().with_sense(sense);
        let warnings = warnings.iter().filter_map(|warning| self.words_for(warning)).collect();
        Ok(Input { name, problem, format, warnings, read_time })
    }

    fn words_for(&self, warning: &Warning) -> Option<String> {
        match warning.kind() {
            WarningKind::IntegralityDropped if self.relax => None,
            WarningKind::IntegralityDropped => {
                Some(format!("{warning}; --integer keeps it, and --relax silences this"))
            }
            _ => Some(warning.to_string()),
        }
    }

    fn sense(&self) -> Option<Sense> {
        self.maximize.then_some(Sense::Maximize).or(self.minimize.then_some(Sense::Minimize))
    }

    pub fn read_options(&self) -> ReadOptions {
        let given = [
            (Limit::InputSize, self.max_input_size),
            (Limit::LineLength, self.max_line_length),
            (Limit::Dimension, self.max_dimension.map(|most| most as u64)),
            (Limit::Nesting, self.max_nesting.map(|most| most as u64)),
        ];
        let options =
            ReadOptions::default().with_gurobi_names(self.gurobi_names).with_integers(self.integer);
        let options = self.skip.iter().fold(options, ReadOptions::with_skipped);
        given.into_iter().fold(options, |options, (limit, value)| match value {
            Some(value) => options.with_limit(limit, value),
            None => options,
        })
    }
}

impl Input {
    pub fn print_warnings(&self) {
        for warning in &self.warnings {
            terminal::warning(format_args!("{}: {warning}", self.name));
        }
    }
}

/// Whether the path is `-`, which stands for standard input or output.
pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// A file that goes with the model, or standard input.
pub fn open(path: &Path) -> Result<Box<dyn Read>, Failure> {
    if is_standard_stream(path) {
        return Ok(Box::new(std::io::stdin().lock()));
    }
    let refusal = |error| Failure::new(format!("cannot read {}: {error}", name_of(path)));
    Ok(Box::new(File::open(path).map_err(refusal)?))
}

/// What to call an input in messages.
pub fn name_of(path: &Path) -> String {
    if is_standard_stream(path) { "standard input".into() } else { terminal::shown(path) }
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Self {
        let option = match error.kind() {
            ReadErrorKind::Limit(Limit::InputSize) => "--max-input-size",
            ReadErrorKind::Limit(Limit::LineLength) => "--max-line-length",
            ReadErrorKind::Limit(Limit::Dimension) => "--max-dimension",
            ReadErrorKind::Limit(Limit::Nesting) => "--max-nesting",
            _ => return Self::new(error),
        };
        Self::new(error).with_hint(format_args!("{option} raises this limit"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_help_states_the_readers_defaults() {
        let command = InputOptions::augment_args(clap::Command::new("test"));
        for (id, limit) in [
            ("max_input_size", Limit::InputSize),
            ("max_line_length", Limit::LineLength),
            ("max_dimension", Limit::Dimension),
            ("max_nesting", Limit::Nesting),
        ] {
            let option = command.get_arguments().find(|option| option.get_id() == id).unwrap();
            let help = option.get_help().unwrap().to_string();
            let stated = help.rsplit(' ').next().unwrap().trim_end_matches(']');
            assert_eq!(values::bytes(stated), Ok(ReadOptions::default().limit(limit)), "{id}");
        }
    }
}
