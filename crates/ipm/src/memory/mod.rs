//! How much memory a solve may use, and how much of it is left for the preconditioner.

pub(crate) mod system;

use lp_model::Problem;

use crate::Error;
use crate::form::Form;
use crate::standard_form::StandardForm;

/// The memory of the machine or container. Where even a dense factor takes only a few megabytes,
/// asking the system would be a good part of the solve, so there is no limit.
pub(crate) fn at_hand(problem: &Problem) -> usize {
    let unknowns = problem.rows() + problem.hessian().map_or(0, |hessian| hessian.cols());
    let is_tiny = unknowns <= 1000 && problem.nonzeros() <= 50_000;
    if is_tiny { usize::MAX } else { system::memory_at_hand() }
}

/// The program's code and stacks, and the holes in its heap.
pub(crate) const PROGRAM: usize = 10 << 20;

/// The memory of the program and of a task's `form`, and room to carry a point from there to the `given` one.
///
/// A `limit` of about the program's size cannot be meant for the whole process, so that much is always left.
pub(crate) fn beside_engines(form: &Form<'_>, given: &Form<'_>, limit: usize) -> usize {
    let point = 24 * (given.problem().rows() + given.problem().columns());
    (PROGRAM + form.bytes() + point).min(limit.saturating_sub(PROGRAM))
}

/// The bytes that the interior point method takes without its Newton solver, on a matrix of this size with
/// so many upper bounds. It holds A by rows and by columns, each also laid out for products, and some 25
/// numbers for each row and column.
fn of_iterations([rows, columns, nonzeros]: [usize; 3], upper_bounds: usize) -> usize {
    48 * nonzeros + 190 * rows + 204 * columns + 72 * upper_bounds
}

/// The same before `problem` is in standard form.
pub(crate) fn predicted(problem: &Problem) -> usize {
    let (rows, columns) = (problem.rows(), problem.columns());
    of_iterations([rows, columns + rows, problem.nonzeros() + rows], 0)
}

/// The bytes that the interior point method holds on `form`, with a factor of so many entries.
pub(crate) fn held(form: &StandardForm, factor_nonzeros: usize) -> usize {
    let matrix = form.matrix.by_columns();
    let size = [matrix.rows(), matrix.columns(), matrix.nonzeros()];
    // Most of this is the copy of the iterate that is polished.
    let quadratic = form.hessian.as_ref().map_or(0, |hessian| {
        24 * hessian.couplings() + 130 * matrix.columns() + 64 * form.upper.len()
    });
    of_iterations(size, form.upper.len()) + quadratic + 16 * factor_nonzeros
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
