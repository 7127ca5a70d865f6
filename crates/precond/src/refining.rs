//! The solve of a preconditioner that can trade a larger incomplete factor for fewer CG steps.

use sparse_kernels::{CgOutcome, CgReport};

use crate::dropping::Dropping;
use crate::{Direction, Error, NewtonRequest, NormalEquations};

/// A run of CG with one factor.
pub(crate) struct Attempt {
    pub report: CgReport,
    /// The steps that a complete factor would have saved, roughly.
    pub wasted: f64,
}

pub(crate) trait Refining {
    fn dropping(&mut self) -> &mut Dropping;

    /// Factors the same matrix with the present drop tolerance.
    fn refactor(&mut self, system: &NormalEquations<'_>) -> Result<(), Error>;

    /// Runs CG. If a finer factor would be faster, it ends at [`Dropping::patience`] as at a limit.
    fn attempt(
        &mut self,
        system: &NormalEquations<'_>,
        request: &NewtonRequest<'_>,
        direction: &mut Direction,
    ) -> Attempt;

    /// Runs CG, and goes on with a finer factor whenever it is slow.
    fn solve_refining(
        &mut self,
        system: &NormalEquations<'_>,
        request: &NewtonRequest<'_>,
        direction: &mut Direction,
    ) -> Result<CgReport, Error> {
        let mut total = 0;
        loop {
            let rest = request.with_max_iterations(request.max_iterations - total);
            let Attempt { report, wasted } = self.attempt(system, &rest, direction);
            self.dropping().record(wasted);
            total += report.iterations();
            let is_slow = report.outcome() == CgOutcome::IterationLimit;
            if !(is_slow && total < request.max_iterations && self.dropping().refine()) {
                return Ok(CgReport::new(report.outcome(), total));
            }
            self.refactor(system)?;
        }
    }
}

/// The multiplications of a CG step on AΘAᵀ, but for the preconditioner's.
pub(crate) fn product_work(system: &NormalEquations<'_>) -> usize {
    let matrix = system.matrix();
    2 * matrix.by_columns().nonzeros() + 2 * matrix.columns() + 8 * matrix.rows()
}
