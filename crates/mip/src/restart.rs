//! When the search begins again with presolve: once many columns are fixed, and once if the tree proves slow.

use lp_model::Problem;

use crate::effort::Effort;
use crate::monitor::Monitor;
use crate::part::Part;
use crate::subproblem::Subproblem;
use crate::tuning::{
    LATE_RESTART_SHARE, RESTART_SHARE, SLOW_TREE, SLOW_TREE_GAIN, SLOW_TREE_NODES, SLOW_TREE_WORK,
    YOUNG_TREE,
};

/// The problem to begin again with. Its cuts have become rows.
pub(crate) struct Restart {
    pub problem: Problem,
    /// Whether the tree was too slow, and calls for more cuts.
    pub is_for_cuts: bool,
}

/// What one run has done.
#[derive(Clone, Copy)]
pub(crate) struct Spent {
    pub root_work: usize,
    pub tree_work: usize,
    pub nodes: usize,
}

pub(crate) struct RestartRule {
    /// The root's bound, until the tree has been judged by it.
    root_bound: Option<f64>,
}

impl RestartRule {
    pub fn new(root_bound: f64) -> Self {
        Self { root_bound: Some(root_bound) }
    }

    pub fn check(
        &mut self,
        node: &Subproblem<'_>,
        spent: Spent,
        effort: &Effort,
        monitor: &Monitor<'_, '_>,
    ) -> Option<Restart> {
        let is_for_cuts = !effort.is_patient && self.is_slow(spent, monitor);
        // A restart loses the tree, so that must be young, and more columns must be fixed than at the root.
        let needed = if spent.nodes <= 1 { RESTART_SHARE } else { LATE_RESTART_SHARE };
        let is_young = spent.tree_work <= YOUNG_TREE * spent.root_work;
        if !is_allowed(effort) || !(is_for_cuts || is_young && fixed_share(node) >= needed) {
            return None;
        }
        let problem = node.relaxation.problem_in(node.domain.global_bounds())?;
        Some(Restart { problem, is_for_cuts })
    }

    fn is_slow(&mut self, spent: Spent, monitor: &Monitor<'_, '_>) -> bool {
        let is_due = spent.tree_work >= SLOW_TREE * spent.root_work + SLOW_TREE_WORK
            && monitor.open_nodes >= SLOW_TREE_NODES;
        let Some(root_bound) = self.root_bound.take_if(|_| is_due) else { return false };
        let gap = monitor.incumbent.cutoff() - root_bound;
        gap.is_finite() && monitor.open_bound - root_bound < SLOW_TREE_GAIN * gap
    }
}

/// Whether so many columns are fixed that the root should stop for a restart.
pub(crate) fn is_urgent(root: &Subproblem<'_>, effort: &Effort) -> bool {
    is_allowed(effort) && fixed_share(root) >= LATE_RESTART_SHARE
}

fn is_allowed(effort: &Effort) -> bool {
    effort.presolves && effort.parts.has(Part::Restarts)
}

/// The share of the integer columns that are fixed for good.
fn fixed_share(node: &Subproblem<'_>) -> f64 {
    let bounds = node.domain.global_bounds();
    let fixed = node.integers.iter().filter(|&&j| bounds[j][0] == bounds[j][1]).count();
    fixed as f64 / node.integers.len().max(1) as f64
}
