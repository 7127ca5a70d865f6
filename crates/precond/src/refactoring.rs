//! CG with an incomplete factor that is made again, with less dropping, whenever CG is slow.

use sparse_kernels::{CgOutcome, CgReport};

use crate::drop_control::DropControl;
use crate::{Direction, Error, NewtonRequest, NormalEquations};

/// A run of CG with one factor.
pub(crate) struct Attempt {
    pub report: CgReport,
    /// The steps that a complete factor would have saved, roughly.
    pub wasted: f64,
}

pub(crate) trait Refactoring {
    fn drop_control(&mut self) -> &mut DropControl;

    /// Factors the same matrix with the present drop tolerance.
    fn refactor(&mut self, system: &NormalEquations<'_>) -> Result<(), Error>;

    /// Runs CG. If a finer factor would be faster, it ends at [`DropControl::step_limit`] as at a limit.
    fn attempt(
        &mut self,
        system: &NormalEquations<'_>,
        request: &NewtonRequest<'_>,
        direction: &mut Direction,
    ) -> Attempt;

    /// Runs CG, and goes on with a finer factor whenever it is slow.
    fn solve_and_refactor(
        &mut self,
        system: &NormalEquations<'_>,
        request: &NewtonRequest<'_>,
        direction: &mut Direction,
    ) -> Result<CgReport, Error> {
        let mut total = 0;
        loop {
            let rest = request.with_max_iterations(request.max_iterations - total);
            let Attempt { report, wasted } = self.attempt(system, &rest, direction);
            self.drop_control().record(wasted);
            total += report.iterations();
            let is_slow = report.outcome() == CgOutcome::IterationLimit;
            if !(is_slow && total < request.max_iterations && self.drop_control().tighten()) {
                return Ok(CgReport::new(report.outcome(), total));
            }
            self.refactor(system)?;
        }
    }
}
