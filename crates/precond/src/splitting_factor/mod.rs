mod solve;

use sparse_kernels::{CgReport, TwoWayMatrix};

use crate::basis::Basis;
use crate::cost;
use crate::drop_control::DropControl;
use crate::refactoring::{Attempt, Refactoring};
use crate::tuning::{FIRST_BASIS_DROP_TOLERANCE, UPDATE_COST_IN_SOLVES};
use crate::{Direction, Error, IncompleteCholesky, NewtonRequest, NormalEquations, Preconditioner};

/// Kikuchi and Oliveira's splitting factor: an incomplete Cholesky factor of BΘ_BBᵀ, where the
/// basis B holds the heaviest independent columns of A. It is at its best near the optimum.
pub struct SplittingFactor {
    basis: Basis,
    /// B, and the basis's count of changes when it was copied.
    columns: Option<(TwoWayMatrix, usize)>,
    factor: IncompleteCholesky,
    /// Workspace for measuring a residual.
    error: Vec<f64>,
}

impl Default for SplittingFactor {
    fn default() -> Self {
        Self::new()
    }
}

impl SplittingFactor {
    /// Keeps its basis from one update to the next, and drops like [`IncompleteCholesky::new`].
    pub fn new() -> Self {
        let drop_control = DropControl::adaptive(FIRST_BASIS_DROP_TOLERANCE);
        Self::of(Basis::new(), IncompleteCholesky::with_drop_control(drop_control))
    }

    /// Chooses its basis afresh at each update, and drops like [`IncompleteCholesky::paper`].
    pub fn paper() -> Self {
        Self::of(Basis::paper(), IncompleteCholesky::paper())
    }

    fn of(basis: Basis, factor: IncompleteCholesky) -> Self {
        Self { basis, columns: None, factor, error: Vec::new() }
    }

    /// As [`IncompleteCholesky::with_drop_tolerance`]. At 0 this is the splitting preconditioner.
    #[must_use]
    pub fn with_drop_tolerance(self, tolerance: f64) -> Self {
        Self { factor: self.factor.with_drop_tolerance(tolerance), ..self }
    }

    /// As [`IncompleteCholesky::with_shift`].
    #[must_use]
    pub fn with_shift(self, shift: f64) -> Self {
        Self { factor: self.factor.with_shift(shift), ..self }
    }
}

impl Refactoring for SplittingFactor {
    fn drop_control(&mut self) -> &mut DropControl {
        &mut self.factor.drop_control
    }

    fn refactor(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        let name = self.name();
        let ((matrix, theta), changes) = (self.basis.matrix(system)?, self.basis.changes());
        let (columns, _) = match &mut self.columns {
            Some(kept) if kept.1 == changes => kept,
            stale => {
                self.factor.forget_matrix();
                stale.insert((TwoWayMatrix::new(matrix), changes))
            }
        };
        let room = system.memory_limit().saturating_sub(self.basis.bytes());
        let basic = NormalEquations::new(columns, &theta).with_limits(room, system.should_stop());
        self.factor.factor(&basic, name, cost::of_product(system))
    }

    fn attempt(
        &mut self,
        system: &NormalEquations<'_>,
        request: &NewtonRequest<'_>,
        direction: &mut Direction,
    ) -> Attempt {
        solve::attempt(
            (&mut self.basis, &mut self.factor, &mut self.error),
            system,
            request,
            direction,
        )
    }
}

impl Preconditioner for SplittingFactor {
    fn name(&self) -> &'static str {
        "splitting-factor"
    }

    fn update(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        self.basis.update(system)?;
        self.drop_control().rebalance();
        self.refactor(system)
    }

    fn apply(&mut self, residual: &[f64], out: &mut [f64]) {
        self.factor.apply(residual, out);
    }

    fn nonzeros(&self) -> usize {
        self.factor.nonzeros()
    }

    fn solve(
        &mut self,
        system: &NormalEquations<'_>,
        request: &NewtonRequest<'_>,
        direction: &mut Direction,
    ) -> Result<CgReport, Error> {
        self.solve_and_refactor(system, request, direction)
    }

    fn basic_columns(&self) -> Option<Vec<usize>> {
        Some(self.basis.basic_columns())
    }

    fn update_cost_in_solves(&self) -> f64 {
        UPDATE_COST_IN_SOLVES
    }

    fn fall_back(&mut self) -> bool {
        self.factor.fall_back() | self.basis.fall_back()
    }
}
