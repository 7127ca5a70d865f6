//! The lower or the upper bounds of a block of columns, and the arithmetic on them.
//!
//! With σ = 1 for lower and −1 for upper bounds, Newton's equations for a side are
//!
//! ```text
//! Δs = σΔx + residual        residual = σ(x − bound) − s
//! zΔs + sΔz = target
//! ```
//!
//! A large problem waits for memory, not for arithmetic, so targets and reciprocals are never stored.

use sparse_kernels::vector::{add_scaled, dot, max_norm};

use crate::tuning::CENTRAL_BAND;

/// The weights that are tried for a corrector, or one number for each of them.
pub(super) type Weights = [f64; 8];

pub(super) const BLOCK_COLUMNS: usize = 512;
/// Room for one number for each column of a block.
pub(super) type Scratch = [f64; BLOCK_COLUMNS];

/// 1/s and 1/z.
#[derive(Clone, Copy)]
pub(super) struct Inverses<'a> {
    of_s: &'a [f64],
    of_z: &'a [f64],
}

/// Distances s to the bounds, their multipliers z, and two candidate steps in them.
#[derive(Clone)]
pub(super) struct Side {
    pub sign: f64,
    pub bound: Vec<f64>,
    pub s: Vec<f64>,
    pub z: Vec<f64>,
    residual: Vec<f64>,
    pub accepted: SideStep,
    pub trial: SideStep,
}

#[derive(Clone)]
pub(super) struct SideStep {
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
        let step = || SideStep { ds: zeros(), dz: zeros() };
        Self {
            sign,
            bound: bound.to_vec(),
            s: s.to_vec(),
            z: z.to_vec(),
            residual: zeros(),
            accepted: step(),
            trial: step(),
        }
    }

    pub fn len(&self) -> usize {
        self.bound.len()
    }

    /// Brings the residual up to date with the iterate. `scratch` is as long as the block.
    #[inline(always)]
    pub fn measure(&mut self, x: &[f64], scratch: &mut [f64]) -> SideSums {
        let n = self.len();
        let (x, bound, s, z) = (&x[..n], &self.bound[..n], &self.s[..n], &self.z[..n]);
        let (residual, relative) = (&mut self.residual[..n], &mut scratch[..n]);
        for k in 0..n {
            residual[k] = self.sign * (x[k] - bound[k]) - s[k];
            relative[k] = residual[k] / (1.0 + bound[k].abs() + x[k].abs());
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
        for ((diagonal, z), s) in diagonal.iter_mut().zip(&self.z).zip(&self.s) {
            *diagonal += z / s;
        }
    }

    /// Gives `visit` each bound's index and target.
    #[inline(always)]
    fn each_target(
        (s, z, accepted): (&[f64], &[f64], &SideStep),
        kind: Target,
        mut visit: impl FnMut(usize, f64),
    ) {
        let n = s.len();
        let (z, ds, dz) = (&z[..n], &accepted.ds[..n], &accepted.dz[..n]);
        match kind {
            Target::Affine => {
                for k in 0..n {
                    visit(k, -s[k] * z[k]);
                }
            }
            Target::Mehrotra { mu, weight } => {
                for k in 0..n {
                    visit(k, mu - s[k] * z[k] - weight * ds[k] * dz[k]);
                }
            }
            Target::Gondzio { mu, primal, dual } => {
                let (low, high) = (mu / CENTRAL_BAND, mu * CENTRAL_BAND);
                for k in 0..n {
                    let product = (s[k] + primal * ds[k]) * (z[k] + dual * dz[k]);
                    let nearest = -larger(-larger(product, low), -high);
                    visit(k, z[k] * ds[k] + s[k] * dz[k] + larger(nearest - product, -high));
                }
            }
        }
    }

    /// Subtracts σ(target − z·residual)/s from `dual`.
    #[inline(always)]
    pub fn aim(&self, kind: Target, dual: &mut [f64]) {
        let n = self.len();
        let (s, z, residual, dual) =
            (&self.s[..n], &self.z[..n], &self.residual[..n], &mut dual[..n]);
        Self::each_target(
            (s, z, &self.accepted),
            kind,
            #[inline(always)]
            |k, target| dual[k] -= self.sign * (target - z[k] * residual[k]) / s[k],
        );
    }

    /// Finds the trial Δs and Δz from Δx, and subtracts σΔz from `error`.
    #[inline(always)]
    pub fn recover_step(&mut self, kind: Target, dx: &[f64], error: &mut [f64]) {
        let (n, sign) = (self.len(), self.sign);
        let (s, z, residual) = (&self.s[..n], &self.z[..n], &self.residual[..n]);
        let (ds, dz) = (&mut self.trial.ds[..n], &mut self.trial.dz[..n]);
        let (dx, error) = (&dx[..n], &mut error[..n]);
        for k in 0..n {
            ds[k] = sign * dx[k] + residual[k];
        }
        Self::each_target(
            (s, z, &self.accepted),
            kind,
            #[inline(always)]
            |k, target| dz[k] = (target - z[k] * ds[k]) / s[k],
        );
        add_scaled(error, -sign, dz);
    }

    /// Fills `scratch` with 1/s and 1/z.
    #[inline(always)]
    pub fn inverses<'a>(&self, scratch: &'a mut [Scratch; 2]) -> Inverses<'a> {
        let (n, [of_s, of_z]) = (self.len(), scratch);
        let (s, z, of_s, of_z) = (&self.s[..n], &self.z[..n], &mut of_s[..n], &mut of_z[..n]);
        for k in 0..n {
            let inverse_product = 1.0 / (s[k] * z[k]);
            (of_s[k], of_z[k]) = (z[k] * inverse_product, s[k] * inverse_product);
        }
        Inverses { of_s, of_z }
    }

    /// Takes this side's share θz/s of the dual equation's error into Δz, so that the error of an
    /// inexact solve lands in complementarity.
    #[inline(always)]
    pub fn absorb_error(&mut self, error: &[f64], theta: &[f64], inverses: Inverses<'_>) {
        let n = self.len();
        let (dz, z, inverse_s) = (&mut self.trial.dz[..n], &self.z[..n], &inverses.of_s[..n]);
        let (error, theta) = (&error[..n], &theta[..n]);
        for k in 0..n {
            dz[k] += self.sign * error[k] * (theta[k] * z[k] * inverse_s[k]);
        }
    }

    /// Raises `rates` to the primal and the dual rates of accepted + w·(trial − accepted), for each of the `weights`.
    #[inline(always)]
    pub fn rate_blends(&self, weights: &Weights, inverses: Inverses<'_>, rates: &mut [Weights; 2]) {
        let Self { accepted, trial, .. } = self;
        blended_ratio_test([&accepted.ds, &trial.ds, inverses.of_s], weights, &mut rates[0]);
        blended_ratio_test([&accepted.dz, &trial.dz, inverses.of_z], weights, &mut rates[1]);
    }

    /// Makes that blend the trial step, with one weight for Δs and one for Δz.
    #[inline(always)]
    pub fn blend(&mut self, (primal, dual): (f64, f64)) {
        let Self { accepted, trial, .. } = self;
        for (own, base, weight) in
            [(&mut trial.ds, &accepted.ds, primal), (&mut trial.dz, &accepted.dz, dual)]
        {
            if weight != 1.0 {
                own.iter_mut()
                    .zip(base)
                    .for_each(|(own, base)| *own = base + weight * (*own - base));
            }
        }
    }

    #[inline(always)]
    pub fn measure_trial(&self, inverses: Inverses<'_>) -> StepToBoundary {
        let SideStep { ds, dz } = &self.trial;
        StepToBoundary {
            primal_rate: ratio_test(ds, inverses.of_s),
            dual_rate: ratio_test(dz, inverses.of_z),
            z_ds: dot(&self.z, ds),
            s_dz: dot(&self.s, dz),
            ds_dz: dot(ds, dz),
        }
    }

    /// The bound that ends the accepted primal step at this rate, as (s, Δs, z, Δz).
    pub fn primal_blocker(&self, rate: f64) -> Option<[f64; 4]> {
        let Self { s, z, accepted: SideStep { ds, dz }, .. } = self;
        blocker([s, ds, z, dz], rate)
    }

    /// The bound that ends the accepted dual step at this rate, as (z, Δz, s, Δs).
    pub fn dual_blocker(&self, rate: f64) -> Option<[f64; 4]> {
        let Self { s, z, accepted: SideStep { ds, dz }, .. } = self;
        blocker([z, dz, s, ds], rate)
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
fn blended_ratio_test(
    [base, trial, inverses]: [&[f64]; 3],
    weights: &Weights,
    rates: &mut Weights,
) {
    // A rate is linear in w, so a bound that blocks at neither end blocks nowhere.
    let (first, last) = (weights[0], weights[weights.len() - 1]);
    let mut local = *rates;
    for ((base, trial), inverses) in base.chunks(32).zip(trial.chunks(32)).zip(inverses.chunks(32))
    {
        let lines = || {
            let entries = base.iter().zip(trial).zip(inverses);
            entries.map(|((base, trial), inverse)| (-base * inverse, (base - trial) * inverse))
        };
        let least = local.iter().fold(f64::INFINITY, |least, &rate| -larger(-least, -rate));
        let blocks = |(at_base, slope): (f64, f64)| {
            u64::from(larger(at_base + first * slope, at_base + last * slope) > least)
        };
        if lines().map(blocks).sum::<u64>() > 0 {
            for (at_base, slope) in lines() {
                (0..local.len())
                    .for_each(|k| local[k] = larger(at_base + weights[k] * slope, local[k]));
            }
        }
    }
    *rates = local;
}

/// Unlike `f64::max`, this is one vector instruction.
#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// The value, its change, its partner and that one's change, for the first value that falls at this `rate`.
fn blocker(vectors: [&[f64]; 4], rate: f64) -> Option<[f64; 4]> {
    let mut entries = (0..vectors[0].len()).map(|k| vectors.map(|vector| vector[k]));
    entries
        .find(|[value, change, partner, _]| -change * (partner * (1.0 / (value * partner))) == rate)
}
