//! Iterative refinement with a complete factor, judged on both blocks of the Newton system.
//!
//! A vector holds Δy, and then Δx for the kept columns. Those take their Δx from the factor, since Θ would
//! magnify the rounding error of AᵀΔy. Any other column meets the first block by its own formula.

use sparse_kernels::vector::{add_scaled, max_norm};
use sparse_kernels::{CgOutcome, CgReport, CgSystem, Pcg};

use super::factor::Factor;
use crate::normal_cg::{combine, recover};
use crate::tuning::{NEGLIGIBLE_RESIDUAL, REFINEMENT_FALL, REFINEMENT_GROWTH, REFINEMENT_STEPS};
use crate::{Direction, Error, NewtonRequest, NormalEquations};

/// The workspace.
#[derive(Debug, Default)]
pub(super) struct Refinement {
    residual: Vec<f64>,
    step: Vec<f64>,
    dx: Vec<f64>,
    pcg: Pcg,
}

impl Refinement {
    /// One solve with the factor, then plain refinement while that converges fast, then short rounds of CG
    /// while they help. Past that point the residual is rounding error, on which CG would diverge.
    pub fn solve(
        &mut self,
        factor: &mut dyn Factor,
        kept: &[usize],
        system: &NormalEquations<'_>,
        request: &NewtonRequest<'_>,
        direction: &mut Direction,
    ) -> Result<CgReport, Error> {
        let Self { residual, step, dx, pcg } = self;
        let rows = system.matrix().rows();
        residual.resize(rows + kept.len(), 0.0);
        step.resize(rows + kept.len(), 0.0);
        dx.resize(system.theta().len(), 0.0);
        let mut equations =
            Equations { factor, kept, system, request, dx, diverged: 0.0, solved: Ok(()) };
        recover(system, request, direction);
        let (mut errors, mut steps, mut is_fast) =
            (equations.measure(direction, residual), 0, true);
        let outcome = loop {
            let [primal, dual] = errors;
            let before = max_norm(&errors);
            // A guess can meet a loose tolerance and still be a poor direction, and one solve is cheap.
            if before <= if steps == 0 { NEGLIGIBLE_RESIDUAL } else { 1.0 } {
                break CgOutcome::Converged;
            } else if steps >= request.max_iterations {
                break CgOutcome::IterationLimit;
            } else if system.should_stop()() {
                break CgOutcome::Interrupted;
            }
            let is_first = steps == 0;
            if is_fast || dual > primal {
                equations.precondition(residual, step);
                steps += 1;
            } else {
                let size = max_norm(&residual[..rows]);
                step.fill(0.0);
                residual[rows..].fill(0.0);
                equations.diverged = REFINEMENT_GROWTH * size;
                let most = REFINEMENT_STEPS.min(request.max_iterations - steps);
                steps += pcg
                    .solve(&mut equations, step, residual, most, system.should_stop())
                    .iterations();
                if !(0.0..size).contains(&max_norm(residual)) {
                    break CgOutcome::Breakdown;
                }
            }
            equations.add(step, direction);
            errors = equations.measure(direction, residual);
            let has_fallen = |to: f64| is_first || max_norm(&errors) <= (to * before).max(1.0);
            if !is_fast && !has_fallen(REFINEMENT_FALL) {
                break CgOutcome::Breakdown;
            }
            is_fast &= has_fallen(0.05);
        };
        equations.solved.map(|()| CgReport::new(outcome, steps))
    }
}

struct Equations<'a> {
    factor: &'a mut dyn Factor,
    kept: &'a [usize],
    system: &'a NormalEquations<'a>,
    request: &'a NewtonRequest<'a>,
    /// Δx of the last vector that was expanded.
    dx: &'a mut [f64],
    /// CG is abandoned at a residual above this.
    diverged: f64,
    /// The first failure of the factor. Its solves then give zeros, which end the refinement.
    solved: Result<(), Error>,
}

impl Equations<'_> {
    /// Finds all of Δx for a vector, and adds its AᵀΔy to `priced`.
    fn expand(&mut self, vector: &[f64], priced: Option<&mut [f64]>) {
        let (matrix, theta) = (self.system.matrix(), self.system.theta());
        let (dy, of_kept) = vector.split_at(matrix.rows());
        matrix.multiply_transposed(dy, self.dx);
        if let Some(priced) = priced {
            combine(priced, self.dx, theta, |priced, change, _| priced + change);
        }
        combine(self.dx, theta, theta, |priced, theta, _| theta * priced);
        self.kept.iter().zip(of_kept).for_each(|(&column, &dx)| self.dx[column] = dx);
    }

    fn add(&mut self, vector: &[f64], Direction { dx, dy, priced, .. }: &mut Direction) {
        self.expand(vector, Some(priced));
        add_scaled(dy, 1.0, vector);
        combine(dx, self.dx, self.dx, |dx, change, _| dx + change);
    }

    /// out = AΔx + δΔy.
    fn multiply_rows(&self, dx: &[f64], dy: &[f64], out: &mut [f64]) {
        self.system.matrix().multiply(dx, out);
        if let Some(delta) = self.system.delta() {
            combine(out, delta, dy, |product, delta, dy| product + delta * dy);
        }
    }

    /// Finds the direction's residual. Gives the errors of the rows and of the columns, each over its tolerance.
    fn measure(&self, direction: &Direction, residual: &mut [f64]) -> [f64; 2] {
        let Self { system, request, .. } = self;
        let (of_rows, of_kept) = residual.split_at_mut(system.matrix().rows());
        self.multiply_rows(&direction.dx, &direction.dy, of_rows);
        combine(of_rows, request.primal, request.primal, |product, primal, _| primal - product);
        let mut centrality: f64 = 0.0;
        for (error, &j) in of_kept.iter_mut().zip(self.kept) {
            let theta = system.theta()[j];
            *error = request.dual[j] - direction.priced[j] + direction.dx[j] / theta;
            centrality = centrality.max(theta * *error * *error);
        }
        // An error of zero meets a tolerance of zero.
        let over = |error: f64, tolerance: f64| if error == 0.0 { 0.0 } else { error / tolerance };
        [
            over(max_norm(of_rows), request.primal_tolerance),
            over(centrality.sqrt(), request.centrality_tolerance),
        ]
    }
}

/// CG on the second block. The factor keeps the error of the first near zero.
impl CgSystem for Equations<'_> {
    fn multiply(&mut self, v: &[f64], out: &mut [f64]) {
        self.expand(v, None);
        let (of_rows, of_kept) = out.split_at_mut(self.system.matrix().rows());
        self.multiply_rows(self.dx, v, of_rows);
        of_kept.fill(0.0);
    }

    fn precondition(&mut self, residual: &[f64], out: &mut [f64]) {
        if self.solved.is_ok() {
            self.solved = self.factor.solve(residual, out, self.system.should_stop());
        }
        if self.solved.is_err() {
            out.fill(0.0);
        }
    }

    fn converged(&mut self, residual: &[f64]) -> bool {
        let size = max_norm(residual);
        size <= self.request.primal_tolerance || size > self.diverged
    }
}

#[cfg(test)]
mod tests {
    use sparse_kernels::{SparseMatrix, TwoWayMatrix};

    use super::*;
    use crate::{KktSolver, SolveStatus, direct};

    /// Solves on a ring of arcs, whose rows sum to zero while the right-hand side does not quite. Gives the
    /// status, the steps and the error in AΔx.
    fn solve_on_a_ring(delta: Option<f64>) -> (SolveStatus, usize, f64) {
        let nodes = 50;
        let mut matrix = SparseMatrix::with_capacity(nodes, nodes, 2 * nodes).unwrap();
        (1..nodes).for_each(|node| matrix.push_column([(node - 1, 1.0), (node, -1.0)]).unwrap());
        matrix.push_column([(0, -1.0), (nodes - 1, 1.0)]).unwrap();
        let matrix = TwoWayMatrix::new(matrix);
        let (theta, dual, mut primal) = (vec![1.0; nodes], vec![0.0; nodes], vec![0.0; nodes]);
        (primal[3], primal[30]) = (1.0, -1.0 + 1e-7);

        let delta = delta.map(|delta| vec![delta; nodes]);
        let system = NormalEquations::new(&matrix, &theta);
        let system = delta.as_ref().map_or(system, |delta| system.with_delta(delta));
        let (mut solver, mut direction) = (direct::cholesky(), Direction::new(&matrix));
        solver.factor(&system).unwrap();
        let request = NewtonRequest::new(&dual, &primal, 1e-12, 1e-12);
        let report = solver.solve(&system, &request, &mut direction).unwrap();
        let mut error = vec![0.0; nodes];
        matrix.multiply(direction.dx(), &mut error);
        add_scaled(&mut error, -1.0, &primal);
        (report.outcome(), report.iterations(), max_norm(&error))
    }

    #[test]
    fn refinement_gives_up_on_a_residual_that_no_step_can_remove() {
        let (status, steps, error) = solve_on_a_ring(None);
        assert_eq!(status, SolveStatus::Inaccurate);
        assert!(steps <= 3 * REFINEMENT_STEPS && error < 1e-6, "{steps}, {error:e}");
    }

    #[test]
    fn with_delta_the_same_system_has_an_answer() {
        let (status, steps, error) = solve_on_a_ring(Some(1e-10));
        assert_eq!(status, SolveStatus::Accurate);
        assert!(steps <= 2 && error < 1e-8, "{steps}, {error:e}");
    }
}
