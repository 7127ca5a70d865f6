//! The best point so far, and the cutoff that it sets. Objectives are as for a problem that minimises.

use lp_model::{Point, Problem};

use crate::Settings;
use crate::completion::{Completed, Completion};
use crate::limits::Limits;
use crate::monitor::Monitor;
use crate::numbers::common_step;
use crate::tuning::MIN_GAP;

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
        Some(Self { offset: problem.constant(), step })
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

pub(crate) struct Incumbent<'s> {
    completion: Completion<'s>,
    settings: &'s Settings,
    sign: f64,
    grid: Option<Grid>,
    point: Option<Point>,
    cutoff: f64,
    /// The least bound of all that the cutoff has excluded.
    excluded: f64,
}

impl<'s> Incumbent<'s> {
    pub fn new(given: &'s Problem, settings: &'s Settings, limits: &'s Limits) -> Self {
        Self {
            completion: Completion::new(given, limits),
            settings,
            sign: given.sense().sign(),
            grid: None,
            point: None,
            cutoff: f64::INFINITY,
            excluded: f64::INFINITY,
        }
    }

    /// Finds out whether the objective of the problem that is searched moves in whole steps.
    pub fn search_in(&mut self, reduced: &Problem) {
        self.grid = Grid::of(reduced);
        self.update_cutoff();
    }

    pub fn point(&self) -> Option<&Point> {
        self.point.as_ref()
    }

    pub fn into_point(self) -> Option<Point> {
        self.point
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
        if bound >= self.cutoff {
            self.excluded = self.excluded.min(bound);
        }
        bound >= self.cutoff
    }

    /// The bound on the optimum, from that of the `open` nodes.
    pub fn bound(&self, open: f64) -> f64 {
        let (least, objective) = (open.min(self.excluded), self.objective());
        let bound = self.grid.map_or(least, |grid| grid.round_up(least));
        if bound >= objective - least_gap(objective) { objective } else { bound.min(objective) }
    }

    /// Completes a candidate for the problem as given, and takes it if it is better. Says whether nothing more is
    /// to be had from its integer values.
    pub fn offer(
        &mut self,
        x: Vec<f64>,
        found_by: &'static str,
        monitor: &mut Monitor<'_, '_>,
    ) -> bool {
        let (point, is_settled) = match self.completion.complete(x) {
            Completed::Best(point) => (Some(point), true),
            Completed::Infeasible => (None, true),
            Completed::Undecided(point) => (point, false),
        };
        if let Some(point) = point.filter(|point| self.sign * point.objective() < self.objective())
        {
            monitor.report_incumbent(&point, found_by);
            self.point = Some(point);
            self.update_cutoff();
        }
        is_settled
    }

    fn update_cutoff(&mut self) {
        let objective = self.objective();
        if objective.is_finite() {
            // Past a gap of 1, a better incumbent could raise the cutoff.
            let asked =
                (self.settings.gap.min(1.0) * objective.abs()).max(self.settings.absolute_gap);
            let cutoff = objective - (0.999_999 * asked.min(1e300)).max(least_gap(objective));
            self.cutoff = self.grid.map_or(cutoff, |grid| grid.lower(cutoff));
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
