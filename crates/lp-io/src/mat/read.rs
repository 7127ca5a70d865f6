//! The container: a header, then one element a variable, each compressed or not.

use std::borrow::Cow;

use flate2::bufread::ZlibDecoder;
use lp_model::Problem;

use super::array::Array;
use super::element::{COMPRESSED, Element, Elements, cut_short, damaged};
use super::layout::Layout;
use super::scope::Scope;
use crate::compression::read_within_limit;
use crate::warning::Warnings;
use crate::{ReadError, ReadOptions};

pub(super) const HEADER_LENGTH: usize = 128;
/// The header's last bytes: the version and the byte order.
pub(super) const LITTLE_ENDIAN_MARK: &[u8] = b"\x00\x01IM";
const BIG_ENDIAN_MARK: &[u8] = b"\x01\x00MI";

fn mark(bytes: &[u8]) -> Option<&[u8]> {
    bytes.get(HEADER_LENGTH - 4..HEADER_LENGTH)
}

pub(crate) fn has_signature(bytes: &[u8]) -> bool {
    bytes.starts_with(b"MATLAB 5")
        || matches!(mark(bytes), Some(LITTLE_ENDIAN_MARK | BIG_ENDIAN_MARK))
}

pub(crate) fn read(bytes: &[u8], options: &ReadOptions) -> Result<(Problem, Warnings), ReadError> {
    with_variables(bytes, options, |variables, size| {
        Layout::new(&Scope::find(variables, options)?, size, options).read()
    })
}

/// Gives `take` the file's variables, and their size in bytes.
pub(super) fn with_variables<T>(
    bytes: &[u8],
    options: &ReadOptions,
    take: impl FnOnce(Vec<Array<'_>>, usize) -> Result<T, ReadError>,
) -> Result<T, ReadError> {
    let is_big_endian = match mark(bytes) {
        Some(LITTLE_ENDIAN_MARK) => false,
        Some(BIG_ENDIAN_MARK) => true,
        Some(_) => {
            return Err(damaged("its header has no byte-order mark; was it copied as text?"));
        }
        None => return Err(cut_short("in its header")),
    };
    let mut elements = Elements { rest: &bytes[HEADER_LENGTH..], is_big_endian };
    let (mut stored, mut size) = (Vec::new(), 0);
    while !elements.rest.is_empty() {
        let element = elements.take()?;
        let data = match element.kind {
            COMPRESSED => {
                let decoder = ZlibDecoder::new(element.data);
                read_within_limit(decoder, size, Some("compressed MAT"), options)?.into()
            }
            _ => Cow::Borrowed(element.data),
        };
        size += data.len();
        stored.push((element.kind, data));
    }
    let variables = stored.iter().map(|(kind, data)| {
        let element = Element { kind: *kind, data, is_big_endian };
        Array::parse(if *kind == COMPRESSED { element.parts().take()? } else { element })
    });
    take(variables.collect::<Result<_, _>>()?, size)
}
