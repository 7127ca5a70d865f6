//! The formats, and how content and file names tell them apart.

use std::fmt;
use std::path::Path;

use crate::text::{Source, did_you_mean, quoted};
use crate::{ReadError, lp, mps};

/// A file format for problems.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// MPS, fixed or free.
    Mps,
    /// The CPLEX LP format.
    Lp,
    /// MATLAB's MAT-file, version 5 to 7.
    Mat,
}

impl Format {
    /// The format that a name ending in `.mps`, `.qps`, `.lp` or `.mat` asks for, in any case and with or
    /// without `.gz`. Reading never looks at the name.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        match extension(path.as_ref())?.as_str() {
            "mps" | "qps" => Some(Self::Mps),
            "lp" => Some(Self::Lp),
            "mat" => Some(Self::Mat),
            _ => None,
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Mps => "MPS",
            Self::Lp => "LP",
            Self::Mat => "MAT",
        })
    }
}

pub(crate) fn names_gzip(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"))
}

/// The extension before any `.gz`, in lower case.
pub(crate) fn extension(path: &Path) -> Option<String> {
    let path = if names_gzip(path) { Path::new(path.file_stem()?) } else { path };
    Some(path.extension()?.to_str()?.to_ascii_lowercase())
}

const SAVE_AS_V7: &str = "save it again with -v7, as in: save('-v7', 'model.mat')";
const UNPACK: &str = "unpack the model first (gzip, bzip2 and xz are read directly)";

/// Signatures of what users mistake for a readable file: offset, bytes, what it is, what to do.
const FOREIGN: [(usize, &[u8], &str, &str); 11] = [
    (0, b"MATLAB 7.3", "a version 7.3 (HDF5) MAT-file", SAVE_AS_V7),
    (0, b"\x89HDF", "an HDF5 file, as MAT-files of version 7.3 are", SAVE_AS_V7),
    (0, b"# Created by Octave", "Octave's text format", SAVE_AS_V7),
    (0, b"# name: ", "Octave's text format", SAVE_AS_V7),
    (0, b"Octave-1-", "Octave's binary format", SAVE_AS_V7),
    (0, b"PK\x03\x04", "a zip archive or a spreadsheet", UNPACK),
    (0, b"7z\xbc\xaf", "a 7z archive", UNPACK),
    (0, b"\x28\xb5\x2f\xfd", "Zstandard data", UNPACK),
    (0, b"\x1f\x9d", "the output of Unix compress", UNPACK),
    (257, b"ustar\0", "a tar archive", UNPACK),
    (257, b"ustar  \0", "a tar archive", UNPACK),
];

/// Refuses, by name, a known format that is not read.
pub(crate) fn refuse_foreign(bytes: &[u8]) -> Result<(), ReadError> {
    let known = FOREIGN.iter().find(|(offset, signature, ..)| {
        bytes.get(*offset..).is_some_and(|rest| rest.starts_with(signature))
    });
    let (what, advice) = match known {
        Some(&(_, _, what, advice)) => (what, advice),
        None if is_mat_version_4(bytes) => ("a version 4 (Level 4) MAT-file", SAVE_AS_V7),
        None => return Ok(()),
    };
    Err(ReadError::unsupported(format!("this is {what}, which is not supported; {advice}")))
}

/// Version 4 has no signature. It opens with five words: a type code in four decimal digits, rows,
/// columns, a complex flag and the length of the name that follows.
fn is_mat_version_4(bytes: &[u8]) -> bool {
    let Some(header) = bytes.get(..20) else { return false };
    [u32::from_le_bytes, u32::from_be_bytes].into_iter().any(|decode| {
        let word = |index: usize| decode(header.as_chunks().0[index]) as usize;
        let plausible = word(0) < 5000 && word(3) <= 1 && (2..=256).contains(&word(4));
        plausible && bytes.get(19 + word(4)) == Some(&0) && bytes[20].is_ascii_alphabetic()
    })
}

/// Tells MPS from LP by the first line that is not blank or a comment.
pub(crate) fn of_text(source: Source<'_>) -> Result<Format, ReadError> {
    let mut lines = source.text().lines().map(str::trim_ascii);
    let Some(line) = lines.find(|line| !line.is_empty() && !line.starts_with('*')) else {
        return Err(ReadError::empty("the file is empty: it holds no model"));
    };
    let word = line.split_ascii_whitespace().next().unwrap_or(line);
    if mps::is_section_name(word) {
        return Ok(Format::Mps);
    }
    if lp::opens_file(line) {
        return Ok(Format::Lp);
    }
    let hint = did_you_mean(word, ["NAME", "ROWS", "Minimize", "Maximize"]);
    let message = format!(
        "this is not an MPS, LP or MAT file: MPS starts with NAME or ROWS, and LP with Minimize or \
         Maximize, but this starts with {}{hint}",
        quoted(word)
    );
    Err(source.malformed(word, message))
}
