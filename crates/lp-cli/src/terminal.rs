//! All printing. Results go to standard output, the rest to standard error. Colour is left out
//! where the stream is no terminal or `NO_COLOR` is set.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use clap::builder::styling::{AnsiColor, Style};
use lp_model::Status;

use crate::exit::{Exit, Failure};

const GOOD: Style = AnsiColor::Green.on_default().bold();
const DOUBTFUL: Style = AnsiColor::Yellow.on_default().bold();
const BAD: Style = AnsiColor::Red.on_default().bold();

static QUIET: AtomicBool = AtomicBool::new(false);

/// Turns the log off.
pub fn silence() {
    QUIET.store(true, Ordering::Relaxed);
}

pub fn is_quiet() -> bool {
    QUIET.load(Ordering::Relaxed)
}

/// Prints whole lines of a result.
pub fn result(text: &str) -> Result<(), Failure> {
    let mut out = anstream::stdout();
    delivered(out.write_all(text.as_bytes()).and_then(|()| out.flush()))
}

/// Lets `write` send bytes to standard output as they are.
pub fn write_result(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    delivered(write(&mut out).and_then(|()| out.flush()))
}

/// A reader that has seen enough and closed the pipe is no failure.
fn delivered(written: io::Result<()>) -> Result<(), Failure> {
    match written {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::new(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Prints whole lines of the log.
pub fn log(text: &str) {
    if !is_quiet() {
        diagnostic(text);
    }
}

pub fn warning(message: impl Display) {
    diagnostic(&format!("{DOUBTFUL}warning:{DOUBTFUL:#} {message}\n"));
}

/// Prints a failure and gives its exit status.
pub fn report(Failure { exit, message, hint }: &Failure) -> Exit {
    let hint = hint.as_ref().map(|hint| format!("{GOOD}hint:{GOOD:#} {hint}\n"));
    diagnostic(&format!("{BAD}error:{BAD:#} {message}\n{}", hint.unwrap_or_default()));
    *exit
}

fn diagnostic(text: &str) {
    // There is nowhere left to report that standard error is closed.
    let _ = anstream::stderr().write_all(text.as_bytes());
}

/// `text` in the colour of a status.
pub fn coloured(status: Status, text: impl Display) -> String {
    let style = match Exit::from(status) {
        Exit::Success => GOOD,
        Exit::NoOptimum => BAD,
        _ => DOUBTFUL,
    };
    format!("{style}{text}{style:#}")
}

/// A path as it is safe to print.
pub fn shown(path: &Path) -> String {
    lp_io::printable(&path.to_string_lossy()).into_owned()
}

/// One labelled line of a summary.
pub fn field(label: &str, value: impl Display) -> String {
    format!("{label:<16}{value}\n")
}
