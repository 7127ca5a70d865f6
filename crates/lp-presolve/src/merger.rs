//! Two bounded variables p and q that appear only as v = p + factor·q, and the way back from v.

use lp_model::BasisStatus;

use crate::bounds::{Bounds, Pair, Side};
use crate::values::{Kind, Values};

type Placed = (f64, BasisStatus);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Merger {
    first: Bounds,
    factor: f64,
    second: Bounds,
}

impl Merger {
    pub fn new(first: Bounds, factor: f64, second: Bounds) -> Self {
        Self { first, factor, second }
    }

    pub fn factor(&self) -> f64 {
        self.factor
    }

    /// The bounds of v.
    pub fn bounds(&self) -> Bounds {
        self.first.minus(self.second.times(-self.factor))
    }

    /// A free v may be nonbasic at zero, and then p and q must both be nonbasic.
    pub fn keeps_vertices(&self) -> bool {
        !self.bounds().is_free() || self.first.rest().0 + self.factor * self.second.rest().0 == 0.0
    }

    /// p and q with their statuses, from v with its status and its multiplier.
    pub fn split(&self, values: &Values, (v, status): Placed, multiplier: f64) -> [Placed; 2] {
        let [first, second] =
            [self.first, self.second].map(|bounds| Pair(bounds.0.map(|bound| values.datum(bound))));
        if values.kind != Kind::Vertex {
            // Every split leaves the same gap, so take one in which nothing cancels.
            let q = clamp(0.0, second);
            return self.share(values, v, (q, status), first, second);
        }
        let at = |bounds: Bounds, side: Side, multiplier: f64| {
            (bounds[side], if bounds.is_point() { Side::of(multiplier) } else { side }.status())
        };
        match Side::BOTH.into_iter().find(|side| side.status() == status) {
            Some(side) => [
                at(first, side, multiplier),
                at(second, side.times(self.factor), multiplier * self.factor),
            ],
            None if status == BasisStatus::Free => [first.rest(), second.rest()],
            None => self.share(values, v, second.rest(), first, second),
        }
    }

    /// Leaves q where it starts if p can make up the rest; otherwise p stops at a bound.
    fn share(
        &self,
        values: &Values,
        v: f64,
        q: Placed,
        first: Bounds,
        second: Bounds,
    ) -> [Placed; 2] {
        let p = v - self.factor * q.0;
        match Side::BOTH.into_iter().find(|&side| side.sign() * (first[side] - p) > 0.0) {
            None => [(p, BasisStatus::Basic), q],
            Some(side) => {
                let q = clamp(values.less(v, first[side]) / self.factor, second);
                [(first[side], side.status()), (q, BasisStatus::Basic)]
            }
        }
    }
}

fn clamp(value: f64, bounds: Bounds) -> f64 {
    value.max(bounds[Side::Lower]).min(bounds[Side::Upper])
}
