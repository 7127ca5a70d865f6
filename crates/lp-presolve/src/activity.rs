//! The least and the most that a row's terms can add up to, kept current as they come and go.

use crate::bounds::{Bounds, Pair, Side};

/// A sum that carries its own rounding error, so a huge term taken out again leaves no trace.
#[derive(Clone, Copy, Default)]
struct Sum {
    high: f64,
    low: f64,
    infinite_terms: i32,
}

impl Sum {
    /// Puts a term in (`count` 1) or takes it out (−1).
    #[inline]
    fn add(&mut self, term: f64, count: i32) {
        if term.is_infinite() {
            self.infinite_terms += count;
        } else if term != 0.0 {
            let term = term * f64::from(count);
            let high = self.high + term;
            let absorbed = high - self.high;
            self.low += (self.high - (high - absorbed)) + (term - absorbed);
            self.high = high;
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Activity(Pair<Sum>);

impl Activity {
    /// Adds the extreme of a term on one side.
    #[inline]
    pub fn insert(&mut self, side: Side, term: f64) {
        self.0[side].add(term, 1);
    }

    /// Takes out what [`insert`](Self::insert) added.
    #[inline]
    pub fn remove(&mut self, side: Side, term: f64) {
        self.0[side].add(term, -1);
    }

    #[inline]
    pub fn infinite_terms(&self, side: Side) -> i32 {
        self.0[side].infinite_terms
    }

    #[inline]
    pub fn extreme(&self, side: Side) -> f64 {
        self.extreme_without(side, 0.0)
    }

    /// The extreme of the other terms, given one term's own extreme on that side.
    #[inline]
    pub fn extreme_without(&self, side: Side, term: f64) -> f64 {
        let sum = &self.0[side];
        let finite_term = if term.is_infinite() { 0.0 } else { term };
        let others = (sum.high - finite_term) + sum.low;
        if sum.infinite_terms == i32::from(term.is_infinite()) {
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
