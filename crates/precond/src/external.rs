//! The complete factor, where another library does the factoring.

use sparse_kernels::{AssembledSystem, CgReport, ShouldStop};

use crate::ldl::refinement;
use crate::normal_cg::{self, Apply};
use crate::tuning::{EXTERNAL_FACTOR_CYCLES, EXTERNAL_SOLVE_CYCLES};
use crate::{Direction, Error, NewtonRequest, NormalEquations, Preconditioner, cost, forms};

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
    cost_in_solves: f64,
}

impl<S: DirectSolver> External<S> {
    /// A preconditioner that orders A at its first update.
    pub fn new(solver: S) -> Self {
        Self { solver, assembled: None, cost_in_solves: 0.0 }
    }

    /// Gives `work` the solve with the factor, and the kept columns. A failed solve gives zeros, which
    /// end the refinement.
    fn with_factor<T>(
        &mut self,
        should_stop: ShouldStop<'_>,
        work: impl FnOnce(Apply<'_>, &[usize]) -> T,
    ) -> Result<T, Error> {
        let assembled = self.assembled.as_mut().ok_or_else(Error::no_update)?;
        let (kept, mut solved) = (assembled.kept().to_vec(), Ok(()));
        let mut solve = |rhs: &[f64], out: &mut [f64]| {
            assembled.solve(rhs, out, |vector| {
                solved = solved.clone().and_then(|()| self.solver.solve(vector, should_stop));
                if solved.is_err() {
                    vector.fill(0.0);
                }
            });
        };
        let result = work(&mut solve, &kept);
        solved.map(|()| result)
    }
}

impl<S: DirectSolver> Preconditioner for External<S> {
    fn name(&self) -> &'static str {
        self.solver.name()
    }

    fn update(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        let assembled = self
            .assembled
            .take()
            .map_or_else(|| forms::assemble_cheaper(system, self.solver.processes()), Ok)?;
        let assembled = self.assembled.insert(assembled);
        let size = (system.matrix().rows() + assembled.kept().len()) as f64;
        let cycles = |(a_row, each): (f64, f64), count: f64| a_row * size + each * count;
        let factor = cycles(EXTERNAL_FACTOR_CYCLES, assembled.flops());
        let solve = cycles(EXTERNAL_SOLVE_CYCLES, assembled.factor_nonzeros() as f64);
        self.cost_in_solves = cost::of_factor_in_solves(system, (factor, solve));
        assembled.form(system.theta())?;
        self.solver.factor(system, assembled)
    }

    fn apply(&mut self, residual: &[f64], out: &mut [f64]) {
        let applied = self.with_factor(&|| false, |solve, kept| {
            refinement::apply(solve, kept.len(), residual, out)
        });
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
        self.with_factor(system.should_stop(), |solve, kept| match kept {
            [] => normal_cg::refine(solve, system, request, direction),
            _ => refinement::solve(solve, kept, system, request, direction),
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
