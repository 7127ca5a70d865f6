//! Propagation through the rows: no term can rise above its least value by more than its row's slack.

use super::inequality::Inequality;
use super::{Change, Domain, Infeasible, Reason, Side};
use crate::numbers::{leniency, rounding_error};
use crate::tuning::{CONTINUOUS_SHARE, MAX_DERIVED_RANGE, ROOT_PASSES};

impl Domain {
    pub(super) fn inequality(&self, index: usize, side: f64) -> Inequality {
        let mut new =
            Inequality { side, slack: side, reach: 0.0, unbounded_terms: 0, is_queued: false };
        for (column, a) in self.terms(index).filter(|_| side.is_finite()) {
            match self.least_term(column, a) {
                f64::NEG_INFINITY => new.unbounded_terms += 1,
                term => new.slack -= term,
            }
            new.reach = new.reach.max(a.abs() * self.useful_range(column));
        }
        new
    }

    /// Finds the bounds that the rows imply at the root, and makes them global.
    pub fn propagate_root(&mut self) -> Result<(), Infeasible> {
        for _ in 0..ROOT_PASSES {
            for index in 0..self.inequalities.len() {
                match self.inequalities[index] {
                    Inequality { unbounded_terms: 1, side, .. } if side.is_finite() => {
                        self.bound_free_term(index)?
                    }
                    _ => self.enqueue_if_tight(index),
                }
            }
            self.tighten([])?;
            if self.trail.is_empty() {
                break;
            }
            self.commit();
        }
        for index in 0..self.inequalities.len() {
            self.inequalities[index] = self.inequality(index, self.inequalities[index].side);
        }
        Ok(())
    }

    #[inline]
    pub(super) fn terms(&self, inequality: usize) -> impl ExactSizeIterator<Item = (usize, f64)> {
        let sign = sign_of(inequality);
        self.by_rows.entries(inequality / 2).map(move |(column, a)| (column, sign * a))
    }

    #[inline]
    fn least_term(&self, column: usize, a: f64) -> f64 {
        a * self.bounds[column][usize::from(a < 0.0)]
    }

    /// A column's range is worth tightening to less than this. The relaxation implies the bounds of a continuous
    /// one, so they serve only to fix integer ones and to make cuts.
    #[inline]
    fn useful_range(&self, column: usize) -> f64 {
        let [lower, upper] = self.bounds[column];
        match upper - lower {
            range if self.is_integer[column] => range,
            range if range > 1e-6 => (CONTINUOUS_SHARE * range).min(MAX_DERIVED_RANGE),
            _ => 0.0,
        }
    }

    #[inline]
    pub(super) fn update_slacks(&mut self, change: Change, old: f64, is_tighter: bool) {
        let finite = |bound: f64| if bound.is_finite() { bound } else { 0.0 };
        let rise = change.side.inward() * (finite(change.value) - finite(old));
        let unbounded = i32::from(change.value.is_infinite()) - i32::from(old.is_infinite());
        let entries = self.by_columns.entries(change.column());
        self.work += 2 * entries.len() + 8;
        for (row, a) in entries {
            let index = 2 * row + usize::from((a > 0.0) != (change.side == Side::Lower));
            let inequality = &mut self.inequalities[index];
            inequality.slack -= a.abs() * rise;
            inequality.unbounded_terms = inequality.unbounded_terms.wrapping_add_signed(unbounded);
            if is_tighter && inequality.is_due() {
                inequality.is_queued = true;
                self.queue.push(index as u32);
            }
        }
    }

    fn enqueue_if_tight(&mut self, index: usize) {
        if self.inequalities[index].is_due() {
            self.inequalities[index].is_queued = true;
            self.queue.push(index as u32);
        }
    }

    /// The slack without the terms that have no bound, computed anew and rounded up.
    #[inline]
    fn slack(&mut self, index: usize) -> f64 {
        let (side, count) = (self.inequalities[index].side, self.terms(index).len());
        let (mut activity, mut size) = (0.0, side.abs());
        for term in self.terms(index).map(|(column, a)| self.least_term(column, a)) {
            let term = if term > f64::NEG_INFINITY { term } else { 0.0 };
            (activity, size) = (activity + term, size + term.abs());
        }
        self.work += 2 * count + 8;
        self.inequalities[index].slack = side - activity;
        side - activity + rounding_error(count, size)
    }

    pub(super) fn propagate_inequality(&mut self, index: usize) -> Result<(), Infeasible> {
        let (slack, leniency) = (self.slack(index), leniency(self.inequalities[index].side));
        if slack + leniency < 0.0 {
            return self.fail(Reason::Inequality(index as u32));
        }
        for place in 0..self.by_rows.column(index / 2).0.len() {
            let (columns, values) = self.by_rows.column(index / 2);
            let (column, a) = (columns[place] as usize, sign_of(index) * values[place]);
            if a.abs() * self.useful_range(column) > slack + leniency {
                let (kept, base) = (Side::least_for(a), self.bounds[column][usize::from(a < 0.0)]);
                let room = match self.is_integer[column] {
                    true => ((slack + leniency) / a.abs()).floor(),
                    false => slack.max(0.0) / a.abs(),
                };
                let change = Change::new(column, kept.opposite(), base + kept.inward() * room);
                self.push(change, Reason::Inequality(index as u32))?;
            }
        }
        Ok(())
    }

    /// The only term without a least value is at most the slack of the others.
    fn bound_free_term(&mut self, index: usize) -> Result<(), Infeasible> {
        let most = self.slack(index) + leniency(self.inequalities[index].side);
        let free = self.terms(index).find(|&(column, a)| self.least_term(column, a).is_infinite());
        let Some((column, a)) = free else { return Ok(()) };
        let (side, limit) = (Side::least_for(a).opposite(), most / a.abs());
        let limit = if self.is_integer[column] { limit.floor() } else { limit };
        if self.bounds[column][side as usize].is_finite() || limit.abs() > MAX_DERIVED_RANGE {
            return Ok(());
        }
        self.push(
            Change::new(column, side, -side.inward() * limit),
            Reason::Inequality(index as u32),
        )
    }
}

#[inline]
fn sign_of(inequality: usize) -> f64 {
    if inequality.is_multiple_of(2) { 1.0 } else { -1.0 }
}
