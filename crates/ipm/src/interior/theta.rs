//! The diagonal Θ of the Newton system, with its primal regularisation.
//!
//! On the central path a variable at distance d from its bound has θ = d²/μ. A free variable's θ and
//! the largest θ are set as such distances, so each is a proximal term that fades with μ.

use kkt::Outcome;
use sparse_kernels::vector::max_norm;

use super::point::Iterate;
use crate::tuning::{
    FREE_DISTANCE, FREE_SIZE_SHARE, REGULARISATION_DECAY, REGULARISATION_GROWTH,
    REGULARISED_DISTANCES,
};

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
        self.largest = self.largest.max(theta_at(REGULARISED_DISTANCES.0));
        let least_curvature = self.largest.min(theta_at(REGULARISED_DISTANCES.1)).recip();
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

    /// Regularises more after a solve that was in trouble, and less after any other.
    pub fn adapt_regularisation(&mut self, outcome: Outcome) {
        self.largest = match outcome {
            Outcome::Accurate => REGULARISATION_DECAY * self.largest,
            _ => max_norm(&self.diagonal) / REGULARISATION_GROWTH,
        };
    }
}
