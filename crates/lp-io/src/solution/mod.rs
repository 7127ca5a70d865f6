//! Solution files.

mod json;
mod report;
mod stored;
mod table;

use std::io::{self, Write};
use std::path::Path;

use lp_model::{Problem, Solution};

pub use stored::{SolutionFile, SolutionMismatch, read_solution};

use crate::format::extension;
use crate::mat;
use crate::output::buffered;

/// A file format for solutions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SolutionFormat {
    /// One JSON object, which [`read_solution`] reads back.
    Json,
    /// One table with a line for the objective, for each column and for each row.
    Csv,
    /// Aligned tables for people.
    Text,
    /// A MAT file with `x`, `y`, `z`, `objective` and `status`, and with any ray.
    Mat,
}

impl SolutionFormat {
    /// JSON for a name ending in `.json`, CSV for `.csv` and MAT for `.mat`, in any case and with or
    /// without `.gz`; else text.
    pub fn from_path(path: impl AsRef<Path>) -> Self {
        match extension(path.as_ref()).as_deref() {
            Some("json") => Self::Json,
            Some("csv") => Self::Csv,
            Some("mat") => Self::Mat,
            _ => Self::Text,
        }
    }
}

/// Writes a solution of `problem`, with its basis, ranges and rays where it has them.
///
/// # Errors
/// If `out` fails, or the solution does not have the problem's size.
pub fn write_solution(
    problem: &Problem,
    solution: &Solution,
    format: SolutionFormat,
    out: impl Write,
) -> io::Result<()> {
    check_size(problem, solution)?;
    buffered(out, |out| match format {
        SolutionFormat::Json => json::write(problem, solution, out),
        SolutionFormat::Csv => report::write_csv(problem, solution, out),
        SolutionFormat::Text => report::write_text(problem, solution, out),
        SolutionFormat::Mat => mat::write_solution(solution, out),
    })
}

/// Writes the sensitivity ranges as aligned tables, or nothing if the solution has none.
///
/// # Errors
/// As for [`write_solution`].
pub fn write_ranging(problem: &Problem, solution: &Solution, out: impl Write) -> io::Result<()> {
    check_size(problem, solution)?;
    buffered(out, |out| report::write_ranging(problem, solution, out))
}

fn check_size(problem: &Problem, solution: &Solution) -> io::Result<()> {
    let (rows, columns) = (problem.rows(), problem.columns());
    let sizes = [
        solution.point().map(|point| (point.y().len(), point.x().len())),
        solution.point().map(|point| (point.row_activity().len(), point.z().len())),
        solution.basis().map(|basis| (basis.rows().len(), basis.columns().len())),
        solution.ranging().map(|ranging| (ranging.row_bounds().len(), ranging.costs().len())),
        solution.ranging().map(|ranging| (rows, ranging.column_bounds().len())),
        solution.dual_ray().map(|ray| (ray.y().len(), columns)),
        solution.primal_ray().map(|ray| (rows, ray.x().len())),
    ];
    if sizes.into_iter().flatten().all(|size| size == (rows, columns)) {
        return Ok(());
    }
    Err(io::Error::new(
        io::ErrorKind::InvalidInput,
        "the solution does not have the problem's size",
    ))
}
