//! The complete factor, where another library does the factoring.

use sparse_kernels::{AssembledSystem, CgReport, ShouldStop};

use crate::draft::Draft;
use crate::normal_cg::Apply;
use crate::{Direction, Error, NewtonRequest, NormalEquations, Preconditioner, cost, refinement};

/// A sparse LDLᵀ from another library, for [`External`].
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

/// The complete factor of AΘAᵀ or of the augmented system, by a [`DirectSolver`].
///
/// The choice between the two, the ordering and the refinement are those of
/// [`Strategy::by_cost`](crate::Strategy::by_cost).
#[derive(Debug)]
pub struct External<S> {
    solver: S,
    assembled: Option<AssembledSystem>,
    /// The columns that are unknowns, if the system is the augmented one.
    kept: Option<Vec<usize>>,
    cost_in_solves: f64,
}

impl<S: DirectSolver> External<S> {
    /// A preconditioner that orders A at its first update.
    pub fn new(solver: S) -> Self {
        Self { solver, assembled: None, kept: None, cost_in_solves: 0.0 }
    }

    fn assemble(&mut self, system: &NormalEquations<'_>) -> Result<AssembledSystem, Error> {
        let assembled = Draft::cheaper(system)?.assemble(system, self.solver.processes())?;
        self.kept = Some(assembled.kept().to_vec()).filter(|kept| !kept.is_empty());
        // Rough cycles of MUMPS on one rank: so many for each row, and for each operation or entry.
        let size = (system.matrix().rows() + assembled.kept().len()) as f64;
        let factor = 1000.0 * size + 0.1 * assembled.flops();
        let solve = 300.0 * size + 3.0 * assembled.factor_nonzeros() as f64;
        self.cost_in_solves = cost::of_factor_in_solves(system, (factor, solve));
        Ok(assembled)
    }

    /// Gives `work` the solve with the factor, and the kept columns. A failed solve gives zeros, which
    /// end the refinement.
    fn with_factor<T>(
        &mut self,
        should_stop: ShouldStop<'_>,
        work: impl FnOnce(Apply<'_>, Option<&[usize]>) -> T,
    ) -> Result<T, Error> {
        let assembled = self.assembled.as_mut().ok_or_else(Error::no_update)?;
        let mut solved = Ok(());
        let mut solve = |rhs: &[f64], out: &mut [f64]| {
            assembled.solve(rhs, out, |vector| {
                solved = solved.clone().and_then(|()| self.solver.solve(vector, should_stop));
                if solved.is_err() {
                    vector.fill(0.0);
                }
            });
        };
        let result = work(&mut solve, self.kept.as_deref());
        solved.map(|()| result)
    }
}

impl<S: DirectSolver> Preconditioner for External<S> {
    fn name(&self) -> &'static str {
        self.solver.name()
    }

    fn update(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        let assembled = self.assembled.take().map_or_else(|| self.assemble(system), Ok)?;
        let assembled = self.assembled.insert(assembled);
        assembled.form(system.theta())?;
        self.solver.factor(system, assembled)
    }

    fn apply(&mut self, residual: &[f64], out: &mut [f64]) {
        let applied = self
            .with_factor(&|| false, |solve, kept| refinement::apply(solve, kept, residual, out));
        if applied.is_err() {
            out.copy_from_slice(residual);
        }
    }

    fn solve(
        &mut self,
        system: &NormalEquations<'_>,
        request: &NewtonRequest<'_>,
        direction: &mut Direction,
    ) -> Result<CgReport, Error> {
        self.with_factor(system.should_stop(), |solve, kept| {
            refinement::solve(solve, kept, system, request, direction)
        })
    }

    fn nonzeros(&self) -> usize {
        self.assembled.as_ref().map_or(0, AssembledSystem::factor_nonzeros)
    }

    fn is_exact(&self) -> bool {
        true
    }

    fn update_cost_in_solves(&self) -> f64 {
        self.cost_in_solves
    }
}
