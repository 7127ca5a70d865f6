//! Two bounded variables p and q merged into v = p + factor·q, and how postsolve splits v again.

use lp_model::BasisStatus;

use super::values::{Kind, Values};
use crate::bounds::{Bounds, Pair, Side};

/// A value with its basis status.
type Placed = (f64, BasisStatus);

#[derive(Clone, Copy, Debug)]
pub(crate) struct MergedVariable {
    /// The bounds of p.
    pub first: Bounds,
    pub factor: f64,
    /// The bounds of q.
    pub second: Bounds,
}

impl MergedVariable {
    /// The bounds of v.
    pub fn bounds(&self) -> Bounds {
        self.first.minus(self.second.times(-self.factor))
    }

    /// Whether every vertex can be split. A free v may be nonbasic at zero, which p and q must then
    /// match while both are nonbasic.
    pub fn keeps_vertices(&self) -> bool {
        !self.bounds().is_free()
            || self.first.nearest_zero().0 + self.factor * self.second.nearest_zero().0 == 0.0
    }

    /// p and q with their statuses, from v with its status and its multiplier.
    pub fn split(&self, values: &Values, (v, status): Placed, multiplier: f64) -> [Placed; 2] {
        let bounds @ [first, second] =
            [self.first, self.second].map(|bounds| Pair(bounds.0.map(|bound| values.bound(bound))));
        if values.kind != Kind::Vertex {
            // Every split has the same duality gap. The smallest q avoids cancellation.
            let q = clamp(0.0, second);
            return self.split_from(values, v, (q, status), bounds);
        }
        let at = |bounds: Bounds, side: Side, multiplier: f64| {
            (bounds[side], if bounds.is_point() { Side::of(multiplier) } else { side }.status())
        };
        match Side::of_status(status) {
            Some(side) => [
                at(first, side, multiplier),
                at(second, side.times(self.factor), multiplier * self.factor),
            ],
            None if status == BasisStatus::Free => [first.nearest_zero(), second.nearest_zero()],
            None => self.split_from(values, v, second.nearest_zero(), bounds),
        }
    }

    /// Keeps the given q if p = v − factor·q is within bounds. Otherwise p is at its bound.
    fn split_from(&self, values: &Values, v: f64, q: Placed, bounds: [Bounds; 2]) -> [Placed; 2] {
        let [first, second] = bounds;
        let p = v - self.factor * q.0;
        match Side::BOTH.into_iter().find(|&side| side.sign() * (first[side] - p) > 0.0) {
            None => [(p, BasisStatus::Basic), q],
            Some(side) => {
                let q = clamp(values.subtract(v, first[side]) / self.factor, second);
                [(first[side], side.status()), (q, BasisStatus::Basic)]
            }
        }
    }
}

fn clamp(value: f64, bounds: Bounds) -> f64 {
    value.max(bounds[Side::Lower]).min(bounds[Side::Upper])
}
