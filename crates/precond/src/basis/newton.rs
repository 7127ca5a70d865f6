//! Newton solves whose error the basis moves from the primal equation into complementarity.

use super::Basis;
use crate::normal_cg::{find_residual, recover};
use crate::tuning::PRIMAL_ERROR_SHARE;
use crate::{Direction, NewtonRequest, NormalEquations};

impl Basis {
    /// The error ‖Θ_B^(−1/2)·e‖∞ that a solve may leave.
    pub fn tolerance(&self, request: &NewtonRequest<'_>) -> f64 {
        request.centrality_tolerance * 0.1f64.powi(self.fall_backs as i32)
    }

    /// Finds Δx from AᵀΔy, with its basic part from the primal equation. Leaves the error
    /// Θ_B^(−1/2)·e, by position, in the direction's residual.
    pub fn complete(
        &mut self,
        system: &NormalEquations<'_>,
        request: &NewtonRequest<'_>,
        direction: &mut Direction,
    ) {
        recover(system, request, direction);
        let dx = &mut direction.dx;
        self.by_position.clear();
        let take = |&column: &u32| dx.get_mut(column as usize).map_or(0.0, std::mem::take);
        self.by_position.extend(self.columns.iter().map(take));
        find_residual(system, request, direction);
        let Direction { dx, residual, .. } = direction;
        self.lu.solve(residual);
        let negligible = PRIMAL_ERROR_SHARE * request.primal_tolerance;
        for (position, (&column, value)) in self.columns.iter().zip(residual).enumerate() {
            let central = self.by_position[position];
            let step = if (*value - central).abs() < negligible { central } else { *value };
            if let Some(dx) = dx.get_mut(column as usize) {
                *dx = step;
            }
            *value = (step - central) * self.inverse_scales[position];
        }
    }
}
