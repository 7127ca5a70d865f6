//! Gets the bytes of an input, through any compression, within the limits.

use std::io::{self, Read};

use crate::{Limit, ReadError, ReadErrorKind, ReadOptions};

/// An xz header may ask for a window of 4 GiB; the strongest preset needs 64 MiB.
const XZ_MEMORY_KIB: u32 = 260 << 10;

/// Reads all of `reader` and undoes each layer of gzip, bzip2 or xz. Every layer is held to the
/// size limit, since a huge one may expand to nothing.
pub(crate) fn expand(reader: impl Read, options: &ReadOptions) -> Result<Vec<u8>, ReadError> {
    let mut bytes = read_within_limit(reader, 0, None, options)?;
    for depth in 1.. {
        let Some((name, decoder)) = decoder_for(&bytes) else { break };
        options.check(Limit::Nesting, depth, || "compression within compression".into())?;
        bytes = read_within_limit(decoder, 0, Some(name), options)?;
    }
    Ok(bytes)
}

/// The name of the compression that `bytes` start like, and their decoder.
fn decoder_for(bytes: &[u8]) -> Option<(&'static str, Box<dyn Read + '_>)> {
    Some(match bytes {
        [0x1f, 0x8b, ..] => ("gzip", Box::new(flate2::bufread::MultiGzDecoder::new(bytes))),
        [b'B', b'Z', b'h', ..] => ("bzip2", Box::new(bzip2::bufread::MultiBzDecoder::new(bytes))),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => {
            ("xz", Box::new(lzma_rust2::XzReader::new_mem_limit(bytes, true, XZ_MEMORY_KIB)))
        }
        _ => return None,
    })
}

/// Reads to the end of `reader`, which undoes `compression`, when `spent` bytes are already in use.
pub(crate) fn read_within_limit(
    reader: impl Read,
    spent: usize,
    compression: Option<&str>,
    options: &ReadOptions,
) -> Result<Vec<u8>, ReadError> {
    let room = options.limit(Limit::InputSize).saturating_sub(spent as u64);
    let mut bytes = Vec::new();
    let outcome = reader.take(room.saturating_add(1)).read_to_end(&mut bytes);
    outcome.map_err(|error| failure(&error, compression))?;
    let what = compression.map_or("the input is too large", |_| "the input expands too far");
    options.check(Limit::InputSize, spent + bytes.len(), || what.into())?;
    Ok(bytes)
}

fn failure(error: &io::Error, compression: Option<&str>) -> ReadError {
    let (name, kind) = match (compression, error.kind()) {
        (None, _) | (_, io::ErrorKind::OutOfMemory) => return ReadError::io(error),
        (Some(name), io::ErrorKind::UnexpectedEof) => (name, ReadErrorKind::Truncated),
        (Some(name), _) => (name, ReadErrorKind::Malformed),
    };
    ReadError::new(kind, format!("the {name} data is truncated or corrupt ({error})"))
}
