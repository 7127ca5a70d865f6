//! Reads a basis file, as we, Clp, CPLEX, Gurobi or HiGHS write it.

use std::io::Read;

use lp_model::{Basis, BasisStatus, Problem};

use super::{fixed_rules, names_under};
use crate::mps::fields::{Fields, Layout, wrong_shape};
use crate::mps::write::{NAME_RULES, READABLE_NAMES};
use crate::name_table::NameTable;
use crate::safe_names::NameRules;
use crate::text::{self, Source, quoted};
use crate::{ReadError, ReadOptions, compression};

/// Gurobi turns a row's range into a column, whose name is the row's after one of these.
const RANGE_PREFIXES: [&str; 2] = ["MPS_Rg", "Rg"];

/// Reads a basis of `problem` in the MPS basis format, fixed or free, or in HiGHS's own with names.
///
/// It may have too few or too many basic entries. An entry that the file puts at an infinite bound
/// goes to its other bound, or is free.
///
/// # Errors
/// If the input cannot be read, is malformed, or gives a row or column two statuses, or names one
/// that the problem does not have.
pub fn read_basis(
    problem: &Problem,
    reader: impl Read,
    options: &ReadOptions,
) -> Result<Basis, ReadError> {
    let decoded = text::decode(compression::expand(reader, options)?, options)?;
    let source = Source::new(&decoded.text);
    let read = |rules| read_named(problem, rules, source);
    // Files of format version 1 have the names that only our own reader needs.
    let mut others = [NAME_RULES, READABLE_NAMES]
        .into_iter()
        .flat_map(|rules| fixed_rules(problem, rules).into_iter().chain([rules]));
    let first = read(others.next().unwrap_or(NAME_RULES));
    first.or_else(|error| others.find_map(|rules| read(rules).ok()).ok_or(error))
}

fn read_named(problem: &Problem, rules: NameRules, source: Source<'_>) -> Result<Basis, ReadError> {
    let [rows, columns] =
        names_under(problem, rules).map(|names| names.iter().map(String::as_str).collect());
    let (column_statuses, row_statuses) = Layout::try_each(|layout| {
        let mut columns = Statuses::new(source, "column", &columns, problem.columns());
        let mut rows = Statuses::new(source, "row", &rows, problem.rows());
        match source.text().starts_with("HiGHS") {
            true => read_highs_lines(source, &mut columns, &mut rows)?,
            false => read_lines(source, layout, problem, &mut columns, &mut rows)?,
        }
        Ok((columns, rows))
    })?;
    Ok(Basis::new(
        column_statuses.finish(BasisStatus::Lower, problem.column_lower(), problem.column_upper()),
        row_statuses.finish(BasisStatus::Basic, problem.row_lower(), problem.row_upper()),
    ))
}

fn read_lines(
    source: Source<'_>,
    layout: Layout,
    problem: &Problem,
    columns: &mut Statuses<'_>,
    rows: &mut Statuses<'_>,
) -> Result<(), ReadError> {
    let mut ranges: Vec<(usize, BasisStatus)> = Vec::new();
    for line in source.text().lines().filter(|line| !line.starts_with('*')) {
        let mut fields = Fields::free(line);
        let Some(code) = fields.words().first().map(|word| word.to_ascii_uppercase()) else {
            continue;
        };
        match code.as_str() {
            "NAME" => continue,
            "ENDATA" => {
                // A row that is basic itself stays so, wherever its range's column is.
                for (row, status) in ranges {
                    rows.given[row] = rows.given[row].and(Some(status));
                }
                return Ok(());
            }
            _ if layout == Layout::Fixed => fields = Fields::fixed(source, line)?,
            _ => {}
        }
        let side = if code.contains('U') { BasisStatus::Upper } else { BasisStatus::Lower };
        // Some writers add the variable's value, and a filler where there is no row.
        let (column, status, row) = match (code.as_str(), fields.words()) {
            (_, []) => continue,
            ("XL" | "XU", &([_, column, row] | [_, column, row, _])) => {
                (column, BasisStatus::Basic, Some(row))
            }
            ("LL" | "UL", &[_, column, ref rest @ ..]) if !columns.continues(column, rest) => {
                (column, side, None)
            }
            ("BS", &[_, column, ref rest @ ..]) if !columns.continues(column, rest) => {
                (column, BasisStatus::Basic, None)
            }
            (_, words) => {
                let shape = "XL or XU with a column and a row, or LL, UL or BS with a column";
                return Err(wrong_shape(source, words, shape));
            }
        };
        match ranged_row(column, problem, columns, rows) {
            Some(ranged) => ranges.push((ranged, status)),
            None => columns.set(column, status)?,
        }
        if let Some(row) = row {
            rows.set(row, side)?;
        }
    }
    Err(source.cut_short("ENDATA"))
}

/// The row whose range `column` stands for. It takes that column's status, which is right for a `G`
/// row. An `L` or `E` row gets its other side, which the simplex method mends by the sign of its dual.
fn ranged_row(
    column: &str,
    problem: &Problem,
    columns: &Statuses<'_>,
    rows: &Statuses<'_>,
) -> Option<usize> {
    let row = RANGE_PREFIXES.iter().find_map(|prefix| rows.find(column.strip_prefix(prefix)?))?;
    let has_range = (problem.row_upper()[row] - problem.row_lower()[row]).is_finite();
    (has_range && columns.find(column).is_none()).then_some(row)
}

/// After two lines of heading, `# Columns` and `# Rows` each begin a list of names with codes.
fn read_highs_lines<'a>(
    source: Source<'_>,
    columns: &mut Statuses<'a>,
    rows: &mut Statuses<'a>,
) -> Result<(), ReadError> {
    let mut list = columns;
    let mut later = Some(rows);
    for line in source.text().lines().skip(2) {
        match Fields::free(line).words() {
            ["#", "Rows", ..] => list = later.take().unwrap_or(list),
            [] | ["#", "Columns", ..] => {}
            [name, "0" | "3" | "4"] => list.set(name, BasisStatus::Lower)?,
            [name, "1"] => list.set(name, BasisStatus::Basic)?,
            [name, "2"] => list.set(name, BasisStatus::Upper)?,
            words => return Err(wrong_shape(source, words, "a name and a status from 0 to 4")),
        }
    }
    later.map_or(Ok(()), |_| Err(source.cut_short("# Rows")))
}

/// The statuses of the rows or of the columns, as far as the file has given them.
struct Statuses<'a> {
    source: Source<'a>,
    what: &'static str,
    names: &'a NameTable,
    given: Vec<Option<BasisStatus>>,
}

impl<'a> Statuses<'a> {
    fn new(source: Source<'a>, what: &'static str, names: &'a NameTable, count: usize) -> Self {
        Self { source, what, names, given: vec![None; count] }
    }

    /// An MPS file that we wrote has an underscore for each space.
    fn find(&self, name: &str) -> Option<usize> {
        self.names.find(name).or_else(|| self.names.find(&name.replace(' ', "_")))
    }

    /// Whether `word` is only the start of a name with a space in it.
    fn continues(&self, word: &str, rest: &[&str]) -> bool {
        (1..=rest.len())
            .any(|count| self.names.find(&format!("{word} {}", rest[..count].join(" "))).is_some())
    }

    fn set(&mut self, name: &str, status: BasisStatus) -> Result<(), ReadError> {
        let fault = match self.find(name) {
            None => format!("is not in the problem{}", self.names.suggest(name)),
            Some(index) if self.given[index].replace(status).is_some_and(|old| old != status) => {
                "is named twice, with two statuses".into()
            }
            Some(_) => return Ok(()),
        };
        Err(self.source.malformed(name, format!("{} {} {fault}", self.what, quoted(name))))
    }

    fn finish(self, default: BasisStatus, lower: &[f64], upper: &[f64]) -> Vec<BasisStatus> {
        let settle = |(index, given): (usize, Option<BasisStatus>)| match (
            given.unwrap_or(default),
            lower[index].is_finite(),
            upper[index].is_finite(),
        ) {
            (BasisStatus::Basic, ..) => BasisStatus::Basic,
            (_, false, false) => BasisStatus::Free,
            (_, true, false) => BasisStatus::Lower,
            (_, false, true) => BasisStatus::Upper,
            (status, true, true) => status,
        };
        self.given.into_iter().enumerate().map(settle).collect()
    }
}
