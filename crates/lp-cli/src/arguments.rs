//! The top of the command line: the commands and their help.

use std::ffi::OsString;
use std::iter::once;
use std::path::Path;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;

use crate::{convert, info, precond, solve, verify};

const PROGRAM: &str = "splitlp";

const EXAMPLES: &str = "\
Examples:
  splitlp solve model.mps                      Solve a model
  splitlp solve model.lp --solution -          Print the values and duals too
  splitlp solve model.mps --solution out.json  Keep the solution, and then
  splitlp verify model.mps out.json            check it without the solver
  splitlp convert model.mat model.lp           Make a model readable

Exit status:
  0 optimal                   3 infeasible or unbounded
  1 bad input or I/O failure  4 stopped without a verdict
  2 usage

PuLP, Pyomo, linopy and good_lp can run this program in place of CBC.";

/// Solve linear, quadratic and mixed-integer programs
#[derive(Parser)]
#[command(name = PROGRAM, version, after_help = EXAMPLES, max_term_width = 100)]
#[command(args_override_self = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Print no log or progress; results, warnings and errors remain
    #[arg(short, long, global = true, display_order = 100)]
    pub quiet: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Solve one model or several
    Solve(Box<solve::Options>),
    /// Check that a solution file proves its status
    Verify(verify::Options),
    /// Write a model as MPS, LP or MAT
    Convert(convert::Options),
    /// Show a model's sizes, coefficient ranges and dense columns
    Info(info::Options),
    /// Compare preconditioners on exported linear systems
    Precond(precond::Options),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(splitlp completions bash)")]
    Completions {
        /// The shell that will read the script
        shell: Shell,
    },
}

impl Arguments {
    /// Parses the words after the program's name, or exits with help or a usage error.
    pub fn read(words: &[OsString]) -> Self {
        let parsed = Self::try_parse_from(once(PROGRAM.into()).chain(words.iter().cloned()));
        parsed.unwrap_or_else(|error| {
            // The message quotes the words, so it is made from ones that are safe to print.
            let safe: Vec<String> =
                words.iter().map(|word| lp_io::printable(&word.to_string_lossy()).into()).collect();
            let again = Self::try_parse_from(once(PROGRAM).chain(safe.iter().map(String::as_str)));
            let mut error = again.err().unwrap_or(error);
            if error.kind() == ErrorKind::InvalidSubcommand && Path::new(&words[0]).is_file() {
                let tip = format!("to solve it, run '{PROGRAM} solve {}'", safe[0]);
                error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
            }
            error.exit()
        })
    }

    pub fn is_command(word: &str) -> bool {
        word == "help" || Command::has_subcommand(word)
    }

    pub fn completions(shell: Shell) -> String {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut Self::command(), PROGRAM, &mut script);
        String::from_utf8_lossy(&script).into_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_definition_is_consistent() {
        Arguments::command().debug_assert();
    }
}
