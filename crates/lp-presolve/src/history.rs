//! The record of reductions, undone last to first.

use crate::matrix::Entry;
use crate::rules::Step;
use crate::values::Values;

/// An index and a coefficient.
pub(crate) type Term = (usize, f64);

/// A row or column as it stood when a step saved it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Saved {
    start: usize,
    end: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct History {
    steps: Vec<Step>,
    terms: Vec<Term>,
}

impl History {
    pub fn with_capacity(terms: usize) -> Self {
        Self { steps: Vec::new(), terms: Vec::with_capacity(terms) }
    }

    pub fn push(&mut self, step: Step) {
        self.steps.push(step);
    }

    #[cfg(test)]
    pub fn is_empty(&self) -> bool {
        self.steps.is_empty()
    }

    pub fn save(&mut self, entries: &[Entry]) -> Saved {
        let start = self.terms.len();
        self.terms.extend(entries.iter().map(|entry| (entry.index(), entry.value)));
        Saved { start, end: self.terms.len() }
    }

    pub fn terms(&self, saved: Saved) -> &[Term] {
        &self.terms[saved.start..saved.end]
    }

    pub fn undo(&self, values: &mut Values) {
        for step in self.steps.iter().rev() {
            step.undo(self, values);
        }
    }
}
