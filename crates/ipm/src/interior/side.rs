//! The lower or the upper bounds of a block of columns, and the arithmetic on them.
//!
//! With σ = 1 for lower and −1 for upper bounds, Newton's equations for a side are
//!
//! ```text
//! Δs = σΔx + residual        residual = σ(x − bound) − s
//! zΔs + sΔz = target
//! ```

use sparse_kernels::vector::{add_scaled, dot, max_norm};

use crate::tuning::CENTRAL_BAND;

/// The weights that are tried for a corrector, or one number for each of them.
pub(super) type Weights = [f64; 8];

/// Distances s to the bounds, their multipliers z, and two candidate steps in them.
pub(super) struct Side {
    pub sign: f64,
    pub bound: Vec<f64>,
    pub s: Vec<f64>,
    pub z: Vec<f64>,
    residual: Vec<f64>,
    inverse_s: Vec<f64>,
    inverse_z: Vec<f64>,
    pub accepted: SideStep,
    pub trial: SideStep,
}

#[derive(Clone)]
pub(super) struct SideStep {
    target: Vec<f64>,
    pub ds: Vec<f64>,
    pub dz: Vec<f64>,
}

/// The complementarity target: what a step should do to the products s·z.
#[derive(Clone, Copy)]
pub(super) enum Target {
    /// Take them to zero: the predictor.
    Affine,
    /// Take them to `mu`, allowing for `weight` of the accepted step's second-order term.
    Mehrotra { mu: f64, weight: f64 },
    /// Add to the accepted step what brings them near `mu` at these longer step lengths.
    Gondzio { mu: f64, primal: f64, dual: f64 },
}

/// Sums over the bounds at the iterate.
#[derive(Clone, Copy, Default)]
pub(super) struct SideSums {
    pub complementarity: f64,
    /// Σ σ·bound·z.
    pub dual_objective: f64,
    /// The largest residual, relative to its bound.
    pub infeasibility: f64,
}

/// How far a step can go before it meets the boundary, and what it does to sᵀz on the way.
#[derive(Clone, Copy, Default)]
pub(super) struct StepToBoundary {
    /// max −Δs/s: the reciprocal of the longest primal step.
    pub primal_rate: f64,
    /// max −Δz/z.
    pub dual_rate: f64,
    z_ds: f64,
    s_dz: f64,
    ds_dz: f64,
}

impl StepToBoundary {
    pub fn join(self, other: Self) -> Self {
        Self {
            primal_rate: self.primal_rate.max(other.primal_rate),
            dual_rate: self.dual_rate.max(other.dual_rate),
            z_ds: self.z_ds + other.z_ds,
            s_dz: self.s_dz + other.s_dz,
            ds_dz: self.ds_dz + other.ds_dz,
        }
    }

    /// The longest primal and dual steps, up to 1, that keep s and z at or above zero.
    pub fn longest(&self) -> (f64, f64) {
        (self.primal_rate.max(1.0).recip(), self.dual_rate.max(1.0).recip())
    }

    /// The change in sᵀz after steps of these lengths.
    pub fn change(&self, (primal, dual): (f64, f64)) -> f64 {
        primal * self.z_ds + dual * self.s_dz + primal * dual * self.ds_dz
    }

    pub fn is_finite(&self) -> bool {
        (self.primal_rate + self.dual_rate + self.ds_dz).is_finite()
    }
}

impl Side {
    pub fn new(sign: f64, bound: &[f64], s: &[f64], z: &[f64]) -> Self {
        let zeros = || vec![0.0; bound.len()];
        let step = || SideStep { target: zeros(), ds: zeros(), dz: zeros() };
        Self {
            sign,
            bound: bound.to_vec(),
            s: s.to_vec(),
            z: z.to_vec(),
            residual: zeros(),
            inverse_s: zeros(),
            inverse_z: zeros(),
            accepted: step(),
            trial: step(),
        }
    }

    pub fn len(&self) -> usize {
        self.bound.len()
    }

    /// Brings the residual and the reciprocals up to date with the iterate.
    #[inline(always)]
    pub fn measure(&mut self, x: &[f64]) -> SideSums {
        let n = self.len();
        let (x, bound, s, z) = (&x[..n], &self.bound[..n], &self.s[..n], &self.z[..n]);
        let (residual, inverse_s, inverse_z) =
            (&mut self.residual[..n], &mut self.inverse_s[..n], &mut self.inverse_z[..n]);
        let relative = &mut self.trial.target[..n];
        for k in 0..n {
            residual[k] = self.sign * (x[k] - bound[k]) - s[k];
            relative[k] = residual[k] / (1.0 + bound[k].abs() + x[k].abs());
        }
        for k in 0..n {
            let inverse_product = 1.0 / (s[k] * z[k]);
            (inverse_s[k], inverse_z[k]) = (z[k] * inverse_product, s[k] * inverse_product);
        }
        SideSums {
            complementarity: dot(s, z),
            dual_objective: self.sign * dot(bound, z),
            infeasibility: max_norm(relative),
        }
    }

    /// Adds z/s to the diagonal D = Θ⁻¹.
    #[inline(always)]
    pub fn add_curvature(&self, diagonal: &mut [f64]) {
        for ((diagonal, z), inverse_s) in diagonal.iter_mut().zip(&self.z).zip(&self.inverse_s) {
            *diagonal += z * inverse_s;
        }
    }

    /// Sets the trial step's targets, and subtracts σ(target − z·residual)/s from `dual`.
    #[inline(always)]
    pub fn set_target(&mut self, kind: Target, dual: &mut [f64]) {
        let n = self.len();
        let (s, z, target) = (&self.s[..n], &self.z[..n], &mut self.trial.target[..n]);
        let (ds, dz, before) =
            (&self.accepted.ds[..n], &self.accepted.dz[..n], &self.accepted.target[..n]);
        match kind {
            Target::Affine => (0..n).for_each(|k| target[k] = -s[k] * z[k]),
            Target::Mehrotra { mu, weight } => {
                (0..n).for_each(|k| target[k] = mu - s[k] * z[k] - weight * ds[k] * dz[k]);
            }
            Target::Gondzio { mu, primal, dual } => {
                let (low, high) = (mu / CENTRAL_BAND, mu * CENTRAL_BAND);
                for k in 0..n {
                    let product = (s[k] + primal * ds[k]) * (z[k] + dual * dz[k]);
                    target[k] = before[k] + (product.max(low).min(high) - product).max(-high);
                }
            }
        }
        let (dual, residual, inverse_s) =
            (&mut dual[..n], &self.residual[..n], &self.inverse_s[..n]);
        for k in 0..n {
            dual[k] -= self.sign * (target[k] - z[k] * residual[k]) * inverse_s[k];
        }
    }

    /// Finds the trial Δs and Δz from Δx, and subtracts σΔz from `error`.
    #[inline(always)]
    pub fn recover_step(&mut self, dx: &[f64], error: &mut [f64]) {
        let n = self.len();
        let (ds, dz, target) =
            (&mut self.trial.ds[..n], &mut self.trial.dz[..n], &self.trial.target[..n]);
        let (z, residual, inverse_s) = (&self.z[..n], &self.residual[..n], &self.inverse_s[..n]);
        let (dx, error) = (&dx[..n], &mut error[..n]);
        for k in 0..n {
            ds[k] = self.sign * dx[k] + residual[k];
            dz[k] = (target[k] - z[k] * ds[k]) * inverse_s[k];
            error[k] -= self.sign * dz[k];
        }
    }

    /// Takes this side's share θz/s of the dual equation's error into Δz, so that the error of an
    /// inexact solve lands in complementarity. Then measures the trial step.
    #[inline(always)]
    pub fn absorb_error(&mut self, error: &[f64], theta: &[f64]) -> StepToBoundary {
        let n = self.len();
        let (dz, z, inverse_s) = (&mut self.trial.dz[..n], &self.z[..n], &self.inverse_s[..n]);
        let (error, theta) = (&error[..n], &theta[..n]);
        for k in 0..n {
            dz[k] += self.sign * error[k] * (theta[k] * z[k] * inverse_s[k]);
        }
        self.measure_trial()
    }

    /// The primal and the dual rates of accepted + w·(trial − accepted), for each of the `weights`.
    #[inline(always)]
    pub fn blended_rates(&self, weights: &Weights) -> [Weights; 2] {
        let Self { accepted, trial, .. } = self;
        [
            blended_ratio_test(&accepted.ds, &trial.ds, &self.inverse_s, weights),
            blended_ratio_test(&accepted.dz, &trial.dz, &self.inverse_z, weights),
        ]
    }

    /// Makes that blend the trial step, with one weight for Δs and one for Δz, and measures it.
    #[inline(always)]
    pub fn blend(&mut self, (primal, dual): (f64, f64)) -> StepToBoundary {
        let n = self.len();
        let (ds, dz, target) =
            (&mut self.trial.ds[..n], &mut self.trial.dz[..n], &mut self.trial.target[..n]);
        let (base_ds, base_dz) = (&self.accepted.ds[..n], &self.accepted.dz[..n]);
        let (s, z) = (&self.s[..n], &self.z[..n]);
        for k in 0..n {
            ds[k] = base_ds[k] + primal * (ds[k] - base_ds[k]);
            dz[k] = base_dz[k] + dual * (dz[k] - base_dz[k]);
            target[k] = z[k] * ds[k] + s[k] * dz[k];
        }
        self.measure_trial()
    }

    #[inline(always)]
    fn measure_trial(&self) -> StepToBoundary {
        let SideStep { ds, dz, .. } = &self.trial;
        StepToBoundary {
            primal_rate: ratio_test(ds, &self.inverse_s),
            dual_rate: ratio_test(dz, &self.inverse_z),
            z_ds: dot(&self.z, ds),
            s_dz: dot(&self.s, dz),
            ds_dz: dot(ds, dz),
        }
    }

    /// The bound that ends the accepted primal step at this rate, as (s, Δs, z, Δz).
    pub fn primal_blocker(&self, rate: f64) -> Option<[f64; 4]> {
        let SideStep { ds, dz, .. } = &self.accepted;
        blocking_index(ds, &self.inverse_s, rate).map(|k| [self.s[k], ds[k], self.z[k], dz[k]])
    }

    /// The bound that ends the accepted dual step at this rate, as (z, Δz, s, Δs).
    pub fn dual_blocker(&self, rate: f64) -> Option<[f64; 4]> {
        let SideStep { ds, dz, .. } = &self.accepted;
        blocking_index(dz, &self.inverse_z, rate).map(|k| [self.z[k], dz[k], self.s[k], ds[k]])
    }

    #[inline(always)]
    pub fn advance(&mut self, (primal, dual): (f64, f64)) {
        add_scaled(&mut self.s, primal, &self.accepted.ds);
        add_scaled(&mut self.z, dual, &self.accepted.dz);
    }
}

/// max(0, −change/value), in lanes so that it vectorises.
#[inline(always)]
fn ratio_test(changes: &[f64], inverses: &[f64]) -> f64 {
    let ((changes, last_changes), (inverses, last_inverses)) =
        (changes.as_chunks::<8>(), inverses.as_chunks::<8>());
    let mut lanes = [0.0; 8];
    for (changes, inverses) in changes.iter().zip(inverses) {
        (0..8).for_each(|lane| lanes[lane] = larger(-changes[lane] * inverses[lane], lanes[lane]));
    }
    let last = last_changes.iter().zip(last_inverses).map(|(change, inverse)| -change * inverse);
    lanes.into_iter().chain(last).fold(0.0, larger)
}

/// The same for base + w·(trial − base), with one lane for each weight.
#[inline(always)]
fn blended_ratio_test(base: &[f64], trial: &[f64], inverses: &[f64], weights: &Weights) -> Weights {
    let mut rates = Weights::default();
    for ((base, trial), inverse) in base.iter().zip(trial).zip(inverses) {
        let (at_base, slope) = (-base * inverse, (base - trial) * inverse);
        (0..rates.len()).for_each(|k| rates[k] = larger(at_base + weights[k] * slope, rates[k]));
    }
    rates
}

/// Unlike `f64::max`, this is one vector instruction.
#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

fn blocking_index(changes: &[f64], inverses: &[f64], rate: f64) -> Option<usize> {
    changes.iter().zip(inverses).position(|(change, inverse)| -change * inverse == rate)
}
