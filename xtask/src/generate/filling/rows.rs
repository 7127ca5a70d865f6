use std::ops::RangeBounds;

use lp_model::{Model, Variable};

/// The terms of some rows, gathered column by column.
pub(super) struct Rows(Vec<Vec<(Variable, f64)>>);

impl Rows {
    pub fn new(count: usize) -> Self {
        Self(vec![Vec::new(); count])
    }

    /// Adds a term, or adds to the row's last term if that has the same variable.
    pub fn add(&mut self, row: usize, variable: Variable, value: f64) {
        match self.0[row].last_mut() {
            Some(last) if last.0 == variable => last.1 += value,
            _ => self.0[row].push((variable, value)),
        }
    }

    pub fn constrain<B: RangeBounds<f64>>(
        self,
        model: &mut Model,
        name: &str,
        bounds: impl Fn(usize) -> B,
    ) {
        for (row, terms) in self.0.into_iter().enumerate() {
            model.constraint(format!("{name}{row}"), terms, bounds(row));
        }
    }
}
