//! Dense vector operations, with one order of summation on every machine.

const LANES: usize = 8;

/// aᵀb, over the length of the shorter.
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
pub fn add_scaled(y: &mut [f64], factor: f64, x: &[f64]) {
    y.iter_mut().zip(x).for_each(|(y, x)| *y += factor * x);
}

/// ‖v‖∞; NaN if any entry is.
pub fn max_norm(v: &[f64]) -> f64 {
    // Magnitudes order like their bit patterns, with NaN above infinity.
    f64::from_bits(v.iter().map(|value| value.abs().to_bits()).max().unwrap_or(0))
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
