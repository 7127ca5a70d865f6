//! Lifted covers of a knapsack whose integer items are binary. A *cover* is a set of them that weighs λ > 0 too much.
//!
//! Both lifting functions are superadditive, so the order of the items does not matter.

use super::knapsack::{Knapsack, KnapsackCut};
use crate::numbers::rounding_error;
use crate::tuning::INTEGRALITY;

/// The knapsack is left with no negative integer item.
pub(super) fn lift(knapsack: &mut Knapsack) -> Option<KnapsackCut> {
    if knapsack.integers.iter().any(|item| item.range != 1.0) {
        return None;
    }
    for place in 0..knapsack.integers.len() {
        if knapsack.integers[place].a < 0.0 {
            knapsack.complement(place);
        }
    }
    let (cover, excess) = choose(knapsack)?;
    match knapsack.continuous.is_empty() {
        true => Some(lift_pure(knapsack, &cover, excess)),
        false => lift_mixed(knapsack, &cover, excess),
    }
}

/// A cover with the heaviest item first, and λ. The items at 1 are taken first, and then the largest terms.
fn choose(Knapsack { integers, side, .. }: &Knapsack) -> Option<(Vec<usize>, f64)> {
    let mut cover: Vec<_> =
        (0..integers.len()).filter(|&k| integers[k].value > INTEGRALITY).collect();
    let rank = |k: usize| {
        if integers[k].value > 1.0 - INTEGRALITY {
            f64::INFINITY
        } else {
            integers[k].a * integers[k].value
        }
    };
    cover.sort_by(|&a, &b| rank(b).total_cmp(&rank(a)));
    let mut excess = -side;
    let last = cover.iter().position(|&k| {
        excess += integers[k].a;
        excess > 1e-5 * (1.0 + side)
    })?;
    cover.truncate(last + 1);
    cover.sort_by(|&a, &b| integers[b].a.total_cmp(&integers[a].a));
    (*side > 1e-5).then_some((cover, excess))
}

fn partial_sums(weights: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut sum = 0.0;
    weights.map(|weight| (sum += weight, sum).1).collect()
}

/// After Letchford and Souli: the cover's weights are capped at the level at which they just fit. An item that is
/// heavier than the h largest of those gets the coefficient h.
fn lift_pure(
    Knapsack { integers, side, .. }: &Knapsack,
    cover: &[usize],
    excess: f64,
) -> KnapsackCut {
    let weights = || cover.iter().map(|&k| integers[k].a);
    let levels = partial_sums(weights())
        .into_iter()
        .zip(1..)
        .map(|(sum, count)| (sum - excess) / f64::from(count));
    let level = levels.fold(0.0, f64::max);
    let (sums, margin) =
        (partial_sums(weights().map(|weight| weight.min(level))), 1e-9 * (1.0 + side + excess));
    let mut lifted: Vec<_> = integers
        .iter()
        .map(|item| sums.partition_point(|sum| sum + margin < item.a) as f64)
        .collect();
    cover.iter().for_each(|&k| lifted[k] = lifted[k].max(1.0));
    KnapsackCut { integers: lifted, factor: 0.0, side: (cover.len() - 1) as f64 }
}

/// After Marchand and Wolsey: Σ min(aₖ, λ)tₖ ≤ Σ min(aₖ, λ) − λ + s over the cover, where s is the continuous part. With
/// variable bounds substituted, this is a lifted flow cover.
fn lift_mixed(
    Knapsack { integers, side, .. }: &Knapsack,
    cover: &[usize],
    excess: f64,
) -> Option<KnapsackCut> {
    let sums =
        partial_sums(cover.iter().map(|&k| integers[k].a).take_while(|&weight| weight > excess));
    let last = sums.len().checked_sub(1)?;
    let lift = |weight: f64| {
        let passed = sums.partition_point(|&sum| sum < weight).min(last);
        passed as f64 * excess + (weight - (sums[passed] - excess)).max(0.0)
    };
    let mut lifted: Vec<_> = integers.iter().map(|item| lift(item.a)).collect();
    cover.iter().for_each(|&k| lifted[k] = integers[k].a.min(excess));
    let error = integers.len() as f64 * rounding_error(cover.len(), side + excess);
    let side = cover.iter().map(|&k| lifted[k]).sum::<f64>() - excess + error;
    Some(KnapsackCut { integers: lifted, factor: 1.0, side })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::separators::knapsack::Item;

    #[test]
    fn no_lifted_cover_excludes_a_point_of_its_knapsack() {
        let (mut random, mut violated) = (fastrand::Rng::with_seed(1), [0; 2]);
        for trial in 0..4000 {
            let item =
                |_| Item::new(random.i32(1..30).into(), f64::from(random.u8(0..=4)) / 4.0, 1.0);
            let integers: Vec<_> = (0..7).map(item).collect();
            let side = integers.iter().map(|item| item.a * item.value).sum();
            let mut knapsack =
                Knapsack { integers, continuous: vec![Item::new(-1.0, 0.0, 1e9); trial % 2], side };
            let Some(cut) = lift(&mut knapsack) else { continue };
            violated[trial % 2] += usize::from(knapsack.efficacy(&cut) > 1e-6);
            for set in 0..1 << 7 {
                let sum = |weight: &dyn Fn(usize) -> f64| {
                    (0..7).filter(|k| set >> k & 1 == 1).map(weight).sum::<f64>()
                };
                let overflow = (sum(&|k| knapsack.integers[k].a) - side).max(0.0);
                if overflow == 0.0 || trial % 2 == 1 {
                    assert!(
                        sum(&|k| cut.integers[k]) - cut.factor * overflow <= cut.side,
                        "{trial} {set}"
                    );
                }
            }
        }
        assert!(violated.iter().all(|&count| count > 100), "{violated:?}");
    }
}
