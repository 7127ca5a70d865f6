//! The diagonal of AΘAᵀ as a preconditioner.

use rayon::prelude::*;
use sparse_kernels::CgReport;

use crate::active_cg::{self, ActiveCg};
use crate::normal_cg::{CHUNK, combine};
use crate::preconditioner::plain_cg;
use crate::primal_test::normal_diagonal;
use crate::rung::Rung;
use crate::tuning::MIN_DIAGONAL_SHARE;
use crate::{Direction, Error, NewtonRequest, NormalEquations, Preconditioner};

/// Jacobi's preconditioner. It is enough while Θ is even, and to the end where every basis is well
/// conditioned, as in a Markov model.
#[derive(Default)]
pub struct Diagonal {
    reciprocals: Vec<f64>,
    cg: ActiveCg,
}

fn divide(reciprocals: &[f64], residual: &[f64], out: &mut [f64]) {
    combine(out, residual, reciprocals, |_, r, reciprocal| r * reciprocal);
}

impl Preconditioner for Diagonal {
    fn name(&self) -> &'static str {
        "diagonal"
    }

    fn update(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        let (matrix, theta) = (system.matrix().by_columns(), system.theta());
        system.admit(self.name(), active_cg::BYTES_AN_ENTRY * matrix.nonzeros())?;
        let diagonal = normal_diagonal(system);
        let reciprocal = |entry: &f64| if entry.is_normal() { entry.recip() } else { 0.0 };
        self.reciprocals = diagonal.iter().map(reciprocal).collect();
        // Each time that the active columns have proved too few, far lighter ones join them.
        let threshold = MIN_DIAGONAL_SHARE * 1e-3_f64.powi(self.cg.failures());
        let is_active = |column: usize| {
            let share = |(row, a): (usize, f64)| theta[column] * a * a * self.reciprocals[row];
            // A column of one entry costs the product nothing.
            let mut entries = matrix.entries(column);
            entries.len() == 1 || entries.any(|entry| share(entry) > threshold)
        };
        let columns = (0..theta.len()).into_par_iter().with_min_len(CHUNK);
        self.cg.update(system, diagonal, columns.map(is_active).collect());
        Ok(())
    }

    fn apply(&mut self, residual: &[f64], out: &mut [f64]) {
        divide(&self.reciprocals, residual, out);
    }

    fn solve(
        &mut self,
        system: &NormalEquations<'_>,
        request: &NewtonRequest<'_>,
        direction: &mut Direction,
    ) -> Result<CgReport, Error> {
        if request.relative_tolerance.is_some() {
            return Ok(plain_cg(self, system, request, direction));
        }
        let Self { reciprocals, cg } = self;
        Ok(cg.solve(&mut |r, out| divide(reciprocals, r, out), None, system, request, direction))
    }

    fn nonzeros(&self) -> usize {
        self.reciprocals.len()
    }
}

impl Rung for Diagonal {
    fn update_within(&mut self, system: &NormalEquations<'_>, _: f64) -> Result<f64, Error> {
        self.update(system)?;
        // Nanoseconds to lay the product out.
        Ok(15.0 * system.matrix().by_columns().nonzeros() as f64)
    }

    fn step_cost(&self, _: &NormalEquations<'_>) -> f64 {
        self.cg.step_cost()
    }
}
