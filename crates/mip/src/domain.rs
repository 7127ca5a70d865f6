//! The bounds of the current node, with their trail and their propagation through the rows.

use lp_model::Problem;
use sparse_kernels::SparseMatrix;

use crate::numbers::{leniency, rounding_error};
use crate::tuning::{CONTINUOUS_SHARE, PROPAGATION_PASSES};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Lower,
    Upper,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Lower, Self::Upper];

    pub fn opposite(self) -> Self {
        if self == Self::Lower { Self::Upper } else { Self::Lower }
    }

    /// The direction in which a bound of this side gets tighter.
    pub fn inward(self) -> f64 {
        if self == Self::Lower { 1.0 } else { -1.0 }
    }
}

/// A new bound of a column.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Change {
    pub column: u32,
    pub side: Side,
    pub value: f64,
}

impl Change {
    pub fn new(column: usize, side: Side, value: f64) -> Self {
        Self { column: column as u32, side, value }
    }

    /// x ≥ ⌊value⌋ + 1, or x ≤ ⌊value⌋.
    pub fn branch(column: usize, side: Side, value: f64) -> Self {
        Self::new(column, side, value.floor() + f64::from(side == Side::Lower))
    }

    /// The change that leaves the other whole values.
    pub fn complement(self) -> Self {
        Self { side: self.side.opposite(), value: self.value - self.side.inward(), ..self }
    }

    pub fn column(self) -> usize {
        self.column as usize
    }
}

/// No point is within the bounds and meets the rows.
#[derive(Debug, PartialEq)]
pub(crate) struct Infeasible;

/// One side of a row, as Σ aⱼxⱼ ≤ `side`. Those of row i have the indices 2i for the upper side, and 2i + 1 for
/// the negated lower one.
#[derive(Clone, Copy)]
struct Inequality {
    side: f64,
    /// The side less the least activity, without the terms that have no bound. Updates leave errors in it, so it
    /// only says when to look at the row.
    slack: f64,
    /// A slack of this much tightens no bound.
    reach: f64,
    unbounded_terms: u32,
    is_queued: bool,
}

struct Step {
    /// The bound before the step.
    undo: Change,
    /// Whether the step was asked for, and did not follow from a row.
    is_decision: bool,
}

pub(crate) struct Domain {
    by_columns: SparseMatrix,
    by_rows: SparseMatrix,
    is_integer: Vec<bool>,
    bounds: Vec<[f64; 2]>,
    inequalities: Vec<Inequality>,
    queue: Vec<u32>,
    trail: Vec<Step>,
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
        let mut domain = Self {
            by_rows: by_columns.transpose(),
            by_columns,
            is_integer,
            bounds: bounds.map(|(&lower, &upper)| [lower, upper]).collect(),
            inequalities: Vec::new(),
            queue: Vec::new(),
            trail: Vec::new(),
            changed: Vec::new(),
            is_changed: vec![false; problem.columns()],
            work: 0,
        };
        let rows = problem.row_upper().iter().zip(problem.row_lower());
        let sides = rows.flat_map(|(&upper, &lower)| [upper, -lower]).enumerate();
        domain.inequalities = sides.map(|(index, side)| domain.inequality(index, side)).collect();
        Some(domain)
    }

    fn inequality(&self, index: usize, side: f64) -> Inequality {
        let mut new =
            Inequality { side, slack: side, reach: 0.0, unbounded_terms: 0, is_queued: false };
        for (column, a) in self.terms(index) {
            match self.least_term(column, a) {
                f64::NEG_INFINITY => new.unbounded_terms += 1,
                term => new.slack -= term,
            }
            new.reach = new.reach.max(a.abs() * self.useful_range(column));
        }
        new
    }

    #[inline]
    fn terms(&self, inequality: usize) -> impl ExactSizeIterator<Item = (usize, f64)> {
        let sign = sign_of(inequality);
        self.by_rows.entries(inequality / 2).map(move |(column, a)| (column, sign * a))
    }

    #[inline]
    fn least_term(&self, column: usize, a: f64) -> f64 {
        a * self.bounds[column][usize::from(a < 0.0)]
    }

    /// A column's range is worth tightening to less than this. The relaxation implies the bounds of a continuous
    /// one, so they serve only to fix integer ones.
    #[inline]
    fn useful_range(&self, column: usize) -> f64 {
        let [lower, upper] = self.bounds[column];
        match upper - lower {
            range if self.is_integer[column] => range,
            range if range > 1e-6 && range < f64::INFINITY => CONTINUOUS_SHARE * range,
            _ => 0.0,
        }
    }

    /// The lower and the upper bound of each column.
    #[inline]
    pub fn bounds(&self) -> &[[f64; 2]] {
        &self.bounds
    }

    #[inline]
    pub fn is_integer(&self, column: usize) -> bool {
        self.is_integer[column]
    }

    #[inline]
    pub fn is_fixed(&self, column: usize) -> bool {
        self.bounds[column][0] == self.bounds[column][1]
    }

    pub fn work(&self) -> usize {
        self.work
    }

    /// A place on the trail to [go back](Self::backtrack) to. It counts the changes so far.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Makes the changes that tighten a bound, and all that follow from the rows. After an error, backtrack.
    pub fn tighten(&mut self, changes: impl IntoIterator<Item = Change>) -> Result<(), Infeasible> {
        let changed = changes.into_iter().try_for_each(|change| self.push(change, true));
        let result = changed.and_then(|()| self.propagate());
        self.queue.drain(..).for_each(|index| self.inequalities[index as usize].is_queued = false);
        result
    }

    pub fn backtrack(&mut self, mark: usize) {
        while self.trail.len() > mark
            && let Some(step) = self.trail.pop()
        {
            self.set(step.undo, false);
        }
    }

    /// The present bounds where [`tighten`](Self::tighten) was asked for a change since `mark`.
    pub fn decisions_since(&self, mark: usize) -> impl Iterator<Item = Change> {
        self.trail[mark..]
            .iter()
            .filter(|step| step.is_decision)
            .map(|step| self.present(step.undo))
    }

    /// Whether `x` is within the bounds of integer columns that have changed since `mark`.
    pub fn keeps_since(&self, mark: usize, x: &[f64], tolerance: f64) -> bool {
        let changes = self.trail[mark..].iter().map(|step| self.present(step.undo));
        changes
            .filter(|change| self.is_integer[change.column()])
            .all(|change| change.side.inward() * (change.value - x[change.column()]) <= tolerance)
    }

    fn present(&self, change: Change) -> Change {
        Change { value: self.bounds[change.column()][change.side as usize], ..change }
    }

    /// The integer columns whose bounds may have changed since the last call, with those bounds.
    pub fn take_changed(&mut self) -> impl Iterator<Item = (usize, [f64; 2])> {
        self.changed.drain(..).map(|column| {
            self.is_changed[column as usize] = false;
            (column as usize, self.bounds[column as usize])
        })
    }

    fn push(&mut self, change: Change, is_decision: bool) -> Result<(), Infeasible> {
        let (undo, inward) = (self.present(change), change.side.inward());
        if inward * change.value > inward * undo.value {
            if inward * change.value
                > inward * self.bounds[change.column()][change.side.opposite() as usize]
            {
                return Err(Infeasible);
            }
            self.trail.push(Step { undo, is_decision });
            self.set(change, true);
        }
        Ok(())
    }

    fn set(&mut self, change: Change, is_tighter: bool) {
        let (column, new) = (change.column(), change.value);
        let old = std::mem::replace(&mut self.bounds[column][change.side as usize], new);
        if self.is_integer[column] && !std::mem::replace(&mut self.is_changed[column], true) {
            self.changed.push(change.column);
        }
        let finite = |bound: f64| if bound.is_finite() { bound } else { 0.0 };
        let rise = change.side.inward() * (finite(new) - finite(old));
        let unbounded = i32::from(new.is_infinite()) - i32::from(old.is_infinite());
        self.work += self.by_columns.entries(column).len();
        for (row, a) in self.by_columns.entries(column) {
            let index = 2 * row + usize::from((a > 0.0) != (change.side == Side::Lower));
            let inequality = &mut self.inequalities[index];
            inequality.slack -= a.abs() * rise;
            inequality.unbounded_terms = inequality.unbounded_terms.wrapping_add_signed(unbounded);
            let is_tight = inequality.slack < inequality.reach && inequality.unbounded_terms == 0;
            if is_tighter && is_tight && !inequality.is_queued {
                inequality.is_queued = true;
                self.queue.push(index as u32);
            }
        }
    }

    /// Wide ranges can shrink by one for a very long time, so the work is capped.
    fn propagate(&mut self) -> Result<(), Infeasible> {
        let (mut next, most) = (0, self.work + PROPAGATION_PASSES * self.by_rows.nonzeros());
        while next < self.queue.len() && self.work <= most {
            let index = self.queue[next] as usize;
            self.inequalities[index].is_queued = false;
            self.propagate_inequality(index)?;
            next += 1;
        }
        Ok(())
    }

    /// No term can rise above its least value by more than the slack, which is computed anew and rounded up.
    fn propagate_inequality(&mut self, index: usize) -> Result<(), Infeasible> {
        let (side, count) = (self.inequalities[index].side, self.terms(index).len());
        let (mut activity, mut size) = (0.0, side.abs());
        for term in self.terms(index).map(|(column, a)| self.least_term(column, a)) {
            (activity, size) = (activity + term, size + term.abs());
        }
        self.work += 2 * count;
        self.inequalities[index].slack = side - activity;
        let slack = side - activity + rounding_error(count, size) + leniency(side);
        if slack < 0.0 {
            return Err(Infeasible);
        }
        for place in 0..count {
            let (columns, values) = self.by_rows.column(index / 2);
            let (column, a) = (columns[place] as usize, sign_of(index) * values[place]);
            if a.abs() * self.useful_range(column) > slack {
                let kept = if a > 0.0 { Side::Lower } else { Side::Upper };
                let room = slack / a.abs();
                let room = if self.is_integer[column] { room.floor() } else { room };
                let value = self.bounds[column][kept as usize] + kept.inward() * room;
                self.push(Change::new(column, kept.opposite(), value), false)?;
            }
        }
        Ok(())
    }
}

#[inline]
fn sign_of(inequality: usize) -> f64 {
    if inequality.is_multiple_of(2) { 1.0 } else { -1.0 }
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
