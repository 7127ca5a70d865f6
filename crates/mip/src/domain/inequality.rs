//! What propagation keeps of a row.

/// One side of a row, as Σ aⱼxⱼ ≤ `side`. Those of row i have the indices 2i for the upper side, and 2i + 1 for
/// the negated lower one.
#[derive(Clone, Copy)]
pub(super) struct Inequality {
    pub side: f64,
    /// The side less the least activity, without the terms that have no bound. Updates leave errors in it, so it
    /// only says when to look at the row.
    pub slack: f64,
    /// A slack of this much tightens no bound.
    pub reach: f64,
    pub unbounded_terms: u32,
    pub is_queued: bool,
}

impl Inequality {
    #[inline]
    pub fn is_due(&self) -> bool {
        self.slack < self.reach && self.unbounded_terms == 0 && !self.is_queued
    }
}
