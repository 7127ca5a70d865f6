//! Iterative refinement with a complete factor, judged on both blocks of the Newton system.
//!
//! A vector holds Δy, and then Δx for the kept columns. Those take their Δx from the factor, since Θ would
//! magnify the rounding error of AᵀΔy. Any other column meets the first block by its own formula.

use sparse_kernels::parallel::{in_chunks, max_in_chunks};
use sparse_kernels::vector::{add_scaled, max_norm};
use sparse_kernels::{CgOutcome, CgReport, CgSystem, Pcg};

use super::factor::Factor;
use crate::normal_cg::combine;
use crate::tuning::{
    NEGLIGIBLE_RESIDUAL, REFINEMENT_FALL, REFINEMENT_GROWTH, REFINEMENT_STEPS, UNCHECKED_RESIDUAL,
};
use crate::{Direction, Error, NewtonRequest, NormalEquations};

/// The workspace.
#[derive(Debug, Default)]
pub(super) struct Refinement {
    residual: Vec<f64>,
    step: Vec<f64>,
    dx: Vec<f64>,
    /// HΔx, where there is a Hessian.
    coupled: Vec<f64>,
    pcg: Pcg,
    /// Θ, but zero for the kept columns.
    eliminated: Vec<f64>,
    /// The most that a first solve with this factor has left of the residual, as far as that was measured.
    contraction: Option<f64>,
    /// The right-hand side of the second block in those solves. Another may not be in the range of A.
    primal: Vec<f64>,
}

impl Refinement {
    /// Follows a new factorization.
    pub fn begin(&mut self, kept: &[usize], system: &NormalEquations<'_>) {
        let theta = system.theta();
        self.eliminated.resize(theta.len(), 0.0);
        combine(&mut self.eliminated, theta, theta, |_, theta, _| theta);
        kept.iter().for_each(|&column| self.eliminated[column] = 0.0);
        self.contraction = None;
    }

    /// Two vectors that are free between solves.
    pub fn scratch(&mut self, length: usize) -> [&mut [f64]; 2] {
        [&mut self.residual, &mut self.step].map(|vector| {
            vector.resize(length, 0.0);
            &mut vector[..]
        })
    }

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
        let Self { residual, step, dx, coupled, pcg, eliminated, contraction, primal } = self;
        if primal != request.primal {
            request.primal.clone_into(primal);
            *contraction = None;
        }
        let rows = system.matrix().rows();
        residual.resize(rows + kept.len(), 0.0);
        step.resize(rows + kept.len(), 0.0);
        let equations = Equations { kept, eliminated, system, request };
        let mut factored = Factored { equations, factor, dx, diverged: 0.0, solved: Ok(()) };
        equations.recover(direction);
        coupled.clear();
        let (mut errors, mut steps, mut is_fast) =
            (equations.measure(direction, coupled, residual), 0, true);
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
                factored.precondition(residual, step);
                steps += 1;
            } else {
                let size = max_norm(&residual[..rows]);
                step.fill(0.0);
                residual[rows..].fill(0.0);
                factored.diverged = REFINEMENT_GROWTH * size;
                let most = REFINEMENT_STEPS.min(request.max_iterations - steps);
                steps += pcg
                    .solve(&mut factored, step, residual, most, system.should_stop())
                    .iterations();
                if !(0.0..size).contains(&max_norm(residual)) {
                    break CgOutcome::Breakdown;
                }
            }
            equations.add(step, direction);
            // While the factor gives digits to spare, the product that would confirm them is saved.
            if is_first && contraction.is_some_and(|left| left * before <= UNCHECKED_RESIDUAL) {
                break CgOutcome::Converged;
            }
            if let Some(hessian) = system.hessian() {
                coupled.resize(direction.dx.len(), 0.0);
                hessian.multiply(&direction.dx, coupled);
            }
            errors = equations.measure(direction, coupled, residual);
            if is_first {
                *contraction =
                    Some(max_norm(&[max_norm(&errors) / before, contraction.unwrap_or(0.0)]));
            }
            let has_fallen = |to: f64| is_first || max_norm(&errors) <= (to * before).max(1.0);
            if !is_fast && !has_fallen(REFINEMENT_FALL) {
                break CgOutcome::Breakdown;
            }
            is_fast &= has_fallen(0.05);
        };
        factored.solved.map(|()| CgReport::new(outcome, steps))
    }
}

#[derive(Clone, Copy)]
struct Equations<'a> {
    /// In rising order.
    kept: &'a [usize],
    eliminated: &'a [f64],
    system: &'a NormalEquations<'a>,
    request: &'a NewtonRequest<'a>,
}

impl Equations<'_> {
    /// Δx = Θ(AᵀΔy − dual). A kept column starts from zero, since its Θ may be huge.
    fn recover(&self, Direction { dx, priced, .. }: &mut Direction) {
        let (theta, dual) = (self.eliminated, self.request.dual);
        in_chunks(dx, |first, dx| {
            let inputs = theta[first..].iter().zip(&priced[first..]).zip(&dual[first..]);
            for (dx, ((theta, priced), dual)) in dx.iter_mut().zip(inputs) {
                *dx = theta * (priced - dual);
            }
        });
    }

    /// Adds a vector's Δx to the block `dx` of the columns from `first` on. `prices` are their part of its AᵀΔy.
    fn add_primal(&self, vector: &[f64], first: usize, prices: &[f64], dx: &mut [f64]) {
        let start = self.kept.partition_point(|&column| column < first);
        for ((dx, price), theta) in dx.iter_mut().zip(prices).zip(&self.eliminated[first..]) {
            *dx += theta * price;
        }
        let of_kept = &vector[self.system.matrix().rows() + start..];
        for (&column, change) in self.kept[start..].iter().zip(of_kept) {
            let Some(dx) = dx.get_mut(column - first) else { break };
            *dx += change;
        }
    }

    fn add(&self, vector: &[f64], Direction { dx, dy, priced, .. }: &mut Direction) {
        let matrix = self.system.matrix();
        matrix.multiply_transposed_into(
            &vector[..matrix.rows()],
            [dx, priced],
            |first, prices, [dx, priced]| {
                add_scaled(priced, 1.0, prices);
                self.add_primal(vector, first, prices, dx);
            },
        );
        in_chunks(dy, |first, dy| add_scaled(dy, 1.0, &vector[first..]));
    }

    /// Finds the direction's residual. Gives the errors of the rows and of the columns, each over its tolerance.
    /// `coupled` is HΔx, or empty where that is zero.
    fn measure(&self, direction: &Direction, coupled: &[f64], residual: &mut [f64]) -> [f64; 2] {
        let Self { system, request, kept, .. } = *self;
        let (of_rows, of_kept) = residual.split_at_mut(system.matrix().rows());
        let primal = system.matrix().multiply_then(&direction.dx, of_rows, |first, rows| {
            add_delta(system, &direction.dy, first, rows);
            rows.iter_mut().zip(&request.primal[first..]).for_each(|(r, primal)| *r = primal - *r);
            max_norm(rows)
        });
        let centrality = max_in_chunks([of_kept], |first, [errors]| {
            let mut largest: f64 = 0.0;
            for (error, &j) in errors.iter_mut().zip(&kept[first..]) {
                let theta = system.theta()[j];
                *error = request.dual[j] - direction.priced[j] + direction.dx[j] / theta;
                *error += coupled.get(j).unwrap_or(&0.0);
                largest = largest.max(theta * *error * *error);
            }
            largest
        });
        // An error of zero meets a tolerance of zero.
        let over = |error: f64, tolerance: f64| if error == 0.0 { 0.0 } else { error / tolerance };
        [
            over(primal, request.primal_tolerance),
            over(centrality.sqrt(), request.centrality_tolerance),
        ]
    }
}

/// Adds δΔy to the block of rows from `first` on.
fn add_delta(system: &NormalEquations<'_>, dy: &[f64], first: usize, rows: &mut [f64]) {
    if let Some(delta) = system.delta() {
        for ((row, delta), dy) in rows.iter_mut().zip(&delta[first..]).zip(&dy[first..]) {
            *row += delta * dy;
        }
    }
}

/// The equations with their factor.
struct Factored<'a> {
    equations: Equations<'a>,
    factor: &'a mut dyn Factor,
    /// Room for CG's Δx.
    dx: &'a mut Vec<f64>,
    /// CG is abandoned at a residual above this.
    diverged: f64,
    /// The first failure of the factor. Its solves then give zeros, which end the refinement.
    solved: Result<(), Error>,
}

/// CG on the second block. The factor keeps the error of the first near zero.
impl CgSystem for Factored<'_> {
    fn multiply(&mut self, v: &[f64], out: &mut [f64]) {
        let equations = self.equations;
        let matrix = equations.system.matrix();
        self.dx.resize(matrix.columns(), 0.0);
        matrix.multiply_transposed_into(&v[..matrix.rows()], [self.dx], |first, prices, [dx]| {
            dx.fill(0.0);
            equations.add_primal(v, first, prices, dx);
        });
        let (of_rows, of_kept) = out.split_at_mut(matrix.rows());
        matrix.multiply_then(self.dx, of_rows, |first, rows| {
            add_delta(equations.system, v, first, rows);
            0.0
        });
        of_kept.fill(0.0);
    }

    fn precondition(&mut self, residual: &[f64], out: &mut [f64]) {
        if self.solved.is_ok() {
            self.solved = self.factor.solve(residual, out, self.equations.system.should_stop());
        }
        if self.solved.is_err() {
            out.fill(0.0);
        }
    }

    fn converged(&mut self, residual: &[f64]) -> bool {
        let size = max_norm(residual);
        size <= self.equations.request.primal_tolerance || size > self.diverged
    }
}

#[cfg(test)]
mod tests {
    use sparse_kernels::{SparseMatrix, TwoWayMatrix};

    use super::*;
    use crate::{KktSolver, SolveStatus, direct};

    /// A ring of arcs, whose rows sum to zero.
    fn ring(nodes: usize) -> TwoWayMatrix {
        let mut matrix = SparseMatrix::with_capacity(nodes, nodes, 2 * nodes).unwrap();
        (1..nodes).for_each(|node| matrix.push_column([(node - 1, 1.0), (node, -1.0)]).unwrap());
        matrix.push_column([(0, -1.0), (nodes - 1, 1.0)]).unwrap();
        TwoWayMatrix::new(matrix)
    }

    /// Solves for a right-hand side whose sum is not quite zero. Gives the status, the steps and the error in AΔx.
    fn solve_on_a_ring(delta: Option<f64>) -> (SolveStatus, usize, f64) {
        let (nodes, matrix) = (50, ring(50));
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
    fn exact_solves_do_not_vouch_for_another_right_hand_side() {
        let (matrix, mut primal) = (ring(50), vec![0.0; 50]);
        let (theta, dual) = (vec![1.0; 50], vec![0.0; 50]);
        let (system, mut solver) = (NormalEquations::new(&matrix, &theta), direct::cholesky());
        solver.factor(&system).unwrap();
        for (miss, status) in [(0.0, SolveStatus::Accurate), (1e-7, SolveStatus::Inaccurate)] {
            (primal[3], primal[30]) = (1.0, -1.0 + miss);
            let request = NewtonRequest::new(&dual, &primal, 1e-10, 1e-10);
            let report = solver.solve(&system, &request, &mut Direction::new(&matrix)).unwrap();
            assert_eq!(report.outcome(), status);
        }
    }

    #[test]
    fn with_delta_the_same_system_has_an_answer() {
        let (status, steps, error) = solve_on_a_ring(Some(1e-10));
        assert_eq!(status, SolveStatus::Accurate);
        assert!(steps <= 2 && error < 1e-8, "{steps}, {error:e}");
    }
}
