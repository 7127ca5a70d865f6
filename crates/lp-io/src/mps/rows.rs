//! The sections that describe rows: ROWS, RHS and RANGES.

use lp_model::{INFINITE_BOUND, ProblemBuilder};

use super::fields::wrong_shape;
use crate::ReadError;
use crate::name_table::NameTable;
use crate::text::{Source, check_bounds, parse_number, quoted};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum RowType {
    Free,
    Equal,
    AtMost,
    AtLeast,
}

impl RowType {
    pub fn letter(self) -> char {
        ['N', 'E', 'L', 'G'][self as usize]
    }

    /// The bounds of a row of this type.
    pub fn bounds(self, side: f64, range: Option<f64>) -> (f64, f64) {
        let width = range.map(f64::abs).filter(|&width| width < INFINITE_BOUND);
        let below = (width.map_or(f64::NEG_INFINITY, |width| side - width), side);
        let above = (side, width.map_or(f64::INFINITY, |width| side + width));
        match (self, range) {
            (Self::Free, _) => (f64::NEG_INFINITY, f64::INFINITY),
            (Self::Equal, None) => (side, side),
            (Self::Equal, Some(range)) if range < 0.0 => below,
            (Self::AtMost, _) => below,
            (Self::Equal | Self::AtLeast, _) => above,
        }
    }
}

struct Row {
    kind: RowType,
    side: Option<f64>,
    range: Option<f64>,
}

impl Row {
    fn bounds(&self) -> (f64, f64) {
        self.kind.bounds(self.side.unwrap_or(0.0), self.range)
    }
}

/// Every declared row, N rows included.
#[derive(Default)]
pub(super) struct Rows<'a> {
    pub source: Source<'a>,
    names: NameTable,
    rows: Vec<Row>,
    objective: Option<usize>,
}

impl<'a> Rows<'a> {
    pub fn new(source: Source<'a>) -> Self {
        Self { source, ..Self::default() }
    }

    pub fn declare(&mut self, words: &[&str]) -> Result<(), ReadError> {
        let source = self.source;
        let (letter, name) = match *words {
            [letter, name] => (letter, name),
            // Gurobi gives each of several objectives a priority, a weight and two tolerances.
            [letter @ "N", _, _, _, _, _]
                if words[2..].iter().all(|word| parse_number(word).is_some()) =>
            {
                return Err(source.unsupported(letter, "weighted objectives are not supported"));
            }
            _ => return Err(wrong_shape(source, words, "a row type and a row name")),
        };
        let kind = match letter {
            "N" | "n" => RowType::Free,
            "E" | "e" => RowType::Equal,
            "L" | "l" => RowType::AtMost,
            "G" | "g" => RowType::AtLeast,
            _ => {
                let message = format!("{} is not a row type: N, E, L or G", quoted(letter));
                return Err(source.malformed(letter, message));
            }
        };
        let (index, is_new) = self.names.insert(name);
        if !is_new {
            return Err(source.malformed(name, format!("row {} is declared twice", quoted(name))));
        }
        if kind == RowType::Free {
            self.objective.get_or_insert(index);
        }
        self.rows.push(Row { kind, side: None, range: None });
        Ok(())
    }

    /// Makes the named N row the objective, in place of the first, at the `header` that ends ROWS.
    pub fn choose_objective(&mut self, name: &str, header: &str) -> Result<(), ReadError> {
        self.objective = self.names.find(name).filter(|&row| self.rows[row].kind == RowType::Free);
        if self.objective.is_none() {
            let hint = if self.contains(name) { String::new() } else { self.names.suggest(name) };
            let message =
                format!("ROWS has no N row {}, which OBJNAME asks for{hint}", quoted(name));
            return Err(self.source.malformed(header, message));
        }
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn objective(&self) -> Option<usize> {
        self.objective
    }

    pub fn contains(&self, name: &str) -> bool {
        self.names.find(name).is_some()
    }

    #[inline]
    pub fn index(&self, name: &str) -> Result<usize, ReadError> {
        self.names.find(name).ok_or_else(|| {
            let (row, hint) = (quoted(name), self.names.suggest(name));
            self.source.malformed(name, format!("row {row} is not declared in ROWS{hint}"))
        })
    }

    pub fn set_side(&mut self, [name, word]: [&str; 2]) -> Result<(), ReadError> {
        let index = self.index(name)?;
        let read = if self.objective == Some(index) { Source::coefficient } else { Source::number };
        let value = read(self.source, word)?;
        let row = &mut self.rows[index];
        if row.side.replace(value).is_some() {
            return Err(given_twice(self.source, name, "right-hand side"));
        }
        check_bounds(self.source, word, row.bounds())
    }

    pub fn set_range(&mut self, [name, word]: [&str; 2]) -> Result<(), ReadError> {
        let index = self.index(name)?;
        let row = &mut self.rows[index];
        if row.range.replace(self.source.number(word)?).is_some() {
            return Err(given_twice(self.source, name, "range"));
        }
        check_bounds(self.source, word, row.bounds())
    }

    /// For each declared row, its number among the constraints; none for an N row.
    pub fn constraint_numbers(&self) -> Vec<Option<usize>> {
        let mut numbers = 0..;
        self.rows
            .iter()
            .map(|row| if row.kind == RowType::Free { None } else { numbers.next() })
            .collect()
    }

    /// Adds the constraints' names and bounds, and the objective's constant.
    pub fn finish(self, builder: ProblemBuilder) -> ProblemBuilder {
        let constraints =
            || self.rows.iter().enumerate().filter(|(_, row)| row.kind != RowType::Free);
        let (lower, upper) = constraints().map(|(_, row)| row.bounds()).unzip();
        let side = self.objective.and_then(|index| self.rows[index].side);
        builder
            .row_bounds(lower, upper)
            .row_names(constraints().map(|(index, _)| self.names.name(index)).collect())
            .constant(0.0 - side.unwrap_or(0.0))
    }
}

fn given_twice(source: Source<'_>, name: &str, what: &str) -> ReadError {
    source.malformed(name, format!("row {} has a second {what}", quoted(name)))
}
