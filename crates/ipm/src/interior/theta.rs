//! The diagonal Θ of the Newton system, with its primal regularisation.
//!
//! On the central path a variable at distance d from its bound has θ = d²/μ. A free variable's θ and
//! the largest θ are set as such distances, so each is a proximal term that fades with μ.

use kkt::SolveStatus;
use sparse_kernels::vector::max_norm;

use super::point::Iterate;
use crate::tuning::{FREE_DISTANCE, FREE_SIZE_SHARE, MIN_CAP_DISTANCE, REGULARISATION_GROWTH};

pub(super) struct Theta {
    pub diagonal: Vec<f64>,
    /// The largest θ allowed: 1/ρ for the primal regularisation ρ.
    largest: f64,
}

impl Theta {
    /// Θ = I.
    pub fn new(columns: usize) -> Self {
        Self { diagonal: vec![1.0; columns], largest: f64::INFINITY }
    }

    /// Θ⁻¹ = Σz/s.
    pub fn update(&mut self, iterate: &mut Iterate) {
        let (mu, x_size) = (iterate.measures.mu, iterate.measures.x_size);
        // With no bound at all there is no μ, and any small proximal term will do.
        let mu = if mu > 0.0 { mu } else { 1e-8 };
        let theta_at = |distance: f64| (distance * (1.0 + x_size)).powi(2) / mu;
        self.largest = self.largest.max(theta_at(MIN_CAP_DISTANCE));
        let least_curvature = self.largest.min(theta_at(100.0)).recip();
        let free_floor = 1.0 + FREE_SIZE_SHARE * x_size;
        iterate.blocks.map(
            &mut self.diagonal,
            #[inline(always)]
            |block, theta| {
                theta.fill(0.0);
                for side in &block.sides {
                    side.add_curvature(theta);
                }
                let x = &iterate.x[block.columns.clone()];
                for (curvature, x) in theta.iter_mut().zip(x).skip(block.sides[0].len()) {
                    *curvature = mu / (FREE_DISTANCE * (x.abs() + free_floor)).powi(2);
                }
                theta.iter_mut().for_each(|theta| *theta = 1.0 / theta.max(least_curvature));
            },
        );
    }

    /// Regularises much more after a solve that was in trouble, and a little less after any other, so
    /// that few solves fail.
    pub fn adapt_regularisation(&mut self, status: SolveStatus) {
        self.largest = match status {
            SolveStatus::Accurate => 3.0 * self.largest,
            _ => max_norm(&self.diagonal) / REGULARISATION_GROWTH,
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn trouble_lowers_the_cap_at_once_and_accurate_solves_raise_it_slowly() {
        for trouble in [SolveStatus::IllConditioned, SolveStatus::Inaccurate] {
            let mut theta = Theta { diagonal: vec![1e-10, 1e10], largest: f64::INFINITY };
            theta.adapt_regularisation(trouble);
            let lowered = theta.largest;
            theta.adapt_regularisation(SolveStatus::Accurate);
            assert!(lowered < theta.largest && theta.largest < 1e10, "{trouble:?}");
        }
    }
}
