//! From the libraries' errors to Python's exceptions.

use std::fmt::Display;

use ipm::lp_model::ModelError;
use pyo3::PyErr;
use pyo3::exceptions::{PyIndexError, PyMemoryError, PyRuntimeError, PyValueError};

pub fn value(error: impl Display) -> PyErr {
    PyValueError::new_err(error.to_string())
}

pub fn of_model(error: ModelError) -> PyErr {
    match error {
        ModelError::Index { .. } => PyIndexError::new_err(error.to_string()),
        _ => value(error),
    }
}

pub fn of_solve(error: impl Into<splitlp::Error>) -> PyErr {
    match error.into() {
        splitlp::Error::Continuous(error @ ipm::Error::Memory { .. }) => {
            PyMemoryError::new_err(error.to_string())
        }
        splitlp::Error::Continuous(error @ ipm::Error::Threads(_)) => {
            PyRuntimeError::new_err(error.to_string())
        }
        error => value(error),
    }
}
