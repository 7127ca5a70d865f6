//! Writes the arguments of MATLAB's `linprog`, `quadprog` or `intlinprog`, and beside them the problem's [origin].

use std::io::{self, Write};

use flate2::Compression;
use flate2::write::ZlibEncoder;
use lp_model::Problem;
use sprs::CsMat;

use super::element::COMPRESSED;
use super::encode::{Value, word};
use super::origin;
use super::read::{HEADER_LENGTH, LITTLE_ENDIAN_MARK};
use crate::text::NO_BOUND;

/// A row of the file: the problem's `row` times `sign`, against `side`.
struct Row {
    row: usize,
    sign: f64,
    side: f64,
}

pub(crate) fn write(problem: &Problem, out: &mut impl Write) -> io::Result<()> {
    let (inequalities, equalities) = plan_rows(problem);
    let by_rows = problem.matrix().to_csr();
    let sides = |rows: &[Row]| rows.iter().map(|row| row.side).collect::<Vec<_>>();
    let sign = problem.sense().sign();
    let cost: Vec<_> = problem.cost().iter().map(|cost| sign * cost).collect();
    let numbers: Vec<_> =
        inequalities.iter().chain(&equalities).map(|row| row.sign * (row.row + 1) as f64).collect();
    let row_names: Vec<_> = (0..problem.rows()).map(|row| problem.row_name(row)).collect();
    let column_names: Vec<_> =
        (0..problem.columns()).map(|column| problem.column_name(column)).collect();
    let origin = [
        (origin::NAME, Value::Text(problem.name())),
        (origin::SIGN, Value::Vector(&[sign])),
        (origin::ROWS, Value::Vector(&numbers)),
        (origin::ROW_NAMES, Value::Texts(&row_names)),
        (origin::COLUMN_NAMES, Value::Texts(&column_names)),
    ];

    write_header(out)?;
    let mut save = |name, value: Value<'_>| write_variable(out, name, value);
    save(origin::STRUCT, Value::Struct(&origin))?;
    save("Aineq", Value::Sparse(&gather(&by_rows, &inequalities)))?;
    save("bineq", Value::Vector(&sides(&inequalities)))?;
    save("Aeq", Value::Sparse(&gather(&by_rows, &equalities)))?;
    save("beq", Value::Vector(&sides(&equalities)))?;
    save("lb", Value::Vector(problem.column_lower()))?;
    save("ub", Value::Vector(problem.column_upper()))?;
    save("z0", Value::Vector(&[sign * problem.constant()]))?;
    if let Some(hessian) = problem.hessian() {
        save("H", Value::Sparse(&(hessian * sign)))?;
    }
    if problem.has_integers() {
        let numbers: Vec<_> = problem.integers().map(|column| (column + 1) as f64).collect();
        save("intcon", Value::Vector(&numbers))?;
    }
    // Last, so that a file cut between two variables holds no model rather than another one.
    save("f", Value::Vector(&cost))
}

fn plan_rows(problem: &Problem) -> (Vec<Row>, Vec<Row>) {
    let (mut inequalities, mut equalities) = (Vec::new(), Vec::new());
    for (row, (&lower, &upper)) in problem.row_lower().iter().zip(problem.row_upper()).enumerate() {
        if lower == upper {
            equalities.push(Row { row, sign: 1.0, side: upper });
            continue;
        }
        if upper.is_finite() || lower.is_infinite() {
            inequalities.push(Row { row, sign: 1.0, side: upper.min(NO_BOUND) });
        }
        if lower.is_finite() {
            inequalities.push(Row { row, sign: -1.0, side: -lower });
        }
    }
    (inequalities, equalities)
}

/// The given rows of a matrix stored by rows, as a matrix stored by columns.
fn gather(by_rows: &CsMat<f64>, rows: &[Row]) -> CsMat<f64> {
    let (mut starts, mut indices, mut values) = (vec![0], Vec::new(), Vec::new());
    for row in rows {
        let range = by_rows.indptr().outer_inds_sz(row.row);
        indices.extend(&by_rows.indices()[range.clone()]);
        values.extend(by_rows.data()[range].iter().map(|value| row.sign * value));
        starts.push(indices.len());
    }
    CsMat::new((rows.len(), by_rows.cols()), starts, indices, values).into_csc()
}

pub(super) fn write_header(out: &mut impl Write) -> io::Result<()> {
    // The text, then eight zeros for "no subsystem data", then the mark.
    write!(out, "{:<1$}", "MATLAB 5.0 MAT-file, written by splitlp", HEADER_LENGTH - 12)?;
    out.write_all(&[&[0; 8], LITTLE_ENDIAN_MARK].concat())
}

pub(super) fn write_variable(out: &mut impl Write, name: &str, value: Value<'_>) -> io::Result<()> {
    let mut plain = Vec::new();
    value.encode(name, &mut plain)?;
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(&plain)?;
    let packed = encoder.finish()?;
    out.write_all(&[COMPRESSED.to_le_bytes(), word(packed.len())?].concat())?;
    out.write_all(&packed)
}
