//! The Newton solve with a complete factor, our own or another library's.
//!
//! `kept` lists the columns that are unknowns of the augmented system, and is `None` for AΘAᵀ. A kept
//! column takes its Δx from the factor, since Θ would magnify the rounding error of AᵀΔy. The vectors of
//! the augmented system hold Δy, and then those Δx.

use sparse_kernels::vector::{add_scaled, max_norm};
use sparse_kernels::{CgOutcome, CgReport, CgSystem, Pcg};

use crate::normal_cg::{Apply, begin, combine, correct, find_residual, iterate, recover};
use crate::tuning::{NEGLIGIBLE_RESIDUAL, REFINEMENT_FALL, REFINEMENT_GROWTH, REFINEMENT_STEPS};
use crate::{Direction, NewtonRequest, NormalEquations};

/// out = the Δy of the system for this residual of the primal equation.
pub(crate) fn apply(factor: Apply<'_>, kept: Option<&[usize]>, residual: &[f64], out: &mut [f64]) {
    let Some(kept) = kept else { return factor(residual, out) };
    let mut rhs = residual.to_vec();
    rhs.resize(residual.len() + kept.len(), 0.0);
    let mut solution = vec![0.0; rhs.len()];
    factor(&rhs, &mut solution);
    out.copy_from_slice(&solution[..residual.len()]);
}

pub(crate) fn solve(
    factor: Apply<'_>,
    kept: Option<&[usize]>,
    system: &NormalEquations<'_>,
    request: &NewtonRequest<'_>,
    direction: &mut Direction,
) -> CgReport {
    match kept {
        None => refine_normal(factor, system, request, direction),
        Some(kept) => refine_augmented(factor, kept, system, request, direction),
    }
}

/// CG on AΘAᵀ: one step, then short rounds of refinement while they help. Past that
/// point the residual is rounding error, on which CG would diverge.
fn refine_normal(
    preconditioner: Apply<'_>,
    system: &NormalEquations<'_>,
    request: &NewtonRequest<'_>,
    direction: &mut Direction,
) -> CgReport {
    begin(system, request, direction);
    let (tolerance, limit) = (request.primal_tolerance, request.max_iterations);
    // A guess can meet a loose tolerance and still be a poor direction, and one step is cheap.
    let mut allowed = NEGLIGIBLE_RESIDUAL * tolerance;
    let mut ends = |r: &[f64]| max_norm(r) <= std::mem::replace(&mut allowed, tolerance);
    let (first, first_size) = iterate(preconditioner, system, &mut ends, limit.min(1), direction);
    correct(system, first, first_size, direction);
    if first.outcome() != CgOutcome::IterationLimit {
        return first;
    }
    let mut iterations = first.iterations();
    let outcome = loop {
        find_residual(system, request, direction);
        let before = max_norm(&direction.residual);
        let mut ends = |residual: &[f64]| {
            let size = max_norm(residual);
            size <= tolerance || size > REFINEMENT_GROWTH * before
        };
        let max_steps = REFINEMENT_STEPS.min(limit - iterations);
        let (round, first_size) = iterate(preconditioner, system, &mut ends, max_steps, direction);
        iterations += round.iterations();
        let after = max_norm(&direction.residual);
        if after < before {
            correct(system, round, first_size, direction);
        }
        if after <= tolerance || round.outcome() == CgOutcome::Interrupted {
            break round.outcome();
        } else if iterations == limit {
            break CgOutcome::IterationLimit;
        } else if !(0.0..REFINEMENT_FALL * before).contains(&after) {
            break CgOutcome::Breakdown;
        }
    };
    CgReport::new(outcome, iterations)
}

struct Augmented<'a> {
    /// A solve with the factor.
    factor: Apply<'a>,
    kept: &'a [usize],
    system: &'a NormalEquations<'a>,
    request: &'a NewtonRequest<'a>,
    /// Δx of the last vector that was expanded.
    dx: Vec<f64>,
    /// CG is abandoned at a residual above this.
    diverged: f64,
}

impl Augmented<'_> {
    /// Finds AᵀΔy and all of Δx for a vector.
    fn expand(&mut self, vector: &[f64], priced: Option<&mut [f64]>) {
        let (matrix, theta) = (self.system.matrix(), self.system.theta());
        let (dy, of_kept) = vector.split_at(matrix.rows());
        self.dx.resize(theta.len(), 0.0);
        matrix.multiply_transposed(dy, &mut self.dx);
        if let Some(priced) = priced {
            add_scaled(priced, 1.0, &self.dx);
        }
        combine(&mut self.dx, theta, theta, |priced, theta, _| theta * priced);
        self.kept.iter().zip(of_kept).for_each(|(&column, &dx)| self.dx[column] = dx);
    }

    /// Adds a vector to the direction.
    fn add(&mut self, vector: &[f64], Direction { dx, dy, priced, .. }: &mut Direction) {
        self.expand(vector, Some(priced));
        add_scaled(dy, 1.0, vector);
        add_scaled(dx, 1.0, &self.dx);
    }

    /// CG on the primal block of `residual`, into `step`. Returns its steps.
    fn run_cg(
        &mut self,
        pcg: &mut Pcg,
        step: &mut [f64],
        residual: &mut [f64],
        max_steps: usize,
    ) -> usize {
        residual[self.system.matrix().rows()..].fill(0.0);
        self.diverged = REFINEMENT_GROWTH * max_norm(residual);
        let should_stop = self.system.should_stop();
        pcg.solve(self, step, residual, max_steps, should_stop).iterations()
    }

    /// Finds the direction's residual in both blocks. Returns each one's size over its tolerance.
    fn measure(&self, direction: &mut Direction, residual: &mut Vec<f64>) -> [f64; 2] {
        let Self { system, request, .. } = self;
        find_residual(system, request, direction);
        direction.residual.clone_into(residual);
        let mut centrality: f64 = 0.0;
        for &j in self.kept {
            let theta = system.theta()[j];
            let error = request.dual[j] - direction.priced[j] + direction.dx[j] / theta;
            centrality = centrality.max(theta.sqrt() * error.abs());
            residual.push(error);
        }
        let primal = max_norm(&direction.residual);
        [primal / request.primal_tolerance, centrality / request.centrality_tolerance]
    }
}

/// CG on the primal equation. The factor keeps the other block near zero.
impl CgSystem for Augmented<'_> {
    fn multiply(&mut self, v: &[f64], out: &mut [f64]) {
        self.expand(v, None);
        let (primal, rest) = out.split_at_mut(self.system.matrix().rows());
        self.system.matrix().multiply(&self.dx, primal);
        rest.fill(0.0);
    }

    fn precondition(&mut self, residual: &[f64], out: &mut [f64]) {
        (self.factor)(residual, out);
    }

    fn converged(&mut self, residual: &[f64]) -> bool {
        let size = max_norm(residual);
        size <= self.request.primal_tolerance || size > self.diverged
    }
}

/// One solve with the factor, then plain refinement while it converges fast, then short rounds of CG
/// while they help.
fn refine_augmented(
    factor: Apply<'_>,
    kept: &[usize],
    system: &NormalEquations<'_>,
    request: &NewtonRequest<'_>,
    direction: &mut Direction,
) -> CgReport {
    recover(system, request, direction);
    let dx = std::mem::take(&mut direction.work);
    let mut augmented = Augmented { factor, kept, system, request, dx, diverged: 0.0 };
    let (mut residual, mut step, mut steps) = (Vec::new(), Vec::new(), 0);
    let (mut errors, mut is_fast) = (augmented.measure(direction, &mut residual), true);
    let outcome = loop {
        let before = max_norm(&errors);
        // A guess can meet a loose tolerance and still be a poor direction, and one solve is cheap.
        if before <= if steps == 0 { NEGLIGIBLE_RESIDUAL } else { 1.0 } {
            break CgOutcome::Converged;
        } else if steps >= request.max_iterations {
            break CgOutcome::IterationLimit;
        } else if system.should_stop()() {
            break CgOutcome::Interrupted;
        }
        step.clear();
        step.resize(residual.len(), 0.0);
        let (is_first, is_plain) = (steps == 0, is_fast || errors[1] > errors[0]);
        if is_plain {
            (augmented.factor)(&residual, &mut step);
            steps += 1;
        } else {
            let max_steps = REFINEMENT_STEPS.min(request.max_iterations - steps);
            steps += augmented.run_cg(&mut direction.pcg, &mut step, &mut residual, max_steps);
            if !(0.0..errors[0] * request.primal_tolerance).contains(&max_norm(&residual)) {
                break CgOutcome::Breakdown;
            }
        }
        augmented.add(&step, direction);
        errors = augmented.measure(direction, &mut residual);
        let has_fallen = |to: f64| is_first || max_norm(&errors) <= (to * before).max(1.0);
        if !has_fallen(REFINEMENT_FALL) {
            break CgOutcome::Breakdown;
        }
        is_fast &= has_fallen(0.05);
    };
    direction.work = augmented.dx;
    CgReport::new(outcome, steps)
}

#[cfg(test)]
mod tests {
    use sparse_kernels::{SparseMatrix, TwoWayMatrix};

    use super::*;
    use crate::Cholesky;
    use crate::Preconditioner;

    #[test]
    fn refinement_gives_up_on_a_residual_that_no_step_can_remove() {
        // A ring of arcs: its rows sum to zero, and the right-hand side does not quite.
        let nodes = 50;
        let mut matrix = SparseMatrix::with_capacity(nodes, nodes, 2 * nodes).unwrap();
        (1..nodes).for_each(|node| matrix.push_column([(node - 1, 1.0), (node, -1.0)]).unwrap());
        matrix.push_column([(0, -1.0), (nodes - 1, 1.0)]).unwrap();
        let matrix = TwoWayMatrix::new(matrix);
        let (theta, dual, mut primal) = (vec![1.0; nodes], vec![0.0; nodes], vec![0.0; nodes]);
        (primal[3], primal[30]) = (1.0, -1.0 + 1e-7);

        let system = NormalEquations::new(&matrix, &theta);
        let (mut factor, mut direction) = (Cholesky::new(), Direction::new(&matrix));
        factor.update(&system).unwrap();
        let request = NewtonRequest::new(&dual, &primal, 1e-12, 1e-12);
        let report =
            refine_normal(&mut |r, out| factor.apply(r, out), &system, &request, &mut direction);
        assert!(!report.converged() && report.iterations() <= 3 * REFINEMENT_STEPS, "{report:?}");
        find_residual(&system, &request, &mut direction);
        assert!(max_norm(&direction.residual) < 1e-6);
    }
}
