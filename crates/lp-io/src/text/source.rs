//! Finds the line and column of a token. Readers count no lines: a token is a slice of the text,
//! and its address is its place.

use unicode_width::UnicodeWidthStr;

use super::printable;
use crate::error::Place;
use crate::{ReadError, ReadErrorKind};

/// The most bytes of a line that are shown on either side of the start of a token.
const CONTEXT: usize = 70;

/// The whole text that is being read. Every `token` given to it must be a slice of that text.
#[derive(Clone, Copy, Default)]
pub(crate) struct Source<'a>(&'a str);

impl<'a> Source<'a> {
    pub fn new(text: &'a str) -> Self {
        Self(text)
    }

    pub fn text(self) -> &'a str {
        self.0
    }

    pub fn offset(self, token: &str) -> usize {
        token.as_ptr().addr().wrapping_sub(self.0.as_ptr().addr()).min(self.0.len())
    }

    pub fn line_of(self, token: &str) -> usize {
        1 + memchr::memchr_iter(b'\n', &self.0.as_bytes()[..self.offset(token)]).count()
    }

    /// What stands before `token` on its line.
    pub fn before(self, token: &str) -> &'a str {
        let earlier = &self.0[..self.offset(token)];
        &earlier[earlier.rfind('\n').map_or(0, |end| end + 1)..]
    }

    pub fn place(self, token: &str) -> Place {
        let before = self.before(token);
        let after = self.0[self.offset(token)..].lines().next().unwrap_or_default();
        let left = &before[before.ceil_char_boundary(before.len().saturating_sub(CONTEXT))..];
        let right = &after[..after.floor_char_boundary(CONTEXT)];
        let marked = &right[..right.floor_char_boundary(token.len())];
        let show = |part: &str| printable(&part.replace('\t', " ")).into_owned();
        let dots = |is_cut| if is_cut { "..." } else { "" };
        let left = format!("    {}{}", dots(left.len() < before.len()), show(left));
        let line = format!("{left}{}{}", show(right), dots(right.len() < after.len()));
        let marks = "^".repeat(show(marked).width().max(1));
        Place {
            line: self.line_of(token),
            column: before.chars().count() + 1,
            excerpt: format!("{}\n{}{marks}", line.trim_end(), " ".repeat(left.width())),
        }
    }

    #[cold]
    pub fn malformed(self, token: &str, message: impl Into<String>) -> ReadError {
        ReadError::malformed(message).at(self.place(token))
    }

    #[cold]
    pub fn unsupported(self, token: &str, message: impl Into<String>) -> ReadError {
        ReadError::unsupported(message).at(self.place(token))
    }

    /// The error for a `keyword` that opens `what`, in the plural, which we do not solve.
    pub fn beyond_lp(self, keyword: &str, what: &str) -> ReadError {
        let message = format!("{keyword}: {what} are not supported");
        self.unsupported(keyword, message)
    }

    /// The error for a text that stops without its closing `keyword`.
    pub fn cut_short(self, keyword: &str) -> ReadError {
        let message = format!("{keyword} is missing, so the file may be cut short");
        ReadError::new(ReadErrorKind::Truncated, message).at(self.place(self.end()))
    }

    /// Blames a fault in an unfinished last line on the missing `keyword`.
    pub fn or_cut_short(self, error: ReadError, keyword: &str) -> ReadError {
        let is_last = error.line() == Some(self.line_of(self.end())) && !self.0.ends_with('\n');
        if is_last && error.kind() == ReadErrorKind::Malformed {
            self.cut_short(keyword)
        } else {
            error
        }
    }

    /// The empty token after the last visible character.
    fn end(self) -> &'a str {
        let end = self.0.trim_ascii_end().len();
        &self.0[end..end]
    }
}
