//! The record of reductions, undone last to first.

use std::any::Any;
use std::fmt::Debug;
use std::panic::RefUnwindSafe;

use super::values::{Term, Values};

/// What a rule records of one reduction.
pub(crate) trait Step: Any + Debug + Send + Sync + RefUnwindSafe {
    /// Turns values of the problem just after the reduction into those of the problem before it.
    fn undo(&self, stack: &PostsolveStack, values: &mut Values);

    /// Turns an x of the problem before the reduction into one of the problem after it. Only a step
    /// that gives a column a new meaning has anything to do.
    fn redo(&self, _: &PostsolveStack, _x: &mut [f64]) {}
}

/// All steps of one type. They share a vector, so that no step needs an allocation of its own.
trait StepList: Any + Debug + Send + Sync + RefUnwindSafe {
    fn step(&self, index: usize) -> &dyn Step;
    fn bytes(&self) -> usize;
}

impl<S: Step> StepList for Vec<S> {
    fn step(&self, index: usize) -> &dyn Step {
        &self[index]
    }

    fn bytes(&self) -> usize {
        size_of_val(&self[..])
    }
}

/// A row or column as it stood when a step saved it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SavedEntries {
    start: usize,
    end: usize,
}

#[derive(Debug)]
pub(crate) struct PostsolveStack {
    lists: Vec<Box<dyn StepList>>,
    /// The list and the index of each step, oldest first.
    order: Vec<(usize, usize)>,
    terms: Vec<Term>,
}

impl PostsolveStack {
    pub fn with_capacity(terms: usize) -> Self {
        Self { lists: Vec::new(), order: Vec::new(), terms: Vec::with_capacity(terms) }
    }

    pub fn push<S: Step>(&mut self, step: S) {
        for (list, steps) in self.lists.iter_mut().enumerate() {
            if let Some(steps) = <dyn Any>::downcast_mut::<Vec<S>>(steps.as_mut()) {
                self.order.push((list, steps.len()));
                return steps.push(step);
            }
        }
        self.order.push((self.lists.len(), 0));
        self.lists.push(Box::new(vec![step]));
    }

    pub fn save(&mut self, terms: impl Iterator<Item = Term>) -> SavedEntries {
        let start = self.terms.len();
        self.terms.extend(terms);
        SavedEntries { start, end: self.terms.len() }
    }

    pub fn terms(&self, saved: SavedEntries) -> &[Term] {
        &self.terms[saved.start..saved.end]
    }

    pub fn bytes(&self) -> usize {
        let steps: usize = self.lists.iter().map(|list| list.bytes()).sum();
        steps + size_of_val(&self.order[..]) + size_of_val(&self.terms[..])
    }

    pub fn redo(&self, x: &mut [f64]) {
        for &(list, index) in &self.order {
            self.lists[list].step(index).redo(self, x);
        }
    }

    pub fn undo(&self, mut values: Values) -> Values {
        for &(list, index) in self.order.iter().rev() {
            self.lists[list].step(index).undo(self, &mut values);
        }
        values
    }
}
