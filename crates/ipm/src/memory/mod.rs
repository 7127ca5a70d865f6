//! How much memory a solve may use, and how much of it is left for the preconditioner.

mod system;

use lp_model::Problem;

use crate::Error;
use crate::standard_form::StandardForm;

/// The memory of the machine or container. Where even a dense factor takes only a few megabytes,
/// asking the system would be a good part of the solve, so there is no limit.
pub(crate) fn at_hand(problem: &Problem) -> usize {
    let is_tiny = problem.rows() <= 1000 && problem.nonzeros() <= 50_000;
    if is_tiny { usize::MAX } else { system::memory_at_hand() }
}

/// The bytes that the interior point method holds on `form`, with a factor of so many entries.
pub(crate) fn held(form: &StandardForm, factor_nonzeros: usize) -> usize {
    let matrix = form.matrix.by_columns();
    // The presolved problem, and the scaled matrix by columns and by rows.
    let matrices = (16 + 2 * 12) * matrix.nonzeros();
    // The iterate, two steps, the best point, the proximal terms and CG's vectors.
    let vectors = 32 * 8 * (matrix.rows() + matrix.columns());
    matrices + vectors + 8 * factor_nonzeros
}

#[derive(Clone, Copy)]
pub(crate) struct Budget {
    limit: usize,
    taken: usize,
}

impl Budget {
    /// Sets aside what the interior point loop needs on `form`, and what others have `reserved`.
    pub fn new(form: &StandardForm, limit: usize, reserved: usize) -> Result<Self, Error> {
        let budget = Self { limit, taken: reserved + held(form, 0) };
        if budget.taken > limit {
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
