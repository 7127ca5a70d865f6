//! The MPS basis format. Unless a line says otherwise, rows are basic and columns are at their
//! lower bound. `XL` and `XU` make a column basic and put a row's activity at its lower or upper
//! bound; `LL` and `UL` put a column at a bound, and `BS` makes one basic.

use std::io::{self, Read, Write};

use lp_model::{Basis, BasisStatus, Problem};

use super::fields::{Fields, Layout, wrong_shape};
use super::write::{NAME_RULES, READABLE_NAMES, write_name};
use crate::name_table::NameTable;
use crate::output::buffered;
use crate::safe_names::{NameRules, SafeNames};
use crate::text::{self, Source, is_visible, quoted};
use crate::warning::Warnings;
use crate::{ReadError, ReadOptions, Warning, compression};

/// A model that came from fixed MPS keeps the spaces in its names, which its file also has.
fn names_for<'a>(problem: &'a Problem, rules: NameRules, warnings: &mut Warnings) -> SafeNames<'a> {
    let rows = (0..problem.rows()).map(|row| problem.row_name(row));
    let mut all = rows.chain((0..problem.columns()).map(|column| problem.column_name(column)));
    let fits_fixed = all.all(|name| name.len() <= 8 && name.is_ascii() && name.trim() == name);
    let fixed = NameRules { allows_character: |c| c == ' ' || is_visible(c), ..rules };
    SafeNames::new(problem, if fits_fixed { fixed } else { rules }, warnings)
}

/// Writes a basis in the MPS basis format. The warnings tell of names that were replaced.
///
/// # Errors
/// If `out` fails, or the basis does not have the problem's size and one basic entry a row.
pub fn write_basis(problem: &Problem, basis: &Basis, out: impl Write) -> io::Result<Vec<Warning>> {
    let basic =
        basis.columns().iter().chain(basis.rows()).filter(|&&status| status == BasisStatus::Basic);
    if (basis.columns().len(), basis.rows().len(), basic.count())
        != (problem.columns(), problem.rows(), problem.rows())
    {
        return Err(io::Error::new(
            io::ErrorKind::InvalidInput,
            "the basis does not fit the problem",
        ));
    }
    let mut warnings = Warnings::default();
    let names = names_for(problem, NAME_RULES, &mut warnings);
    let mut active =
        basis.rows().iter().enumerate().filter(|(_, status)| **status != BasisStatus::Basic);
    buffered(out, |out| {
        write_name(problem, out, &mut warnings)?;
        for (column, &status) in basis.columns().iter().enumerate() {
            let name = names.column(column);
            if status == BasisStatus::Upper {
                // Clp skips a line that has no third field.
                writeln!(out, " UL {name:<8}  _dummy_")?;
            } else if status == BasisStatus::Basic
                && let Some((row, &side)) = active.next()
            {
                let code = if side == BasisStatus::Upper { "XU" } else { "XL" };
                writeln!(out, " {code} {name:<8}  {}", names.row(row))?;
            }
        }
        writeln!(out, "ENDATA")
    })?;
    Ok(warnings.into_vec())
}

/// Reads a basis of `problem` in the MPS basis format, fixed or free, or in HiGHS's own with names.
///
/// It may have too few or too many basic entries. An entry that the file puts at an infinite bound goes to its other bound, or is free.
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
    // Files of format version 1 have the names that only our own reader needs.
    let read =
        |rules| read_named(problem, &names_for(problem, rules, &mut Warnings::default()), source);
    read(NAME_RULES).or_else(|error| read(READABLE_NAMES).map_err(|_| error))
}

fn read_named(
    problem: &Problem,
    names: &SafeNames<'_>,
    source: Source<'_>,
) -> Result<Basis, ReadError> {
    let rows: NameTable = (0..problem.rows()).map(|row| names.row(row)).collect();
    let columns: NameTable = (0..problem.columns()).map(|column| names.column(column)).collect();
    let (column_statuses, row_statuses) = Layout::try_each(|layout| {
        let mut columns = Statuses::new(source, "column", &columns, problem.columns());
        let mut rows = Statuses::new(source, "row", &rows, problem.rows());
        match source.text().starts_with("HiGHS") {
            true => read_highs_lines(source, &mut columns, &mut rows)?,
            false => read_lines(source, layout, &mut columns, &mut rows)?,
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
    columns: &mut Statuses<'_>,
    rows: &mut Statuses<'_>,
) -> Result<(), ReadError> {
    for line in source.text().lines().filter(|line| !line.starts_with('*')) {
        let mut fields = Fields::free(line);
        let Some(code) = fields.words().first().map(|word| word.to_ascii_uppercase()) else {
            continue;
        };
        match code.as_str() {
            "NAME" => continue,
            "ENDATA" => return Ok(()),
            _ if layout == Layout::Fixed => fields = Fields::fixed(source, line)?,
            _ => {}
        }
        let side = if code.contains('U') { BasisStatus::Upper } else { BasisStatus::Lower };
        // Some writers add the variable's value, and a filler where there is no row.
        match (code.as_str(), fields.words()) {
            (_, []) => {}
            ("XL" | "XU", &([_, column, row] | [_, column, row, _])) => {
                columns.set(column, BasisStatus::Basic)?;
                rows.set(row, side)?;
            }
            ("LL" | "UL", &[_, column, ref rest @ ..]) if !columns.continues(column, rest) => {
                columns.set(column, side)?
            }
            ("BS", &[_, column, ref rest @ ..]) if !columns.continues(column, rest) => {
                columns.set(column, BasisStatus::Basic)?
            }
            (_, words) => {
                let shape = "XL or XU with a column and a row, or LL, UL or BS with a column";
                return Err(wrong_shape(source, words, shape));
            }
        }
    }
    Err(source.cut_short("ENDATA"))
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

    /// Whether `word` is only the start of a name with a space in it.
    fn continues(&self, word: &str, rest: &[&str]) -> bool {
        (1..=rest.len())
            .any(|count| self.names.find(&format!("{word} {}", rest[..count].join(" "))).is_some())
    }

    fn set(&mut self, name: &str, status: BasisStatus) -> Result<(), ReadError> {
        let fault = match self.names.find(name) {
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
