//! Data elements: the tagged runs of bytes that everything in a MAT-file is made of.

use std::ops::Range;

use crate::{ReadError, ReadErrorKind};

pub(super) const INT8: u32 = 1;
pub(super) const UINT8: u32 = 2;
pub(super) const INT16: u32 = 3;
pub(super) const UINT16: u32 = 4;
pub(super) const INT32: u32 = 5;
pub(super) const UINT32: u32 = 6;
pub(super) const SINGLE: u32 = 7;
pub(super) const DOUBLE: u32 = 9;
pub(super) const INT64: u32 = 12;
pub(super) const UINT64: u32 = 13;
pub(super) const MATRIX: u32 = 14;
pub(super) const COMPRESSED: u32 = 15;
pub(super) const UTF8: u32 = 16;
pub(super) const UTF16: u32 = 17;
pub(super) const UTF32: u32 = 18;

// The classes of array that a `MATRIX` element may hold.
pub(super) const CELL_CLASS: u8 = 1;
pub(super) const STRUCT_CLASS: u8 = 2;
pub(super) const CHAR_CLASS: u8 = 4;
pub(super) const SPARSE_CLASS: u8 = 5;
pub(super) const DOUBLE_CLASS: u8 = 6;

pub(super) fn cut_short(how: &str) -> ReadError {
    ReadError::new(ReadErrorKind::Truncated, format!("the MAT-file is cut short {how}"))
}

pub(super) fn damaged(what: impl std::fmt::Display) -> ReadError {
    ReadError::malformed(format!("the MAT-file is damaged: {what}"))
}

#[derive(Clone, Copy)]
pub(super) struct Element<'a> {
    pub kind: u32,
    pub data: &'a [u8],
    pub is_big_endian: bool,
}

impl<'a> Element<'a> {
    /// The elements within this one.
    pub fn parts(self) -> Elements<'a> {
        Elements { rest: self.data, is_big_endian: self.is_big_endian }
    }

    /// The bytes that one number takes.
    fn width(self) -> usize {
        match self.kind {
            INT16 | UINT16 => 2,
            INT32 | UINT32 | SINGLE => 4,
            DOUBLE | INT64 | UINT64 => 8,
            _ => 1,
        }
    }

    /// The count of numbers in the element.
    pub fn len(self) -> usize {
        self.data.len() / self.width()
    }

    /// Those numbers in `range` that the element has.
    pub fn slice(self, range: Range<usize>) -> Self {
        let [start, end] = [range.start, range.end].map(|at| at.min(self.len()) * self.width());
        Self { data: &self.data[start..end], ..self }
    }

    /// The element's words of `N` bytes, each turned little-endian and then decoded.
    fn words<const N: usize, T>(self, decode: impl Fn([u8; N]) -> T) -> Vec<T> {
        let little_endian = |&(mut word): &[u8; N]| {
            if self.is_big_endian {
                word.reverse();
            }
            word
        };
        self.data.as_chunks().0.iter().map(little_endian).map(decode).collect()
    }

    /// The numbers in the element, whatever type they are stored in.
    pub fn numbers(self) -> Result<Vec<f64>, ReadError> {
        Ok(match self.kind {
            INT8 => self.words(|word| i8::from_le_bytes(word).into()),
            UINT8 => self.words(|word| u8::from_le_bytes(word).into()),
            INT16 => self.words(|word| i16::from_le_bytes(word).into()),
            UINT16 => self.words(|word| u16::from_le_bytes(word).into()),
            INT32 => self.words(|word| i32::from_le_bytes(word).into()),
            UINT32 => self.words(|word| u32::from_le_bytes(word).into()),
            SINGLE => self.words(|word| f32::from_le_bytes(word).into()),
            DOUBLE => self.words(f64::from_le_bytes),
            INT64 => self.words(|word| i64::from_le_bytes(word) as f64),
            UINT64 => self.words(|word| u64::from_le_bytes(word) as f64),
            kind => return Err(damaged(format!("numbers are stored as type {kind}"))),
        })
    }

    /// The sizes or indices in the element.
    pub fn counts(self) -> Result<Vec<usize>, ReadError> {
        if matches!(self.kind, INT32 | UINT32) {
            return Ok(self.words(|word| u32::from_le_bytes(word) as usize));
        }
        let count = |value: f64| (value >= 0.0 && value.fract() == 0.0).then_some(value as usize);
        let counts: Option<_> = self.numbers()?.into_iter().map(count).collect();
        counts.ok_or_else(|| damaged("a size or an index is not a whole number"))
    }

    pub fn first_count(self) -> Result<usize, ReadError> {
        self.slice(0..1).counts()?.pop().ok_or_else(|| damaged("an array's header is incomplete"))
    }

    pub fn text(self) -> String {
        match self.kind {
            UINT16 | UTF16 => String::from_utf16_lossy(&self.words(u16::from_le_bytes)),
            UINT32 | UTF32 => {
                let characters = self.words(u32::from_le_bytes).into_iter().map(char::from_u32);
                characters.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
            }
            _ => String::from_utf8_lossy(self.data).into_owned(),
        }
    }
}

/// A run of elements.
#[derive(Clone, Copy)]
pub(super) struct Elements<'a> {
    pub rest: &'a [u8],
    pub is_big_endian: bool,
}

impl<'a> Elements<'a> {
    /// Takes the next element, which must be there whole.
    pub fn take(&mut self) -> Result<Element<'a>, ReadError> {
        let cut_short = || cut_short("or damaged: it ends inside a variable");
        let (tag, after) = self.rest.split_first_chunk::<8>().ok_or_else(cut_short)?;
        let decode = if self.is_big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
        let [kind, length] = [0, 1].map(|index| decode(tag.as_chunks().0[index]));
        let is_big_endian = self.is_big_endian;
        // Up to four bytes may stand in the tag, with their count in the upper half of the type.
        if kind >> 16 != 0 {
            let data =
                tag[4..].get(..(kind >> 16) as usize).ok_or_else(|| damaged("a tag is invalid"))?;
            self.rest = after;
            return Ok(Element { kind: kind & 0xffff, data, is_big_endian });
        }
        // Octave counts four bytes too many for a tiny matrix of characters, and for what holds it.
        let class = after.get(8..).and_then(<[u8]>::first_chunk).map(|&word| decode(word) as u8);
        let is_overstated =
            kind == MATRIX && length % 8 == 4 && class.is_some_and(|class| class <= CHAR_CLASS);
        let length = if is_overstated { length - 4 } else { length };
        let data = after.get(..length as usize).ok_or_else(cut_short)?;
        let padded = if kind == COMPRESSED { data.len() } else { data.len().next_multiple_of(8) };
        self.rest = after.get(padded..).unwrap_or_default();
        Ok(Element { kind, data, is_big_endian })
    }
}
