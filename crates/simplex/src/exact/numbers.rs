//! Conversions between the problem's `f64`s and fractions.

use dashu_ratio::RBig;
use lp_model::Problem;
use twofloat::TwoFloat;

/// A decimal of up to this many digits comes back from an `f64` as it was written.
const DIGITS_KEPT: usize = 15;

/// The number that was meant: 1/10 for 0.1, and 1/3 for 0.3333333333333333. So rows that are
/// proportional on paper stay so. None for an infinite value.
pub(super) fn fraction(value: f64) -> Option<RBig> {
    if value.fract() == 0.0 {
        return RBig::try_from(value).ok();
    }
    let (digits, exponent) = decimal(value)?;
    if digits.len() > DIGITS_KEPT {
        return RBig::simplest_from_f64(value);
    }
    let places = usize::try_from(digits.len() as isize - 1 - exponent).ok()?;
    let sign = if value < 0.0 { "-" } else { "" };
    format!("{sign}{digits}/1{}", "0".repeat(places)).parse().ok()
}

/// The digits and the exponent of the shortest decimal.
fn decimal(value: f64) -> Option<(String, isize)> {
    let text = format!("{:e}", value.abs());
    let (digits, exponent) = text.split_once('e')?;
    Some((digits.replace('.', ""), exponent.parse().ok()?))
}

/// Whether no number of the problem looks rounded. One of ten digits or more was probably computed.
pub(super) fn is_as_typed(problem: &Problem) -> bool {
    let bounds =
        [problem.row_lower(), problem.row_upper(), problem.column_lower(), problem.column_upper()];
    let numbers = [problem.matrix().data(), problem.cost()].into_iter().chain(bounds).flatten();
    let mut fractions = numbers.filter(|value| value.fract() != 0.0).filter_map(|&v| decimal(v));
    fractions.all(|(digits, _)| digits.len() <= 9)
}

pub(super) fn rounded(value: &RBig) -> f64 {
    value.to_f64().value()
}

pub(super) fn double_double(value: &RBig) -> TwoFloat {
    let high = rounded(value);
    TwoFloat::new_add(high, RBig::try_from(high).map_or(0.0, |high| rounded(&(value - high))))
}

/// A multiple of `ray` whose entries are integers over one power of two, the largest of them
/// close to 1. Unless they are very long, such entries round without error.
pub(super) fn integer_ray(ray: &[RBig]) -> Vec<TwoFloat> {
    let mut factor = RBig::ONE;
    for entry in ray {
        factor *= RBig::from((entry * &factor).denominator().clone());
    }
    let whole: Vec<RBig> = ray.iter().map(|entry| entry * &factor).collect();
    let largest = whole.iter().map(|entry| entry * entry.signum()).max().unwrap_or(RBig::ONE);
    let mut power = RBig::ONE;
    while power < largest {
        power *= RBig::from(2);
    }
    whole.iter().map(|entry| double_double(&(entry / &power))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ratio(text: &str) -> RBig {
        text.parse().unwrap()
    }

    #[test]
    fn numbers_are_read_as_they_were_meant() {
        assert_eq!(fraction(-0.1), Some(ratio("-1/10")));
        assert_eq!(fraction(12.5e-9), Some(ratio("1/80000000")));
        assert_eq!(fraction(1.0 / 3.0), Some(ratio("1/3")));
        assert_eq!(fraction(1e17), Some(ratio("100000000000000000")));
        assert_eq!(fraction(f64::INFINITY), None);
    }

    #[test]
    fn thirds_in_a_ray_round_without_error() {
        let ray = integer_ray(&[ratio("1/3"), ratio("-1"), ratio("0")]);
        assert_eq!(ray, [0.25, -0.75, 0.0].map(TwoFloat::from));
    }
}
