//! The problem while an LP file is being read.

use lp_model::{Problem, ProblemBuilder};
use sprs::CsMat;

use crate::WarningKind;
use crate::name_table::NameTable;
use crate::safe_names::Namer;
use crate::text::{Source, quoted};
use crate::triangle;
use crate::warning::Warnings;

#[derive(Default)]
pub(super) struct Column<'a> {
    pub cost: f64,
    pub bounds: (f64, f64),
    pub has_lower: bool,
    pub is_integer: bool,
    pub is_binary: bool,
    /// The column's name in its latest bound.
    pub bounded_at: Option<&'a str>,
}

#[derive(Default)]
pub(super) struct Draft<'a> {
    pub names: NameTable,
    pub columns: Vec<Column<'a>>,
    pub hessian: Vec<triangle::Entry>,
    labels: Vec<Option<&'a str>>,
    row_bounds: (Vec<f64>, Vec<f64>),
    /// The matrix by rows.
    row_ends: Vec<usize>,
    indices: Vec<usize>,
    values: Vec<f64>,
}

impl<'a> Draft<'a> {
    /// The number of a variable, which its first mention declares, and whether this is that mention.
    #[inline]
    pub fn variable(&mut self, name: &str) -> (usize, bool) {
        let (column, is_new) = self.names.insert(name);
        if is_new {
            self.columns.push(Column { bounds: (0.0, f64::INFINITY), ..Column::default() });
        }
        (column, is_new)
    }

    /// Adds a row; the terms of one variable add up, in the order in which they were written.
    pub fn add_row(
        &mut self,
        label: Option<&'a str>,
        terms: &mut [(usize, f64)],
        bounds: (f64, f64),
    ) {
        terms.sort_by_key(|term| term.0);
        for same in terms.chunk_by(|a, b| a.0 == b.0) {
            self.indices.push(same[0].0);
            self.values.push(same.iter().map(|term| term.1).sum());
        }
        self.row_ends.push(self.indices.len());
        self.labels.push(label);
        self.row_bounds.extend([bounds]);
    }

    /// OR-Tools writes every finite lower bound, 0 too, so its `x <= 5` means that x has none.
    pub fn remove_implied_lower_bounds(&mut self, source: Source<'_>, warnings: &mut Warnings) {
        for column in self.columns.iter_mut().filter(|column| !column.has_lower) {
            let Some(name) = column.bounded_at else { continue };
            (column.bounds.0, column.has_lower) = (f64::NEG_INFINITY, true);
            warnings.add_at(WarningKind::WriterConvention, source, name, |name| {
                format!(
                    "{name} has no lower bound, as OR-Tools means it; most solvers would take 0"
                )
            });
        }
    }

    /// Removes the last column and gives its cost, if it has this name, is fixed at 1 and is in no
    /// row. Otherwise the file was edited, and the column stays.
    pub fn take_constant(&mut self, name: &str) -> f64 {
        let last = self.names.find(name).filter(|&column| column + 1 == self.columns.len());
        let is_quadratic = |column| self.hessian.iter().any(|entry| entry.0.max(entry.1) == column);
        let is_unused =
            last.is_some_and(|column| !self.indices.contains(&column) && !is_quadratic(column));
        let taken = self.columns.pop_if(|column| is_unused && column.bounds == (1.0, 1.0));
        taken.map_or(0.0, |column| column.cost)
    }

    pub fn finish(self, source: Source<'_>, warnings: &mut Warnings) -> ProblemBuilder {
        let (lower, upper) =
            self.columns.iter().map(|column| column.final_bounds(source, warnings)).unzip();
        let starts = [0].into_iter().chain(self.row_ends).collect();
        let shape = (self.labels.len(), self.columns.len());
        let mut column_names = self.names.into_names();
        if column_names.len() > shape.1 {
            column_names = (0..shape.1).filter_map(|column| column_names.get(column)).collect();
        }
        Problem::builder(CsMat::new(shape, starts, self.indices, self.values))
            .cost(self.columns.iter().map(|column| column.cost).collect())
            .hessian(triangle::hessian(shape.1, &self.hessian))
            .column_bounds(lower, upper)
            .integers((0..shape.1).filter(|&column| self.columns[column].is_integer))
            .column_names(column_names)
            .row_bounds(self.row_bounds.0, self.row_bounds.1)
            .row_names(row_names(&self.labels, source, warnings))
    }
}

impl Column<'_> {
    fn final_bounds(&self, source: Source<'_>, warnings: &mut Warnings) -> (f64, f64) {
        let (lower, upper) = self.bounds;
        if let Some(name) = self.bounded_at.filter(|_| upper < 0.0 && !self.has_lower) {
            warnings.add_at(WarningKind::NegativeUpperBound, source, name, |name| {
                format!(
                    "{name} has a negative upper bound but keeps its lower bound of 0, so the \
                     problem is infeasible; give it a lower bound, such as -inf"
                )
            });
        }
        if self.is_binary { (lower.max(0.0), upper.min(1.0)) } else { (lower, upper) }
    }
}

/// A row with no label is named after its number, and a repeated label is numbered.
fn row_names(
    labels: &[Option<&str>],
    source: Source<'_>,
    warnings: &mut Warnings,
) -> lp_model::Names {
    let mut namer = Namer::default();
    let kept: Vec<bool> =
        labels.iter().map(|label| label.is_some_and(|label| namer.claim(label))).collect();
    let mut names = lp_model::Names::new();
    for (row, (label, is_kept)) in labels.iter().zip(kept).enumerate() {
        match *label {
            Some(label) if is_kept => names.push(label),
            Some(label) => {
                let new = namer.fresh(label);
                warnings.add_at(WarningKind::NameReplaced, source, label, |label| {
                    format!("a second row is named {label}, and is called {}", quoted(&new))
                });
                names.push(&new);
            }
            None => names.push(&namer.fresh(&format!("R{}", row + 1))),
        }
    }
    names
}
