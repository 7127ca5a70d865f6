//! The best point so far, and the cutoff that it sets. Objectives are as for a problem that minimises.

use std::sync::Arc;

use lp_model::{Point, Problem};
use sparse_kernels::vector::common_step;

use crate::completion::{Completed, Completion};
use crate::limits::Limits;
use crate::presolve::Postsolve;
use crate::tuning::MIN_GAP;

/// How near to the objective a bound must come.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Gap {
    pub relative: f64,
    pub absolute: f64,
}

/// A point that has passed the check, and what found it.
#[derive(Clone)]
pub(crate) struct Find {
    pub point: Arc<Point>,
    pub found_by: &'static str,
}

/// The objective of every feasible point is `offset` plus a whole multiple of `step`.
#[derive(Clone, Copy)]
struct Grid {
    offset: f64,
    step: f64,
}

impl Grid {
    fn of(problem: &Problem) -> Option<Self> {
        let costs =
            || problem.integers().map(|column| problem.cost()[column]).filter(|&cost| cost != 0.0);
        let is_on_integers =
            costs().count() == problem.cost().iter().filter(|&&cost| cost != 0.0).count();
        let step = is_on_integers.then(|| common_step(costs())).flatten()?;
        Some(Self { offset: problem.sense().sign() * problem.constant(), step })
    }

    /// The steps from the offset to `value`, and how many of them rounding may explain.
    fn steps(self, value: f64) -> (f64, f64) {
        let noise = 1e-7 + 1e-13 * (value.abs() + self.offset.abs()) / self.step;
        ((value - self.offset) / self.step, noise)
    }

    fn round_up(self, bound: f64) -> f64 {
        let (steps, noise) = self.steps(bound);
        bound.max(self.offset + self.step * (steps - noise).ceil())
    }

    /// A low bound that is rounded up to `cutoff` or more.
    fn lower(self, cutoff: f64) -> f64 {
        let (steps, noise) = self.steps(cutoff);
        cutoff.min(self.offset + self.step * ((steps + noise).ceil() - 1.0 + 3.0 * noise))
    }
}

/// Each worker has its own copy, and the monitor has the one that they share.
#[derive(Clone)]
pub(crate) struct Incumbent<'s> {
    completion: Completion<'s>,
    postsolve: Postsolve,
    pub gap: Gap,
    sign: f64,
    grid: Option<Grid>,
    point: Option<Arc<Point>>,
    /// That point in the columns of the problem that is searched. It need not be feasible there.
    guide: Option<Vec<f64>>,
    /// The points that have not been passed on yet.
    pub finds: Vec<Find>,
    cutoff: f64,
    /// The least bound of all that the cutoff has excluded.
    excluded: f64,
}

impl<'s> Incumbent<'s> {
    pub fn new(given: &'s Problem, gap: Gap, limits: &'s Limits) -> Self {
        Self {
            completion: Completion::new(given, limits, false),
            postsolve: Postsolve::default(),
            gap,
            sign: given.sense().sign(),
            grid: Grid::of(given),
            point: None,
            guide: None,
            finds: Vec::new(),
            cutoff: f64::INFINITY,
            excluded: f64::INFINITY,
        }
    }

    /// For a heuristic's own search, which wants only points below `cutoff`.
    pub fn rough(given: &'s Problem, gap: Gap, cutoff: f64, limits: &'s Limits) -> Self {
        Self {
            completion: Completion::new(given, limits, true),
            cutoff,
            ..Self::new(given, gap, limits)
        }
    }

    /// Takes candidates in the columns of `reduced` from now on.
    pub fn search_in(&mut self, reduced: &Problem, postsolve: Postsolve) {
        (self.grid, self.postsolve) = (Grid::of(reduced).or(self.grid), postsolve);
        if let Some(point) = self.point.take() {
            self.adopt(point);
        }
    }

    pub fn point(&self) -> Option<&Arc<Point>> {
        self.point.as_ref()
    }

    pub fn guide(&self) -> Option<&[f64]> {
        self.guide.as_deref()
    }

    pub fn work(&self) -> usize {
        self.completion.work
    }

    /// Infinite while there is no point.
    pub fn objective(&self) -> f64 {
        self.point().map_or(f64::INFINITY, |point| self.sign * point.objective())
    }

    /// A node whose bound reaches this holds no point that is better by more than the gap.
    pub fn cutoff(&self) -> f64 {
        self.cutoff
    }

    /// Whether `bound` reaches the cutoff. If so the caller drops what it bounds, and it counts in [`bound`](Self::bound).
    pub fn excludes(&mut self, bound: f64) -> bool {
        if bound >= self.cutoff && bound < self.excluded {
            self.excluded = self.excluded.min(self.round_up(bound));
        }
        bound >= self.cutoff
    }

    /// The least value that `bound` can be weakened to. That leaves it beyond the cutoff, and widens no gap.
    pub fn weakest(&self, bound: f64) -> f64 {
        let known = self.excluded.min(self.objective());
        if self.round_up(self.cutoff) >= known { self.cutoff } else { bound.min(known) }
    }

    fn round_up(&self, bound: f64) -> f64 {
        self.grid.map_or(bound, |grid| grid.round_up(bound))
    }

    /// The bound on the optimum, from that of the `open` nodes.
    pub fn bound(&self, open: f64) -> f64 {
        let (bound, objective) = (self.round_up(open).min(self.excluded), self.objective());
        if bound >= objective - least_gap(objective) { objective } else { bound.min(objective) }
    }

    /// Completes a candidate for the problem as given, and takes it if it is better. Says whether nothing more is
    /// to be had from its integer values.
    pub fn offer(&mut self, x: Vec<f64>, found_by: &'static str) -> bool {
        let (point, is_settled) = match self.completion.complete(self.postsolve.restore(x)) {
            Completed::Best(point) => (Some(Arc::new(point)), true),
            Completed::Infeasible => (None, true),
            Completed::Undecided(point) => (point.map(Arc::new), false),
        };
        if let Some(point) = point
            && self.adopt(point.clone())
        {
            self.finds.push(Find { point, found_by });
        }
        is_settled
    }

    /// Takes a checked point if it is better, and says whether it was.
    pub fn adopt(&mut self, point: Arc<Point>) -> bool {
        let objective = self.sign * point.objective();
        let is_better = objective < self.objective();
        if is_better {
            (self.guide, self.point) =
                (Some(self.postsolve.reduce(point.x().to_vec())), Some(point));
            // Past a gap of 1, a better incumbent could raise the cutoff.
            let asked = (self.gap.relative.min(1.0) * objective.abs()).max(self.gap.absolute);
            let cutoff = objective - (0.999_999 * asked.min(1e300)).max(least_gap(objective));
            self.cutoff = self.cutoff.min(self.grid.map_or(cutoff, |grid| grid.lower(cutoff)));
        }
        is_better
    }

    /// Takes over the point of another copy, and what that has excluded.
    pub fn follow(&mut self, other: &Incumbent<'_>) {
        self.excluded = self.excluded.min(other.excluded);
        if let Some(point) = other.point() {
            self.adopt(point.clone());
        }
    }
}

/// A difference of objectives that the tolerances of a linear program do not resolve.
fn least_gap(objective: f64) -> f64 {
    MIN_GAP * (1.0 + objective.abs())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_is_rounded_up_only_past_its_noise() {
        let grid = Grid { offset: 0.5, step: 2.0 };
        assert_eq!(
            [2.5 + 1e-9, 2.6, -1.0].map(|bound| grid.round_up(bound)),
            [2.5 + 1e-9, 4.5, 0.5]
        );
        for cutoff in [2.6, 4.499_999, 4.5] {
            let lowered = grid.lower(cutoff);
            assert!(lowered <= cutoff && grid.round_up(lowered) >= cutoff, "{cutoff}");
        }
        assert!(grid.lower(4.499) < 2.501);
    }
}
