//! The BOUNDS section.

use super::fields::wrong_shape;
use super::section::FirstSet;
use crate::name_table::NameTable;
use crate::text::{Exact, Source, check_bounds, parse_number, quoted};
use crate::warning::Warnings;
use crate::{ReadError, WarningKind};

/// What a line does to one side of a column.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Kept,
    /// Takes the line's value.
    Given,
    Set(f64),
}

const NO_LOWER: Side = Side::Set(f64::NEG_INFINITY);
const NO_UPPER: Side = Side::Set(f64::INFINITY);

/// Each type's name, its effect on the lower and upper bound, and whether it makes an integer.
const BOUND_TYPES: [(&str, Side, Side, bool); 9] = [
    ("UP", Side::Kept, Side::Given, false),
    ("LO", Side::Given, Side::Kept, false),
    ("FX", Side::Given, Side::Given, false),
    ("FR", NO_LOWER, NO_UPPER, false),
    ("MI", NO_LOWER, Side::Kept, false),
    ("PL", Side::Kept, NO_UPPER, false),
    ("BV", Side::Set(0.0), Side::Set(1.0), true),
    ("LI", Side::Given, Side::Kept, true),
    ("UI", Side::Kept, Side::Given, true),
];

#[derive(Default)]
pub(super) struct Bounds<'a> {
    set: FirstSet<'a>,
    /// NaN where the file gives none.
    lower: Vec<f64>,
    upper: Vec<f64>,
    is_integer: Vec<bool>,
    /// Columns that were given a negative upper bound, with the name on that line.
    negative: Vec<(usize, &'a str)>,
    previous: usize,
}

impl<'a> Bounds<'a> {
    #[inline]
    pub fn add_column(&mut self, is_integer: bool) {
        self.lower.push(f64::NAN);
        self.upper.push(f64::NAN);
        self.is_integer.push(is_integer);
    }

    pub fn read_line(
        &mut self,
        source: Source<'a>,
        words: &[&'a str],
        columns: &NameTable,
        warnings: &mut Warnings,
    ) -> Result<(), ReadError> {
        let known = BOUND_TYPES.iter().find(|entry| entry.0.eq_ignore_ascii_case(words[0]));
        let &(_, lower, upper, is_integer) = known.ok_or_else(|| unknown_type(source, words[0]))?;
        let needs_value = lower == Side::Given || upper == Side::Given;
        let (set, name, word) = self.identify(source, words, needs_value, columns)?;
        let column = self.column(source, name, columns)?;
        let value = word.map_or(Ok(0.0), |word| source.number(word))?;
        if !self.set.admits(set, source, warnings) {
            return Ok(());
        }
        for (side, bound) in [(lower, &mut self.lower[column]), (upper, &mut self.upper[column])] {
            let new = match side {
                Side::Kept => continue,
                Side::Given => value,
                Side::Set(value) => value,
            };
            let old = std::mem::replace(bound, new);
            if old.is_finite() && old != new {
                warnings.add_at(WarningKind::BoundReplaced, source, name, |name| {
                    let (old, new) = (Exact(old), Exact(new));
                    format!("a bound of column {name} is given twice: {new} replaces {old}")
                });
            }
        }
        if upper == Side::Given && value < 0.0 {
            self.negative.push((column, name));
        }
        if is_integer && !std::mem::replace(&mut self.is_integer[column], true) {
            warnings.add_integer(source, name);
        }
        check_bounds(source, word.unwrap_or(name), (self.lower[column], self.upper[column]))
    }

    /// The set, the column and the value on a line, of which the set and the value may be absent.
    fn identify(
        &self,
        source: Source<'_>,
        words: &[&'a str],
        needs_value: bool,
        columns: &NameTable,
    ) -> Result<(Option<&'a str>, &'a str, Option<&'a str>), ReadError> {
        let is_column = |word| columns.find(word).is_some();
        match *words {
            [_, set, name, value] => Ok((Some(set), name, Some(value))),
            [_, name] if !needs_value => Ok((None, name, None)),
            [_, set, name] if needs_value && !is_column(set) && is_column(name) => {
                Err(source.malformed(name, format!("the bound on {} has no value", quoted(name))))
            }
            [_, name, value] if needs_value => Ok((None, name, Some(value))),
            [_, first, second] => {
                let fits_unnamed = is_column(first) && parse_number(second).is_some();
                if fits_unnamed && (self.set.is_unnamed() || !is_column(second)) {
                    Ok((None, first, Some(second)))
                } else {
                    Ok((Some(first), second, None))
                }
            }
            _ => Err(wrong_shape(source, words, "a bound type, a set name, a column and a value")),
        }
    }

    /// Bounds mostly come in the order of the columns, which saves the search.
    fn column(
        &mut self,
        source: Source<'_>,
        name: &str,
        columns: &NameTable,
    ) -> Result<usize, ReadError> {
        let nearby =
            (self.previous..self.previous + 2).find(|&column| columns.name(column) == name);
        self.previous = nearby.or_else(|| columns.find(name)).ok_or_else(|| {
            let hint = columns.suggest(name);
            source.malformed(name, format!("column {} is not in COLUMNS{hint}", quoted(name)))
        })?;
        Ok(self.previous)
    }

    pub fn integers(&self) -> Vec<usize> {
        (0..self.is_integer.len()).filter(|&column| self.is_integer[column]).collect()
    }

    /// The lower and upper bounds, with the defaults filled in.
    pub fn finish(mut self, source: Source<'_>, warnings: &mut Warnings) -> (Vec<f64>, Vec<f64>) {
        for (column, name) in self.negative {
            if self.lower[column].is_nan() && self.upper[column] < 0.0 {
                self.lower[column] = f64::NEG_INFINITY;
                warnings.add_at(WarningKind::NegativeUpperBound, source, name, |name| {
                    format!(
                        "column {name} has a negative upper bound and no lower bound, so its \
                         lower bound is -infinity, not 0"
                    )
                });
            }
        }
        for ((lower, upper), is_integer) in
            self.lower.iter_mut().zip(&mut self.upper).zip(self.is_integer)
        {
            if upper.is_nan() {
                *upper = if is_integer && lower.is_nan() { 1.0 } else { f64::INFINITY };
            }
            if lower.is_nan() {
                *lower = 0.0;
            }
        }
        (self.lower, self.upper)
    }
}

fn unknown_type(source: Source<'_>, word: &str) -> ReadError {
    if ["SC", "SI"].iter().any(|name| name.eq_ignore_ascii_case(word)) {
        let message = format!("bound type {word}: semi-continuous variables are not supported");
        return source.unsupported(word, message);
    }
    let known = BOUND_TYPES.map(|entry| entry.0).join(", ");
    source.malformed(word, format!("{} is not a bound type: {known}", quoted(word)))
}
