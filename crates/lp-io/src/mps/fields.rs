//! Splits a line into its fields.

use std::ops::Range;

use crate::text::{Source, parse_number, quoted};
use crate::{ReadError, ReadErrorKind};

/// One more than any line may have, so that a surplus field can be pointed at.
const MAX_FIELDS: usize = 6;
/// The fixed fields, in characters from 0. Numbers may spill into the gaps beside them, as long as
/// a space is left.
const FIXED_FIELDS: [Range<usize>; 6] = [1..3, 4..12, 14..22, 23..38, 39..47, 48..71];
const SEQUENCE_NUMBER: Range<usize> = 72..80;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Layout {
    /// Spaces separate the fields.
    #[default]
    Free,
    /// Fields stand in fixed columns, and names may hold spaces.
    Fixed,
}

impl Layout {
    /// Reads in the free layout or else in the fixed one. Where both fail, the one that got further
    /// is the file's own, and its error is the one to report.
    pub fn try_each<T>(read: impl Fn(Self) -> Result<T, ReadError>) -> Result<T, ReadError> {
        read(Self::Free).or_else(|free| {
            if free.kind() != ReadErrorKind::Malformed || free.line().is_none() {
                return Err(free);
            }
            read(Self::Fixed).map_err(|fixed| if fixed.line() > free.line() { fixed } else { free })
        })
    }
}

/// The fields of a line that are not blank.
pub(super) struct Fields<'a> {
    words: [&'a str; MAX_FIELDS],
    count: usize,
}

impl<'a> Fields<'a> {
    #[inline]
    pub fn free(line: &'a str) -> Self {
        let mut fields = Self { words: [""; MAX_FIELDS], count: 0 };
        line.split_ascii_whitespace().take(MAX_FIELDS).for_each(|word| fields.push(word));
        fields
    }

    pub fn fixed(source: Source<'_>, line: &'a str) -> Result<Self, ReadError> {
        let mut fields = Self { words: [""; MAX_FIELDS], count: 0 };
        let (mut rest, mut position) = (line, 0);
        for (index, span) in FIXED_FIELDS.into_iter().enumerate() {
            let gap = take_characters(&mut rest, span.start - position).trim_ascii();
            let word = take_characters(&mut rest, span.len()).trim_ascii();
            position = span.end;
            if !gap.is_empty() {
                return Err(source.malformed(gap, "text between the fields of fixed MPS"));
            }
            if word.contains('\t') {
                return Err(source.malformed(word, "this does not fit a field of fixed MPS"));
            }
            if !word.is_empty() {
                fields.push(word);
            }
            if matches!(index, 2 | 4) && word.starts_with('$') && word.contains(' ') {
                return Ok(fields);
            }
        }
        let gap = take_characters(&mut rest, SEQUENCE_NUMBER.start - position);
        take_characters(&mut rest, SEQUENCE_NUMBER.len());
        match [gap, rest].map(str::trim_ascii).into_iter().find(|text| !text.is_empty()) {
            Some(text) => Err(source.malformed(text, "text after the fields of fixed MPS")),
            None => Ok(fields),
        }
    }

    #[inline]
    fn push(&mut self, word: &'a str) {
        self.words[self.count] = word;
        self.count += 1;
    }

    #[inline]
    pub fn words(&self) -> &[&'a str] {
        &self.words[..self.count]
    }

    /// The fields before a comment, which starts with `$` or `*` in a field from `first` on that is
    /// no name.
    #[inline]
    pub fn before_comment(&self, first: usize, is_name: impl Fn(&str) -> bool) -> &[&'a str] {
        let starts_comment = |&index: &usize| {
            let word = self.words[index];
            match word.as_bytes()[0] {
                b'$' => !is_name(word),
                // `2 * 3` is a mistake, not 2 and a comment.
                b'*' => {
                    !is_name(word) && parse_number(&self.words[index..].concat()[1..]).is_none()
                }
                _ => false,
            }
        };
        &self.words[..(first..self.count).find(starts_comment).unwrap_or(self.count)]
    }
}

fn take_characters<'a>(text: &mut &'a str, count: usize) -> &'a str {
    let end = text.char_indices().nth(count).map_or(text.len(), |(offset, _)| offset);
    let taken;
    (taken, *text) = text.split_at(end);
    taken
}

/// The error for a line whose `words`, at least one, are not what `shape` describes.
pub(super) fn wrong_shape(source: Source<'_>, words: &[&str], shape: &str) -> ReadError {
    let last = words[words.len() - 1];
    let found = match words.len() {
        1 => format!("only {}", quoted(last)),
        MAX_FIELDS => "more than 5 fields".into(),
        count => format!("{count} fields"),
    };
    source.malformed(last, format!("expected {shape}, but the line has {found}"))
}
