//! From an iterate near the optimum of a quadratic program to the optimum on its active set.
//!
//! Where a bound is active with a multiplier of zero, s and z both fall only as √μ, so x lacks half its digits.
//! Polishing guesses which of each pair is zero, makes it all but so, and takes a whole Newton step. A bound that
//! the step crosses joins the active set, and one whose multiplier turns negative leaves it.

use super::accuracy::Accuracy;
use super::metered::{Failure, MeteredSolver};
use super::newton::Newton;
use super::point::Iterate;
use super::side::{Side, Target};
use crate::plan::BarrierRules;
use crate::standard_form::StandardForm;

/// z/s is at least the first times a variable's usual curvature at an active bound, and at most the second
/// times that at any other.
const ACTIVE_CURVATURE: f64 = 1e12;
const INACTIVE_CURVATURE: f64 = 1e-8;
/// No s or z is smaller, so that their ratios and products stay in range.
const TINY: f64 = 1e-60;

pub(super) struct Polishing {
    iterate: Iterate,
    /// For each bound, in the order of the blocks and their sides.
    is_active: Vec<bool>,
    /// That of the first iterate. The proximal terms keep to it.
    mu: f64,
}

impl Polishing {
    /// A bound is active if the last step cut its s by a greater share than its z (Tapia's indicator).
    pub fn new(iterate: &Iterate) -> Self {
        let is_active = sides(iterate).flat_map(|Side { s, z, accepted, .. }| {
            (0..s.len()).map(|k| accepted.ds[k] * z[k] < accepted.dz[k] * s[k])
        });
        Self { is_active: is_active.collect(), iterate: iterate.clone(), mu: iterate.measures.mu }
    }

    /// Factors once, and gives the x and y that the active set leads to.
    pub fn step(
        &mut self,
        form: &StandardForm,
        newton: &mut Newton,
        rules: &BarrierRules,
        kkt: &mut MeteredSolver<'_, '_>,
    ) -> Result<(&[f64], &[f64]), Failure> {
        self.sharpen(form);
        let iterate = &mut self.iterate;
        iterate.measure(form);
        iterate.measures.mu = self.mu;
        newton.proximal.update(form, iterate);
        newton.factor_again(form, kkt)?;
        let accuracy = Accuracy::for_polishing(&iterate.measures, form, rules);
        newton.try_step(form, iterate, (Target::Affine, None), accuracy, kkt)?;
        iterate.accept_trial();
        iterate.advance(form, newton.trial.dx(), newton.trial.dy(), (1.0, 1.0));
        self.revise();
        Ok((&self.iterate.x, &self.iterate.y))
    }

    /// Puts x on its active bounds, and makes z/s huge there and tiny elsewhere.
    fn sharpen(&mut self, form: &StandardForm) {
        let (cost, mu) = (self.iterate.largest_cost, self.mu);
        let squares = form.hessian.as_ref().map_or(&[][..], |hessian| &hessian.diagonal);
        self.each_bound(|Bound { column, x, at, s, z, is_active }| {
            let usual = cost / (1.0 + x.abs());
            if *is_active {
                (*x, *z) = (at, z.abs().max(TINY));
                *s = s.abs().max(TINY).min(*z / (ACTIVE_CURVATURE * usual));
            } else {
                let own = squares.get(column).copied().filter(|&square| square > 0.0);
                *s = s.abs().max(TINY);
                *z = (mu / *s).min(*s * INACTIVE_CURVATURE * own.unwrap_or(usual).min(usual));
            }
        });
    }

    /// Changes the active set where the step has made an s or a z negative.
    fn revise(&mut self) {
        self.each_bound(|Bound { x, at, s, z, is_active, .. }| {
            if *is_active {
                *x = at;
            }
            *is_active = if *is_active { *z > 0.0 } else { *s < 0.0 };
        });
    }

    fn each_bound(&mut self, mut visit: impl FnMut(Bound<'_>)) {
        let mut flags = self.is_active.iter_mut();
        for block in &mut self.iterate.blocks.0 {
            for side in &mut block.sides {
                for (k, is_active) in (0..side.len()).zip(&mut flags) {
                    let (column, at) = (block.columns.start + k, side.bound[k]);
                    let (x, s, z) = (&mut self.iterate.x[column], &mut side.s[k], &mut side.z[k]);
                    visit(Bound { column, x, at, s, z, is_active });
                }
            }
        }
    }
}

struct Bound<'a> {
    column: usize,
    x: &'a mut f64,
    at: f64,
    s: &'a mut f64,
    z: &'a mut f64,
    is_active: &'a mut bool,
}

/// The largest min(s, z) of any bound, each of the two relative to its scale. It is zero at an optimum.
pub(super) fn ambiguity(iterate: &Iterate) -> f64 {
    let bounds = sides(iterate).flat_map(|side| side.s.iter().zip(&side.z).zip(&side.bound));
    let least = bounds.map(|((s, z), at)| (s / (1.0 + at.abs())).min(z / iterate.largest_cost));
    least.fold(0.0, f64::max)
}

fn sides(iterate: &Iterate) -> impl Iterator<Item = &Side> {
    iterate.blocks.0.iter().flat_map(|block| &block.sides)
}
