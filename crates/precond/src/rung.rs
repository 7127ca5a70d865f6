//! What the ladder asks of a preconditioner beyond its trait.

use crate::{Error, NormalEquations, Preconditioner, cost};

/// A preconditioner that counts its work, in the unit of [`cost`].
pub(crate) trait Rung: Preconditioner {
    /// Updates, and returns what that cost. One whose cost is not bounded by the size of A gives up
    /// past `budget`, with [`sparse_kernels::Error::Work`].
    fn update_within(&mut self, system: &NormalEquations<'_>, _budget: f64) -> Result<f64, Error> {
        self.update(system).map(|()| 0.0)
    }

    /// Frees its memory as another rung takes over. Returns whether it has learnt something for its next turn.
    fn park(&mut self) -> bool {
        false
    }

    /// What a CG step costs with the last update.
    fn step_cost(&self, system: &NormalEquations<'_>) -> f64 {
        cost::of_cg_step(system, self.nonzeros())
    }
}
