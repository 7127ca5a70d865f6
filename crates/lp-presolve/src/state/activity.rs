//! A row's minimum and maximum activity, updated as its terms change.

use crate::bounds::{Bounds, Pair, Side};

/// Each side is a compensated sum, so that adding and removing a huge term loses no digits.
#[derive(Clone, Copy, Default)]
pub(crate) struct Activity {
    high: Pair<f64>,
    low: Pair<f64>,
    pub infinite_terms: Pair<i32>,
}

impl Activity {
    /// Adds a term's minimum or maximum to the activity bound on that side.
    #[inline]
    pub fn insert(&mut self, side: Side, term: f64) {
        self.add(side, term, 1);
    }

    /// Takes out what [`insert`](Self::insert) added.
    #[inline]
    pub fn remove(&mut self, side: Side, term: f64) {
        self.add(side, term, -1);
    }

    #[inline]
    fn add(&mut self, side: Side, term: f64, count: i32) {
        if term.is_infinite() {
            self.infinite_terms[side] += count;
        } else if term != 0.0 {
            let (old, term) = (self.high[side], term * f64::from(count));
            let high = old + term;
            let absorbed = high - old;
            self.low[side] += (old - (high - absorbed)) + (term - absorbed);
            self.high[side] = high;
        }
    }

    #[inline]
    pub fn extreme(&self, side: Side) -> f64 {
        self.extreme_without(side, 0.0)
    }

    /// The activity bound on this side without one term, given what that term contributes to it.
    #[inline]
    pub fn extreme_without(&self, side: Side, term: f64) -> f64 {
        let finite_term = if term.is_infinite() { 0.0 } else { term };
        let others = (self.high[side] - finite_term) + self.low[side];
        if self.infinite_terms[side] == i32::from(term.is_infinite()) {
            others
        } else {
            Bounds::FREE[side]
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn huge_and_infinite_terms_leave_no_trace() {
        let mut activity = Activity::default();
        let huge = Pair([-1e19, f64::INFINITY]);
        for term in [Pair([0.1, 0.7]), huge] {
            Side::BOTH.into_iter().for_each(|side| activity.insert(side, term[side]));
        }
        assert_eq!(activity.extreme(Side::Upper), f64::INFINITY);
        assert_eq!(Side::BOTH.map(|side| activity.extreme_without(side, huge[side])), [0.1, 0.7]);
        Side::BOTH.into_iter().for_each(|side| activity.remove(side, huge[side]));
        assert_eq!(Side::BOTH.map(|side| activity.extreme(side)), [0.1, 0.7]);
    }
}
