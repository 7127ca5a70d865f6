use sparse_kernels::parallel::in_chunks;
use sparse_kernels::vector::add_scaled;
use sparse_kernels::{OffDiagonal, Pcg, ShouldStop, TwoWayMatrix};

use crate::Error;

/// The matrix AΘAᵀ of one interior point iteration, and where the method stands.
///
/// A is the same in every iteration of a solve. It may have dependent rows.
#[derive(Clone, Copy)]
pub struct NormalEquations<'a> {
    matrix: &'a TwoWayMatrix,
    theta: &'a [f64],
    delta: Option<&'a [f64]>,
    hessian: Option<&'a OffDiagonal>,
    iteration: usize,
    gap_ratio: f64,
    memory_limit: usize,
    should_stop: ShouldStop<'a>,
}

impl<'a> NormalEquations<'a> {
    /// AΘAᵀ for a Θ that is positive and finite, one entry a column.
    pub fn new(matrix: &'a TwoWayMatrix, theta: &'a [f64]) -> Self {
        let should_stop = &|| false;
        Self {
            matrix,
            theta,
            delta: None,
            hessian: None,
            iteration: 0,
            gap_ratio: 1.0,
            memory_limit: usize::MAX,
            should_stop,
        }
    }

    /// Sets [`delta`](Self::delta).
    #[must_use]
    pub fn with_delta(self, delta: &'a [f64]) -> Self {
        Self { delta: Some(delta), ..self }
    }

    /// Sets the [`hessian`](Self::hessian).
    #[must_use]
    pub fn with_hessian(self, hessian: &'a OffDiagonal) -> Self {
        Self { hessian: Some(hessian), ..self }
    }

    /// Sets the [`iteration`](Self::iteration) and the [`gap_ratio`](Self::gap_ratio).
    #[must_use]
    pub fn with_progress(self, iteration: usize, gap_ratio: f64) -> Self {
        Self { iteration, gap_ratio, ..self }
    }

    /// Sets the [`memory_limit`](Self::memory_limit) and [`should_stop`](Self::should_stop).
    #[must_use]
    pub fn with_limits(self, memory_limit: usize, should_stop: ShouldStop<'a>) -> Self {
        Self { memory_limit, should_stop, ..self }
    }

    /// A.
    pub fn matrix(&self) -> &'a TwoWayMatrix {
        self.matrix
    }

    /// The diagonal of Θ. The primal regularisation ρ and the diagonal of a Hessian are part of Θ⁻¹.
    pub fn theta(&self) -> &'a [f64] {
        self.theta
    }

    /// The dual regularisation δ, one positive entry a row, if the method offers one. A solver may add it
    /// to the diagonal of AΘAᵀ, or decline it.
    pub fn delta(&self) -> Option<&'a [f64]> {
        self.delta
    }

    /// H, the entries of the objective's Hessian off its diagonal. Only a solver that
    /// [takes them](crate::KktSolver::takes_hessian) is given any, and they are the same in every iteration.
    pub fn hessian(&self) -> Option<&'a OffDiagonal> {
        self.hessian
    }

    /// The iteration: 0 for the starting point, whose Θ is I in a linear program, then 1, 2, ….
    pub fn iteration(&self) -> usize {
        self.iteration
    }

    /// The gap xᵀz over its value at the starting point.
    pub fn gap_ratio(&self) -> f64 {
        self.gap_ratio
    }

    /// The bytes that a preconditioner may hold.
    pub fn memory_limit(&self) -> usize {
        self.memory_limit
    }

    /// Asked during long work, which ends when it says `true`.
    pub fn should_stop(&self) -> ShouldStop<'a> {
        self.should_stop
    }

    /// Refuses the update of `name` if the caller wants a stop, or `needed` bytes are too many.
    pub(crate) fn admit(&self, name: &'static str, needed: usize) -> Result<(), Error> {
        if (self.should_stop)() {
            Err(sparse_kernels::Error::Interrupted.into())
        } else if needed > self.memory_limit {
            Err(Error::Memory { name, needed, allowed: self.memory_limit })
        } else {
            Ok(())
        }
    }
}

/// One right-hand side of the Newton system, and the error that its answer may have.
///
/// ```text
/// Δx = Θ(AᵀΔy − dual) + e        ‖Θ^(−1/2)·e‖∞ ≤ centrality_tolerance
/// AΔx = primal − f               ‖f‖∞ ≤ primal_tolerance
/// ```
///
/// A solver that takes [δ](NormalEquations::delta) has AΔx + δΔy in place of AΔx. Plain CG leaves e = 0.
/// A preconditioner with a basis leaves f = 0.
#[derive(Clone, Copy, Debug)]
pub struct NewtonRequest<'a> {
    pub(crate) dual: &'a [f64],
    pub(crate) primal: &'a [f64],
    pub(crate) primal_tolerance: f64,
    pub(crate) scaled_primal_tolerance: f64,
    pub(crate) centrality_tolerance: f64,
    pub(crate) relative_tolerance: Option<f64>,
    pub(crate) max_iterations: usize,
}

impl<'a> NewtonRequest<'a> {
    /// A request with one entry of `dual` a column and one of `primal` a row.
    pub fn new(
        dual: &'a [f64],
        primal: &'a [f64],
        primal_tolerance: f64,
        centrality_tolerance: f64,
    ) -> Self {
        let max_iterations = 1000 + 2 * primal.len();
        Self {
            dual,
            primal,
            primal_tolerance,
            scaled_primal_tolerance: 0.0,
            centrality_tolerance,
            relative_tolerance: None,
            max_iterations,
        }
    }

    /// Also allows any |fᵢ| up to `tolerance`·√(AΘAᵀ)ᵢᵢ, which follows the size of the row's
    /// variables. A solver may make use of that or not.
    #[must_use]
    pub fn with_scaled_primal_tolerance(self, tolerance: f64) -> Self {
        Self { scaled_primal_tolerance: tolerance, ..self }
    }

    /// Asks for the textbook's rule in place of the other tolerances: CG on AΘAᵀΔy = r, until the residual's
    /// 2-norm is at most `tolerance`·‖r‖₂. All of the error is then in f. A direct solver ignores this.
    #[must_use]
    pub fn with_relative_tolerance(self, tolerance: f64) -> Self {
        Self { relative_tolerance: Some(tolerance), ..self }
    }

    /// The r of the normal equations AΘAᵀΔy = r, which is primal + AΘ·dual.
    pub fn right_hand_side(&self, system: &NormalEquations<'_>) -> Vec<f64> {
        let weighted: Vec<f64> = system.theta.iter().zip(self.dual).map(|(a, b)| a * b).collect();
        let mut sum = vec![0.0; self.primal.len()];
        system.matrix.multiply(&weighted, &mut sum);
        add_scaled(&mut sum, 1.0, self.primal);
        sum
    }

    /// Lowers the limit on CG iterations.
    #[must_use]
    pub fn with_max_iterations(self, limit: usize) -> Self {
        Self { max_iterations: self.max_iterations.min(limit), ..self }
    }

    /// The right-hand side of the first block, one entry a column.
    pub fn dual(&self) -> &'a [f64] {
        self.dual
    }

    /// The right-hand side of the second block, one entry a row.
    pub fn primal(&self) -> &'a [f64] {
        self.primal
    }

    /// The most that ‖f‖∞ may be.
    pub fn primal_tolerance(&self) -> f64 {
        self.primal_tolerance
    }

    /// The most that ‖Θ^(−1/2)·e‖∞ may be.
    pub fn centrality_tolerance(&self) -> f64 {
        self.centrality_tolerance
    }
}

/// The answer to a [`NewtonRequest`], with the workspace that found it.
///
/// A solve starts from the Δy that it finds here.
#[derive(Clone, Debug)]
pub struct Direction {
    pub(crate) dx: Vec<f64>,
    pub(crate) dy: Vec<f64>,
    pub(crate) priced: Vec<f64>,
    pub(crate) residual: Vec<f64>,
    pub(crate) correction: Vec<f64>,
    pub(crate) priced_correction: Vec<f64>,
    pub(crate) work: Vec<f64>,
    pub(crate) pcg: Pcg,
}

impl Direction {
    /// The zero direction for `matrix`.
    pub fn new(matrix: &TwoWayMatrix) -> Self {
        let (rows, columns) = (vec![0.0; matrix.rows()], vec![0.0; matrix.columns()]);
        Self {
            dx: columns.clone(),
            dy: rows.clone(),
            priced: columns,
            residual: rows.clone(),
            correction: rows,
            priced_correction: Vec::new(),
            work: Vec::new(),
            pcg: Pcg::new(),
        }
    }

    /// Makes the next solve start from Δy = 0.
    pub fn clear(&mut self) {
        self.pcg.forget_spectrum();
        for vector in [&mut self.dy, &mut self.priced] {
            in_chunks(vector, |_, chunk| chunk.fill(0.0));
        }
    }

    /// Makes the next solve start from the Δy of `other`.
    pub fn start_from(&mut self, other: &Self) {
        self.pcg.forget_spectrum();
        for (own, other) in [(&mut self.dy, &other.dy), (&mut self.priced, &other.priced)] {
            own.resize(other.len(), 0.0);
            in_chunks(own, |first, own| own.copy_from_slice(&other[first..][..own.len()]));
        }
    }

    /// Becomes base + weight·(self − base), with one weight for Δx and one for Δy.
    pub fn blend(&mut self, base: &Self, (primal, dual): (f64, f64)) {
        let blend = |own: &mut [f64], base: &[f64], weight: f64| {
            if weight != 1.0 {
                in_chunks(own, |first, own| {
                    for (own, base) in own.iter_mut().zip(base.get(first..).unwrap_or_default()) {
                        *own = base + weight * (*own - base);
                    }
                });
            }
        };
        blend(&mut self.dx, &base.dx, primal);
        blend(&mut self.dy, &base.dy, dual);
        blend(&mut self.priced, &base.priced, dual);
    }

    /// Stores an answer that was found another way.
    ///
    /// # Panics
    /// If the lengths are not those of `matrix`.
    pub fn set(&mut self, matrix: &TwoWayMatrix, dx: &[f64], dy: &[f64]) {
        self.dx.copy_from_slice(dx);
        self.dy.copy_from_slice(dy);
        matrix.multiply_transposed(dy, &mut self.priced);
    }

    /// Estimates of the least and the greatest eigenvalue of the preconditioned matrix, from the longest run
    /// of CG since [`clear`](Self::clear) or [`start_from`](Self::start_from). A direct solver leaves none.
    pub fn spectrum(&self) -> Option<(f64, f64)> {
        self.pcg.spectrum()
    }

    /// Δx.
    pub fn dx(&self) -> &[f64] {
        &self.dx
    }

    /// Δy.
    pub fn dy(&self) -> &[f64] {
        &self.dy
    }

    /// AᵀΔy.
    pub fn priced(&self) -> &[f64] {
        &self.priced
    }
}
