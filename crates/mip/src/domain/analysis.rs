//! Conflict analysis, after Achterberg: from a proof that prunes a node to a few of the bounds that it rests on.
//!
//! The proof does without as many local bounds as its surplus allows. Each of the others is replaced by its own
//! reasons, until one is left for each decision.

use std::collections::BinaryHeap;

use super::{Change, Domain, GLOBAL, Reason, Side, Step};
use crate::numbers::{leniency, rounding_error};
use crate::tuning::{MAX_CONFLICT_LENGTH, MAX_RESOLUTIONS};

/// A local bound, and how much a proof loses if the global one takes its place.
pub(crate) struct Support {
    pub column: usize,
    pub side: Side,
    pub loss: f64,
}

/// The places on the trail that a proof rests on, with what it would lose without each.
type Places = Vec<(f64, u32)>;

impl Domain {
    /// The conflict behind the last failure of [`tighten`](Self::tighten), if it is short.
    pub fn analyse_failure(&mut self) -> Option<Vec<Change>> {
        let places = self.reasons(self.failure, None, self.mark() as u32)?;
        self.resolve(places)
    }

    /// The conflict behind a proof that holds by `surplus`, if it is short.
    pub fn analyse_proof(&mut self, supports: &[Support], surplus: f64) -> Option<Vec<Change>> {
        let places = supports.iter().map(|it| (it.loss, self.latest[it.column][it.side as usize]));
        self.resolve(needed(places.filter(|it| it.1 != GLOBAL).collect(), surplus))
    }

    fn resolve(&mut self, places: Vec<u32>) -> Option<Vec<Change>> {
        let (mut open, mut conflict, mut resolutions) =
            (BinaryHeap::from(places), Vec::<Change>::new(), 0);
        while let Some(place) = open.pop() {
            self.work += 16;
            if open.peek() == Some(&place) {
                continue;
            }
            let Step { change, decision, reason, .. } = self.trail[place as usize];
            let is_alone = open.peek().is_none_or(|&next| next < decision);
            if reason == Reason::Decision || is_alone && self.is_integer[change.column()] {
                // A later bound on the same side is the tighter one.
                if conflict.iter().all(|later| later.index() != change.index()) {
                    conflict.push(change);
                }
            } else {
                open.extend(self.reasons(reason, Some(change), place)?);
                resolutions += 1;
            }
            if conflict.len() > MAX_CONFLICT_LENGTH || resolutions > MAX_RESOLUTIONS {
                return None;
            }
        }
        Some(conflict)
    }

    /// The places before `end` from which `reason` gave the `implied` change, or a failure.
    fn reasons(&mut self, reason: Reason, implied: Option<Change>, end: u32) -> Option<Vec<u32>> {
        match reason {
            Reason::Decision => None,
            Reason::Inequality(index) => Some(self.reasons_in_row(index as usize, implied, end)),
            Reason::Conflict(index) => {
                let excluded = implied.map(|change| change.complement().index());
                let others =
                    self.conflicts.bounds(index).iter().filter(|it| Some(it.index()) != excluded);
                Some(others.filter_map(|&bound| self.first_place_with(bound)).collect())
            }
        }
    }

    fn reasons_in_row(&mut self, index: usize, implied: Option<Change>, end: u32) -> Vec<u32> {
        let (side, count) = (self.inequalities[index].side, self.terms(index).len());
        let (mut places, mut activity, mut size) = (Places::new(), 0.0, side.abs());
        for (column, a) in self.terms(index) {
            let bound = match implied.filter(|change| change.column() == column) {
                Some(change) if self.is_integer[column] => change.complement().value,
                Some(change) => change.value,
                None => {
                    let (bound, place) = self.bound_before(column, Side::least_for(a), end);
                    if place != GLOBAL {
                        places
                            .push((a * (bound - self.global[column][usize::from(a < 0.0)]), place));
                    }
                    bound
                }
            };
            (activity, size) = (activity + a * bound, size + (a * bound).abs());
        }
        self.work += 3 * count + 8 * places.len();
        needed(places, activity - side - rounding_error(count, size) - leniency(side))
    }

    /// A bound as it was before the place `end`, and the place of the step that set it.
    fn bound_before(&self, column: usize, side: Side, end: u32) -> (f64, u32) {
        let (mut bound, mut place) =
            (self.bounds[column][side as usize], self.latest[column][side as usize]);
        while place != GLOBAL && place >= end {
            Step { old: bound, previous: place, .. } = self.trail[place as usize];
        }
        (bound, place)
    }

    /// The step from which on `bound` has held. There is none if it is global.
    fn first_place_with(&self, bound: Change) -> Option<u32> {
        let mut place = self.latest[bound.column()][bound.side as usize];
        while place != GLOBAL && bound.admits(self.trail[place as usize].old) {
            place = self.trail[place as usize].previous;
        }
        (place != GLOBAL).then_some(place)
    }
}

/// Leaves out the places with the least losses, and of equal ones the latest, for as long as a surplus remains.
fn needed(mut places: Places, mut surplus: f64) -> Vec<u32> {
    places.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)));
    let is_spare = |&(loss, _): &(f64, u32)| {
        surplus -= loss * (1.0 + 1e-9);
        surplus > 0.0
    };
    places.into_iter().skip_while(is_spare).map(|it| it.1).collect()
}

#[cfg(test)]
mod tests {
    use lp_model::{Model, Sense};

    use super::*;

    #[test]
    fn a_conflict_leaves_out_the_decisions_that_played_no_part() {
        let mut model = Model::new(Sense::Minimize);
        let [a, b, c, d] = ["a", "b", "c", "d"].map(|name| model.integer(name, 0.0, 0.0..=1.0));
        let flow = model.variable("flow", 0.0, 0.0..=10.0);
        model.constraint("a needs flow", [(flow, 1.0), (a, -6.0)], 0.0..);
        model.constraint("c needs d", [(d, 1.0), (c, -1.0)], 0.0..);
        model.constraint("room", [(flow, 1.0), (b, 0.5), (c, 3.0), (d, 3.0)], ..=10.0);
        let mut domain = Domain::new(&model.build().unwrap()).unwrap();
        let [a, b, c] = [a, b, c].map(|it| Change::new(it.index(), Side::Lower, 1.0));
        domain.tighten([a]).unwrap();
        domain.tighten([b]).unwrap();
        assert!(domain.tighten([c]).is_err());
        assert_eq!(domain.analyse_failure(), Some(vec![c, a]));
    }
}
