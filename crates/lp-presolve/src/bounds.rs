//! Intervals, their two sides, and comparisons that allow for rounding error.

use std::ops::{Index, IndexMut};

use lp_model::BasisStatus;

use crate::tuning::ROUNDING;

/// a − b, or exactly zero where only rounding error is left of it.
#[inline]
pub(crate) fn difference(a: f64, b: f64) -> f64 {
    let result = a - b;
    if result.abs() < ROUNDING * a.abs() { 0.0 } else { result }
}

/// Whether a violation among terms of this size proves infeasibility.
pub(crate) fn is_clear_violation(violation: f64, size: f64) -> bool {
    // The relative part is a tenth of the solver's default tolerance.
    violation > 1e-9 * size + 1e-11
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Lower,
    Upper,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Lower, Self::Upper];

    /// The side that a multiplier of this sign belongs to.
    #[inline]
    pub fn of(multiplier: f64) -> Self {
        Self::Lower.times(multiplier)
    }

    #[inline]
    pub fn opposite(self) -> Self {
        self.times(-1.0)
    }

    /// Where this side of an interval ends up when the interval is multiplied by `factor`.
    #[inline]
    pub fn times(self, factor: f64) -> Self {
        if (self == Self::Lower) == (factor < 0.0) { Self::Upper } else { Self::Lower }
    }

    /// The sign of this side's multiplier, and of a move from it into the interval.
    #[inline]
    pub fn sign(self) -> f64 {
        if self == Self::Lower { 1.0 } else { -1.0 }
    }

    /// The side at which a variable of this status lies, if any.
    pub fn of_status(status: BasisStatus) -> Option<Self> {
        Self::BOTH.into_iter().find(|side| side.status() == status)
    }

    pub fn status(self) -> BasisStatus {
        if self == Self::Lower { BasisStatus::Lower } else { BasisStatus::Upper }
    }
}

/// One value for each side.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Pair<T>(pub [T; 2]);

impl<T> Index<Side> for Pair<T> {
    type Output = T;

    #[inline]
    fn index(&self, side: Side) -> &T {
        &self.0[side as usize]
    }
}

impl<T> IndexMut<Side> for Pair<T> {
    #[inline]
    fn index_mut(&mut self, side: Side) -> &mut T {
        &mut self.0[side as usize]
    }
}

pub(crate) type Bounds = Pair<f64>;

impl Bounds {
    pub const FREE: Self = Self([f64::NEG_INFINITY, f64::INFINITY]);

    #[inline]
    pub fn point(value: f64) -> Self {
        Self([value; 2])
    }

    #[inline]
    pub fn is_point(self) -> bool {
        self.0[0] == self.0[1]
    }

    #[inline]
    pub fn range(self) -> f64 {
        self.0[1] - self.0[0]
    }

    #[inline]
    pub fn is_free(self) -> bool {
        self == Self::FREE
    }

    #[inline]
    pub fn times(self, factor: f64) -> Self {
        let [lower, upper] = self.0.map(|bound| bound * factor);
        Self(if factor < 0.0 { [upper, lower] } else { [lower, upper] })
    }

    pub fn over(self, divisor: f64) -> Self {
        let [lower, upper] = self.0.map(|bound| bound / divisor);
        Self(if divisor < 0.0 { [upper, lower] } else { [lower, upper] })
    }

    /// The range of a − b, for a in `self` and b in `other`.
    #[inline]
    pub fn minus(self, other: Self) -> Self {
        Self([difference(self.0[0], other.0[1]), difference(self.0[1], other.0[0])])
    }

    /// The larger finite bound in magnitude, or zero.
    #[inline]
    pub fn size(self) -> f64 {
        let [lower, upper] = self.0.map(|bound| if bound.is_finite() { bound.abs() } else { 0.0 });
        lower.max(upper)
    }

    /// The nonbasic value nearest zero, with its status: a bound, or zero for a free variable.
    pub fn nearest_zero(self) -> (f64, BasisStatus) {
        let side = if self.0[0].abs() <= self.0[1].abs() { Side::Lower } else { Side::Upper };
        if self.is_free() { (0.0, BasisStatus::Free) } else { (self[side], side.status()) }
    }

    /// Intersects with `other`, and says which sides moved. A side that would pass the opposite
    /// bound, or come within rounding error of it, is set equal to it.
    pub fn tighten(&mut self, other: Self) -> Pair<bool> {
        Pair(Side::BOTH.map(|side| {
            let moves = side.sign() * difference(other[side], self[side]) > 0.0;
            if moves {
                let opposite = self[side.opposite()];
                let has_room = side.sign() * difference(opposite, other[side]) > 0.0;
                self[side] = if has_room { other[side] } else { opposite };
            }
            moves
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tightening_neither_crosses_nor_leaves_a_sliver() {
        let mut bounds = Pair([0.0, 0.3]);
        assert_eq!(bounds.tighten(Pair([0.3 - 1e-16, f64::INFINITY])), Pair([true, false]));
        assert_eq!(bounds, Bounds::point(0.3));
        let mut bounds = Pair([1.0, f64::INFINITY]);
        assert_eq!(bounds.tighten(Pair([f64::NEG_INFINITY, 1.0 - 1e-10])), Pair([false, true]));
        assert_eq!(bounds, Bounds::point(1.0));
    }
}
