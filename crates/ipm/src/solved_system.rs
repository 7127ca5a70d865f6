//! The linear systems of an iteration, for those who study how they are solved.

use kkt::{Direction, KktSolver, NewtonRequest, NewtonSystem};
use precond::LowerFactor;
use sparse_kernels::vector::{add_scaled, dot};

use crate::Iteration;

/// How one right-hand side of the normal equations AΘAᵀΔy = r was solved.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NewtonSolve {
    preconditioner: &'static str,
    steps: usize,
    residual: f64,
    spectrum: Option<(f64, f64)>,
}

impl NewtonSolve {
    /// The name of the preconditioner or factor that finished it.
    pub fn preconditioner(&self) -> &'static str {
        self.preconditioner
    }

    /// The steps of CG, or of refinement with a complete factor.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// ‖r − AΘAᵀΔy‖₂/‖r‖₂ at the end, computed anew. δ is part of the matrix if the solver took it.
    /// Under a Hessian with entries H off its diagonal, r has AΘHΔx added.
    pub fn residual(&self) -> f64 {
        self.residual
    }

    /// Estimates of the least and the greatest eigenvalue of the preconditioned matrix, from the Lanczos
    /// coefficients of the solve's longest run of CG. The true ones lie further apart.
    pub fn spectrum(&self) -> Option<(f64, f64)> {
        self.spectrum
    }
}

/// The solves of the iteration at hand, and what the last one found.
#[derive(Default)]
pub(crate) struct SolveLog {
    pub solves: Vec<NewtonSolve>,
    dy: Vec<f64>,
    delta: Option<Vec<f64>>,
}

impl SolveLog {
    pub fn note(
        &mut self,
        (solver, steps): (&dyn KktSolver, usize),
        system: &NewtonSystem<'_>,
        request: &NewtonRequest<'_>,
        direction: &Direction,
    ) {
        let (mut rhs, dy) = (request.right_hand_side(system), direction.dy());
        if let Some(hessian) = system.hessian() {
            let mut coupled = vec![0.0; direction.dx().len()];
            hessian.multiply(direction.dx(), &mut coupled);
            rhs = NewtonRequest::new(&coupled, &rhs, 0.0, 0.0).right_hand_side(system);
        }
        let mut error = vec![0.0; dy.len()];
        system.matrix().multiply_normal(system.theta(), dy, &mut error, &mut Vec::new());
        add_scaled(&mut error, -1.0, &rhs);
        self.delta = system.delta().filter(|_| solver.takes_delta()).map(<[f64]>::to_vec);
        for ((error, delta), dy) in error.iter_mut().zip(self.delta.iter().flatten()).zip(dy) {
            *error += delta * dy;
        }
        let (square, preconditioner) = (dot(&error, &error), solver.name());
        let residual = if square == 0.0 { 0.0 } else { (square / dot(&rhs, &rhs)).sqrt() };
        dy.clone_into(&mut self.dy);
        self.solves.push(NewtonSolve {
            preconditioner,
            steps,
            residual,
            spectrum: direction.spectrum(),
        });
    }
}

/// An iteration's normal equations as they were solved. The matrix, Θ and the right-hand side are in its
/// [`iteration`](Self::iteration).
pub struct SolvedSystem<'a> {
    pub(crate) iteration: Iteration<'a>,
    pub(crate) log: &'a SolveLog,
    pub(crate) solver: &'a dyn KktSolver,
}

impl SolvedSystem<'_> {
    /// The iteration.
    pub fn iteration(&self) -> &Iteration<'_> {
        &self.iteration
    }

    /// The predictor's solve, and then each corrector's. The starting point has one for x and one for y.
    pub fn solves(&self) -> &[NewtonSolve] {
        &self.log.solves
    }

    /// The Δy that the last solve found for the iteration's [right-hand side](Iteration::right_hand_side).
    pub fn dy(&self) -> &[f64] {
        &self.log.dy
    }

    /// The δ on the diagonal of AΘAᵀ, if the solver took it.
    pub fn delta(&self) -> Option<&[f64]> {
        self.log.delta.as_deref()
    }

    /// The columns of A in the preconditioner's basis, if it has one.
    pub fn basis(&self) -> Option<Vec<usize>> {
        self.solver.basic_columns()
    }

    /// A copy of the Cholesky factor, if there is one: of AΘAᵀ, or under the splitting factor of BΘ_BBᵀ.
    pub fn lower_factor(&self) -> Option<LowerFactor> {
        self.solver.lower_factor()
    }
}

impl std::fmt::Debug for SolvedSystem<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("SolvedSystem")
            .field("solves", &self.solves())
            .finish_non_exhaustive()
    }
}
