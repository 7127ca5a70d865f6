//! Arrays as little-endian bytes.

use std::io;

use sprs::CsMat;

use super::element::{CELL_CLASS, CHAR_CLASS, DOUBLE_CLASS, SPARSE_CLASS, STRUCT_CLASS};
use super::element::{DOUBLE, INT8, INT32, MATRIX, UINT32, UTF8, UTF32};

/// The bytes that each field's name takes in a struct.
const FIELD_WIDTH: usize = 32;

#[derive(Clone, Copy)]
pub(super) enum Value<'a> {
    /// A column vector.
    Vector(&'a [f64]),
    /// A matrix stored by columns.
    Sparse(&'a CsMat<f64>),
    Text(&'a str),
    /// A column of cells.
    Texts(&'a [std::borrow::Cow<'a, str>]),
    Struct(&'a [(&'a str, Value<'a>)]),
}

/// A size as the format's signed word.
pub(super) fn word(count: usize) -> io::Result<[u8; 4]> {
    let too_large = |_| {
        io::Error::new(io::ErrorKind::FileTooLarge, "a MAT-file holds at most 2 GiB a variable")
    };
    i32::try_from(count).map(i32::to_le_bytes).map_err(too_large)
}

/// Appends an element whose data `content` appends.
fn element(
    out: &mut Vec<u8>,
    kind: u32,
    content: impl FnOnce(&mut Vec<u8>) -> io::Result<()>,
) -> io::Result<()> {
    out.extend(kind.to_le_bytes().into_iter().chain([0; 4]));
    let start = out.len();
    content(out)?;
    let length = word(out.len() - start)?;
    out[start - 4..start].copy_from_slice(&length);
    out.resize(out.len().next_multiple_of(8), 0);
    Ok(())
}

fn bytes(out: &mut Vec<u8>, kind: u32, data: impl IntoIterator<Item = u8>) -> io::Result<()> {
    element(out, kind, |out| {
        out.extend(data);
        Ok(())
    })
}

fn counts(out: &mut Vec<u8>, kind: u32, counts: &[usize]) -> io::Result<()> {
    element(out, kind, |out| {
        counts.iter().try_for_each(|&count| word(count).map(|word| out.extend(word)))
    })
}

fn doubles(out: &mut Vec<u8>, values: &[f64]) -> io::Result<()> {
    bytes(out, DOUBLE, values.iter().flat_map(|value| value.to_le_bytes()))
}

impl Value<'_> {
    /// Appends the value as an array called `name`.
    pub fn encode(self, name: &str, out: &mut Vec<u8>) -> io::Result<()> {
        let (class, (rows, columns), capacity) = match self {
            Self::Vector(values) => (DOUBLE_CLASS, (values.len(), 1), 0),
            Self::Sparse(matrix) => (SPARSE_CLASS, matrix.shape(), matrix.nnz().max(1)),
            Self::Text(text) => {
                (CHAR_CLASS, (usize::from(!text.is_empty()), text.chars().count()), 0)
            }
            Self::Texts(texts) => (CELL_CLASS, (texts.len(), 1), 0),
            Self::Struct(_) => (STRUCT_CLASS, (1, 1), 0),
        };
        element(out, MATRIX, |out| {
            counts(out, UINT32, &[class.into(), capacity])?;
            counts(out, INT32, &[rows, columns])?;
            bytes(out, INT8, name.bytes())?;
            self.encode_content(out)
        })
    }

    fn encode_content(self, out: &mut Vec<u8>) -> io::Result<()> {
        match self {
            Self::Vector(values) => doubles(out, values),
            Self::Sparse(matrix) => {
                // Even an empty matrix has room for one entry, and Octave reads its row.
                counts(out, INT32, if matrix.nnz() == 0 { &[0] } else { matrix.indices() })?;
                counts(out, INT32, &matrix.proper_indptr())?;
                doubles(out, matrix.data())
            }
            Self::Text(text) if text.is_ascii() => bytes(out, UTF8, text.bytes()),
            // Readers disagree on the length of text in the encodings of varying width.
            Self::Text(text) => {
                bytes(out, UTF32, text.chars().flat_map(|c| u32::from(c).to_le_bytes()))
            }
            Self::Texts(texts) => {
                texts.iter().try_for_each(|text| Value::Text(text).encode("", out))
            }
            Self::Struct(fields) => {
                // The width must be in the short form, inside its tag.
                out.extend((4 << 16 | INT32).to_le_bytes().into_iter().chain(word(FIELD_WIDTH)?));
                let padded = fields.iter().flat_map(|(name, _)| {
                    name.bytes().chain(std::iter::repeat(0)).take(FIELD_WIDTH)
                });
                bytes(out, INT8, padded)?;
                fields.iter().try_for_each(|(_, value)| value.encode("", out))
            }
        }
    }
}
