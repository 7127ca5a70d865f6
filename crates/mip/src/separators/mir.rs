//! Complemented mixed-integer rounding, after Marchand and Wolsey.
//!
//! With f the fraction of b, the knapsack Σ aₖtₖ ≤ b implies Σ αₖtₖ ≤ ⌊b⌋. For an integer t,
//! α = ⌊a⌋ + max(0, a − ⌊a⌋ − f)/(1 − f), and for a continuous one α = a/(1 − f). The knapsack is first divided
//! by some δ, and some items are measured from their other bounds.

use super::knapsack::{Efficacy, Knapsack, KnapsackCut};
use crate::numbers::{floor, rounding_error};
use crate::tuning::{INTEGRALITY, MAX_COMPLEMENTS, MAX_DIVISORS, MIN_CUT_FRACTION};

/// The rounding of a knapsack that is divided by δ.
#[derive(Clone, Copy)]
struct Rounding {
    scale: f64,
    side: f64,
    fraction: f64,
    /// 1/(1 − f).
    stretch: f64,
}

impl Rounding {
    fn new(knapsack: &Knapsack, divisor: f64) -> Option<Self> {
        let scaled = knapsack.side / divisor;
        let scaled = scaled + rounding_error(2, scaled.abs());
        let (side, fraction) = (floor(scaled), scaled - floor(scaled));
        let is_safe =
            scaled.abs() < 1e9 && (MIN_CUT_FRACTION..1.0 - MIN_CUT_FRACTION).contains(&fraction);
        is_safe.then(|| Self {
            scale: divisor.recip(),
            side,
            fraction,
            stretch: (1.0 - fraction).recip(),
        })
    }

    #[inline]
    fn of(self, a: f64) -> f64 {
        let (scaled, whole) = (self.scale * a, floor(self.scale * a));
        whole + ((scaled - whole - self.fraction) * self.stretch).max(0.0)
    }
}

struct Search<'k> {
    knapsack: &'k mut Knapsack,
    continuous: Efficacy,
    best: (f64, Option<Rounding>),
    divisor: f64,
    work: &'k mut usize,
}

impl Search<'_> {
    /// Says whether this divisor gives the best cut so far.
    fn attempt(&mut self, divisor: f64) -> bool {
        let Some(rounding) = Rounding::new(self.knapsack, divisor) else { return false };
        let mut efficacy = self.continuous.times(rounding.scale * rounding.stretch);
        efficacy.violation -= rounding.side;
        self.knapsack.integers.iter().for_each(|item| efficacy.add(item, rounding.of(item.a)));
        *self.work += 3 * self.knapsack.integers.len();
        let is_better = efficacy.distance() > self.best.0 * (1.0 + 1e-9);
        if is_better {
            (self.best, self.divisor) = ((efficacy.distance(), Some(rounding)), divisor);
        }
        is_better
    }
}

/// The most efficacious rounding that is found, if it is above `least`. The knapsack is left complemented for it.
pub(super) fn round(knapsack: &mut Knapsack, least: f64, work: &mut usize) -> Option<KnapsackCut> {
    let mut inner: Vec<_> = (0..knapsack.integers.len())
        .filter(|&k| knapsack.integers[k].value > INTEGRALITY)
        .collect();
    inner.sort_by(|&a, &b| knapsack.integers[b].value.total_cmp(&knapsack.integers[a].value));
    let largest = knapsack.integers.iter().map(|item| item.a.abs()).fold(0.0, f64::max);
    let mut divisors = vec![1.0, largest + 1.0];
    for size in inner.iter().map(|&k| knapsack.integers[k].a.abs()) {
        if divisors.len() < MAX_DIVISORS
            && divisors.iter().all(|other| (size - other).abs() > 1e-6 * size)
        {
            divisors.push(size);
        }
    }
    divisors.retain(|&divisor| largest < 1e6 * divisor);
    let continuous = knapsack.continuous_efficacy();
    let mut search = Search { knapsack, continuous, best: (0.0, None), divisor: 1.0, work };
    divisors.into_iter().for_each(|divisor| _ = search.attempt(divisor));
    search.best.1?;
    let divisor = search.divisor;
    [0.5, 0.25, 0.125, 2.0, 4.0]
        .into_iter()
        .for_each(|factor| _ = search.attempt(factor * divisor));
    for place in inner.into_iter().take(MAX_COMPLEMENTS) {
        let (item, side) = (search.knapsack.integers[place], search.knapsack.side);
        if item.range.is_finite() {
            search.knapsack.complement(place);
            if !search.attempt(search.divisor) {
                (search.knapsack.integers[place], search.knapsack.side) = (item, side);
            }
        }
    }
    let rounding = search.best.1.filter(|_| search.best.0 > least)?;
    let integers = knapsack.integers.iter().map(|item| rounding.of(item.a)).collect();
    Some(KnapsackCut { integers, factor: rounding.scale * rounding.stretch, side: rounding.side })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::separators::knapsack::Item;

    #[test]
    fn a_continuous_item_pays_for_rounding_up() {
        // 4t − s ≤ 10 gives t − s/2 ≤ 2.
        let mut knapsack = Knapsack {
            integers: vec![Item::new(4.0, 2.5, f64::INFINITY)],
            continuous: vec![Item::new(-1.0, 0.0, f64::INFINITY)],
            side: 10.0,
        };
        let cut = round(&mut knapsack, 0.0, &mut 0).unwrap();
        assert_eq!((cut.integers, cut.side), (vec![1.0], 2.0));
        assert!((0.5..0.5 + 1e-12).contains(&cut.factor));
    }
}
