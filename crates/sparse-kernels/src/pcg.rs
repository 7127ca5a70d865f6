use pulp::Arch;
use rayon::prelude::*;

use crate::ShouldStop;
use crate::lanczos::Lanczos;
use crate::tuning::CG_TASK;
use crate::vector::dot;

/// A symmetric positive definite system Cx = b, with its preconditioner and stopping rule.
pub trait CgSystem {
    /// out = Cv.
    fn multiply(&mut self, v: &[f64], out: &mut [f64]);

    /// out = M⁻¹·residual, for a symmetric positive definite M close to C.
    fn precondition(&mut self, residual: &[f64], out: &mut [f64]);

    /// Called with each iterate and its residual, before [`converged`](Self::converged).
    fn observe(&mut self, _x: &[f64], _residual: &[f64]) {}

    /// Whether the residual b − Cx is small enough.
    fn converged(&mut self, residual: &[f64]) -> bool;
}

/// Why conjugate gradients ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CgOutcome {
    /// The residual is small enough.
    Converged,
    /// The iterations ran out.
    IterationLimit,
    /// The matrix or the preconditioner is not positive definite in working precision.
    Breakdown,
    /// The caller asked to stop.
    Interrupted,
}

impl std::fmt::Display for CgOutcome {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(match self {
            Self::Converged => "converged",
            Self::IterationLimit => "the iteration limit was reached",
            Self::Breakdown => "the system is not positive definite and finite",
            Self::Interrupted => "interrupted",
        })
    }
}

/// What a solve by conjugate gradients did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct CgReport {
    outcome: CgOutcome,
    iterations: usize,
}

impl CgReport {
    /// A report of `iterations` steps that ended in `outcome`.
    pub fn new(outcome: CgOutcome, iterations: usize) -> Self {
        Self { outcome, iterations }
    }

    /// Why the solve ended.
    pub fn outcome(&self) -> CgOutcome {
        self.outcome
    }

    /// Whether it converged.
    pub fn converged(&self) -> bool {
        self.outcome == CgOutcome::Converged
    }

    /// The number of steps.
    pub fn iterations(&self) -> usize {
        self.iterations
    }
}

/// Preconditioned conjugate gradients. It keeps its vectors, so only a first solve allocates.
#[derive(Clone, Debug, Default)]
pub struct Pcg {
    preconditioned: Vec<f64>,
    direction: Vec<f64>,
    product: Vec<f64>,
    latest: Lanczos,
    longest: Lanczos,
}

impl Pcg {
    /// A solver with no workspace yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Estimates of the least and the greatest eigenvalue of M⁻¹C, from the longest solve so far, if any
    /// took a step. They are the extreme Ritz values, so the true ones lie further apart.
    pub fn spectrum(&self) -> Option<(f64, f64)> {
        self.longest.extremes()
    }

    /// Leaves the solves so far out of [`spectrum`](Self::spectrum), as when C or M has changed.
    pub fn forget_spectrum(&mut self) {
        self.longest.clear();
    }

    /// Improves `x`, whose residual b − Cx the caller gives; from x = 0 that is b.
    /// Both are kept up to date, whatever the outcome.
    pub fn solve(
        &mut self,
        system: &mut impl CgSystem,
        x: &mut [f64],
        residual: &mut [f64],
        max_iterations: usize,
        should_stop: ShouldStop<'_>,
    ) -> CgReport {
        let Self { preconditioned, direction, product, latest, longest } = self;
        latest.clear();
        for vector in [&mut *preconditioned, &mut *direction, &mut *product] {
            vector.clear();
            vector.resize(x.len(), 0.0);
        }
        let simd = Arch::new();
        let mut previous_energy = f64::INFINITY;
        let mut iterations = 0;
        let outcome = loop {
            system.observe(x, residual);
            if system.converged(residual) {
                break CgOutcome::Converged;
            } else if iterations == max_iterations {
                break CgOutcome::IterationLimit;
            } else if should_stop() {
                break CgOutcome::Interrupted;
            }
            system.precondition(residual, preconditioned);
            let energy = long_dot(simd, residual, preconditioned);
            let keep = energy / previous_energy;
            update(simd, direction, preconditioned, |p, z| z + keep * p);
            system.multiply(direction, product);
            let step = energy / long_dot(simd, direction, product);
            if !(energy > 0.0 && step > 0.0 && step.is_finite()) {
                break CgOutcome::Breakdown;
            }
            update(simd, x, direction, |x, p| x + step * p);
            update(simd, residual, product, |r, q| r - step * q);
            latest.push(step, keep);
            previous_energy = energy;
            iterations += 1;
        };
        if latest.steps() > longest.steps() {
            std::mem::swap(latest, longest);
        }
        CgReport { outcome, iterations }
    }
}

/// aᵀb, summed in the same order on any number of threads.
fn long_dot(simd: Arch, a: &[f64], b: &[f64]) -> f64 {
    let of = |(a, b)| {
        simd.dispatch(
            #[inline(always)]
            || dot(a, b),
        )
    };
    if a.len() < 4 * CG_TASK {
        return of((a, b));
    }
    let sums: Vec<f64> = a.par_chunks(CG_TASK).zip(b.par_chunks(CG_TASK)).map(of).collect();
    sums.iter().sum()
}

/// aᵢ = rule(aᵢ, bᵢ).
fn update(simd: Arch, a: &mut [f64], b: &[f64], rule: impl Fn(f64, f64) -> f64 + Sync) {
    let of = |(a, b): (&mut [f64], &[f64])| {
        simd.dispatch(
            #[inline(always)]
            || a.iter_mut().zip(b).for_each(|(a, &b)| *a = rule(*a, b)),
        );
    };
    if a.len() < 4 * CG_TASK {
        return of((a, b));
    }
    a.par_chunks_mut(CG_TASK).zip(b.par_chunks(CG_TASK)).for_each(of);
}
