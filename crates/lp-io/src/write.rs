use std::io::{self, Write};

use lp_model::Problem;

use crate::output::buffered;
use crate::warning::Warnings;
use crate::{Format, Warning, lp, mat, mps, other_readers};

/// Writes a problem so that every number reads back the same.
///
/// The warnings tell of names that were replaced, of rows that were written as two, and of what
/// HiGHS, Clp or GLPK would read differently.
///
/// # Errors
/// If `out` fails, or the problem is too large for a MAT-file (2 GiB a variable).
pub fn write(problem: &Problem, format: Format, out: impl Write) -> io::Result<Vec<Warning>> {
    let mut warnings = Warnings::default();
    buffered(out, |out| match format {
        Format::Mps => mps::write(problem, out, &mut warnings),
        Format::Lp => lp::write(problem, out, &mut warnings),
        Format::Mat => mat::write(problem, out),
    })?;
    other_readers::warn(problem, format, &mut warnings);
    Ok(warnings.into_vec())
}
