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
}
