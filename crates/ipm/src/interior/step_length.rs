//! Mehrotra's step lengths: as close to the boundary as the blocking product allows.

use super::iterate::Iterate;
use super::side::Reach;

/// The range of a step, as a fraction of the way to the boundary.
const LEAST_FRACTION: f64 = 0.9;
const MOST_FRACTION: f64 = 1.0 - 1e-6;
/// The blocking product stops at this share of the next μ.
const LEAST_PRODUCT: f64 = 0.02;

/// The primal and dual lengths for the accepted step.
pub(super) fn step_lengths(iterate: &Iterate, reach: &Reach) -> (f64, f64) {
    let longest = reach.longest();
    let mu = (iterate.measures.complementarity + reach.change(longest)).max(0.0) / iterate.pairs;
    let floor = LEAST_PRODUCT * mu;
    // The blocking value stops where its product with its partner is `floor`.
    let length = |rate: f64, blocker: Option<[f64; 4]>, partner_length: f64| {
        let fraction = blocker.map_or(LEAST_FRACTION, |[value, _, partner, partner_change]| {
            1.0 - floor / ((partner + partner_length * partner_change) * value)
        });
        let fraction = if fraction <= 1.0 {
            fraction.clamp(LEAST_FRACTION, MOST_FRACTION)
        } else {
            LEAST_FRACTION
        };
        (fraction / rate).min(1.0)
    };
    let blocks = &iterate.blocks.0;
    let primal = blocks.iter().find(|block| block.accepted_reach.primal_rate == reach.primal_rate);
    let primal = primal.and_then(|block| {
        block.sides.iter().find_map(|side| side.primal_blocker(reach.primal_rate))
    });
    let dual = blocks.iter().find(|block| block.accepted_reach.dual_rate == reach.dual_rate);
    let dual = dual
        .and_then(|block| block.sides.iter().find_map(|side| side.dual_blocker(reach.dual_rate)));
    (
        length(reach.primal_rate.abs(), primal, longest.1),
        length(reach.dual_rate.abs(), dual, longest.0),
    )
}
