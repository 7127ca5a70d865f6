//! The model behind `splitlp.Model`.

use std::path::PathBuf;

use ipm::lp_model::{ModelError, Names};
use ipm::{EditableModel, Iis, Problem, Sense};
use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use splitlp::Solver;

use crate::matrix::{self, Block};
use crate::result::Report;
use crate::worker::Callbacks;
use crate::{errors, files, options, result, worker};

type Vector<'py> = PyReadonlyArray1<'py, f64>;
type Indices<'py> = PyReadonlyArray1<'py, i64>;
type Pair<T> = (T, T);
type Array<'py, T> = Bound<'py, PyArray1<T>>;
/// The model, the rows that it took, and whether it is minimal.
type Subsystem = (Model, Vec<usize>, bool);

/// On a model with fewer nonzeros, a few pivots take less time than starting a thread, and too little for Ctrl-C to matter.
const QUICK_NONZEROS: usize = 5000;

#[pyclass(module = "splitlp._native")]
pub struct Model(EditableModel);

#[derive(FromPyObject)]
enum StartBasis<'py> {
    Codes(Indices<'py>, Indices<'py>),
    File(PathBuf),
}

impl StartBasis<'_> {
    fn give_to(self, model: &mut EditableModel) -> PyResult<()> {
        let basis = match self {
            Self::Codes(columns, rows) => result::basis(columns.as_slice()?, rows.as_slice()?)?,
            Self::File(path) => files::read_basis(model.problem(), &path)?,
        };
        model.set_basis(basis).map_err(|error| errors::value(format!("start_basis: {error}")))
    }
}

fn sense(maximize: bool) -> Sense {
    if maximize { Sense::Maximize } else { Sense::Minimize }
}

#[pymethods]
impl Model {
    /// `objective` is the costs, the constant and whether to maximise. `names` are of the model, the
    /// rows and the columns.
    #[new]
    fn new(
        objective: (Vector<'_>, f64, bool),
        blocks: Vec<Block<'_>>,
        rows: Pair<Vector<'_>>,
        columns: Pair<Vector<'_>>,
        names: (String, Vec<String>, Vec<String>),
    ) -> PyResult<Self> {
        let cost = objective.0.to_vec()?;
        let problem = Problem::builder(matrix::stack(&blocks, cost.len())?)
            .cost(cost)
            .constant(objective.1)
            .sense(sense(objective.2))
            .row_bounds(rows.0.to_vec()?, rows.1.to_vec()?)
            .column_bounds(columns.0.to_vec()?, columns.1.to_vec()?)
            .name(names.0)
            .row_names(Names::from_iter(names.1))
            .column_names(Names::from_iter(names.2));
        Ok(Self(EditableModel::new(problem.build().map_err(errors::of_model)?)))
    }

    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf, integer: Option<bool>) -> PyResult<(Self, Vec<String>)> {
        let (problem, warnings) = worker::run_here(py, || files::read(&path, integer))??;
        Ok((Self(EditableModel::new(problem)), warnings))
    }

    fn write(&self, py: Python<'_>, path: PathBuf) -> PyResult<Vec<String>> {
        worker::run_here(py, || files::write_model(self.0.problem(), &path))?
    }

    fn copy(&self) -> Self {
        Self(self.0.clone())
    }

    /// The name, the rows, the columns, the nonzeros, the constant and whether it is maximised.
    fn facts(&self) -> (&str, usize, usize, usize, f64, bool) {
        let it = self.0.problem();
        (
            it.name(),
            it.rows(),
            it.columns(),
            it.nonzeros(),
            it.constant(),
            it.sense() == Sense::Maximize,
        )
    }

    fn vector<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Array<'py, f64>> {
        let problem = self.0.problem();
        let values = match name {
            "cost" => problem.cost(),
            "lower" => problem.column_lower(),
            "upper" => problem.column_upper(),
            "row_lower" => problem.row_lower(),
            "row_upper" => problem.row_upper(),
            _ => return Err(errors::value(format!("there is no vector {name}"))),
        };
        Ok(PyArray1::from_slice(py, values))
    }

    fn matrix<'py>(&self, py: Python<'py>) -> matrix::Arrays<'py> {
        matrix::arrays(py, self.0.problem().matrix())
    }

    fn is_quadratic(&self) -> bool {
        self.0.problem().hessian().is_some()
    }

    fn hessian<'py>(&self, py: Python<'py>) -> Option<matrix::Arrays<'py>> {
        self.0.problem().hessian().map(|hessian| matrix::arrays(py, hessian))
    }

    fn set_hessian(&mut self, block: Option<Block<'_>>) -> PyResult<()> {
        let columns = self.0.problem().columns();
        let hessian = block.map(|block| matrix::stack(&[block], columns)).transpose()?;
        self.0.set_hessian(hessian).map_err(errors::of_model)
    }

    fn has_integers(&self) -> bool {
        self.0.problem().has_integers()
    }

    fn integers<'py>(&self, py: Python<'py>) -> Array<'py, i64> {
        PyArray1::from_iter(py, self.0.problem().integers().map(|column| column as i64))
    }

    fn set_integers(
        &mut self,
        columns: Indices<'_>,
        flags: PyReadonlyArray1<'_, bool>,
    ) -> PyResult<()> {
        let mut edits = columns.as_slice()?.iter().zip(flags.as_slice()?);
        edits
            .try_for_each(|(&j, &flag)| self.0.set_integer(j as usize, flag))
            .map_err(errors::of_model)
    }

    fn row_names(&self) -> Vec<String> {
        (0..self.0.problem().rows()).map(|row| self.0.problem().row_name(row).into()).collect()
    }

    fn column_names(&self) -> Vec<String> {
        (0..self.0.problem().columns()).map(|j| self.0.problem().column_name(j).into()).collect()
    }

    fn set_maximize(&mut self, maximize: bool) {
        self.0.set_sense(sense(maximize));
    }

    fn set_constant(&mut self, constant: f64) -> PyResult<()> {
        self.0.set_constant(constant).map_err(errors::of_model)
    }

    fn set_cost(&mut self, columns: Indices<'_>, values: Vector<'_>) -> PyResult<()> {
        let mut edits = columns.as_slice()?.iter().zip(values.as_slice()?);
        edits
            .try_for_each(|(&j, &cost)| self.0.set_cost(j as usize, cost))
            .map_err(errors::of_model)
    }

    fn set_bounds(
        &mut self,
        of_rows: bool,
        indices: Indices<'_>,
        bounds: Pair<Vector<'_>>,
    ) -> PyResult<()> {
        let set =
            if of_rows { EditableModel::set_row_bounds } else { EditableModel::set_column_bounds };
        let mut edits =
            indices.as_slice()?.iter().zip(bounds.0.as_slice()?).zip(bounds.1.as_slice()?);
        let edited =
            edits.try_for_each(|((&k, &lower), &upper)| set(&mut self.0, k as usize, lower, upper));
        edited.map_err(errors::of_model)
    }

    fn set_coefficients(
        &mut self,
        rows: Indices<'_>,
        columns: Indices<'_>,
        values: Vector<'_>,
    ) -> PyResult<()> {
        let places = rows.as_slice()?.iter().zip(columns.as_slice()?);
        let changes: Vec<_> = places
            .zip(values.as_slice()?)
            .map(|((&i, &j), &a)| (i as usize, j as usize, a))
            .collect();
        self.0.set_coefficients(&changes).map_err(errors::of_model)
    }

    fn add_rows(&mut self, block: Block<'_>, bounds: Pair<Vector<'_>>) -> PyResult<()> {
        let matrix = matrix::stack(&[block], self.0.problem().columns())?;
        self.0
            .add_rows(matrix.view(), bounds.0.as_slice()?, bounds.1.as_slice()?)
            .map_err(errors::of_model)
    }

    fn add_columns(
        &mut self,
        cost: Vector<'_>,
        block: Block<'_>,
        bounds: Pair<Vector<'_>>,
    ) -> PyResult<()> {
        let (cost, lower, upper) = (cost.as_slice()?, bounds.0.as_slice()?, bounds.1.as_slice()?);
        let matrix = matrix::stack(&[block], cost.len())?;
        self.0.add_columns(cost, matrix.view(), lower, upper).map_err(errors::of_model)
    }

    fn remove(&mut self, of_rows: bool, indices: Vec<usize>) -> PyResult<()> {
        let remove: fn(_, &[usize]) -> Result<(), ModelError> =
            if of_rows { EditableModel::remove_rows } else { EditableModel::remove_columns };
        remove(&mut self.0, &indices).map_err(errors::of_model)
    }

    /// The report and the warnings. `starts` are a basis and a first incumbent, and `paths` are for the solution and
    /// the basis.
    fn solve(
        &mut self,
        options: &Bound<'_, PyDict>,
        callbacks: Callbacks,
        starts: (Option<StartBasis<'_>>, Option<Vector<'_>>),
        paths: Pair<Option<PathBuf>>,
    ) -> PyResult<(Report, Vec<String>)> {
        let (py, model) = (options.py(), &mut self.0);
        let quadratic = model.problem().hessian().map_or(0, |hessian| hessian.nnz());
        let is_linear = quadratic == 0 && !model.problem().has_integers();
        let mut settings = options::settings(options, model.problem())?;
        if callbacks.has_preconditioner() {
            settings = options::for_users_preconditioner(settings)?;
        }
        let (has_start, first_incumbent) =
            (starts.0.is_some(), starts.1.map(|x| x.to_vec()).transpose()?);
        if has_start && !is_linear {
            return Err(errors::value(match quadratic {
                0 => "start_basis cannot serve integer variables, whose optimum has no basis",
                _ => {
                    "start_basis cannot serve a quadratic objective, whose optimum need not be a vertex"
                }
            }));
        }
        if let Some(start) = starts.0 {
            start.give_to(model)?;
            let to_vertex = settings.continuous().clone().with_vertex(true);
            settings = settings.with_continuous(to_vertex);
        }
        let continuous = settings.continuous();
        let is_warm = is_linear && continuous.uses_basis() && model.has_basis();
        let is_quick = is_warm && model.problem().nonzeros() < QUICK_NONZEROS;
        let solve = |solver: Solver<'_>| {
            first_incumbent.into_iter().fold(solver, Solver::start_at).solve_model(model)
        };
        let report = match is_quick && callbacks.is_empty() {
            true => worker::run_here(py, || solve(Solver::new(&settings))),
            false => worker::run(py, &settings, &callbacks, solve),
        }?;
        let (report, mut warnings) = (report.map_err(errors::of_solve)?, Vec::new());
        if has_start && !is_warm {
            warnings
                .push(format!("start_basis has no effect with the method {}", continuous.method()));
        }
        if report.start_was_refused() {
            warnings.push(
                "the start's integer values leave no feasible point, so it was not used".into(),
            );
        }
        if report.continuous().basis_was_repaired() && has_start {
            warnings.push("start_basis was singular, or had too few or too many members".into());
        }
        if let Some(path) = paths.0 {
            warnings.extend(files::write_solution(model.problem(), report.solution(), &path)?);
        }
        if let Some(path) = paths.1 {
            warnings.extend(files::write_basis(model.problem(), report.solution(), &path)?);
        }
        Ok((Report(report), warnings))
    }

    /// The status of the solve, and the subsystem if that is `infeasible`.
    fn iis(&self, options: &Bound<'_, PyDict>) -> PyResult<(&'static str, Option<Subsystem>)> {
        let problem = self.0.problem();
        let settings = options::settings(options, problem)?;
        let diagnose = |mut solver: Solver<'_>| solver.diagnose(problem);
        let found = worker::run(options.py(), &settings, &Callbacks::default(), diagnose)?;
        let (status, iis) = found.map_err(errors::of_solve)?;
        let subsystem = |iis: Iis| {
            (Self(EditableModel::new(iis.problem().clone())), iis.rows().to_vec(), iis.is_minimal())
        };
        Ok((status.name(), iis.map(subsystem)))
    }
}
