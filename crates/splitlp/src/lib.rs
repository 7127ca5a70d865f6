#![doc = include_str!("../README.md")]

use std::path::Path;

pub use ipm::lp_model::{self, Point};
pub use ipm::{self, Cancel, Constraint, Model, Problem, Sense, Solution, Status, Variable, sprs};
pub use lp_io;
pub use mip::{Error, Part, Progress, Report, Settings, Solver};

/// Solves `problem`: by branch and cut if it has integer variables, and else as [`ipm::solve`] does. Use a
/// [`Solver`] to watch the solve, cancel it, or give it a start.
///
/// # Errors
/// As [`Solver::solve`].
pub fn solve(problem: &Problem, settings: &Settings) -> Result<Report, Error> {
    Solver::new(settings).solve(problem)
}

/// Reads an MPS, LP or MAT file, with its integer variables. [`lp_io::read_path`] takes options.
///
/// # Errors
/// If the file cannot be read, or is not a whole and well-formed model.
pub fn read(path: impl AsRef<Path>) -> Result<lp_io::Loaded, lp_io::ReadError> {
    lp_io::read_path(path, &lp_io::ReadOptions::default().with_integers(true))
}
