//! Dense vector operations, with one order of summation on every machine.

const LANES: usize = 8;

/// aᵀb, over the length of the shorter.
#[inline(always)]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let length = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) =
        (a[..length].as_chunks::<LANES>(), b[..length].as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        (0..LANES).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// y += factor·x.
#[inline(always)]
pub fn add_scaled(y: &mut [f64], factor: f64, x: &[f64]) {
    y.iter_mut().zip(x).for_each(|(y, x)| *y += factor * x);
}

/// ‖v‖∞; NaN if any entry is.
#[inline(always)]
pub fn max_norm(v: &[f64]) -> f64 {
    let (chunks, rest) = v.as_chunks::<LANES>();
    // A comparison hides NaN, but a sum of magnitudes does not.
    let (mut largest, mut sums) = ([0.0; LANES], [0.0; LANES]);
    let mut include = |lane: usize, size: f64| {
        largest[lane] = if size > largest[lane] { size } else { largest[lane] };
        sums[lane] += size;
    };
    for chunk in chunks {
        (0..LANES).for_each(|lane| include(lane, chunk[lane].abs()));
    }
    rest.iter().for_each(|value| include(0, value.abs()));
    if sums.iter().sum::<f64>().is_nan() {
        f64::NAN
    } else {
        largest.into_iter().fold(0.0, f64::max)
    }
}

/// The largest number of which each value is a whole multiple, up to its rounding. Only values with few decimals
/// have one.
pub fn common_step(values: impl Iterator<Item = f64> + Clone) -> Option<f64> {
    [1.0, 18e3, 18e6].into_iter().find_map(|scale: f64| {
        let mut divisor = 0;
        for size in values.clone().map(|value| scale * value.abs()) {
            if size > 1e12 || (size - size.round()).abs() > 2.0 * f64::EPSILON * size {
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
    fn dot_covers_the_lanes_and_the_rest() {
        let v: Vec<f64> = (1..=11).map(f64::from).collect();
        assert_eq!(dot(&v, &v), 506.0);
    }

    #[test]
    fn max_norm_does_not_hide_nan() {
        assert_eq!(max_norm(&[1.0, -3.0]), 3.0);
        assert!(max_norm(&[f64::NAN, 1.0]).is_nan());
    }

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
