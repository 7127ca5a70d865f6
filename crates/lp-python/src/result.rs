//! From a report to the fields of `splitlp.Result`.

use ipm::lp_model::{ActiveBound, Basis, BasisStatus, Interval, Point};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors;

/// In the order of their codes.
const STATUSES: [BasisStatus; 4] =
    [BasisStatus::Lower, BasisStatus::Basic, BasisStatus::Upper, BasisStatus::Free];

/// A solve's report. Nothing in it becomes a Python object until it is asked for.
#[pyclass(module = "splitlp._native", frozen)]
pub struct Report(pub splitlp::Report);

#[pymethods]
impl Report {
    #[getter]
    fn status(&self) -> &'static str {
        self.0.status().name()
    }

    #[getter]
    fn objective(&self) -> Option<f64> {
        self.0.solution().objective()
    }

    fn fields<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        fields(py, &self.0)
    }
}

fn fields<'py>(py: Python<'py>, report: &splitlp::Report) -> PyResult<Bound<'py, PyDict>> {
    let (fields, solution) = (PyDict::new(py), report.solution());
    let array = |values: &[f64]| PyArray1::from_slice(py, values);
    fields.set_item("status", solution.status().name())?;
    fields.set_item("objective", solution.objective())?;
    fields.set_item("bound", solution.bound())?;
    fields.set_item("mip_gap", solution.mip_gap())?;
    fields.set_item("nodes", solution.nodes())?;
    let point = solution.point();
    fields.set_item("x", point.map(Point::x).map(array))?;
    fields.set_item("y", point.map(Point::y).map(array))?;
    fields.set_item("z", point.map(Point::z).map(array))?;
    fields.set_item("row_activity", point.map(Point::row_activity).map(array))?;
    fields.set_item("iterations", report.continuous().iterations())?;
    fields.set_item("cg_iterations", report.continuous().cg_iterations())?;
    fields.set_item("simplex_iterations", report.simplex_iterations())?;
    fields.set_item("seconds", report.time().as_secs_f64())?;
    fields.set_item("dual_ray", solution.dual_ray().map(|ray| array(ray.y())))?;
    fields.set_item("primal_ray", solution.primal_ray().map(|ray| array(ray.x())))?;
    let indices = |bounds: &[ActiveBound]| {
        PyArray1::from_iter(py, bounds.iter().map(|bound| bound.index() as i64))
    };
    fields.set_item(
        "conflict",
        solution.dual_ray().map(|ray| (indices(ray.rows()), indices(ray.columns()))),
    )?;
    let code =
        |status: &BasisStatus| STATUSES.iter().position(|other| other == status).unwrap_or(0) as i8;
    let codes = |statuses: &[BasisStatus]| PyArray1::from_iter(py, statuses.iter().map(code));
    fields.set_item(
        "basis",
        solution.basis().map(|basis| (codes(basis.columns()), codes(basis.rows()))),
    )?;
    let ends = |range: &Option<Interval>| range.map_or([f64::NAN; 2], |it| [it.low(), it.high()]);
    let flat = |ranges: &[Option<Interval>]| PyArray1::from_iter(py, ranges.iter().flat_map(ends));
    let ranging = solution.ranging().map(|ranging| {
        let costs: Vec<_> = ranging.costs().iter().copied().map(Some).collect();
        (flat(&costs), flat(ranging.column_bounds()), flat(ranging.row_bounds()))
    });
    fields.set_item("ranging", ranging)?;
    Ok(fields)
}

pub fn basis(columns: &[i64], rows: &[i64]) -> PyResult<Basis> {
    let status = |&code: &i64| {
        let status = STATUSES.get(code as usize).copied();
        status.ok_or_else(|| {
            errors::value(format!("start_basis has the code {code}, which is not from 0 to 3"))
        })
    };
    let statuses = |codes: &[i64]| codes.iter().map(status).collect::<PyResult<_>>();
    Ok(Basis::new(statuses(columns)?, statuses(rows)?))
}
