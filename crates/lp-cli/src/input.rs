//! Reading a model from a file or standard input, as every command does.

use std::path::Path;
use std::time::{Duration, Instant};

use clap::Args;
use lp_io::{Format, Limit, ReadError, ReadErrorKind, ReadOptions, Warning};
use lp_model::{Problem, Sense};

use crate::exit::Failure;
use crate::{terminal, values};

/// The options of reading.
#[derive(Args, Default)]
#[command(next_help_heading = "Input")]
pub struct InputOptions {
    /// Maximise, whatever the file says
    #[arg(long, alias = "maximise", conflicts_with = "minimize")]
    pub maximize: bool,
    /// Minimise, whatever the file says
    #[arg(long, alias = "minimise")]
    pub minimize: bool,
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
    pub has_integers: bool,
    pub warnings: Vec<Warning>,
    pub read_time: Duration,
}

impl InputOptions {
    /// Reads a model and prints its warnings.
    pub fn read(&self, path: &Path) -> Result<Input, Failure> {
        let input = self.read_silently(path)?;
        input.print_warnings();
        Ok(input)
    }

    pub fn read_silently(&self, path: &Path) -> Result<Input, Failure> {
        let (name, limits, started) = (name_of(path), self.limits(), Instant::now());
        let loaded = if is_standard_stream(path) {
            lp_io::read(std::io::stdin().lock(), &limits).map_err(|error| error.in_file(&name))?
        } else {
            lp_io::read_path(path, &limits)?
        };
        let read_time = started.elapsed();
        let (format, has_integers) = (loaded.format(), loaded.has_integer_variables());
        let warnings = loaded.warnings().to_vec();
        let sense = self.sense().unwrap_or(loaded.problem().sense());
        let problem = loaded.into_problem().with_sense(sense);
        Ok(Input { name, problem, format, has_integers, warnings, read_time })
    }

    fn sense(&self) -> Option<Sense> {
        self.maximize.then_some(Sense::Maximize).or(self.minimize.then_some(Sense::Minimize))
    }

    pub fn limits(&self) -> ReadOptions {
        let given = [
            (Limit::InputSize, self.max_input_size),
            (Limit::LineLength, self.max_line_length),
            (Limit::Dimension, self.max_dimension.map(|most| most as u64)),
            (Limit::Nesting, self.max_nesting.map(|most| most as u64)),
        ];
        given.into_iter().fold(ReadOptions::default(), |options, (limit, value)| match value {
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
