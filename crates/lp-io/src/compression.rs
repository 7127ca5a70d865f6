//! Gets the bytes of an input, through any compression, within the limits.

use std::io::{self, Cursor, Read};

use crate::{Limit, ReadError, ReadErrorKind, ReadOptions};

/// An xz header may ask for a window of 4 GiB; the strongest preset needs 64 MiB.
const XZ_MEMORY_KIB: u32 = 260 << 10;
const SIGNATURE_LENGTH: u64 = 10;

/// Reads all of `reader` and undoes each layer of gzip, bzip2 or xz.
pub(crate) fn expand(reader: impl Read, options: &ReadOptions) -> Result<Vec<u8>, ReadError> {
    let mut reader: Box<dyn Read + '_> = Box::new(reader);
    let mut layers = Vec::new();
    loop {
        let mut head = Vec::new();
        let peeked = reader.by_ref().take(SIGNATURE_LENGTH).read_to_end(&mut head);
        peeked.map_err(|error| failure(&error, &layers))?;
        let whole = Cursor::new(head.clone()).chain(reader);
        let (name, decoder): (_, Box<dyn Read>) = match head[..] {
            [0x1f, 0x8b, ..] => ("gzip", Box::new(flate2::read::MultiGzDecoder::new(whole))),
            [b'B', b'Z', b'h', ..] => ("bzip2", Box::new(bzip2::read::MultiBzDecoder::new(whole))),
            [0xfd, b'7', b'z', b'X', b'Z', ..] => {
                let buffered = io::BufReader::new(whole);
                ("xz", Box::new(lzma_rust2::XzReader::new_mem_limit(buffered, true, XZ_MEMORY_KIB)))
            }
            _ => return read_within_limit(whole, 0, &layers, options),
        };
        layers.push(name);
        options.check(Limit::Nesting, layers.len(), || "compression within compression".into())?;
        reader = decoder;
    }
}

/// Reads to the end of `reader`, which decodes `layers`, when `spent` bytes are already in use.
pub(crate) fn read_within_limit(
    reader: impl Read,
    spent: usize,
    layers: &[&str],
    options: &ReadOptions,
) -> Result<Vec<u8>, ReadError> {
    let room = options.limit(Limit::InputSize).saturating_sub(spent as u64);
    let mut bytes = Vec::new();
    let outcome = reader.take(room.saturating_add(1)).read_to_end(&mut bytes);
    outcome.map_err(|error| failure(&error, layers))?;
    let what =
        if layers.is_empty() { "the input is too large" } else { "the input expands too far" };
    options.check(Limit::InputSize, spent + bytes.len(), || what.into())?;
    Ok(bytes)
}

fn failure(error: &io::Error, layers: &[&str]) -> ReadError {
    let from_system = error.raw_os_error().is_some() || error.kind() == io::ErrorKind::OutOfMemory;
    if layers.is_empty() || from_system {
        return ReadError::io(error);
    }
    let kind = match error.kind() {
        io::ErrorKind::UnexpectedEof => ReadErrorKind::Truncated,
        _ => ReadErrorKind::Malformed,
    };
    ReadError::new(
        kind,
        format!("the {} data is truncated or corrupt ({error})", layers.join(" or ")),
    )
}
