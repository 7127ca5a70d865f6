//! The diagonal Θ of the normal equations, and the ceiling that keeps them solvable.
//!
//! On the central path a variable at distance d from its bound has θ = d²/μ. Free variables and
//! the ceiling are stated as such distances, so each is a proximal term that fades with μ.

use sparse_kernels::vector::max_norm;

use super::iterate::Iterate;

/// A free variable counts as this many times its own size away from a bound.
const FREE_DISTANCE: f64 = 20.0;
/// Its size counts as no less than 1 plus this share of ‖x‖∞.
const FREE_FLOOR: f64 = 1e-3;
/// The range of the ceiling, as distances over 1 + ‖x‖∞. Below it the method crawls.
const LOWEST_CEILING: f64 = 0.05;
const HIGHEST_CEILING: f64 = 100.0;
/// The ceiling falls quickly and rises slowly, so that few solves fail.
const FALL: f64 = 30.0;
const RISE: f64 = 3.0;

pub(super) struct Weights {
    pub theta: Vec<f64>,
    /// The largest θ with which the equations can still be solved, as far as is known.
    ceiling: f64,
}

impl Weights {
    /// Θ = I.
    pub fn new(columns: usize) -> Self {
        Self { theta: vec![1.0; columns], ceiling: f64::INFINITY }
    }

    /// Θ⁻¹ = Σz/s.
    pub fn update(&mut self, iterate: &mut Iterate) {
        let (mu, x_size) = (iterate.measures.mu, iterate.measures.x_size);
        // With no bound at all there is no μ, and any small proximal term will do.
        let mu = if mu > 0.0 { mu } else { 1e-8 };
        let theta_at = |distance: f64| (distance * (1.0 + x_size)).powi(2) / mu;
        self.ceiling = self.ceiling.max(theta_at(LOWEST_CEILING));
        let least_curvature = self.ceiling.min(theta_at(HIGHEST_CEILING)).recip();
        let free_floor = 1.0 + FREE_FLOOR * x_size;
        iterate.blocks.map(
            &mut self.theta,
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

    /// Lowers the ceiling after a solve that was in trouble, and lifts it after any other.
    pub fn learn(&mut self, troubled: bool) {
        self.ceiling = if troubled { max_norm(&self.theta) / FALL } else { RISE * self.ceiling };
    }
}
