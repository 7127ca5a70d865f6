//! The test of a residual against a request's two tolerances on the primal equation.

use rayon::prelude::*;
use sparse_kernels::vector::dot;

use crate::tuning::TESTS_BEFORE_SCALING;
use crate::{NewtonRequest, NormalEquations};

/// Rows that one thread takes at a time.
const CHUNK: usize = 1 << 12;

/// The diagonal of AΘAᵀ.
pub(crate) fn normal_diagonal(system: &NormalEquations<'_>) -> Vec<f64> {
    let (rows, theta) = (system.matrix().by_rows(), system.theta());
    let entry = |row| rows.entries(row).map(|(column, a)| a * a * theta[column]).sum();
    (0..rows.columns()).into_par_iter().with_min_len(CHUNK).map(entry).collect()
}

/// Whether each row meets one of the tolerances. Without a `diagonal`, only the plain one counts.
pub(crate) fn passes(residual: &[f64], diagonal: &[f64], request: &NewtonRequest<'_>) -> bool {
    let (plain, scaled) = (request.primal_tolerance, request.scaled_primal_tolerance.powi(2));
    let is_within = |(row, r): (usize, &f64)| {
        r.abs() <= plain || diagonal.get(row).is_some_and(|entry| r * r <= scaled * entry)
    };
    residual.iter().enumerate().all(is_within)
}

/// The test for one solve. It finds the diagonal only once the solve is long enough to repay that.
pub(crate) struct PrimalTest<'a> {
    system: &'a NormalEquations<'a>,
    request: &'a NewtonRequest<'a>,
    diagonal: Vec<f64>,
    calls: usize,
    /// The most that ‖residual‖₂² may be, if the request fixes that.
    fixed: Option<f64>,
}

impl<'a> PrimalTest<'a> {
    pub fn new(system: &'a NormalEquations<'a>, request: &'a NewtonRequest<'a>) -> Self {
        let fixed = request.relative_tolerance.map(|tolerance| {
            let rhs = request.right_hand_side(system);
            tolerance * tolerance * dot(&rhs, &rhs)
        });
        Self { system, request, diagonal: Vec::new(), calls: 0, fixed }
    }

    pub fn passes(&mut self, residual: &[f64]) -> bool {
        if let Some(most) = self.fixed {
            return dot(residual, residual) <= most;
        }
        self.calls += 1;
        if self.calls == TESTS_BEFORE_SCALING {
            self.diagonal = normal_diagonal(self.system);
        }
        passes(residual, &self.diagonal, self.request)
    }
}
