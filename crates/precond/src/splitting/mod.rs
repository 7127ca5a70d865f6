//! The splitting preconditioner BΘ_BBᵀ, applied through the LU of B.

mod operator;
mod smoothing;
#[cfg(test)]
mod tests;

use sparse_kernels::vector::{add_scaled, max_norm};
use sparse_kernels::{CgOutcome, CgReport};

use crate::basis::Basis;
use crate::preconditioner::plain_cg;
use crate::rung::Rung;
use crate::tuning::{self, CG_SHARE, NEGLIGIBLE_SIZE, UPDATE_COST_IN_SOLVES};
use crate::{Direction, Error, NewtonRequest, NormalEquations, Preconditioner};
use operator::Operator;

/// The splitting preconditioner M = BΘ_BBᵀ, where B is a basis of A's heaviest columns.
///
/// It turns AΘAᵀ into I + WWᵀ, with W = Θ_B^(−1/2)·B⁻¹·N·Θ_N^(1/2) and N the other columns. Near
/// an optimum W is small. A solve meets the primal equation far more closely than it is asked to,
/// and leaves the error of CG in complementarity.
///
/// If A has dependent rows, M⁻¹ is zero on one row for each, as if that row had been removed.
pub struct Splitting {
    basis: Basis,
    operator: Operator,
    /// For each position left out of the operator, about the norm of its row of W; else zero.
    couplings: Vec<f32>,
    /// Whether the operator leaves nothing out.
    whole: bool,
    /// The CG steps since the last update.
    products: usize,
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

    fn with_basis(basis: Basis) -> Self {
        Self {
            basis,
            operator: Operator::default(),
            couplings: Vec::new(),
            whole: true,
            products: 0,
        }
    }

    fn lay_out_whole(&mut self, system: &NormalEquations<'_>) {
        let Self { basis, operator, .. } = self;
        let columns = 0..system.matrix().columns() as u32;
        let columns: Vec<u32> =
            columns.filter(|&column| !basis.is_basic(column as usize)).collect();
        let damping = |position: usize| (basis.inverse_scales()[position] > 0.0).then_some(1.0);
        operator.lay_out(basis, system, &columns, damping);
        self.couplings.clear();
        self.whole = true;
    }

    /// Leaves out the rows and columns of W that are nearly zero.
    fn lay_out_active(&mut self, system: &NormalEquations<'_>) {
        let threshold = NEGLIGIBLE_SIZE;
        let sizes = (0..).zip(self.basis.column_sizes(system));
        let columns: Vec<u32> = sizes.filter(|e| f64::from(e.1) > threshold).map(|e| e.0).collect();
        let sizes = self.basis.row_sizes(system, &columns);
        // Large rows of W are nearly parallel, so dividing by the whole diagonal would make small
        // eigenvalues. Its fourth root took the fewest steps.
        let damping = |size: f64| (size > threshold).then(|| (1.0 + size).sqrt().sqrt().recip());
        self.operator.lay_out(&self.basis, system, &columns, |position| damping(sizes[position]));
        let coupling = |&size: &f64| if size > threshold { 0.0 } else { size.sqrt() as f32 };
        self.couplings = sizes.iter().map(coupling).collect();
        self.whole = false;
    }

    /// Whether the error in the rows left out is coupled to the others by more than the tolerance.
    /// It must then be removed before CG runs.
    fn is_coupled(&self, error: &[f64], tolerance: f64) -> bool {
        let mut rows = self.couplings.iter().zip(error);
        rows.any(|(&coupling, error)| f64::from(coupling) * error.abs() > tolerance)
    }

    /// Adds to Δy the step that the direction's residual holds.
    fn take_step(&mut self, system: &NormalEquations<'_>, direction: &mut Direction) {
        self.basis.solve_scaled_transposed(&mut direction.residual);
        add_scaled(&mut direction.dy, 1.0, &direction.residual);
        system.matrix().multiply_transposed(&direction.dy, &mut direction.priced);
    }
}

impl std::fmt::Debug for Splitting {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Splitting")
            .field("nonzeros", &self.nonzeros())
            .finish_non_exhaustive()
    }
}

impl Default for Splitting {
    fn default() -> Self {
        Self::new()
    }
}

impl Rung for Splitting {
    fn update_within(&mut self, system: &NormalEquations<'_>, budget: f64) -> Result<f64, Error> {
        let before = self.basis.work();
        self.basis.limit_work(before.saturating_add((budget / tuning::LU_WORK_COST) as usize));
        self.update(system)?;
        // Nanoseconds for the random probes of W.
        let probes = 50.0 * system.matrix().by_rows().nonzeros() as f64;
        Ok(probes + tuning::LU_WORK_COST * (self.basis.work() - before) as f64)
    }

    fn step_cost(&self, _: &NormalEquations<'_>) -> f64 {
        self.operator.step_cost() + tuning::SUBSTITUTION_ENTRY_COST * self.nonzeros() as f64
    }
}

impl Preconditioner for Splitting {
    fn name(&self) -> &'static str {
        "splitting"
    }

    fn update(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        self.operator.free_stream();
        self.basis.update(system)?;
        self.basis.refactor_before(system, std::mem::take(&mut self.products))?;
        if self.basis.needs_whole_operator() {
            self.lay_out_whole(system);
        } else {
            self.lay_out_active(system);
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
        if request.relative_tolerance.is_some() {
            return Ok(plain_cg(self, system, request, direction));
        }
        let tolerance = self.basis.tolerance(request);
        let (mut outcome, mut iterations, mut before) = (CgOutcome::Converged, 0, f64::INFINITY);
        // Each round restarts CG from the true error.
        for round in 0.. {
            self.basis.complete(system, request, direction);
            let Direction { residual: error, pcg, .. } = direction;
            let size = max_norm(error);
            if size <= tolerance {
                return Ok(CgReport::new(CgOutcome::Converged, iterations));
            }
            let stalled = size > 0.5 * before;
            if outcome != CgOutcome::Converged || round == 8 || (stalled && self.whole) {
                break;
            } else if stalled && size > 3.0 * tolerance {
                self.lay_out_whole(system);
            }
            // On the rows left out I + WWᵀ is nearly I, so the error there is the step already.
            if round == 0 && self.is_coupled(error, tolerance) {
                self.operator.positions().for_each(|position| error[position] = 0.0);
            } else {
                let limits = (CG_SHARE * tolerance, request.max_iterations - iterations);
                let report = self.operator.solve(error, pcg, limits, system.should_stop());
                (outcome, before) = (report.outcome(), size);
                iterations += report.iterations();
                self.products += report.iterations();
            }
            self.take_step(system, direction);
        }
        // CG's own residual may be small while rounding keeps the true one large.
        let outcome = if outcome == CgOutcome::Converged { CgOutcome::Breakdown } else { outcome };
        Ok(CgReport::new(outcome, iterations))
    }

    fn basic_columns(&self) -> Option<Vec<usize>> {
        Some(self.basis.basic_columns())
    }

    fn update_cost_in_solves(&self) -> f64 {
        UPDATE_COST_IN_SOLVES
    }

    fn fall_back(&mut self) -> bool {
        self.basis.fall_back()
    }
}
