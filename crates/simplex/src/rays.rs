//! From a vector that is close to a ray to one that passes the check.

use lp_model::{DualRay, PrimalRay, Problem};
use sparse_kernels::Scaling;
use sparse_kernels::vector::max_norm;

use crate::tuning::MIN_RAY_MARGIN;

/// Makes `y` a proof of infeasibility by dropping entries that are noise or have the wrong sign, if that
/// is enough. Noise is judged in the units of `scaling`. The largest entry of the answer is 1 or −1.
pub fn clean_dual_ray(problem: &Problem, y: &[f64], scaling: &Scaling) -> Option<DualRay> {
    let (lower, upper) = (problem.row_lower(), problem.row_upper());
    let allowed = |row: usize, y: f64| if y > 0.0 { lower[row] } else { upper[row] }.is_finite();
    let check =
        |y| DualRay::new(problem, y).ok().filter(|ray| ray.margin(problem) > MIN_RAY_MARGIN);
    clean(y, &scaling.rows, problem.rows(), allowed, check)
}

/// Makes `x` an improving ray by dropping entries that are noise or meet a bound, if that is enough.
/// Noise is judged in the units of `scaling`. The largest entry of the answer is 1 or −1.
pub fn clean_primal_ray(problem: &Problem, x: &[f64], scaling: &Scaling) -> Option<PrimalRay> {
    let (lower, upper) = (problem.column_lower(), problem.column_upper());
    let allowed = |j: usize, x: f64| if x > 0.0 { upper[j] } else { lower[j] }.is_infinite();
    let check =
        |x| PrimalRay::new(problem, x).ok().filter(|ray| ray.margin(problem) > MIN_RAY_MARGIN);
    clean(x, &scaling.columns, problem.columns(), allowed, check)
}

fn clean<Ray>(
    values: &[f64],
    units: &[f64],
    length: usize,
    allowed: impl Fn(usize, f64) -> bool,
    check: impl Fn(Vec<f64>) -> Option<Ray>,
) -> Option<Ray> {
    if values.len() != length || units.len() != length {
        return None;
    }
    let size = |(index, &value): (usize, &f64)| match allowed(index, value) {
        true => value.abs() / units[index],
        false => 0.0,
    };
    let sizes: Vec<f64> = values.iter().enumerate().map(size).collect();
    let (largest, mut last_count) = (max_norm(&sizes), 0);
    // Entries below these fractions of the largest are dropped, from the most to none.
    [1e-4, 1e-7, 1e-9, 1e-11, 1e-13, 1e-15, 0.0].iter().find_map(|level| {
        let is_kept = |size: f64| size > level * largest;
        let count = sizes.iter().filter(|&&size| is_kept(size)).count();
        if std::mem::replace(&mut last_count, count) == count {
            return None;
        }
        let kept = values.iter().zip(&sizes).map(|(&v, &size)| if is_kept(size) { v } else { 0.0 });
        let mut ray: Vec<f64> = kept.collect();
        let norm = max_norm(&ray);
        ray.iter_mut().for_each(|value| *value /= norm);
        check(ray)
    })
}
