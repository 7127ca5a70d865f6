//! CG on AΘAᵀ that ends as soon as its error may be left in either equation of the request.

use sparse_kernels::vector::{dot, max_norm};
use sparse_kernels::{CgOutcome, CgReport, CgSystem};

use super::SplittingFactor;
use crate::dropping::knob;
use crate::{Direction, NewtonRequest, NormalEquations, Preconditioner, normal_cg};

/// The error in complementarity takes a solve with B to measure. That is done when rᵀM⁻¹r
/// predicts it within this factor of the tolerance, and in any case after so many steps.
const NEAR: f64 = 1.5;
const MOST_UNMEASURED: usize = 12;

#[derive(Clone, Copy, PartialEq)]
enum Ending {
    /// The error is small enough for the primal equation.
    Primal,
    /// It is small enough for complementarity.
    Centrality,
    /// CG is slow, and the entries that were dropped are to blame.
    CoarseFactor,
}

struct Steps<'a> {
    owner: &'a mut SplittingFactor,
    system: &'a NormalEquations<'a>,
    work: &'a mut Vec<f64>,
    primal_tolerance: f64,
    centrality_tolerance: f64,
    patience: usize,
    taken: usize,
    /// rᵀM⁻¹r for the last residual that was preconditioned.
    energy: f64,
    /// The step at which the error was last measured, and its square over the energy then.
    measured: (usize, f64),
    /// rᵀ(BΘ_BBᵀ)⁻¹r over rᵀM⁻¹r, at its largest: about 1 if dropping did no harm.
    coarseness: f64,
    ending: Option<Ending>,
}

impl Steps<'_> {
    /// ‖Θ_B^(−1/2)·B⁻¹r‖∞.
    fn measure(&mut self, residual: &[f64]) -> f64 {
        let SplittingFactor { basis, error, boosts, .. } = &mut *self.owner;
        error.clear();
        error.extend_from_slice(residual);
        basis.solve_scaled(error);
        let size = max_norm(error);
        let exact: f64 = error.iter().zip(&*boosts).map(|(e, boost)| e * e / boost).sum();
        self.coarseness = self.coarseness.max(exact / self.energy);
        self.measured = (self.taken, size * size / self.energy);
        size
    }

    fn ending(&mut self, residual: &[f64]) -> Option<Ending> {
        if max_norm(residual) <= self.primal_tolerance {
            return Some(Ending::Primal);
        }
        let (step, ratio) = self.measured;
        let is_far = (ratio * self.energy).sqrt() > knob("NEAR", NEAR) * self.centrality_tolerance;
        if is_far && self.taken < step + MOST_UNMEASURED {
            None
        } else if self.measure(residual) <= self.centrality_tolerance {
            Some(Ending::Centrality)
        } else {
            let is_coarse = self.taken >= self.patience && self.coarseness > knob("Q", 4.0);
            is_coarse.then_some(Ending::CoarseFactor)
        }
    }
}

impl CgSystem for Steps<'_> {
    fn multiply(&mut self, v: &[f64], out: &mut [f64]) {
        self.system.matrix().multiply_normal(self.system.theta(), v, out, self.work);
    }

    fn precondition(&mut self, residual: &[f64], out: &mut [f64]) {
        self.owner.factor.apply(residual, out);
        self.energy = dot(residual, out);
        self.taken += 1;
    }

    fn converged(&mut self, residual: &[f64]) -> bool {
        self.ending = self.ending(residual);
        self.ending.is_some()
    }
}

impl SplittingFactor {
    /// Also gives the steps that a complete factor would have saved, roughly.
    pub(super) fn run_cg(
        &mut self,
        system: &NormalEquations<'_>,
        request: &NewtonRequest<'_>,
        direction: &mut Direction,
        patience: usize,
    ) -> (CgReport, f64) {
        normal_cg::begin(system, request, direction);
        let Direction { residual, correction, priced_correction: work, pcg, .. } = direction;
        correction.fill(0.0);
        let mut steps = Steps {
            primal_tolerance: knob("PRIM", 1.0) * request.primal_tolerance,
            centrality_tolerance: knob("CENT", 1.0) * self.basis.tolerance(request),
            owner: self,
            system,
            work,
            patience,
            taken: 0,
            energy: f64::INFINITY,
            measured: (0, 0.0),
            coarseness: 1.0,
            ending: None,
        };
        let (limit, should_stop) = (request.max_iterations, system.should_stop());
        let report = pcg.solve(&mut steps, correction, residual, limit, should_stop);
        let (ending, taken) = (steps.ending, report.iterations());
        let wasted = taken as f64 * (1.0 - steps.coarseness.sqrt().recip());
        if knob("V", 0.0) > 1.0 {
            eprintln!("    {taken} q {:.1} {:?} {:?}", steps.coarseness, ending.map(|e| e as u8), report.outcome());
        }
        normal_cg::correct(system, report, None, direction);
        match ending {
            Some(Ending::Primal) => {}
            Some(Ending::CoarseFactor) => {
                return (CgReport::new(CgOutcome::IterationLimit, taken), wasted);
            }
            Some(Ending::Centrality) | None => self.basis.complete(system, request, direction),
        }
        (report, wasted)
    }
}
