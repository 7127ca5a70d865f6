//! The bounds of the current node, with their trail and their propagation through rows and conflicts.

mod analysis;
mod change;
mod conflicts;
mod inequality;
mod rows;
mod watching;

pub(crate) use analysis::Support;
pub(crate) use change::{Change, Side};

use std::sync::Arc;

use lp_model::Problem;
use sparse_kernels::SparseMatrix;

use crate::tuning::{PROPAGATION_PASSES, PROPAGATION_WORK};
use conflicts::Conflicts;
use inequality::Inequality;

/// No point is within the bounds and meets the rows.
#[derive(Debug, PartialEq)]
pub(crate) struct Infeasible;

/// What a change follows from, or what has failed.
#[derive(Clone, Copy, PartialEq)]
enum Reason {
    /// It was asked for.
    Decision,
    Inequality(u32),
    Conflict(u32),
}

/// In place of a place on the trail, for a global bound.
const GLOBAL: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Step {
    change: Change,
    /// The bound before the step, and the place of the step that set it.
    old: f64,
    previous: u32,
    /// The place of the last decision up to this step.
    decision: u32,
    reason: Reason,
}

#[derive(Clone)]
pub(crate) struct Domain {
    by_columns: Arc<SparseMatrix>,
    by_rows: Arc<SparseMatrix>,
    is_integer: Vec<bool>,
    bounds: Vec<[f64; 2]>,
    /// The bounds without the trail, which hold in the whole tree.
    global: Vec<[f64; 2]>,
    /// The place of the step that set each bound.
    latest: Vec<[u32; 2]>,
    trail: Vec<Step>,
    inequalities: Vec<Inequality>,
    queue: Vec<u32>,
    conflicts: Conflicts,
    failure: Reason,
    /// The integer columns whose bounds have changed since they were last taken.
    changed: Vec<u32>,
    is_changed: Vec<bool>,
    work: usize,
}

impl Domain {
    pub fn new(problem: &Problem) -> Option<Self> {
        let by_columns = SparseMatrix::from_sprs(problem.matrix().view()).ok()?;
        let mut is_integer = vec![false; problem.columns()];
        problem.integers().for_each(|column| is_integer[column] = true);
        let bounds = problem.column_lower().iter().zip(problem.column_upper());
        let bounds: Vec<_> = bounds.map(|(&lower, &upper)| [lower, upper]).collect();
        let mut domain = Self {
            by_rows: by_columns.transpose().into(),
            by_columns: by_columns.into(),
            is_integer,
            global: bounds.clone(),
            bounds,
            latest: vec![[GLOBAL; 2]; problem.columns()],
            trail: Vec::new(),
            inequalities: Vec::new(),
            queue: Vec::new(),
            conflicts: Conflicts::default(),
            failure: Reason::Decision,
            changed: Vec::new(),
            is_changed: vec![false; problem.columns()],
            work: 0,
        };
        let rows = problem.row_upper().iter().zip(problem.row_lower());
        let sides = rows.flat_map(|(&upper, &lower)| [upper, -lower]).enumerate();
        domain.inequalities = sides.map(|(index, side)| domain.inequality(index, side)).collect();
        Some(domain)
    }

    /// The lower and the upper bound of each column.
    #[inline]
    pub fn bounds(&self) -> &[[f64; 2]] {
        &self.bounds
    }

    #[inline]
    pub fn global_bounds(&self) -> &[[f64; 2]] {
        &self.global
    }

    /// The matrix, and its transpose.
    pub fn by_columns(&self) -> &Arc<SparseMatrix> {
        &self.by_columns
    }

    pub fn by_rows(&self) -> &Arc<SparseMatrix> {
        &self.by_rows
    }

    #[inline]
    pub fn is_integer(&self, column: usize) -> bool {
        self.is_integer[column]
    }

    #[inline]
    pub fn is_binary(&self, column: usize) -> bool {
        self.is_integer[column] && self.global[column] == [0.0, 1.0]
    }

    #[inline]
    pub fn is_fixed(&self, column: usize) -> bool {
        self.bounds[column][0] == self.bounds[column][1]
    }

    /// Whether the bounds are at least as tight as `change`.
    #[inline]
    pub fn has(&self, change: Change) -> bool {
        change.admits(self.bounds[change.column()][change.side as usize])
    }

    pub fn work(&self) -> usize {
        self.work
    }

    /// A place on the trail to [go back](Self::backtrack) to. It counts the changes so far.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Makes the changes that tighten a bound, and all that follow. After an error, backtrack.
    pub fn tighten(&mut self, changes: impl IntoIterator<Item = Change>) -> Result<(), Infeasible> {
        let mark = self.mark();
        let changed =
            changes.into_iter().try_for_each(|change| self.push(change, Reason::Decision));
        let result = changed.and_then(|()| self.propagate(mark));
        self.queue.drain(..).for_each(|index| self.inequalities[index as usize].is_queued = false);
        result
    }

    /// As [`tighten`](Self::tighten), but changes that fail are taken back. Says whether they were made.
    pub fn try_tighten(&mut self, changes: impl IntoIterator<Item = Change>) -> bool {
        let mark = self.mark();
        self.tighten(changes).inspect_err(|_| self.backtrack(mark)).is_ok()
    }

    /// Goes back to the root, and makes changes there that hold for good.
    pub fn tighten_globally(
        &mut self,
        changes: impl IntoIterator<Item = Change>,
    ) -> Result<(), Infeasible> {
        self.backtrack(0);
        let units = self.conflicts.tidy();
        self.tighten(changes.into_iter().chain(units))?;
        self.commit();
        Ok(())
    }

    /// Makes the present bounds the global ones.
    pub fn commit(&mut self) {
        for Step { change, .. } in self.trail.drain(..) {
            self.global[change.column()] = self.bounds[change.column()];
            self.latest[change.column()] = [GLOBAL; 2];
        }
    }

    pub fn backtrack(&mut self, mark: usize) {
        while self.trail.len() > mark
            && let Some(Step { change, old, previous, .. }) = self.trail.pop()
        {
            self.latest[change.column()][change.side as usize] = previous;
            self.set(Change { value: old, ..change }, false);
        }
    }

    /// The bounds that have changed since `mark`, as they are now.
    pub fn changes_since(&self, mark: usize) -> impl Iterator<Item = Change> {
        let steps = self.trail[mark..].iter().zip(mark as u32..);
        let is_last =
            |change: Change, place| self.latest[change.column()][change.side as usize] == place;
        steps.filter(move |&(step, place)| is_last(step.change, place)).map(|(step, _)| step.change)
    }

    /// The changes that [`tighten`](Self::tighten) was asked for since `mark`.
    pub fn decisions_since(&self, mark: usize) -> impl Iterator<Item = Change> {
        self.trail[mark..]
            .iter()
            .filter(|step| step.reason == Reason::Decision)
            .map(|step| step.change)
    }

    /// Whether `x` is within the bounds of integer columns that have changed since `mark`.
    pub fn keeps_since(&self, mark: usize, x: &[f64], tolerance: f64) -> bool {
        self.changes_since(mark)
            .filter(|change| self.is_integer[change.column()])
            .all(|change| change.admits(x[change.column()] + change.side.inward() * tolerance))
    }

    /// The integer columns whose bounds may have changed since the last call, with those bounds.
    pub fn take_changed(&mut self) -> impl Iterator<Item = (usize, [f64; 2])> {
        self.changed.drain(..).map(|column| {
            self.is_changed[column as usize] = false;
            (column as usize, self.bounds[column as usize])
        })
    }

    fn push(&mut self, change: Change, reason: Reason) -> Result<(), Infeasible> {
        if self.has(change) {
            return Ok(());
        }
        let (bounds, place) = (self.bounds[change.column()], self.trail.len() as u32);
        if !change.admits(bounds[change.side.opposite() as usize]) {
            return self.fail(Reason::Decision);
        }
        let decision = match reason {
            Reason::Decision => place,
            _ => self.trail.last().map_or(0, |step| step.decision),
        };
        let previous =
            std::mem::replace(&mut self.latest[change.column()][change.side as usize], place);
        self.trail.push(Step {
            change,
            old: bounds[change.side as usize],
            previous,
            decision,
            reason,
        });
        self.set(change, true);
        Ok(())
    }

    fn fail(&mut self, reason: Reason) -> Result<(), Infeasible> {
        self.failure = reason;
        Err(Infeasible)
    }

    fn set(&mut self, change: Change, is_tighter: bool) {
        let column = change.column();
        let old = std::mem::replace(&mut self.bounds[column][change.side as usize], change.value);
        if self.is_integer[column] && !std::mem::replace(&mut self.is_changed[column], true) {
            self.changed.push(change.column);
        }
        self.update_slacks(change, old, is_tighter);
    }

    /// Follows up the steps from `place` on. Wide ranges can shrink by one for a very long time, so the work is capped.
    fn propagate(&mut self, mut place: usize) -> Result<(), Infeasible> {
        let (mut next, most) =
            (0, self.work + PROPAGATION_PASSES * self.by_rows.nonzeros() + PROPAGATION_WORK);
        while self.work <= most {
            if let Some(&index) = self.queue.get(next) {
                self.inequalities[index as usize].is_queued = false;
                self.propagate_inequality(index as usize)?;
                next += 1;
            } else if let Some(step) = self.trail.get(place).filter(|_| !self.conflicts.is_empty())
            {
                self.propagate_conflicts(step.change)?;
                place += 1;
            } else {
                break;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use lp_model::{Model, Sense};

    use super::*;

    /// Opening a plant lets it make up to 10, and 6 are needed. At most one of two is open.
    fn plants() -> Domain {
        let mut model = Model::new(Sense::Minimize);
        let open = ["a", "b"].map(|name| model.integer(name, 0.0, 0.0..=1.0));
        let made = ["x", "y"].map(|name| model.variable(name, 0.0, 0.0..=10.0));
        for plant in 0..2 {
            model.constraint("capacity", [(made[plant], 1.0), (open[plant], -10.0)], ..=0.0);
        }
        model.constraint("need", made.map(|x| (x, 1.0)), 6.0..);
        model.constraint("one", open.map(|x| (x, 1.0)), ..=1.0);
        Domain::new(&model.build().unwrap()).unwrap()
    }

    #[test]
    fn a_change_spreads_through_continuous_columns_and_is_undone() {
        let (mut domain, closed) = (plants(), Change::new(0, Side::Upper, 0.0));
        let before = domain.bounds().to_vec();
        assert_eq!(domain.tighten([closed]), Ok(()));
        assert_eq!(domain.bounds()[1], [1.0, 1.0]);
        assert!((5.999..=6.0).contains(&domain.bounds()[3][0]));
        assert!(domain.decisions_since(0).eq([closed]));
        assert!(domain.take_changed().map(|entry| entry.0).eq([0, 1]));
        domain.backtrack(0);
        assert_eq!(domain.bounds(), before);
        assert_eq!(domain.tighten([closed, Change::new(1, Side::Upper, 0.0)]), Err(Infeasible));
    }

    #[test]
    fn rounded_decimals_exclude_nothing() {
        let mut model = Model::new(Sense::Minimize);
        let terms = [0.1, 0.2].map(|a| (model.integer("x", 0.0, 0.0..=5.0), a));
        model.constraint("sum", terms, ..=0.3);
        let mut domain = Domain::new(&model.build().unwrap()).unwrap();
        assert_eq!(domain.tighten([Change::new(0, Side::Lower, 1.0)]), Ok(()));
        assert_eq!(domain.bounds(), [[1.0, 3.0], [0.0, 1.0]]);
    }
}
