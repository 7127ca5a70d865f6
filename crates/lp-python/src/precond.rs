//! Our preconditioners, on any matrix of the caller's.

use std::sync::{Mutex, PoisonError};

use ipm::Settings;
use ipm::precond::sparse_kernels::{SparseMatrix, TwoWayMatrix};
use ipm::precond::{self, NormalEquations};
use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::matrix::{self, Block};
use crate::{errors, options, worker};

/// One of ours, built for one A and Θ.
#[pyclass(frozen, module = "splitlp._native")]
pub struct Preconditioner {
    built: Mutex<Box<dyn precond::Preconditioner>>,
    rows: usize,
}

impl Preconditioner {
    fn with<T>(&self, work: impl FnOnce(&mut dyn precond::Preconditioner) -> T) -> T {
        work(&mut **self.built.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

#[pymethods]
impl Preconditioner {
    #[new]
    fn new(
        name: &str,
        block: Block<'_>,
        theta: Vec<f64>,
        options: &Bound<'_, PyDict>,
    ) -> PyResult<Self> {
        let given = matrix::stack(&[block], theta.len())?;
        let settings = options::over(Settings::paper().into(), options)?;
        let mut built = settings.continuous().preconditioner(name).map_err(errors::of_solve)?;
        let matrix =
            TwoWayMatrix::new(SparseMatrix::from_sprs(given.view()).map_err(errors::value)?);
        let update = || built.update(&NormalEquations::new(&matrix, &theta));
        worker::run_here(options.py(), update)?.map_err(errors::value)?;
        Ok(Self { built: Mutex::new(built), rows: matrix.rows() })
    }

    fn apply<'py>(
        &self,
        residual: PyReadonlyArray1<'py, f64>,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let (py, residual, mut out) = (residual.py(), residual.to_vec()?, vec![0.0; self.rows]);
        if residual.len() != self.rows {
            return Err(errors::value(format!("the vector must have {} entries", self.rows)));
        }
        worker::run_here(py, || self.with(|built| built.apply(&residual, &mut out)))?;
        Ok(PyArray1::from_vec(py, out))
    }

    fn nonzeros(&self) -> usize {
        self.with(|built| built.nonzeros())
    }

    fn basis(&self) -> Option<Vec<usize>> {
        self.with(|built| built.basic_columns())
    }

    /// L by columns, and its permutation.
    fn factor<'py>(&self, py: Python<'py>) -> Option<(matrix::Arrays<'py>, Vec<usize>)> {
        let factor = self.with(|built| built.lower_factor())?;
        Some((matrix::arrays(py, factor.lower()), factor.permutation().into()))
    }
}
