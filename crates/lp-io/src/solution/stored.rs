//! Reads a solution JSON back, and holds it against a problem.

use std::borrow::Cow;
use std::collections::HashMap;
use std::io::Read;

use lp_model::{Basis, BasisStatus, DualRay, Flaw, Interval, ModelError, Point, PrimalRay};
use lp_model::{Problem, Ranging, Sense, Solution, Status};

use super::json::{Ends, FORMAT_VERSION, Fields, Ranges, SENSES};
use crate::text::{self, Exact, Source, printable, quoted};
use crate::{ReadError, ReadErrorKind, ReadOptions, compression};

/// A solution as a file states it, not yet held against a problem.
#[derive(Clone, Debug)]
pub struct SolutionFile {
    status: Status,
    sense: Option<Sense>,
    basis: Option<Basis>,
    fields: Fields,
}

/// Why a [`SolutionFile`] is not a solution of a given problem.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", printable(.0))]
pub struct SolutionMismatch(String);

/// Reads a solution JSON of this or any earlier release. Only `status` is required, and unknown
/// fields are skipped.
///
/// # Errors
/// If the input cannot be read, is not such a JSON object, or has a later `format_version`.
pub fn read_solution(reader: impl Read, options: &ReadOptions) -> Result<SolutionFile, ReadError> {
    let decoded = text::decode(compression::expand(reader, options)?, options)?;
    let source = Source::new(&decoded.text);
    let mut fields = parse(source)?;
    let unknown =
        |what: &str, name: &str| ReadError::malformed(format!("{} is not {what}", quoted(name)));
    let status =
        Status::from_name(&fields.status).ok_or_else(|| unknown("a status", &fields.status))?;
    let sense = |name: &str| {
        let known = SENSES.iter().find(|entry| entry.1 == name);
        known.map(|entry| entry.0).ok_or_else(|| unknown("a sense", name))
    };
    let statuses = |names: Vec<String>| {
        let status = |name: &String| {
            BasisStatus::from_name(name).ok_or_else(|| unknown("a basis status", name))
        };
        names.iter().map(status).collect::<Result<_, _>>()
    };
    let basis = match (fields.column_status.take(), fields.row_status.take()) {
        (Some(columns), Some(rows)) => Some(Basis::new(statuses(columns)?, statuses(rows)?)),
        (None, None) => None,
        _ => {
            return Err(ReadError::malformed(
                "column_status and row_status must be given together",
            ));
        }
    };
    let sense = fields.sense.as_deref().map(sense).transpose()?;
    Ok(SolutionFile { status, sense, basis, fields })
}

fn parse(source: Source<'_>) -> Result<Fields, ReadError> {
    #[derive(serde::Deserialize)]
    struct Version {
        format_version: Option<u64>,
    }

    let text = source.text();
    let start = text.trim_ascii_start();
    if start.is_empty() {
        return Err(ReadError::empty("the file is empty: it holds no solution"));
    }
    if !start.starts_with('{') {
        return Err(
            source.malformed(&start[..0], "this is not a solution JSON, which starts with {")
        );
    }
    let located = |error: serde_json::Error| {
        let line = text.split('\n').nth(error.line().saturating_sub(1)).unwrap_or(text);
        let at = line.floor_char_boundary(error.column().saturating_sub(1));
        let kind = if error.is_eof() { ReadErrorKind::Truncated } else { ReadErrorKind::Malformed };
        let cause = error.to_string();
        let cause = cause.rsplit_once(" at line ").map_or(&*cause, |(cause, _)| cause);
        let cause = &cause[..cause.floor_char_boundary(200)];
        ReadError::new(kind, format!("this is not a valid solution JSON: {cause}"))
            .at(source.place(&line[at..at]))
    };
    // The version comes first, since a later one may give a field another type.
    match serde_json::from_str::<Version>(text).map_err(located)?.format_version {
        Some(version) if version > FORMAT_VERSION => Err(ReadError::unsupported(format!(
            "the solution has format_version {version}, and this release reads up to {FORMAT_VERSION}"
        ))),
        _ => serde_json::from_str(text).map_err(located),
    }
}

impl SolutionFile {
    /// The status that the file claims.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The sense in which the problem was solved, if the file says.
    pub fn sense(&self) -> Option<Sense> {
        self.sense
    }

    /// Whether it comes from a search over integer variables.
    pub fn is_of_integer_search(&self) -> bool {
        self.fields.nodes.is_some()
    }

    /// The file's `x` for the columns of `problem`, which may have changed since. If the file has names, they
    /// decide, and a column that it lacks gets 0.
    ///
    /// # Errors
    /// If there is no `x`, or it has another length or an unknown name.
    pub fn values_for(&self, problem: &Problem) -> Result<Vec<f64>, SolutionMismatch> {
        let x = self
            .fields
            .x
            .as_ref()
            .ok_or_else(|| SolutionMismatch("the solution has no x".into()))?;
        let name_of = |column| problem.column_name(column);
        let names = self.fields.column_names.as_deref();
        let (Some(names), Err(_)) = (names, check_names("", names, problem.columns(), name_of))
        else {
            return check_length("x", x.len(), problem.columns()).map(|()| x.clone());
        };
        check_length("x", x.len(), names.len())?;
        let columns: HashMap<_, _> = (0..problem.columns()).map(|j| (name_of(j), j)).collect();
        let mut values = vec![0.0; problem.columns()];
        for (name, &value) in names.iter().zip(x) {
            let unknown =
                || SolutionMismatch(format!("the problem has no column {}", quoted(name)));
            values[*columns.get(name.as_str()).ok_or_else(unknown)?] = value;
        }
        Ok(values)
    }

    /// Measures the file's `x`, `y` and rays against `problem`. An absent `y` is zero. Whether the
    /// result proves its status is for [`Solution::verify`] to say.
    ///
    /// # Errors
    /// If a name or a length is not the problem's, a ray is no proof, or the stated `objective`,
    /// `row_activity` or `z` is further than the relative `tolerance` from what `x` and `y` give.
    pub fn into_solution(
        self,
        problem: &Problem,
        tolerance: f64,
    ) -> Result<Solution, SolutionMismatch> {
        let Self { status, basis, mut fields, .. } = self;
        let (rows, columns) = (problem.rows(), problem.columns());
        check_names("column_names", fields.column_names.as_deref(), columns, |column| {
            problem.column_name(column)
        })?;
        check_names("row_names", fields.row_names.as_deref(), rows, |row| problem.row_name(row))?;
        let flawed = |flaw: Flaw| SolutionMismatch(flaw.to_string());
        let mut solution = Solution::new(status);
        if let Some(nodes) = fields.nodes {
            solution = solution.with_search(fields.bound.unwrap_or(f64::INFINITY), nodes);
        }
        if let Some(x) = fields.x.take() {
            let y = fields.y.take().unwrap_or_else(|| vec![0.0; rows]);
            let point = Point::new(problem, x, y).map_err(|error| flawed(error.into()))?;
            let point = match &basis {
                Some(basis) if status == Status::Optimal => point.at_vertex(problem, basis),
                _ => point,
            };
            check_derived(problem, &point, &fields, tolerance)?;
            solution = solution.with_point(point);
        }
        if let Some(ray) = fields.dual_ray {
            solution = solution.with_dual_ray(DualRay::new(problem, ray).map_err(flawed)?);
        }
        if let Some(ray) = fields.primal_ray {
            solution = solution.with_primal_ray(PrimalRay::new(problem, ray).map_err(flawed)?);
        }
        if let Some(basis) = basis {
            check_length("column_status", basis.columns().len(), columns)?;
            check_length("row_status", basis.rows().len(), rows)?;
            solution = solution.with_basis(basis);
        }
        match fields.ranging {
            Some(ranges) => Ok(solution.with_ranging(ranging(problem, ranges)?)),
            None => Ok(solution),
        }
    }
}

fn check_length(what: &'static str, found: usize, expected: usize) -> Result<(), SolutionMismatch> {
    if found == expected {
        return Ok(());
    }
    Err(SolutionMismatch(ModelError::Length { what, found, expected }.to_string()))
}

fn check_names<'a>(
    what: &'static str,
    stated: Option<&[String]>,
    count: usize,
    name_of: impl Fn(usize) -> Cow<'a, str>,
) -> Result<(), SolutionMismatch> {
    let Some(stated) = stated else { return Ok(()) };
    check_length(what, stated.len(), count)?;
    match (0..count).find(|&index| stated[index] != name_of(index)) {
        None => Ok(()),
        Some(index) => Err(SolutionMismatch(format!(
            "entry {} of {what} is {}, but the problem has {}",
            index + 1,
            quoted(&stated[index]),
            quoted(&name_of(index))
        ))),
    }
}

/// Compares each stated sum with the true one, relative to the size of its terms.
fn check_derived(
    problem: &Problem,
    point: &Point,
    stated: &Fields,
    tolerance: f64,
) -> Result<(), SolutionMismatch> {
    let (mut row_sizes, mut column_sizes) =
        (vec![0.0; problem.rows()], vec![0.0; problem.columns()]);
    for (value, (row, column)) in problem.matrix() {
        row_sizes[row] += (value * point.x()[column]).abs();
        column_sizes[column] += (value * point.y()[row]).abs();
    }
    let mut objective_size: f64 =
        problem.cost().iter().zip(point.x()).map(|(cost, x)| (cost * x).abs()).sum();
    for (value, (other, column)) in problem.hessian().into_iter().flatten() {
        column_sizes[column] += (value * point.x()[other]).abs();
        objective_size += (value * point.x()[other] * point.x()[column]).abs();
    }
    let compare = |what: &'static str, stated: Option<&[f64]>, actual: &[f64], sizes: &[f64]| {
        let Some(stated) = stated else { return Ok(()) };
        check_length(what, stated.len(), actual.len())?;
        let agrees = |index: usize| {
            let rounding = 1e-12 * sizes[index];
            (stated[index] - actual[index]).abs()
                <= tolerance * (1.0 + actual[index].abs()) + rounding
        };
        let Some(index) = (0..actual.len()).find(|&index| !agrees(index)) else { return Ok(()) };
        let entry =
            if what == "objective" { "the".into() } else { format!("entry {} of", index + 1) };
        let (stated, actual) = (Exact(stated[index]), Exact(actual[index]));
        Err(SolutionMismatch(format!(
            "{entry} {what} is stated as {stated}, but x and y give {actual}"
        )))
    };
    let objective = stated.objective.as_ref().map(std::slice::from_ref);
    compare("objective", objective, &[point.objective()], &[objective_size])?;
    compare("row_activity", stated.row_activity.as_deref(), point.row_activity(), &row_sizes)?;
    compare("z", stated.z.as_deref(), point.z(), &column_sizes)
}

fn ranging(problem: &Problem, ranges: Ranges) -> Result<Ranging, SolutionMismatch> {
    check_length("ranging.costs", ranges.costs.len(), problem.columns())?;
    check_length("ranging.column_bounds", ranges.column_bounds.len(), problem.columns())?;
    check_length("ranging.row_bounds", ranges.row_bounds.len(), problem.rows())?;
    let interval = |[low, high]: Ends| {
        Interval::new(low.unwrap_or(f64::NEG_INFINITY), high.unwrap_or(f64::INFINITY))
    };
    let bounds =
        |ranges: Vec<Option<Ends>>| ranges.into_iter().map(|ends| ends.map(interval)).collect();
    Ok(Ranging::new(
        ranges.costs.into_iter().map(interval).collect(),
        bounds(ranges.column_bounds),
        bounds(ranges.row_bounds),
    ))
}
