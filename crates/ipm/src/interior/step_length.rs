//! Mehrotra's step lengths: as close to the boundary as the blocking product allows.
//!
//! Under a quadratic objective, lengths that differ leave their difference times QΔx in the dual residual. The
//! next steps remove it, and equal lengths would crawl where the duals have far to go.

use super::point::Iterate;
use super::side::StepToBoundary;
use crate::tuning::MIN_PRODUCT;

/// The primal and dual lengths for the accepted step.
pub(super) fn step_lengths(iterate: &Iterate, step: &StepToBoundary) -> (f64, f64) {
    let longest = step.longest();
    let mu = (iterate.measures.complementarity + step.change(longest)).max(0.0) / iterate.pairs;
    let floor = MIN_PRODUCT * mu;
    // The range of a step, as a fraction of the way to the boundary.
    let (least, most) = (0.9, 1.0 - 1e-6);
    // The blocking value stops where its product with its partner is `floor`.
    let length = |rate: f64, blocker: Option<[f64; 4]>, partner_length: f64| {
        let fraction = blocker.map_or(least, |[value, _, partner, partner_change]| {
            1.0 - floor / ((partner + partner_length * partner_change) * value)
        });
        let fraction = if fraction <= 1.0 { fraction.clamp(least, most) } else { least };
        (fraction / rate).min(1.0)
    };
    let blocks = &iterate.blocks.0;
    let primal = blocks.iter().find(|block| block.accepted_step.primal_rate == step.primal_rate);
    let primal = primal.and_then(|block| {
        block.sides.iter().find_map(|side| side.primal_blocker(step.primal_rate))
    });
    let dual = blocks.iter().find(|block| block.accepted_step.dual_rate == step.dual_rate);
    let dual = dual
        .and_then(|block| block.sides.iter().find_map(|side| side.dual_blocker(step.dual_rate)));
    (
        length(step.primal_rate.abs(), primal, longest.1),
        length(step.dual_rate.abs(), dual, longest.0),
    )
}
