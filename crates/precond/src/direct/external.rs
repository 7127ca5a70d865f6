//! The factor of another library.

use sparse_kernels::{AssembledSystem, ShouldStop};

use super::factor::{Factor, Layout};
use super::forms::Draft;
use crate::{Error, NormalEquations};

/// A sparse LDLᵀ from another library, for [`external`](super::external).
pub trait DirectSolver: Send {
    /// A short lower-case name for logs.
    fn name(&self) -> &'static str;

    /// How many processes share the factor. The ordering gives each its own subtrees.
    fn processes(&self) -> usize {
        1
    }

    /// Factors [`AssembledSystem::lower`], which may be singular to working precision.
    ///
    /// # Errors
    /// If that fails, passes the memory limit of `system`, or is interrupted.
    fn factor(
        &mut self,
        system: &NormalEquations<'_>,
        matrix: &AssembledSystem,
    ) -> Result<(), Error>;

    /// Replaces `vector` by its solution.
    ///
    /// # Errors
    /// If that fails or is interrupted.
    fn solve(&mut self, vector: &mut [f64], should_stop: ShouldStop<'_>) -> Result<(), Error>;
}

/// The library, and the matrix that we order and form for it.
#[derive(Debug)]
pub(crate) struct Assembled<S> {
    library: S,
    matrix: Option<AssembledSystem>,
}

impl<S> Assembled<S> {
    pub fn new(library: S) -> Self {
        Self { library, matrix: None }
    }
}

impl<S: DirectSolver> Factor for Assembled<S> {
    fn name(&self) -> Option<&'static str> {
        Some(self.library.name())
    }

    fn allocate(&mut self, system: &NormalEquations<'_>, draft: Draft) -> Result<Layout, Error> {
        let (a, processes) = (system.matrix(), self.library.processes());
        let matrix = self.matrix.insert(match draft {
            Draft::Normal(draft) => draft.assemble(a, processes, system.should_stop())?,
            Draft::Augmented(draft) => draft.assemble(a, processes, system.should_stop())?,
        });
        let (kept, nonzeros) = (matrix.kept().to_vec(), matrix.factor_nonzeros());
        // Rough cycles of MUMPS on one rank: so many for each row, and for each operation or entry.
        let size = (a.rows() + kept.len()) as f64;
        let cycles = (1000.0 * size + 0.1 * matrix.flops(), 300.0 * size + 3.0 * nonzeros as f64);
        Ok(Layout { kept, nonzeros, bytes: 0, cycles })
    }

    fn factor(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        let matrix = self.matrix.as_mut().ok_or_else(Error::no_update)?;
        match system.delta() {
            Some(delta) => matrix.form_regularised(system.theta(), delta)?,
            None => matrix.form(system.theta())?,
        }
        self.library.factor(system, matrix)
    }

    fn solve(
        &mut self,
        rhs: &[f64],
        out: &mut [f64],
        should_stop: ShouldStop<'_>,
    ) -> Result<(), Error> {
        let (matrix, mut solved) = (self.matrix.as_mut().ok_or_else(Error::no_update)?, Ok(()));
        matrix.solve(rhs, out, |vector| solved = self.library.solve(vector, should_stop));
        solved
    }
}
