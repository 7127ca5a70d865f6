//! `splitlp._native`: the solver for the Python package, which cleans the arguments first.

mod errors;
mod files;
mod matrix;
mod model;
mod options;
mod precond;
mod result;
mod users_precond;
mod worker;

/// It is the system's, and differs only for `run_command`.
#[global_allocator]
static ALLOCATOR: lp_cli::Allocator = lp_cli::Allocator;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::model::Model;
    #[pymodule_export]
    use crate::precond::Preconditioner;
    #[pymodule_export]
    use crate::result::Report;

    /// Runs the `splitlp` program, and gives its exit status.
    #[pyfunction]
    fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| lp_cli::run(&arguments))
    }

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }
}
