//! Writes free MPS, aligned so that short names and numbers stand in the fixed columns too.

use std::io::{self, Write};

use lp_model::{Problem, Sense};

use super::read::is_marker;
use super::rows::RowType;
use crate::safe_names::{LONGEST_FIELD, NameRules, SafeNames, title};
use crate::text::{Exact, NO_BOUND, is_visible};
use crate::triangle;
use crate::warning::Warnings;

/// HiGHS takes a line that starts with one of these for a section, however it is indented.
const HEADINGS: [&str; 5] = ["NAME", "OBJSENSE", "QSECTION", "QCMATRIX", "CSECTION"];

/// What our own reader needs of a name.
pub(super) const READABLE_NAMES: NameRules = NameRules {
    allows_character: is_visible,
    allows_name: |name| !name.starts_with(['$', '*']) && !is_marker(name),
    longest: 255,
};

/// What HiGHS, Clp and GLPK need too. Clp joins a lone sign to the next field.
pub(super) const NAME_RULES: NameRules = NameRules {
    allows_name: |name| {
        (READABLE_NAMES.allows_name)(name)
            && !HEADINGS.iter().chain(&["+", "-"]).any(|word| word.eq_ignore_ascii_case(name))
            && !name.starts_with("'MARKER'")
    },
    longest: LONGEST_FIELD,
    ..READABLE_NAMES
};

struct Row {
    name: String,
    kind: RowType,
    side: f64,
    range: Option<f64>,
}

pub(crate) fn write(
    problem: &Problem,
    out: &mut impl Write,
    warnings: &mut Warnings,
) -> io::Result<()> {
    let mut names = SafeNames::new(problem, NAME_RULES, warnings);
    let objective = names.unlike_rows("COST");
    let (rows, starts) = plan_rows(problem, &mut names, warnings);
    // Readers take a set that shares a row's or a column's name for a missing set name.
    let (side_set, range_set) = (names.unlike_rows("RHS"), names.unlike_rows("RNG"));
    let bound_set = names.unlike_columns("BND");

    write_name(problem, out, warnings)?;
    if problem.sense() == Sense::Maximize {
        writeln!(out, "OBJSENSE\n    MAX")?;
    }
    writeln!(out, "ROWS\n N  {objective}")?;
    rows.iter().try_for_each(|row| writeln!(out, " {}  {}", row.kind.letter(), row.name))?;
    writeln!(out, "COLUMNS")?;
    for (column, &cost) in problem.cost().iter().enumerate() {
        let (name, (indices, values)) = (names.column(column), problem.column(column));
        let is_integer = problem.is_integer(column);
        if is_integer && !column.checked_sub(1).is_some_and(|last| problem.is_integer(last)) {
            write_marker(out, "INTORG")?;
        }
        if cost != 0.0 || indices.is_empty() {
            write_entry(out, "", [name, &objective], cost)?;
        }
        for (&index, &value) in indices.iter().zip(values) {
            for row in &rows[starts[index]..starts[index + 1]] {
                write_entry(out, "", [name, &row.name], value)?;
            }
        }
        if is_integer && !problem.is_integer(column + 1) {
            write_marker(out, "INTEND")?;
        }
    }
    writeln!(out, "RHS")?;
    let sides =
        rows.iter().map(|row| (&row.name, row.side)).chain([(&objective, -problem.constant())]);
    for (name, side) in sides.filter(|(_, side)| *side != 0.0) {
        write_entry(out, "", [&side_set, name], side)?;
    }
    let ranges = rows.iter().filter_map(|row| Some((&row.name, row.range?)));
    for (count, (name, range)) in ranges.enumerate() {
        if count == 0 {
            writeln!(out, "RANGES")?;
        }
        write_entry(out, "", [&range_set, name], range)?;
    }
    write_bounds(problem, &names, &bound_set, out)?;
    if problem.hessian().is_some() {
        writeln!(out, "QUADOBJ")?;
    }
    for (first, second, value) in triangle::entries(problem) {
        write_entry(out, "", [names.column(first), names.column(second)], value)?;
    }
    writeln!(out, "ENDATA")
}

pub(super) fn write_name(
    problem: &Problem,
    out: &mut impl Write,
    warnings: &mut Warnings,
) -> io::Result<()> {
    writeln!(out, "{}", format!("NAME          {}", title(problem, warnings)).trim_end())
}

fn write_marker(out: &mut impl Write, kind: &str) -> io::Result<()> {
    writeln!(out, "    MARKER    'MARKER'                 '{kind}'")
}

fn write_entry(
    out: &mut impl Write,
    kind: &str,
    [first, second]: [&str; 2],
    value: f64,
) -> io::Result<()> {
    writeln!(out, " {kind:<2} {first:<8}  {second:<8}  {:>12}", Exact(value))
}

/// The rows to write, and where each of the problem's rows starts among them.
fn plan_rows(
    problem: &Problem,
    names: &mut SafeNames<'_>,
    warnings: &mut Warnings,
) -> (Vec<Row>, Vec<usize>) {
    let (mut rows, mut starts) = (Vec::with_capacity(problem.rows()), vec![0]);
    for (index, (&lower, &upper)) in problem.row_lower().iter().zip(problem.row_upper()).enumerate()
    {
        let name = names.row(index).to_owned();
        if let Some((kind, side, range)) = as_one_row(lower, upper) {
            rows.push(Row { name, kind, side, range });
        } else {
            rows.push(Row { name, kind: RowType::AtLeast, side: lower, range: None });
            let name = names.upper_half(index, "no MPS range gives both bounds exactly", warnings);
            rows.push(Row { name, kind: RowType::AtMost, side: upper, range: None });
        }
        starts.push(rows.len());
    }
    (rows, starts)
}

/// A type, right-hand side and range from which a reader computes exactly these bounds.
fn as_one_row(lower: f64, upper: f64) -> Option<(RowType, f64, Option<f64>)> {
    if lower == upper {
        return Some((RowType::Equal, lower, None));
    }
    if lower == f64::NEG_INFINITY {
        return Some((RowType::AtMost, upper.min(NO_BOUND), None));
    }
    if upper == f64::INFINITY {
        return Some((RowType::AtLeast, lower, None));
    }
    let width = upper - lower;
    [width, width.next_down(), width.next_up()]
        .into_iter()
        .flat_map(|range| {
            [(RowType::AtLeast, lower, Some(range)), (RowType::AtMost, upper, Some(range))]
        })
        .find(|&(kind, side, range)| kind.bounds(side, range) == (lower, upper))
}

fn write_bounds(
    problem: &Problem,
    names: &SafeNames<'_>,
    set: &str,
    out: &mut impl Write,
) -> io::Result<()> {
    let bounds = problem.column_lower().iter().zip(problem.column_upper()).enumerate();
    // Readers take an integer column without a bound for a binary one.
    let unusual =
        bounds.filter(|&(j, bounds)| bounds != (&0.0, &f64::INFINITY) || problem.is_integer(j));
    for (count, (column, (&lower, &upper))) in unusual.enumerate() {
        if count == 0 {
            writeln!(out, "BOUNDS")?;
        }
        let name = names.column(column);
        if lower == upper {
            write_entry(out, "FX", [set, name], lower)?;
            continue;
        }
        if lower == f64::NEG_INFINITY {
            writeln!(out, " {} {set:<8}  {name}", if upper.is_finite() { "MI" } else { "FR" })?;
        } else if lower != 0.0 || upper < 0.0 {
            write_entry(out, "LO", [set, name], lower)?;
        }
        if upper.is_finite() {
            write_entry(out, "UP", [set, name], upper)?;
        } else if lower.is_finite() && problem.is_integer(column) {
            writeln!(out, " PL {set:<8}  {name}")?;
        }
    }
    Ok(())
}
