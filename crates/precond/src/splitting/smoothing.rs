//! Minimal residual smoothing (Zhou and Walker).
//!
//! CG minimises the error's energy, and its residual jumps about. A solve ends on the residual, so
//! it ends sooner on a mean of CG's iterates whose residual never grows.

use sparse_kernels::vector::max_norm;

const LANES: usize = 4;

#[derive(Default)]
pub(super) struct Smoothing {
    x: Vec<f64>,
    residual: Vec<f64>,
    /// ‖residual‖₂², or `None` before the first iterate.
    square: Option<f64>,
}

impl Smoothing {
    pub fn restart(&mut self) {
        self.square = None;
    }

    /// Moves to the point of least residual on the line to this iterate.
    pub fn include(&mut self, x: &[f64], residual: &[f64]) {
        if self.square.is_none() {
            x.clone_into(&mut self.x);
            residual.clone_into(&mut self.residual);
        }
        let [square, slope, curvature] = line_sums(&self.residual, residual);
        let share = if curvature > 0.0 { -slope / curvature } else { 0.0 };
        self.square = Some(square + share * slope);
        for (mean, new) in [(&mut self.x, x), (&mut self.residual, residual)] {
            mean.iter_mut().zip(new).for_each(|(mean, new)| *mean += share * (new - *mean));
        }
    }

    /// Whether no entry of the residual is above `tolerance`.
    pub fn is_within(&self, tolerance: f64) -> bool {
        let limit = self.residual.len() as f64 * tolerance * tolerance;
        self.square.is_some_and(|square| square <= limit) && max_norm(&self.residual) <= tolerance
    }

    pub fn x(&self) -> &[f64] {
        &self.x
    }
}

/// aᵀa, aᵀ(b − a) and (b − a)ᵀ(b − a).
fn line_sums(a: &[f64], b: &[f64]) -> [f64; 3] {
    let mut sums = [[0.0; LANES]; 3];
    let mut add = |lane: usize, a: f64, b: f64| {
        sums[0][lane] += a * a;
        sums[1][lane] += a * (b - a);
        sums[2][lane] += (b - a) * (b - a);
    };
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    for (a, b) in a.iter().zip(b) {
        (0..LANES).for_each(|lane| add(lane, a[lane], b[lane]));
    }
    a_rest.iter().zip(b_rest).for_each(|(&a, &b)| add(0, a, b));
    sums.map(|lanes| lanes.iter().sum())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn residuals_that_cancel_give_the_mean_of_their_iterates() {
        let mut smoothing = Smoothing::default();
        smoothing.include(&[0.0; 5], &[3.0; 5]);
        assert!(smoothing.is_within(3.0) && !smoothing.is_within(2.9));
        smoothing.include(&[4.0; 5], &[-1.0; 5]);
        assert!(smoothing.is_within(0.0));
        assert_eq!(smoothing.x(), [3.0; 5]);
    }
}
