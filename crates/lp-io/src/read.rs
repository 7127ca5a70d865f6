use std::fs::File;
use std::io::Read;
use std::path::Path;

use lp_model::Problem;

use crate::text::{self, Source};
use crate::warning::Warnings;
use crate::{Format, Limit, ReadError, ReadOptions, Warning, WarningKind};
use crate::{compression, format, lp, mat, mps};

/// A problem, and what was learnt while reading it.
#[derive(Clone, Debug)]
pub struct Loaded {
    problem: Problem,
    warnings: Vec<Warning>,
    format: Format,
    has_integers: bool,
}

impl Loaded {
    /// The problem.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// Takes the problem.
    pub fn into_problem(self) -> Problem {
        self.problem
    }

    /// What the user should be told, once each.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The format that the content was in.
    pub fn format(&self) -> Format {
        self.format
    }

    /// Whether the file has integer variables. Unless they were [kept](ReadOptions::with_integers), the problem
    /// is its relaxation.
    pub fn has_integer_variables(&self) -> bool {
        self.has_integers
    }
}

/// Reads a problem from a file, as [`read`] does.
///
/// # Errors
/// As for [`read`], with the path in the message.
pub fn read_path(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Loaded, ReadError> {
    let path = path.as_ref();
    let file = File::open(path).map_err(|error| ReadError::io(&error));
    file.and_then(|file| read(file, options)).map_err(|error| error.in_file(path.display()))
}

/// Reads a problem. The content decides the format, the compression and the text encoding.
///
/// # Errors
/// If the input cannot be read, is not a whole and well-formed linear or quadratic program, or goes past a
/// [`Limit`].
pub fn read(reader: impl Read, options: &ReadOptions) -> Result<Loaded, ReadError> {
    let bytes = compression::expand(reader, options)?;
    format::refuse_foreign(&bytes)?;
    let (format, (problem, warnings)) = if mat::has_signature(&bytes) {
        (Format::Mat, mat::read(&bytes, options)?)
    } else {
        read_text(bytes, options)?
    };
    for (count, what) in [(problem.rows(), "rows"), (problem.columns(), "columns")] {
        options.check(Limit::Dimension, count, || format!("the problem has {count} {what}"))?;
    }
    let is_of_integers = |warning: &Warning| warning.kind() == WarningKind::IntegralityDropped;
    let mut warnings = warnings.into_vec();
    let has_integers = warnings.iter().any(is_of_integers);
    if options.keeps_integers() {
        warnings.retain(|warning| !is_of_integers(warning));
        return Ok(Loaded { problem, warnings, format, has_integers });
    }
    Ok(Loaded { problem: problem.into_relaxation(), warnings, format, has_integers })
}

fn read_text(
    bytes: Vec<u8>,
    options: &ReadOptions,
) -> Result<(Format, (Problem, Warnings)), ReadError> {
    let decoded = text::decode(bytes, options)?;
    let source = Source::new(&decoded.text);
    let format = format::of_text(source)?;
    if decoded.is_legacy && format == Format::Lp {
        lp::check_legacy_comments(source)?;
    }
    let (problem, mut warnings) =
        if format == Format::Mps { mps::read(source)? } else { lp::read(source, options)? };
    if decoded.is_legacy {
        warnings.add(WarningKind::LegacyEncoding, || {
            "the text is not UTF-8, so it was read as Windows-1252; only names can be affected"
                .into()
        });
    }
    Ok((format, (problem, warnings)))
}
