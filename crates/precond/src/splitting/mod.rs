//! The splitting preconditioner BΘ_BBᵀ, applied through the LU of B.

mod operator;
#[cfg(test)]
mod tests;

use sparse_kernels::vector::{add_scaled, max_norm};
use sparse_kernels::{CgOutcome, CgReport};

use crate::basis::{Basis, knob};
use crate::{Direction, Error, NewtonRequest, NormalEquations, Preconditioner};
use operator::Operator;

/// Runs of CG in one solve, each from the true error of the one before.
const MOST_ROUNDS: usize = 8;

/// The splitting preconditioner M = BΘ_BBᵀ, where B is a basis of A's heaviest columns.
///
/// It turns AΘAᵀ into I + WWᵀ, with W = Θ_B^(−1/2)·B⁻¹·N·Θ_N^(1/2) and N the other columns. Near
/// an optimum W is small. A solve meets the primal equation exactly, and leaves its error in
/// complementarity.
///
/// If A has dependent rows, M⁻¹ is zero on one row for each, as if that row had been removed.
pub struct Splitting {
    basis: Basis,
    operator: Operator,
    /// For each position left out of the operator, about the norm of its row of W; else zero.
    couplings: Vec<f32>,
    /// Whether the operator leaves nothing out.
    whole: bool,
    step: Vec<f64>,
    residual: Vec<f64>,
}

impl Splitting {
    /// Keeps its basis from one update to the next, and improves it by swaps that raise the volume
    /// of BΘ_B^(1/2). Variables that have converged are left out of CG, and the rest are scaled.
    pub fn new() -> Self {
        Self::with_basis(Basis::new())
    }

    /// As published: each update takes the first independent columns in falling order of ‖aⱼ‖·√θⱼ,
    /// and CG runs on all of I + WWᵀ.
    pub fn paper() -> Self {
        Self::with_basis(Basis::paper())
    }

    pub(crate) fn with_basis(basis: Basis) -> Self {
        Self {
            basis,
            operator: Operator::default(),
            couplings: Vec::new(),
            whole: true,
            step: Vec::new(),
            residual: Vec::new(),
        }
    }

    fn lay_out_whole(&mut self, system: &NormalEquations<'_>) {
        let Self { basis, operator, .. } = self;
        let columns = 0..system.matrix().columns() as u32;
        let columns: Vec<u32> =
            columns.filter(|&column| !basis.is_basic(column as usize)).collect();
        let diagonal = |position: usize| (basis.inverse_scales()[position] > 0.0).then_some(1.0);
        operator.lay_out(basis, system, &columns, diagonal);
        self.couplings.clear();
        self.whole = true;
    }

    /// Leaves out the rows and columns of W that are nearly zero.
    fn lay_out_active(&mut self, system: &NormalEquations<'_>) {
        let sizes = self.basis.column_sizes(system);
        let least = knob("DCOL", 1e-3) as f32;
        let columns: Vec<u32> = (0..).zip(sizes).filter(|e| e.1 > least).map(|e| e.0).collect();
        let sizes = self.basis.row_sizes(system, &columns);
        let (least, power, weight) = (knob("DROW", 1e-3), knob("DPOW", 1.0), knob("DW", 1.0));
        let diagonal = |position: usize| {
            (sizes[position] > least).then(|| {
                if power == 1.0 {
                    1.0 + weight * sizes[position]
                } else {
                    (1.0 + weight * sizes[position]).powf(power)
                }
            })
        };
        self.operator.lay_out(&self.basis, system, &columns, diagonal);
        self.couplings.clear();
        self.couplings
            .extend(sizes.iter().map(|&size| if size > least { 0.0 } else { size.sqrt() as f32 }));
        self.whole = false;
    }

    /// Runs CG on the operator's rows of the error in `direction`, and makes that error the step.
    /// Elsewhere I + WWᵀ is nearly I, so it is the step already.
    fn find_step(
        &mut self,
        system: &NormalEquations<'_>,
        direction: &mut Direction,
        max_iterations: usize,
    ) -> CgReport {
        let Self { operator, step, residual, .. } = self;
        let error = &mut direction.residual;
        residual.clear();
        residual.extend(operator.positions().iter().map(|&position| error[position as usize]));
        step.clear();
        step.resize(residual.len(), 0.0);
        let report =
            direction.pcg.solve(operator, step, residual, max_iterations, system.should_stop());
        operator
            .positions()
            .iter()
            .zip(&*step)
            .for_each(|(&position, &step)| error[position as usize] = step);
        report
    }
}

impl Default for Splitting {
    fn default() -> Self {
        Self::new()
    }
}

impl Preconditioner for Splitting {
    fn name(&self) -> &'static str {
        "splitting"
    }

    fn update(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        self.basis.update(system)?;
        if self.basis.is_plain() || knob("WHOLE", 0.0) > 0.0 {
            self.lay_out_whole(system);
        } else {
            self.lay_out_active(system);
        }
        if knob("SV", 0.0) > 0.0 {
            eprintln!("  operator: {} work {}", self.operator.describe(), self.operator.work());
        }
        Ok(())
    }

    fn apply(&mut self, residual: &[f64], out: &mut [f64]) {
        out.copy_from_slice(residual);
        self.basis.solve_scaled(out);
        self.basis.solve_scaled_transposed(out);
    }

    fn nonzeros(&self) -> usize {
        self.basis.lu().nonzeros()
    }

    fn solve(
        &mut self,
        system: &NormalEquations<'_>,
        request: &NewtonRequest<'_>,
        direction: &mut Direction,
    ) -> Result<CgReport, Error> {
        let tolerance = self.basis.tolerance(request);
        self.operator.tolerance = knob("INNER", 0.8) * tolerance;
        let (mut outcome, mut iterations, mut before) = (CgOutcome::Converged, 0, f64::INFINITY);
        for round in 0..=MOST_ROUNDS {
            self.basis.complete(system, request, direction);
            let error = max_norm(&direction.residual);
            if knob("SV", 0.0) > 1.0 {
                eprintln!("    round {round} its {iterations} error {:.2e}", error / tolerance);
            }
            if error <= tolerance {
                return Ok(CgReport::new(CgOutcome::Converged, iterations));
            }
            let stalled = error > 0.5 * before;
            if outcome != CgOutcome::Converged || round == MOST_ROUNDS || (stalled && self.whole) {
                break;
            } else if stalled && error > 3.0 * tolerance {
                self.lay_out_whole(system);
            }
            let mut pulls = self.couplings.iter().zip(&direction.residual);
            let pulled = round == 0 && {
                let t = knob("PULL", 1.0) * tolerance;
                pulls.any(|(&coupling, error)| f64::from(coupling) * error.abs() > t)
            };
            if pulled {
                // The step on the rows left out would spoil CG's answer, so it goes first.
                self.operator
                    .positions()
                    .iter()
                    .for_each(|&position| direction.residual[position as usize] = 0.0);
            } else {
                let report = self.find_step(system, direction, request.max_iterations - iterations);
                (outcome, iterations, before) =
                    (report.outcome(), iterations + report.iterations(), error);
            }
            self.basis.solve_scaled_transposed(&mut direction.residual);
            add_scaled(&mut direction.dy, 1.0, &direction.residual);
            system.matrix().multiply_transposed(&direction.dy, &mut direction.priced);
        }
        // CG's own residual may be small while rounding keeps the true one large.
        let outcome = if outcome == CgOutcome::Converged { CgOutcome::Breakdown } else { outcome };
        Ok(CgReport::new(outcome, iterations))
    }

    fn basic_columns(&self) -> Option<Vec<usize>> {
        Some(self.basis.basic_columns())
    }

    fn update_cost_in_solves(&self) -> f64 {
        knob("UCOST", 0.0)
    }

    fn fall_back(&mut self) -> bool {
        self.basis.fall_back()
    }
}
