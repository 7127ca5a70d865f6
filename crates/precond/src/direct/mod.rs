//! The direct solver: a complete factor of the Newton system, and iterative refinement.
//!
//! The factor is of AΘAᵀ + δ, or of the augmented system, in which long columns of A stay unknowns so that
//! the ordering can put them off until they make no fill. So do the columns that a Hessian couples.

mod external;
mod factor;
mod forms;
mod refinement;
mod room;
mod supernodal;

pub(crate) use external::Assembled;
pub use external::DirectSolver;
pub(crate) use factor::Factor;
pub(crate) use forms::{Forms, Wanted};
pub(crate) use room::is_cramped;
pub(crate) use supernodal::Supernodal;

use self::factor::Layout;
use self::refinement::Refinement;
use crate::{
    Direction, Error, KktSolver, LowerFactor, NewtonRequest, NormalEquations, SolveReport, cost,
};

/// The solver with our own Cholesky factor of AΘAᵀ + δ.
///
/// If A has dense columns, or a Hessian couples some, they stay unknowns, and the name in logs is `ldl` in place of `cholesky`.
pub fn cholesky() -> impl KktSolver {
    Direct::new(Supernodal::default(), Wanted::Normal)
}

/// The solver with our own LDLᵀ of the augmented system.
pub fn ldl() -> impl KktSolver {
    Direct::new(Supernodal::default(), Wanted::Augmented)
}

/// The solver with another library's factor of whichever system is cheaper.
pub fn external(library: impl DirectSolver) -> impl KktSolver {
    Direct::new(Assembled::new(library), Wanted::Cheaper)
}

#[derive(Debug)]
pub(crate) struct Direct<F> {
    factor: F,
    forms: Forms,
    /// It is there from the first factorization on.
    layout: Option<Layout>,
    cost_in_solves: f64,
    refinement: Refinement,
}

impl<F: Factor> Direct<F> {
    pub fn new(factor: F, wanted: Wanted) -> Self {
        Self::with_forms(factor, Forms::new(wanted))
    }

    /// `forms` may be ordered already.
    pub fn with_forms(factor: F, forms: Forms) -> Self {
        Self { factor, forms, layout: None, cost_in_solves: 0.0, refinement: Refinement::default() }
    }

    /// The memory of the factor, and the processor cycles of a factorization and of a solve.
    pub fn price(&self) -> (usize, (f64, f64)) {
        self.layout.as_ref().map_or_else(Default::default, |layout| (layout.bytes, layout.cycles))
    }

    /// out = Δy for this right-hand side of the second block, from one solve with the factor.
    pub fn apply(&mut self, residual: &[f64], out: &mut [f64]) {
        let solved = match self.layout.as_ref().map(|layout| layout.kept.len()) {
            None => Err(Error::no_update()),
            Some(0) => self.factor.solve(residual, out, &|| false),
            Some(kept) => {
                let [rhs, solution] = self.refinement.scratch(residual.len() + kept);
                rhs[..residual.len()].copy_from_slice(residual);
                rhs[residual.len()..].fill(0.0);
                let solved = self.factor.solve(rhs, solution, &|| false);
                out.copy_from_slice(&solution[..residual.len()]);
                solved
            }
        };
        if solved.is_err() {
            out.copy_from_slice(residual);
        }
    }
}

impl<F: Factor> KktSolver for Direct<F> {
    fn name(&self) -> &'static str {
        self.factor.name().unwrap_or(self.forms.name())
    }

    fn factor(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        if self.layout.is_none() {
            let layout = self.forms.choose(system, |draft| self.factor.allocate(system, draft))?;
            self.cost_in_solves = cost::of_factor_in_solves(system, layout.cycles);
            self.layout = Some(layout);
        }
        self.factor.factor(system)?;
        self.refinement.begin(self.layout.as_ref().map_or(&[], |layout| &layout.kept), system);
        Ok(())
    }

    fn solve(
        &mut self,
        system: &NormalEquations<'_>,
        request: &NewtonRequest<'_>,
        direction: &mut Direction,
    ) -> Result<SolveReport, Error> {
        let kept = &self.layout.as_ref().ok_or_else(Error::no_update)?.kept;
        let report = self.refinement.solve(&mut self.factor, kept, system, request, direction)?;
        Ok(SolveReport::of_steps(report, true))
    }

    fn nonzeros(&self) -> usize {
        self.layout.as_ref().map_or(0, |layout| layout.nonzeros)
    }

    fn lower_factor(&self) -> Option<LowerFactor> {
        self.factor.lower_factor()
    }

    fn factor_cost_in_solves(&self) -> f64 {
        self.cost_in_solves
    }

    fn is_direct(&self) -> bool {
        true
    }

    fn takes_hessian(&self) -> bool {
        true
    }
}

#[cfg(test)]
mod tests {
    use sparse_kernels::vector::{add_scaled, max_norm};
    use sparse_kernels::{SparseMatrix, TwoWayMatrix};

    use super::*;

    const ROWS: usize = 400;

    /// The arcs of a connected network, whose rows are dependent, then `full` full columns.
    fn network(full: usize) -> TwoWayMatrix {
        let mut random = fastrand::Rng::with_seed(4);
        let mut matrix = SparseMatrix::with_capacity(ROWS, 0, 0).unwrap();
        for head in (1..ROWS).chain(1..ROWS) {
            let tail = random.usize(head.saturating_sub(9)..head);
            matrix.push_column([(tail, 1.0), (head, -1.0)]).unwrap();
        }
        for _ in 0..full {
            matrix.push_column((0..ROWS).map(|row| (row, random.f64()))).unwrap();
        }
        TwoWayMatrix::new(matrix)
    }

    /// Applies the factor to AΘAᵀy and then to what is left, so many `times` in all, for a Θ that spans
    /// `decades`. Returns the relative residual, the size of the solution, and the entries of the factor.
    fn applied(matrix: &TwoWayMatrix, decades: f64, times: usize) -> (f64, f64, usize) {
        let mut random = fastrand::Rng::with_seed(5);
        let theta: Vec<f64> =
            (0..matrix.columns()).map(|_| 10f64.powf(decades * (random.f64() - 0.5))).collect();
        let mut cholesky = Direct::new(Supernodal::default(), Wanted::Normal);
        cholesky.factor(&NormalEquations::new(matrix, &theta)).unwrap();
        let y: Vec<f64> = (0..ROWS).map(|_| random.f64()).collect();
        let [mut rhs, mut found, mut product] = [(); 3].map(|()| vec![0.0; ROWS]);
        matrix.multiply_normal(&theta, &y, &mut rhs, &mut Vec::new());
        let (mut residual, mut step) = (rhs.clone(), found.clone());
        for _ in 0..times {
            cholesky.apply(&residual, &mut step);
            add_scaled(&mut found, 1.0, &step);
            matrix.multiply_normal(&theta, &step, &mut product, &mut Vec::new());
            add_scaled(&mut residual, -1.0, &product);
        }
        (max_norm(&residual) / max_norm(&rhs), max_norm(&found), cholesky.nonzeros())
    }

    #[test]
    fn a_dependent_row_does_not_blow_up_under_an_uneven_theta() {
        let (residual, size, _) = applied(&network(0), 10.0, 1);
        assert!(residual < 1e-12 && size < 10.0, "residual {residual:e}, size {size:e}");
    }

    #[test]
    fn full_columns_do_not_fill_the_factor() {
        let (residual, _, nonzeros) = applied(&network(3), 6.0, 2);
        assert!(residual < 1e-8 && nonzeros < 20 * ROWS, "residual {residual:e}, {nonzeros}");
    }

    #[test]
    fn the_name_tells_which_system_is_factored() {
        for (matrix, name) in [(network(0), "cholesky"), (network(3), "ldl")] {
            let (theta, mut solver) = (vec![1.0; matrix.columns()], cholesky());
            solver.factor(&NormalEquations::new(&matrix, &theta)).unwrap();
            assert_eq!(solver.name(), name);
        }
    }

    #[test]
    fn too_little_memory_is_refused_before_and_after_the_ordering() {
        let matrix = network(0);
        let theta = vec![1.0; matrix.columns()];
        let system = |limit| NormalEquations::new(&matrix, &theta).with_limits(limit, &|| false);
        let bytes = sparse_kernels::CholeskyPlan::new(&matrix, &[], &|| false).unwrap().bytes();
        for limit in [100, bytes - 1] {
            let refused = cholesky().factor(&system(limit));
            assert!(matches!(refused, Err(Error::Memory { needed, .. }) if needed > limit));
        }
        assert_eq!(cholesky().factor(&system(bytes)), Ok(()));
    }
}
