//! What the direct solver asks of a factorization.

use sparse_kernels::ShouldStop;

use super::forms::Draft;
use crate::{Error, LowerFactor, NormalEquations};

pub(crate) trait Factor: Send {
    /// The name of another library. Our own factor is named after its form.
    fn name(&self) -> Option<&'static str>;

    /// Takes the memory for the system that `draft` has ordered.
    fn allocate(&mut self, system: &NormalEquations<'_>, draft: Draft) -> Result<Layout, Error>;

    fn factor(&mut self, system: &NormalEquations<'_>) -> Result<(), Error>;

    /// Both vectors have an entry for each row of A, and then one for each kept column.
    fn solve(
        &mut self,
        rhs: &[f64],
        out: &mut [f64],
        should_stop: ShouldStop<'_>,
    ) -> Result<(), Error>;

    /// Only our own factor of AΘAᵀ has one.
    fn lower_factor(&self) -> Option<LowerFactor> {
        None
    }
}

#[derive(Debug)]
pub(crate) struct Layout {
    /// The columns of A that are unknowns. AΘAᵀ has none.
    pub kept: Vec<usize>,
    pub nonzeros: usize,
    /// The memory that it takes in this process.
    pub bytes: usize,
    /// The processor cycles of a factorization and of a solve.
    pub cycles: (f64, f64),
}
