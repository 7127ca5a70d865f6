//! A preconditioner that is written in Python, within a solve.

use std::sync::{Arc, Mutex, PoisonError};

use ipm::Cancel;
use ipm::precond::{self, NormalEquations};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::matrix;

/// What the preconditioners of one solve share: the user's function, and its first exception, which ends the solve.
pub struct Maker {
    function: Py<PyAny>,
    cancel: Cancel,
    exception: Mutex<Option<PyErr>>,
}

impl Maker {
    pub fn new(function: Py<PyAny>, cancel: &Cancel) -> Arc<Self> {
        Arc::new(Self { function, cancel: cancel.clone(), exception: Mutex::new(None) })
    }

    pub fn preconditioner(self: &Arc<Self>) -> Users {
        Users { maker: self.clone(), apply: None }
    }

    pub fn finish(&self) -> PyResult<()> {
        self.exception.lock().unwrap_or_else(PoisonError::into_inner).take().map_or(Ok(()), Err)
    }

    fn call<T>(&self, work: impl FnOnce(Python<'_>) -> PyResult<T>) -> Option<T> {
        let keep = |error| {
            self.exception.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(error);
            self.cancel.cancel();
        };
        Python::attach(work).map_err(keep).ok()
    }
}

/// The user's preconditioner for one matrix.
pub struct Users {
    maker: Arc<Maker>,
    /// It gives a contiguous vector of its argument's length.
    apply: Option<Py<PyAny>>,
}

impl precond::Preconditioner for Users {
    fn name(&self) -> &'static str {
        "python"
    }

    fn update(&mut self, system: &NormalEquations<'_>) -> Result<(), precond::Error> {
        let matrix = system.matrix().by_columns().to_sprs();
        self.apply = self.maker.call(|py| {
            let theta = PyArray1::from_slice(py, system.theta());
            self.maker.function.call1(py, (matrix::arrays(py, &matrix), matrix.rows(), theta))
        });
        self.apply.as_ref().map(drop).ok_or_else(|| precond::Error::Other("an exception".into()))
    }

    fn apply(&mut self, residual: &[f64], out: &mut [f64]) {
        // Zeros end CG.
        out.fill(0.0);
        let Some(apply) = &self.apply else { return };
        self.maker.call(|py| {
            let result = apply.bind(py).call1((PyArray1::from_slice(py, residual),))?;
            let result: PyReadonlyArray1<'_, f64> = result.extract()?;
            out.iter_mut().zip(result.as_slice()?).for_each(|(out, value)| *out = *value);
            Ok(())
        });
    }
}
