//! The COLUMNS section.

use std::collections::BTreeMap;

use lp_model::{Problem, ProblemBuilder};
use sprs::CsMat;

use super::rows::Rows;
use crate::ReadError;
use crate::name_table::NameTable;
use crate::text::quoted;

/// The entries of every column, in every declared row.
#[derive(Default)]
pub(super) struct Columns {
    pub names: NameTable,
    current: Option<usize>,
    /// Whether the current column was left and taken up again.
    is_resumed: bool,
    /// Where each column's first run of lines starts in `entries`.
    starts: Vec<usize>,
    /// Rows and values. Each run but the open one is sorted by row.
    entries: Vec<(usize, f64)>,
    is_run_open: bool,
    /// The entries of resumed columns, by column and row.
    late: BTreeMap<(usize, usize), f64>,
    /// For each row, one more than the last column whose first run has an entry in it.
    last_seen: Vec<usize>,
}

impl Columns {
    /// Turns to the named column, and tells whether it is new.
    #[inline]
    pub fn select(&mut self, name: &str) -> bool {
        if self.current.is_some_and(|column| self.names.name(column) == name) {
            return false;
        }
        self.close_run();
        let (column, is_new) = self.names.insert(name);
        if is_new {
            self.starts.push(self.entries.len());
        }
        (self.current, self.is_resumed, self.is_run_open) = (Some(column), !is_new, is_new);
        is_new
    }

    fn close_run(&mut self) {
        if let (true, Some(&start)) = (self.is_run_open, self.starts.last()) {
            self.entries[start..].sort_unstable_by_key(|entry| entry.0);
        }
    }

    fn first_run(&self, column: usize) -> &[(usize, f64)] {
        let end = self.starts.get(column + 1).copied().unwrap_or(self.entries.len());
        &self.entries[self.starts[column]..end]
    }

    /// Adds an entry to the current column.
    #[inline]
    pub fn add(&mut self, rows: &Rows<'_>, [row_name, word]: [&str; 2]) -> Result<(), ReadError> {
        let Some(column) = self.current else {
            return Err(rows.source.malformed(row_name, "the column's name is missing"));
        };
        let (row, value) = (rows.index(row_name)?, rows.source.coefficient(word)?);
        let is_repeated = if self.is_resumed {
            self.first_run(column).binary_search_by_key(&row, |entry| entry.0).is_ok()
                || self.late.insert((column, row), value).is_some()
        } else {
            self.last_seen.resize(rows.len(), 0);
            self.entries.push((row, value));
            std::mem::replace(&mut self.last_seen[row], column + 1) == column + 1
        };
        if is_repeated {
            let (column, row) = (quoted(self.names.name(column)), quoted(row_name));
            let message = format!(
                "column {column} has a second entry in row {row}; solvers disagree on what that \
                 means, so keep one"
            );
            return Err(rows.source.malformed(row_name, message));
        }
        Ok(())
    }

    /// Starts a problem with the matrix, the costs and the columns' names.
    pub fn finish(mut self, rows: &Rows<'_>) -> ProblemBuilder {
        self.close_run();
        let (numbers, columns) = (rows.constraint_numbers(), self.starts.len());
        let mut cost = vec![0.0; columns];
        let mut starts = Vec::with_capacity(columns + 1);
        let most = self.entries.len() + self.late.len();
        let (mut indices, mut values) = (Vec::with_capacity(most), Vec::with_capacity(most));
        let mut merged = Vec::new();
        starts.push(0);
        for (column, cost) in cost.iter_mut().enumerate() {
            let mut entries = self.first_run(column);
            if !self.late.is_empty() {
                let late = self.late.range((column, 0)..(column + 1, 0));
                entries.clone_into(&mut merged);
                merged.extend(late.map(|(&(_, row), &value)| (row, value)));
                merged.sort_unstable_by_key(|entry| entry.0);
                entries = &merged;
            }
            for &(row, value) in entries {
                match numbers[row] {
                    Some(number) if value != 0.0 => {
                        indices.push(number);
                        values.push(value);
                    }
                    _ if rows.objective() == Some(row) => *cost = value,
                    _ => {}
                }
            }
            starts.push(indices.len());
        }
        let shape = (numbers.iter().flatten().count(), columns);
        let matrix = CsMat::new_csc(shape, starts, indices, values);
        Problem::builder(matrix).cost(cost).column_names(self.names.into_names())
    }
}
