//! Inequalities that are summed in floating point and still hold.

use crate::numbers::{leniency, rounding_error};
use crate::tuning::{CANCELLED, HORIZON, MAX_CUT_RANGE};

/// Σ aⱼxⱼ ≤ `side`, which every integer point of the root meets.
pub(super) struct Cut {
    /// In the order of the columns.
    pub terms: Vec<(usize, f64)>,
    pub side: f64,
}

impl Cut {
    fn norm(&self) -> f64 {
        self.terms.iter().map(|term| term.1 * term.1).sum::<f64>().sqrt()
    }

    /// The distance by which `x` is cut off.
    pub fn efficacy(&self, x: &[f64]) -> f64 {
        (self.terms.iter().map(|&(column, a)| a * x[column]).sum::<f64>() - self.side) / self.norm()
    }

    /// The cosine of the angle between the two.
    pub fn parallelism(&self, other: &Self) -> f64 {
        let (mut others, mut product) = (other.terms.iter().peekable(), 0.0);
        for &(column, a) in &self.terms {
            while others.next_if(|term| term.0 < column).is_some() {}
            product += others.next_if(|term| term.0 == column).map_or(0.0, |term| a * term.1);
        }
        product / (self.norm() * other.norm())
    }
}

/// A number that is being summed, with what bounds its error.
#[derive(Clone, Copy, Default)]
struct Entry {
    value: f64,
    size: f64,
    count: usize,
}

impl Entry {
    fn add(&mut self, term: f64) {
        (self.value, self.size, self.count) =
            (self.value + term, self.size + term.abs(), self.count + 1);
    }

    /// A term may have a few roundings of its own.
    fn error(self) -> f64 {
        rounding_error(self.count + 4, self.size)
    }
}

/// Σ aⱼxⱼ ≤ side while it is being summed. Its rounding errors are added to the side when it is taken.
pub(super) struct RowSum {
    entries: Vec<Entry>,
    columns: Vec<usize>,
    side: Entry,
}

impl RowSum {
    pub fn new(columns: usize) -> Self {
        Self {
            entries: vec![Entry::default(); columns],
            columns: Vec::new(),
            side: Entry::default(),
        }
    }

    pub fn add(&mut self, column: usize, a: f64) {
        if self.entries[column].count == 0 {
            self.columns.push(column);
        }
        self.entries[column].add(a);
    }

    pub fn add_to_side(&mut self, term: f64) {
        self.side.add(term);
    }

    /// Gives the inequality and starts a new one. Terms that are tiny beside the largest are replaced by their
    /// least values. There is none if such a term has no bound, unless it has cancelled.
    pub fn take(&mut self, bounds: &[[f64; 2]], x: &[f64]) -> Option<Cut> {
        self.columns.sort_unstable();
        let taken: Vec<_> =
            self.columns.drain(..).map(|j| (j, std::mem::take(&mut self.entries[j]))).collect();
        let tiny =
            taken.iter().map(|entry| entry.1.value.abs()).fold(0.0, f64::max) / MAX_CUT_RANGE;
        let (mut side, mut terms) = (std::mem::take(&mut self.side), Vec::new());
        for (column, entry) in taken {
            let far = HORIZON * (1.0 + x[column].abs());
            let reached = bounds[column]
                .map(|bound| if bound.is_finite() { bound } else { far.copysign(bound) });
            side.add(entry.error() * reached[0].abs().max(reached[1].abs()));
            let least = usize::from(entry.value < 0.0);
            if entry.value.abs() <= CANCELLED * entry.size {
                side.add(-entry.value * reached[least]);
            } else if entry.value.abs() < tiny || bounds[column][0] == bounds[column][1] {
                side.add(-entry.value * bounds[column][least]);
            } else {
                terms.push((column, entry.value));
            }
        }
        let side = side.value + side.error();
        (side.is_finite() && !terms.is_empty()).then(|| Cut { terms, side: side + leniency(0.0) })
    }
}
