//! Mehrotra's step lengths: as close to the boundary as the blocking product allows.

use super::point::Iterate;
use super::side::StepToBoundary;
use crate::tuning::{LEAST_PRODUCT, STEP_FRACTIONS};

/// The primal and dual lengths for the accepted step.
pub(super) fn step_lengths(iterate: &Iterate, step: &StepToBoundary) -> (f64, f64) {
    let longest = step.longest();
    let mu = (iterate.measures.complementarity + step.change(longest)).max(0.0) / iterate.pairs;
    let floor = LEAST_PRODUCT * mu;
    // The blocking value stops where its product with its partner is `floor`.
    let length = |rate: f64, blocker: Option<[f64; 4]>, partner_length: f64| {
        let fraction = blocker.map_or(STEP_FRACTIONS.0, |[value, _, partner, partner_change]| {
            1.0 - floor / ((partner + partner_length * partner_change) * value)
        });
        let fraction = if fraction <= 1.0 {
            fraction.clamp(STEP_FRACTIONS.0, STEP_FRACTIONS.1)
        } else {
            STEP_FRACTIONS.0
        };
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
