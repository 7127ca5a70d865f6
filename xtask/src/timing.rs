//! How solve times are taken and compared.

/// A run shorter than this is repeated, and the best time counts.
pub const SHORT_SECONDS: f64 = 0.5;
pub const RUNS_IF_SHORT: usize = 3;

/// Keeps the shortest solves from ruling the mean.
const SHIFT_SECONDS: f64 = 0.01;

/// The geometric mean of times in seconds, shifted by 10 ms; NaN if there are none.
pub fn shifted_mean(seconds: impl IntoIterator<Item = f64>) -> f64 {
    let logarithms: Vec<f64> =
        seconds.into_iter().map(|time| (time + SHIFT_SECONDS).ln()).collect();
    (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp() - SHIFT_SECONDS
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_shift_is_added_before_and_taken_off_after() {
        assert!((super::shifted_mean([0.0, 0.99]) - 0.09).abs() < 1e-12);
    }
}
