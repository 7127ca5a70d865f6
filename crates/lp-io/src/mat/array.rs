//! Arrays. Only an array's header is read until its content is asked for, so variables that are no
//! part of the problem cost nothing and cannot fail.

use std::borrow::Cow;
use std::cell::Cell;

use sprs::{CsMat, TriMat};

use super::element::{CELL_CLASS, CHAR_CLASS, DOUBLE_CLASS, SPARSE_CLASS, STRUCT_CLASS};
use super::element::{DOUBLE, Element, Elements, INT32, MATRIX, UINT8, damaged};
use crate::ReadError;

const LAST_NUMERIC_CLASS: u8 = 15;
/// Strings, tables and other objects; they have a name but no dimensions.
const OPAQUE_CLASS: u8 = 17;
const COMPLEX_FLAG: usize = 0x800;
const LOGICAL_FLAG: usize = 0x200;
const MAX_DIMENSIONS: usize = 1024;

#[derive(Clone)]
pub(super) struct Array<'a> {
    pub name: Cow<'a, str>,
    pub rows: usize,
    /// The product of all dimensions but the first.
    pub columns: usize,
    is_flat: bool,
    flags: usize,
    content: Elements<'a>,
    was_read: Cell<bool>,
}

impl<'a> Array<'a> {
    pub fn parse(element: Element<'a>) -> Result<Self, ReadError> {
        if element.kind != MATRIX {
            return Err(damaged(format!(
                "an element of type {} stands where an array should",
                element.kind
            )));
        }
        let mut content = element.parts();
        // An element without data is an empty matrix of doubles.
        let (mut name, mut flags, mut sizes) = ("".into(), DOUBLE_CLASS.into(), vec![0, 0]);
        if !element.data.is_empty() {
            flags = content.take()?.first_count()?;
            sizes =
                if flags as u8 == OPAQUE_CLASS { vec![1, 1] } else { dimensions(content.take()?)? };
            name = String::from_utf8_lossy(content.take()?.data);
        }
        let columns = sizes[1..].iter().fold(1, |product, &size| size.saturating_mul(product));
        let is_flat = sizes[2..].iter().all(|&size| size == 1);
        Ok(Self { name, rows: sizes[0], columns, is_flat, flags, content, was_read: false.into() })
    }

    /// Whether the numbers or the text have been asked for.
    pub fn was_read(&self) -> bool {
        self.was_read.get()
    }

    pub fn mark_read(&self) {
        self.was_read.set(true);
    }

    fn class(&self) -> u8 {
        self.flags as u8
    }

    /// Octave gives a sparse logical array the class of a dense one, so only its parts tell.
    fn is_sparse(&self) -> bool {
        let mut content = self.content;
        let mut has_indices = || content.take().is_ok_and(|part| part.kind == INT32);
        self.class() == SPARSE_CLASS
            || (self.flags & LOGICAL_FLAG != 0 && has_indices() && has_indices())
    }

    pub fn len(&self) -> usize {
        self.rows.saturating_mul(self.columns)
    }

    pub fn is_numeric(&self) -> bool {
        (SPARSE_CLASS..=LAST_NUMERIC_CLASS).contains(&self.class())
    }

    /// Whether this is one struct, not an array of them.
    pub fn is_struct(&self) -> bool {
        self.class() == STRUCT_CLASS && self.len() == 1
    }

    /// The fields of a struct.
    pub fn fields(&self) -> Result<Vec<Self>, ReadError> {
        let mut content = self.content;
        let width = content.take()?.first_count()?.max(1);
        let names = content.take()?.data;
        let field = |padded: &'a [u8]| {
            let name = padded.split(|&byte| byte == 0).next().unwrap_or_default();
            Ok(Self { name: String::from_utf8_lossy(name), ..Self::parse(content.take()?)? })
        };
        names.chunks_exact(width).map(field).collect()
    }

    /// All characters, column by column.
    fn characters(&self) -> Option<String> {
        let mut content = self.content;
        let text = (self.class() == CHAR_CLASS).then(|| content.take().ok())??.text();
        self.mark_read();
        Some(text)
    }

    /// The text of a row of characters.
    pub fn text(&self) -> Option<String> {
        (self.rows <= 1).then(|| self.characters())?
    }

    /// The texts in a cell array of nothing else, or the rows of a matrix of characters.
    pub fn texts(&self) -> Option<lp_model::Names> {
        if let Some(text) = self.characters() {
            let all: Vec<char> = text.chars().collect();
            let row = |row| all[row..].iter().step_by(self.rows).collect::<String>();
            let rows = (0..self.rows.min(all.len())).map(row);
            return Some(rows.map(|padded| padded.trim_end().to_owned()).collect());
        }
        let mut content = self.content;
        let text = |_| Self::parse(content.take().ok()?).ok()?.text();
        let texts = (self.class() == CELL_CLASS)
            .then(|| (0..self.len()).map(text).collect::<Option<_>>())??;
        self.mark_read();
        Some(texts)
    }

    fn check_real(&self) -> Result<(), ReadError> {
        self.mark_read();
        let fault = if !self.is_numeric() {
            "is not a numeric array"
        } else if self.flags & COMPLEX_FLAG != 0 {
            "is complex"
        } else if !self.is_flat {
            "has more than two dimensions"
        } else {
            return Ok(());
        };
        Err(ReadError::malformed(format!("{} {fault}", self.name)))
    }

    /// All entries, column by column. The caller must have bounded [`len`](Self::len).
    pub fn values(&self) -> Result<Vec<f64>, ReadError> {
        self.check_real()?;
        if self.is_sparse() {
            let mut values = vec![0.0; self.len()];
            for (&value, (row, column)) in &self.sparse()? {
                values[column * self.rows + row] = value;
            }
            return Ok(values);
        }
        self.dense()?.numbers()
    }

    /// The entries of a row or column vector, which must be `expected` many for the given `reason`.
    pub fn vector(&self, expected: usize, reason: &str) -> Result<Vec<f64>, ReadError> {
        let Self { name, rows, columns, .. } = self;
        let message = if self.len() != expected {
            format!("{name} has {} entries but {reason}", self.len())
        } else if *rows > 1 && *columns > 1 {
            format!("{name} is {rows} by {columns}, not a vector")
        } else {
            let values = self.values()?;
            let Some(at) = values.iter().position(|v| v.is_nan()) else { return Ok(values) };
            format!("{name}({}) is NaN", at + 1)
        };
        Err(ReadError::malformed(message))
    }

    /// The one entry of a scalar.
    pub fn number(&self) -> Result<f64, ReadError> {
        Ok(self.vector(1, "it must be one number")?[0])
    }

    /// The element with the entries of a dense array, which must be as many as the header says.
    fn dense(&self) -> Result<Element<'a>, ReadError> {
        let mut content = self.content;
        if self.len() == 0 {
            return Ok(Element { kind: DOUBLE, data: &[], is_big_endian: false });
        }
        let element = content.take()?;
        if element.len() != self.len() {
            let (Self { name, rows, columns, .. }, count) = (self, element.len());
            return Err(damaged(format!(
                "{name} is {rows} by {columns} but holds {count} numbers"
            )));
        }
        Ok(element)
    }

    /// The array stored by columns. The caller must have bounded its dimensions.
    pub fn matrix(&self) -> Result<CsMat<f64>, ReadError> {
        self.check_real()?;
        if self.is_sparse() {
            return self.sparse();
        }
        // A column at a time: as doubles, a matrix of narrow integers is eight times its size.
        let dense = self.dense()?;
        let (mut starts, mut rows, mut values) = (vec![0], Vec::new(), Vec::new());
        for column in 0..self.columns {
            let entries = dense.slice(column * self.rows..(column + 1) * self.rows).numbers()?;
            for (row, value) in entries.into_iter().enumerate().filter(|entry| entry.1 != 0.0) {
                rows.push(row);
                values.push(value);
            }
            starts.push(rows.len());
        }
        Ok(CsMat::new_csc((self.rows, self.columns), starts, rows, values))
    }

    fn sparse(&self) -> Result<CsMat<f64>, ReadError> {
        let mut content = self.content;
        let (rows, starts) = (content.take()?, content.take()?);
        let starts = starts.slice(0..self.columns.saturating_add(2)).counts()?;
        let count = starts.last().copied().unwrap_or(0);
        let rows = rows.slice(0..count).counts()?;
        let values =
            if count == 0 { Vec::new() } else { self.stored_values(content.take()?, count)? };
        let is_sound = starts.len().checked_sub(1) == Some(self.columns)
            && starts[0] == 0
            && starts.is_sorted()
            && (rows.len(), values.len()) == (count, count)
            && rows.iter().all(|&row| row < self.rows);
        if !is_sound {
            return Err(damaged(format!("the indices of {} do not fit its size", self.name)));
        }
        let shape = (self.rows, self.columns);
        // SciPy may save rows out of order or twice; the repeats add up.
        Ok(CsMat::try_new_csc(shape, starts, rows, values).unwrap_or_else(
            |(starts, rows, values, _)| {
                let repeated =
                    |column| std::iter::repeat_n(column, starts[column + 1] - starts[column]);
                let columns = (0..self.columns).flat_map(repeated).collect();
                TriMat::from_triplets(shape, rows, columns, values).to_csc()
            },
        ))
    }

    /// MATLAB tags the bytes of a sparse logical array as doubles.
    fn stored_values(&self, element: Element<'_>, count: usize) -> Result<Vec<f64>, ReadError> {
        let is_mistagged =
            self.flags & LOGICAL_FLAG != 0 && element.kind == DOUBLE && element.len() < count;
        let element = if is_mistagged { Element { kind: UINT8, ..element } } else { element };
        element.slice(0..count).numbers()
    }
}

/// The sizes of an array, of which there are at least two.
fn dimensions(element: Element<'_>) -> Result<Vec<usize>, ReadError> {
    if element.len() > MAX_DIMENSIONS {
        return Err(damaged(format!("an array has {} dimensions", element.len())));
    }
    let sizes = element.counts()?;
    if sizes.len() < 2 { Err(damaged("an array has fewer than two dimensions")) } else { Ok(sizes) }
}
