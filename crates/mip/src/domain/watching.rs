//! Propagation through the conflicts.
//!
//! Once all but one of a conflict's bounds hold, the complement of the last one follows. As in a SAT solver, only the
//! first two are watched, and one that comes to hold changes places with one that does not.

use super::conflicts::{Conflict, Watch};
use super::{Change, Domain, Infeasible, Reason};
use crate::tuning::MAX_CONFLICTS;

impl Domain {
    /// Whether [`tighten_globally`](Self::tighten_globally) has something to do for the conflicts.
    pub fn wants_root(&self) -> bool {
        !self.conflicts.units.is_empty() || self.conflicts.list.len() >= MAX_CONFLICTS
    }

    /// Keeps a conflict, whose latest bounds come first. It acts on later changes.
    pub fn add_conflict(&mut self, bounds: &[Change]) {
        match bounds {
            [] => {}
            [only] => self.conflicts.units.push(only.complement()),
            _ if self.conflicts.list.len() >= 2 * MAX_CONFLICTS => {}
            _ => {
                let mut bounds: Box<[Change]> = bounds.into();
                bounds.sort_by_key(|&bound| self.has(bound));
                self.conflicts.watches.resize_with(2 * self.bounds.len(), Vec::new);
                self.conflicts.added += 1;
                self.conflicts.watch(Conflict { bounds, last_use: self.conflicts.added });
            }
        }
    }

    pub(super) fn propagate_conflicts(&mut self, change: Change) -> Result<(), Infeasible> {
        let mut place = 0;
        while let Some(&Watch { conflict, value }) =
            self.conflicts.watches[change.index()].get(place)
        {
            self.work += 4;
            if (Change { value, ..change }).admits(change.value) && self.visit(conflict, change)? {
                self.conflicts.watches[change.index()].swap_remove(place);
            } else {
                place += 1;
            }
        }
        Ok(())
    }

    /// The conflict's watched bound on the side of `change` has come to hold. Says whether another is watched now.
    fn visit(&mut self, index: u32, change: Change) -> Result<bool, Infeasible> {
        let has = |bound: Change| bound.admits(self.bounds[bound.column()][bound.side as usize]);
        let Conflict { bounds, last_use } = &mut self.conflicts.list[index as usize];
        if bounds[0].index() == change.index() {
            bounds.swap(0, 1);
        }
        let other = bounds[0];
        if has(other.complement()) {
            return Ok(false);
        }
        self.work += 16 + bounds.len();
        if let Some(place) = (2..bounds.len()).find(|&place| !has(bounds[place])) {
            bounds.swap(1, place);
            self.conflicts.watches[bounds[1].index()]
                .push(Watch { conflict: index, value: bounds[1].value });
            return Ok(true);
        }
        *last_use = self.conflicts.added;
        match has(other) {
            true => self.fail(Reason::Conflict(index)),
            false => self.push(other.complement(), Reason::Conflict(index)),
        }
        .map(|()| false)
    }
}

#[cfg(test)]
mod tests {
    use lp_model::{Model, Sense};

    use super::*;
    use crate::domain::Side;

    #[test]
    fn the_last_bound_of_a_conflict_is_excluded_in_any_order() {
        let mut model = Model::new(Sense::Minimize);
        (0..3).for_each(|_| _ = model.integer("x", 0.0, 0.0..=9.0));
        let mut domain = Domain::new(&model.build().unwrap()).unwrap();
        let bounds = [0, 1, 2].map(|column| Change::new(column, Side::Lower, 4.0));
        domain.add_conflict(&bounds);
        for [first, second, last] in [[0, 1, 2], [2, 0, 1], [1, 2, 0]] {
            domain.tighten([bounds[first], Change { value: 3.0, ..bounds[second] }]).unwrap();
            assert_eq!(domain.bounds()[last], [0.0, 9.0]);
            domain.tighten([Change { value: 5.0, ..bounds[second] }]).unwrap();
            assert_eq!(domain.bounds()[last], [0.0, 3.0]);
            domain.backtrack(0);
        }
        assert_eq!(domain.tighten(bounds), Err(Infeasible));
    }
}
