use std::{fmt, io};

use lp_model::ModelError;

use crate::Limit;
use crate::text::printable;

/// The kind of a [`ReadError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReadErrorKind {
    /// The system could not deliver the bytes, or the memory for them.
    Io,
    /// There is no model in the input.
    Empty,
    /// The input ends too early.
    Truncated,
    /// The input breaks the rules of its format.
    Malformed,
    /// The input is in another format, or holds more than a linear or quadratic program.
    Unsupported,
    /// The input goes past a limit of [`ReadOptions`](crate::ReadOptions).
    Limit(Limit),
}

/// Why a file could not be read.
///
/// Its text gives the file, the place and the cause, then the line with the place marked. It holds
/// no control codes but line ends.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadError(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ReadErrorKind,
    message: String,
    file: Option<String>,
    place: Option<Place>,
}

/// A place in a text, ready to show.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub line: usize,
    pub column: usize,
    /// The line, and under it a line of marks.
    pub excerpt: String,
}

impl ReadError {
    pub(crate) fn new(kind: ReadErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details { kind, message: message.into(), file: None, place: None }))
    }

    pub(crate) fn malformed(message: impl Into<String>) -> Self {
        Self::new(ReadErrorKind::Malformed, message)
    }

    pub(crate) fn unsupported(message: impl Into<String>) -> Self {
        Self::new(ReadErrorKind::Unsupported, message)
    }

    pub(crate) fn empty(message: impl Into<String>) -> Self {
        Self::new(ReadErrorKind::Empty, message)
    }

    pub(crate) fn io(error: &io::Error) -> Self {
        Self::new(ReadErrorKind::Io, format!("cannot be read: {error}"))
    }

    pub(crate) fn model(error: ModelError) -> Self {
        Self::malformed(error.to_string())
    }

    pub(crate) fn at(mut self, place: Place) -> Self {
        self.0.place = Some(place);
        self
    }

    /// Names the input in the error's text.
    #[must_use]
    pub fn in_file(mut self, name: impl fmt::Display) -> Self {
        self.0.file = Some(name.to_string());
        self
    }

    /// The kind of trouble.
    pub fn kind(&self) -> ReadErrorKind {
        self.0.kind
    }

    /// The line, counted from 1, where the trouble has one.
    pub fn line(&self) -> Option<usize> {
        self.0.place.as_ref().map(|place| place.line)
    }

    /// The column, in characters from 1, where the trouble has one.
    pub fn column(&self) -> Option<usize> {
        self.0.place.as_ref().map(|place| place.column)
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.0.file {
            write!(formatter, "{}: ", printable(file))?;
        }
        let message = printable(&self.0.message);
        match &self.0.place {
            None => formatter.write_str(&message),
            Some(Place { line, column, excerpt }) => {
                write!(formatter, "line {line}, column {column}: {message}\n{excerpt}")
            }
        }
    }
}

impl std::error::Error for ReadError {}
