//! Tolerances, and the rounding of floating-point numbers.

use crate::tuning::{HORIZON, LENIENCY};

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

/// As `f64::floor`, which is a call on processors without an instruction for it. The value must be below 2⁶³.
#[inline]
pub(crate) fn floor(value: f64) -> f64 {
    let truncated = value as i64 as f64;
    truncated - f64::from(truncated > value)
}

/// The bounds of a variable that has this value, with an absent one at the horizon.
#[inline]
pub(crate) fn within_horizon(bounds: [f64; 2], value: f64) -> [f64; 2] {
    bounds.map(|bound| {
        if bound.is_finite() { bound } else { (HORIZON * (1.0 + value.abs())).copysign(bound) }
    })
}

/// The largest size that such a variable has.
#[inline]
pub(crate) fn reach(bounds: [f64; 2], value: f64) -> f64 {
    let [lower, upper] = within_horizon(bounds, value);
    upper.max(-lower)
}
