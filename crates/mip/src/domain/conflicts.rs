//! Conflicts: sets of bounds on integer columns within which no point is better than the cutoff.

use super::Change;
use crate::tuning::MAX_CONFLICTS;

#[derive(Clone)]
pub(super) struct Conflict {
    pub bounds: Box<[Change]>,
    /// The number of conflicts that had been added when it was last of use.
    pub last_use: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Watch {
    pub conflict: u32,
    pub value: f64,
}

#[derive(Clone, Default)]
pub(super) struct Conflicts {
    pub list: Vec<Conflict>,
    /// For each side of each column.
    pub watches: Vec<Vec<Watch>>,
    /// The complements of the conflicts of one bound. They wait for the next visit to the root.
    pub units: Vec<Change>,
    pub added: usize,
}

impl Conflicts {
    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    pub fn bounds(&self, conflict: u32) -> &[Change] {
        &self.list[conflict as usize].bounds
    }

    pub fn watch(&mut self, conflict: Conflict) {
        for bound in &conflict.bounds[..2] {
            self.watches[bound.index()]
                .push(Watch { conflict: self.list.len() as u32, value: bound.value });
        }
        self.list.push(conflict);
    }

    /// Gives the units, and drops the stale half of a full list. No step of the trail may refer to a conflict.
    pub fn tidy(&mut self) -> Vec<Change> {
        if self.list.len() >= MAX_CONFLICTS {
            let mut list = std::mem::take(&mut self.list);
            list.iter()
                .flat_map(|it| &it.bounds[..2])
                .for_each(|bound| self.watches[bound.index()].clear());
            list.sort_by_key(|conflict| std::cmp::Reverse(conflict.last_use));
            list.into_iter().take(MAX_CONFLICTS / 2).for_each(|conflict| self.watch(conflict));
        }
        std::mem::take(&mut self.units)
    }
}
