//! The Newton solve with the factor of the augmented system.
//!
//! A kept column takes its Δx from the factor, since Θ would magnify the rounding error of AᵀΔy.
//! Vectors here hold Δy, and then those Δx.

use sparse_kernels::vector::{add_scaled, max_norm};
use sparse_kernels::{CgOutcome, CgReport, CgSystem, Pcg};

use crate::normal_cg::{self, Apply, combine};
use crate::tuning::{
    NEGLIGIBLE_RESIDUAL, PLAIN_REFINEMENT_FALL, REFINEMENT_FALL, REFINEMENT_GROWTH,
    REFINEMENT_STEPS,
};
use crate::{Direction, NewtonRequest, NormalEquations};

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
        priced.into_iter().for_each(|priced| add_scaled(priced, 1.0, &self.dx));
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
        most: usize,
    ) -> usize {
        residual[self.system.matrix().rows()..].fill(0.0);
        self.diverged = REFINEMENT_GROWTH * max_norm(residual);
        let should_stop = self.system.should_stop();
        pcg.solve(self, step, residual, most, should_stop).iterations()
    }

    /// Finds the direction's residual in both blocks. Returns each one's size over its tolerance.
    fn measure(&self, direction: &mut Direction, residual: &mut Vec<f64>) -> [f64; 2] {
        let Self { system, request, .. } = self;
        normal_cg::find_residual(system, request, direction);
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

/// out = the Δy of the system for this residual of the primal equation, where `kept` columns are unknowns.
pub(crate) fn apply(factor: Apply<'_>, kept: usize, residual: &[f64], out: &mut [f64]) {
    let mut rhs = residual.to_vec();
    rhs.resize(residual.len() + kept, 0.0);
    let mut solution = vec![0.0; rhs.len()];
    factor(&rhs, &mut solution);
    out.copy_from_slice(&solution[..residual.len()]);
}

/// One solve with the factor, then plain refinement while it converges fast, then short rounds of CG
/// while they help.
pub(crate) fn solve(
    factor: Apply<'_>,
    kept: &[usize],
    system: &NormalEquations<'_>,
    request: &NewtonRequest<'_>,
    direction: &mut Direction,
) -> CgReport {
    normal_cg::recover(system, request, direction);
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
            let most = REFINEMENT_STEPS.min(request.max_iterations - steps);
            steps += augmented.run_cg(&mut direction.pcg, &mut step, &mut residual, most);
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
        is_fast &= has_fallen(PLAIN_REFINEMENT_FALL);
    };
    direction.work = augmented.dx;
    CgReport::new(outcome, steps)
}
