//! Tolerances, and whole multiples among floating-point numbers.

use crate::tuning::LENIENCY;

/// The violation of a side that is put down to rounded data, as in 0.1 + 0.2 ≤ 0.3. The check of a point allows more.
#[inline]
pub(crate) fn leniency(side: f64) -> f64 {
    LENIENCY * (1.0 + side.abs().min(100.0)) + 1e-15 * side.abs()
}

/// A bound on the rounding error of a sum of `count` products whose sizes add up to `size`.
#[inline]
pub(crate) fn rounding_error(count: usize, size: f64) -> f64 {
    (count + 2) as f64 * f64::EPSILON * size
}

/// The distance to the nearest whole number.
#[inline]
pub(crate) fn fractionality(value: f64) -> f64 {
    // Most values are whole, and this test is much faster than `round`.
    if value as i64 as f64 == value { 0.0 } else { (value - value.round()).abs() }
}

/// The largest number of which each value is a whole multiple, up to its rounding. Only values with few decimals
/// have one.
pub(crate) fn common_step(values: impl Iterator<Item = f64> + Clone) -> Option<f64> {
    [1.0, 18e3, 18e6].into_iter().find_map(|scale: f64| {
        let mut divisor = 0;
        for size in values.clone().map(|value| scale * value.abs()) {
            if size > 1e12 || fractionality(size) > 2.0 * f64::EPSILON * size {
                return None;
            }
            divisor = gcd(size.round() as u64, divisor);
        }
        (divisor > 0).then(|| divisor as f64 / scale)
    })
}

fn gcd(mut a: u64, mut b: u64) -> u64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_and_thirds_have_a_step_and_other_numbers_none() {
        let step = |values: &[f64]| common_step(values.iter().copied());
        assert_eq!(step(&[6.0, -15.0, 0.0]), Some(3.0));
        assert_eq!(step(&[0.1, 0.35]), Some(0.05));
        assert_eq!(step(&[1.0 / 3.0, 1.0]), Some(1.0 / 3.0));
        for values in [&[1.0, 2_f64.sqrt()][..], &[1.0, 1e-12], &[1.0, 1.0 + 1e-10], &[0.0]] {
            assert_eq!(step(values), None, "{values:?}");
        }
    }
}
