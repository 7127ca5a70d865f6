//! How much memory a solve may use, and how much of it is left for the preconditioner.

mod system;

use crate::standard_form::StandardForm;
use crate::{Error, Settings};

/// Bytes for each nonzero: the presolved problem, and the scaled matrix by columns and by rows.
const BYTES_A_NONZERO: usize = 16 + 2 * 12;
/// Bytes for each row and column: the iterate, two steps, the best point and CG's vectors.
const BYTES_A_LINE: usize = 30 * 8;

#[derive(Clone, Copy)]
pub(crate) struct Budget {
    limit: usize,
    taken: usize,
}

impl Budget {
    /// Sets aside what the interior point loop needs on `form`.
    pub fn new(form: &StandardForm, settings: &Settings) -> Result<Self, Error> {
        let matrix = form.matrix.by_columns();
        let taken =
            BYTES_A_NONZERO * matrix.nonzeros() + BYTES_A_LINE * (matrix.rows() + matrix.columns());
        let at_hand = || if is_tiny(form) { usize::MAX } else { system::memory_at_hand() };
        let budget = Self { limit: settings.memory_limit.unwrap_or_else(at_hand), taken };
        if taken > budget.limit {
            return Err(budget.error("the interior point method", 0));
        }
        Ok(budget)
    }

    pub fn left(&self) -> usize {
        self.limit - self.taken
    }

    /// The error for a part that needs `bytes` beyond what is set aside.
    pub fn error(&self, what: &'static str, bytes: usize) -> Error {
        Error::Memory { what, needed: self.taken.saturating_add(bytes), limit: self.limit }
    }
}

/// Whether even a dense factor takes only a few megabytes. Asking the system for its limits would
/// then be a good part of the solve.
fn is_tiny(form: &StandardForm) -> bool {
    form.matrix.rows() <= 1000 && form.matrix.by_columns().nonzeros() <= 50_000
}
