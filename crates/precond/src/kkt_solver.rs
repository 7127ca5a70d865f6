//! The one interface to the Newton system.

use sparse_kernels::{CgOutcome, CgReport};

use crate::tuning::ILL_CONDITIONED_STEPS;
use crate::{Direction, Error, LowerFactor, NewtonRequest, NormalEquations};

/// Solves the Newton system of one matrix A, for one Θ after another.
///
/// # The contract
///
/// An answer (Δx, Δy) may leave an error e in the first block of equations, and f in the second:
///
/// ```text
/// Δx = Θ(AᵀΔy − dual) + e        ‖Θ^(−1/2)·e‖∞ ≤ centrality_tolerance
/// AΔx = primal − f               ‖f‖∞ ≤ primal_tolerance
/// ```
///
/// A solver may take the system's [δ](NormalEquations::delta), and then has AΔx + δΔy in place of AΔx.
/// A complete factor should, since δ is what keeps its pivots above rounding error.
///
/// A solver that [takes](Self::takes_hessian) the system's [H](NormalEquations::hessian) has
/// AᵀΔy − HΔx in place of AᵀΔy.
///
/// A row of f may instead meet the request's scaled primal tolerance, if it has one.
/// An error in e is the milder: it disturbs only complementarity, while f stays in the iterate as
/// infeasibility. A may have dependent rows, and `primal` is then in its range.
///
/// A solver keeps within the system's memory limit, asks its `should_stop` during long work, and
/// gives the same answer on every run and for any number of threads.
pub trait KktSolver: Send {
    /// A short lower-case name for logs.
    fn name(&self) -> &'static str;

    /// Prepares for a new Θ and δ. It is called in each iteration, before anything is solved.
    ///
    /// # Errors
    /// If the factorization fails, does not fit in memory, or is interrupted.
    fn factor(&mut self, system: &NormalEquations<'_>) -> Result<(), Error>;

    /// Answers `request` in `direction`, whose Δy is a first guess. A solve that misses the
    /// tolerances says so, and still leaves its best direction.
    ///
    /// # Errors
    /// As [`factor`](Self::factor), for a solver that factors again when a solve is slow.
    fn solve(
        &mut self,
        system: &NormalEquations<'_>,
        request: &NewtonRequest<'_>,
        direction: &mut Direction,
    ) -> Result<SolveReport, Error>;

    /// The entries that its factors store, for logs.
    fn nonzeros(&self) -> usize {
        0
    }

    /// The counted work of a factorization over that of a solve. The higher it is, the more
    /// centrality correctors an iteration tries.
    fn factor_cost_in_solves(&self) -> f64 {
        0.0
    }

    /// Whether it solves by a complete factor. More correctors then pay.
    fn is_direct(&self) -> bool {
        false
    }

    /// Whether δ is part of the system that it solves. An iteration whose solve is inaccurate is then
    /// factored again with a stronger regularisation.
    fn takes_delta(&self) -> bool {
        self.is_direct()
    }

    /// Whether it serves a quadratic objective whose Hessian has entries off the diagonal. Every solver
    /// serves a diagonal one, which only changes Θ.
    fn takes_hessian(&self) -> bool {
        false
    }

    /// The columns of A in its basis, if it keeps one. Crossover starts from them.
    fn basic_columns(&self) -> Option<Vec<usize>> {
        None
    }

    /// A copy of its Cholesky factor, complete or not, if it has one.
    fn lower_factor(&self) -> Option<LowerFactor> {
        None
    }

    /// Whether it has left the method that it began with, for logs.
    fn has_switched(&self) -> bool {
        false
    }

    /// Called when the iterations stall or a solve fails. Returns whether the next factorization
    /// will be more robust, so that another try is worth it. It must not say so for ever.
    fn fall_back(&mut self) -> bool {
        false
    }
}

/// How well a solve kept the contract. After any but `Accurate`, the method strengthens ρ and δ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SolveStatus {
    /// Within the tolerances.
    Accurate,
    /// Within the tolerances, but the factors have lost digits.
    IllConditioned,
    /// Not within the tolerances.
    Inaccurate,
}

/// The outcome of a solve, and the steps of an iterative method that it took.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SolveReport {
    outcome: SolveStatus,
    iterations: usize,
}

impl SolveReport {
    /// For a solver that knows its own error.
    pub fn new(outcome: SolveStatus, iterations: usize) -> Self {
        Self { outcome, iterations }
    }

    /// `is_exact` says that the steps refined the answer of a complete factor.
    pub(crate) fn of_steps(report: CgReport, is_exact: bool) -> Self {
        let outcome = match report.iterations() {
            _ if report.outcome() != CgOutcome::Converged => SolveStatus::Inaccurate,
            ILL_CONDITIONED_STEPS.. if is_exact => SolveStatus::IllConditioned,
            _ => SolveStatus::Accurate,
        };
        Self::new(outcome, report.iterations())
    }

    /// For a direct solve: measures `direction` against the contract, with δ or without it.
    pub fn measure(
        system: &NormalEquations<'_>,
        request: &NewtonRequest<'_>,
        direction: &Direction,
    ) -> Self {
        let mut product = vec![0.0; system.matrix().rows()];
        system.matrix().multiply(direction.dx(), &mut product);
        let rows_hold = |delta: Option<&[f64]>| {
            let proximal = |i: usize| delta.map_or(0.0, |delta| delta[i] * direction.dy()[i]);
            let f = |i: usize| request.primal()[i] - product[i] - proximal(i);
            (0..product.len()).all(|i| f(i).abs() <= request.primal_tolerance())
        };
        let mut coupled = vec![0.0; system.matrix().columns()];
        if let Some(hessian) = system.hessian() {
            hessian.multiply(direction.dx(), &mut coupled);
        }
        let e = |j: usize, theta: f64| {
            let force = direction.priced()[j] - coupled[j] - request.dual()[j];
            (direction.dx()[j] - theta * force) / theta.sqrt()
        };
        let mut thetas = system.theta().iter().enumerate();
        let is_met = (rows_hold(None) || rows_hold(system.delta()))
            && thetas.all(|(j, &theta)| e(j, theta).abs() <= request.centrality_tolerance());
        Self::new(if is_met { SolveStatus::Accurate } else { SolveStatus::Inaccurate }, 0)
    }

    /// How well the contract was kept.
    pub fn outcome(&self) -> SolveStatus {
        self.outcome
    }

    /// The steps taken, such as those of conjugate gradients.
    pub fn iterations(&self) -> usize {
        self.iterations
    }
}
