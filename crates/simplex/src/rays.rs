//! From a vector that is close to a ray to one that passes the check.
//!
//! A ray's entries are *weights*. Each column of the matrix gives a *sum* of a dual ray's weights, and
//! each row one of a primal ray's.

use lp_model::{DualRay, Flaw, PrimalRay, Problem};
use sparse_kernels::Scaling;
use sparse_kernels::vector::max_norm;

use crate::lattice::{self, TightSum};
use crate::tuning::MIN_RAY_MARGIN;

/// A sum below this share of its terms is one that the check takes for rounding error.
const TIGHT: f64 = 1e-9;

/// Makes `y` a proof of infeasibility, if it is enough to drop entries that are noise or have the wrong
/// sign, and to move the last digits of the rest. Noise is judged in the units of `scaling`. The largest
/// entry of the answer is 1 or −1, up to those digits.
pub fn clean_dual_ray(problem: &Problem, y: &[f64], scaling: &Scaling) -> Option<DualRay> {
    dual_ray_within(problem, y, scaling, &mut lattice::budget(problem.nonzeros()))
}

/// Makes `x` an improving ray, if it is enough to drop entries that are noise or meet a bound, and to move
/// the last digits of the rest. Noise is judged in the units of `scaling`. The largest entry of the answer
/// is 1 or −1, up to those digits.
pub fn clean_primal_ray(problem: &Problem, x: &[f64], scaling: &Scaling) -> Option<PrimalRay> {
    primal_ray_within(problem, x, scaling, &mut lattice::budget(problem.nonzeros()))
}

/// As [`clean_dual_ray`]. The work on the last digits is taken from `budget`.
pub(crate) fn dual_ray_within(
    problem: &Problem,
    y: &[f64],
    scaling: &Scaling,
    budget: &mut usize,
) -> Option<DualRay> {
    let check = |y| DualRay::new(problem, y).map(|ray| (ray.margin(problem), ray));
    Cone::new(problem, scaling, true).clean(y, budget, check)
}

/// The same for [`clean_primal_ray`].
pub(crate) fn primal_ray_within(
    problem: &Problem,
    x: &[f64],
    scaling: &Scaling,
    budget: &mut usize,
) -> Option<PrimalRay> {
    let check = |x| PrimalRay::new(problem, x).map(|ray| (ray.margin(problem), ray));
    Cone::new(problem, scaling, false).clean(x, budget, check)
}

/// The dual rays of a problem, or its primal ones.
struct Cone<'a> {
    problem: &'a Problem,
    is_dual: bool,
    weight_units: &'a [f64],
}

impl<'a> Cone<'a> {
    fn new(problem: &'a Problem, scaling: &'a Scaling, is_dual: bool) -> Self {
        let weight_units = if is_dual { &scaling.rows } else { &scaling.columns };
        Self { problem, is_dual, weight_units }
    }

    /// The numbers of weights and of sums.
    fn shape(&self) -> (usize, usize) {
        let (rows, columns) = (self.problem.rows(), self.problem.columns());
        if self.is_dual { (rows, columns) } else { (columns, rows) }
    }

    /// Each coefficient, after its weight's index and its sum's.
    fn terms(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        let term = |(&a, (i, j))| if self.is_dual { (i, j, a) } else { (j, i, a) };
        self.problem.matrix().iter().map(term)
    }

    /// What a weight of this sign gains for each unit, unless the sign is wrong.
    fn weight_price(&self, index: usize, sign: f64) -> Option<f64> {
        let problem = self.problem;
        if self.is_dual {
            finite(if sign > 0.0 { problem.row_lower() } else { problem.row_upper() }[index])
        } else {
            let bounds = if sign > 0.0 { problem.column_upper() } else { problem.column_lower() };
            bounds[index].is_infinite().then(|| -problem.sense().sign() * problem.cost()[index])
        }
    }

    /// The same for a sum.
    fn sum_price(&self, index: usize, sign: f64) -> Option<f64> {
        let problem = self.problem;
        if self.is_dual {
            finite(-if sign > 0.0 { problem.column_upper() } else { problem.column_lower() }[index])
        } else {
            let bounds = if sign > 0.0 { problem.row_upper() } else { problem.row_lower() };
            bounds[index].is_infinite().then_some(0.0)
        }
    }

    /// `check` gives a ray with its margin.
    fn clean<Ray>(
        &self,
        values: &[f64],
        budget: &mut usize,
        check: impl Fn(Vec<f64>) -> Result<(f64, Ray), Flaw>,
    ) -> Option<Ray> {
        if [values.len(), self.weight_units.len()] != [self.shape().0; 2] {
            return None;
        }
        let mut close = Vec::new();
        for weights in self.thinned(values) {
            match check(weights.clone()) {
                Ok((margin, ray)) if margin > MIN_RAY_MARGIN => return Some(ray),
                Ok(_) | Err(Flaw::RayGain(_)) => close.push(weights),
                Err(_) => {}
            }
        }
        // The check charges a sum of the wrong sign so dearly that one rounding can cost a ray its gain.
        let accept = |weights| Some(check(weights).ok().filter(|it| it.0 > MIN_RAY_MARGIN)?.1);
        close.iter().find_map(|weights| {
            lattice::search(weights, &self.tight_sums(weights)?, budget, accept)
        })
    }

    /// The vector without its entries of the wrong sign, and with ever more of its small ones.
    fn thinned(&self, values: &[f64]) -> impl Iterator<Item = Vec<f64>> {
        let size = |(index, &value): (usize, &f64)| match self.weight_price(index, value) {
            Some(_) => value.abs() / self.weight_units[index],
            None => 0.0,
        };
        let sizes: Vec<f64> = values.iter().enumerate().map(size).collect();
        let (largest, mut last_count) = (max_norm(&sizes), 0);
        // Entries below these fractions of the largest are dropped, from the most to none.
        [1e-4, 1e-7, 1e-9, 1e-11, 1e-13, 1e-15, 0.0].into_iter().filter_map(move |level| {
            let is_kept = |size: f64| size > level * largest;
            let count = sizes.iter().filter(|&&size| is_kept(size)).count();
            if std::mem::replace(&mut last_count, count) == count {
                return None;
            }
            let kept = values.iter().zip(&sizes).map(|(&v, &s)| if is_kept(s) { v } else { 0.0 });
            let mut weights: Vec<f64> = kept.collect();
            let norm = max_norm(&weights);
            weights.iter_mut().for_each(|weight| *weight /= norm);
            Some(weights)
        })
    }

    /// The sums that are zero but for rounding, and must not have one sign, or either. None unless they
    /// are all that keeps `weights` from being a ray.
    fn tight_sums(&self, weights: &[f64]) -> Option<Vec<TightSum>> {
        let used = || self.terms().filter(|term| weights[term.0] != 0.0);
        let mut sums = vec![(0.0, 0.0); self.shape().1];
        for (weight, sum, a) in used() {
            let term = a * weights[weight];
            sums[sum] = (sums[sum].0 + term, sums[sum].1 + term.abs());
        }
        let gain =
            |(index, &weight): (usize, &f64)| Some(weight * self.weight_price(index, weight)?);
        let mut gains: Vec<f64> = weights.iter().enumerate().filter_map(gain).collect();
        let (mut tight, mut places) = (Vec::new(), vec![None; sums.len()]);
        for (index, (value, size)) in sums.into_iter().enumerate().filter(|sum| sum.1.1 > 0.0) {
            let [rises, falls] = [1.0, -1.0].map(|sign| self.sum_price(index, sign).is_some());
            if value.abs() <= TIGHT * size && !(rises && falls) {
                places[index] = Some(tight.len());
                let side = f64::from(rises) - f64::from(falls);
                tight.push(TightSum { constant: 0.0, terms: Vec::new(), side, scale: 0.0 });
            } else {
                gains.push(value * self.sum_price(index, value)?);
            }
        }
        let size: f64 = gains.iter().map(|gain| gain.abs()).sum();
        if gains.iter().sum::<f64>() <= MIN_RAY_MARGIN * size {
            return None;
        }
        let mut largest = vec![1.0_f64; weights.len()];
        used().for_each(|(weight, _, a)| largest[weight] = largest[weight].max(a.abs()));
        // One of the largest weights stays at 1 or −1.
        let held = weights.iter().position(|weight| weight.abs() == 1.0);
        for (weight, sum, a) in used() {
            let Some(sum) = places[sum].map(|place| &mut tight[place]) else { continue };
            // The check's horizon for a sum is in proportion to this.
            sum.scale = sum.scale.max(largest[weight] / a.abs());
            match Some(weight) == held {
                true => sum.constant = a * weights[weight],
                false => sum.terms.push((weight, a)),
            }
        }
        Some(tight)
    }
}

fn finite(value: f64) -> Option<f64> {
    value.is_finite().then_some(value)
}
