use std::fmt;

use crate::text::{Source, printable, quoted};

/// The kind of a [`Warning`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WarningKind {
    /// Integer variables were read as continuous.
    IntegralityDropped,
    /// A negative upper bound met a lower bound that the file does not give.
    NegativeUpperBound,
    /// A bound was given twice, and the later value counts.
    BoundReplaced,
    /// A second set of right-hand sides, ranges or bounds was left out.
    SetIgnored,
    /// A variable has a bound or a type, but is in no row and not in the objective.
    UnusedVariable,
    /// A comment names the file's writer or sense, and was honoured where most solvers would not.
    WriterConvention,
    /// The file allows more than one reading, and the message says which was taken.
    Ambiguous,
    /// A part of the file that looks like data was left out.
    DataIgnored,
    /// The text is not Unicode, and was read as Windows-1252.
    LegacyEncoding,
    /// A name was replaced.
    NameReplaced,
    /// A row with two bounds was written as two rows.
    RowSplit,
    /// Another solver, which the message names, would not read the written file as it is meant.
    ReaderDiffers,
}

/// Something the user should know about a file that was read or written.
///
/// There is one for each kind of trouble: it describes the first case and counts the others.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    kind: WarningKind,
    line: Option<usize>,
    message: String,
    others: usize,
}

impl Warning {
    /// The kind of trouble.
    pub fn kind(&self) -> WarningKind {
        self.kind
    }

    /// The line of the first case, counted from 1, where it has one.
    pub fn line(&self) -> Option<usize> {
        self.line
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(formatter, "line {line}: ")?;
        }
        formatter.write_str(&printable(&self.message))?;
        match self.others {
            0 => Ok(()),
            others => write!(formatter, " (and {others} more like it)"),
        }
    }
}

/// Collects warnings, and builds the text of only the first of each kind.
#[derive(Debug, Default)]
pub(crate) struct Warnings(Vec<Warning>);

impl Warnings {
    pub fn add(&mut self, kind: WarningKind, message: impl FnOnce() -> String) {
        self.record(kind, || (None, message()));
    }

    /// Adds a warning about `token`, a slice of `source`. `message` gets it in quotation marks.
    pub fn add_at(
        &mut self,
        kind: WarningKind,
        source: Source<'_>,
        token: &str,
        message: impl FnOnce(String) -> String,
    ) {
        self.record(kind, || (Some(source.line_of(token)), message(quoted(token))));
    }

    /// Notes that the column named by `token` is an integer variable.
    pub fn add_integer(&mut self, source: Source<'_>, token: &str) {
        self.add_at(WarningKind::IntegralityDropped, source, token, |name| {
            format!(
                "integrality is dropped, leaving the LP relaxation: {name} is an integer variable"
            )
        });
    }

    fn record(&mut self, kind: WarningKind, describe: impl FnOnce() -> (Option<usize>, String)) {
        if let Some(first) = self.0.iter_mut().find(|warning| warning.kind == kind) {
            first.others += 1;
        } else {
            let (line, message) = describe();
            self.0.push(Warning { kind, line, message, others: 0 });
        }
    }

    /// Adds a warning of its own, even if there is one of its kind.
    pub fn add_another(&mut self, kind: WarningKind, message: String) {
        self.0.push(Warning { kind, line: None, message, others: 0 });
    }

    pub fn into_vec(self) -> Vec<Warning> {
        self.0
    }
}
