//! Reading and writing models, bases and solutions. Each call also gives the warnings.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use ipm::lp_model::Basis;
use ipm::{Problem, Solution};
use lp_io::{
    Format, OutputFile, ReadError, ReadErrorKind, ReadOptions, SolutionFormat, Warning,
    WarningKind, WriteError,
};
use pyo3::prelude::*;

use crate::errors;

/// Without a word on `integer` variables, they are relaxed with a warning.
pub fn read(path: &Path, integer: Option<bool>) -> PyResult<(Problem, Vec<String>)> {
    // The reader's own error has only text, so it could not become `FileNotFoundError`.
    open(path)?;
    let options = ReadOptions::default().with_integers(integer == Some(true));
    let loaded = lp_io::read_path(path, &options).map_err(of_reading)?;
    let words = |warning: &Warning| match warning.kind() {
        WarningKind::IntegralityDropped if integer.is_some() => None,
        WarningKind::IntegralityDropped => {
            Some(format!("{warning}; integer=True keeps it, and integer=False silences this"))
        }
        _ => Some(warning.to_string()),
    };
    let warnings = loaded.warnings().iter().filter_map(words).collect();
    Ok((loaded.into_problem(), warnings))
}

pub fn read_basis(problem: &Problem, path: &Path) -> PyResult<Basis> {
    let basis = lp_io::read_basis(problem, open(path)?, &ReadOptions::default());
    basis.map_err(|error| of_reading(error.in_file(path.display())))
}

pub fn write_model(problem: &Problem, path: &Path) -> PyResult<Vec<String>> {
    let format = Format::from_path(path)
        .ok_or_else(|| errors::value("path must end in .mps, .lp or .mat"))?;
    write(path, |out| lp_io::write(problem, format, out))
}

pub fn write_solution(
    problem: &Problem,
    solution: &Solution,
    path: &Path,
) -> PyResult<Vec<String>> {
    let format = SolutionFormat::from_path(path);
    write(path, |out| lp_io::write_solution(problem, solution, format, out).map(|()| Vec::new()))
}

pub fn write_basis(problem: &Problem, solution: &Solution, path: &Path) -> PyResult<Vec<String>> {
    match solution.basis() {
        Some(basis) => write(path, |out| lp_io::write_basis(problem, basis, out)),
        None => Ok(vec!["no basis was written: there is no vertex".into()]),
    }
}

fn open(path: &Path) -> io::Result<File> {
    File::open(path).map_err(|error| {
        io::Error::new(error.kind(), format!("cannot read {}: {error}", path.display()))
    })
}

fn write(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<Vec<Warning>>,
) -> PyResult<Vec<String>> {
    let failure = |error: WriteError| io::Error::new(error.io_error().kind(), error.to_string());
    Ok(texts(&OutputFile::create(path).and_then(|file| file.write(write)).map_err(failure)?))
}

fn of_reading(error: ReadError) -> PyErr {
    match error.kind() {
        ReadErrorKind::Io => io::Error::other(error.to_string()).into(),
        _ => errors::value(error),
    }
}

fn texts(warnings: &[Warning]) -> Vec<String> {
    warnings.iter().map(ToString::to_string).collect()
}
