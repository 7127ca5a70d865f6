#![doc = include_str!("../README.md")]

mod arguments;
mod audit;
mod cbc;
mod convert;
mod exit;
mod heap;
mod info;
mod input;
mod interrupt;
mod magnitudes;
mod numbers;
mod output;
mod solve;
mod terminal;
mod values;
mod verdict;
mod verify;

use std::ffi::OsString;
use std::process::ExitCode;

use arguments::{Arguments, Command};
use exit::{Exit, Failure};

fn main() -> ExitCode {
    heap::keep_freed_memory();
    let words: Vec<OsString> = std::env::args_os().skip(1).collect();
    let result = if cbc::is_meant(&words) { cbc::run(&words) } else { run(&words) };
    result.unwrap_or_else(|failure| terminal::report(&failure)).into()
}

fn run(words: &[OsString]) -> Result<Exit, Failure> {
    let Arguments { command, quiet } = Arguments::read(words);
    if quiet {
        terminal::silence();
    }
    match command {
        Command::Solve(options) => solve::run(&options),
        Command::Verify(options) => verify::run(&options),
        Command::Convert(options) => convert::run(&options),
        Command::Info(options) => info::run(&options),
        Command::Completions { shell } => {
            terminal::result(&Arguments::completions(shell)).map(|()| Exit::Success)
        }
    }
}
