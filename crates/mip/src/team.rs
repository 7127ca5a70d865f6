//! Two workers on one tree, with the same result on any number of threads.
//!
//! Each works a shift of equal counted work on its own nodes, and sees nothing of the other. Then they meet, and
//! exchange incumbents, pseudocosts, conflicts and nodes in a fixed order. One thread runs the shifts in turn.

use lp_model::Status;

use crate::effort::Effort;
use crate::limits::Limited;
use crate::monitor::Monitor;
use crate::restart::{Restart, RestartRule, Spent};
use crate::search::{Search, Shift};
use crate::tuning::{MAX_SHIFT, MIN_SHIFT, REPORT_WORK, SHIFT_NODES, SHIFTS, SOLO_WORK};

pub(crate) struct Team<'s> {
    first: Search<'s>,
    /// It joins once the tree has proved large enough to pay for a copy of the problem.
    second: Option<Search<'s>>,
    spent: Spent,
    /// Each worker's work and pivots when they last met.
    counted: [(usize, usize); 2],
}

impl<'s> Team<'s> {
    pub fn new(first: Search<'s>) -> Self {
        let spent = Spent { root_work: first.node.work(), tree_work: 0, nodes: 0 };
        Self { first, second: None, spent, counted: [(spent.root_work, 0); 2] }
    }

    pub fn work(&self) -> usize {
        self.spent.root_work + self.spent.tree_work
    }

    /// Works until no node is open or a limit is met, or a restart is called for.
    pub fn run(
        &mut self,
        effort: &Effort,
        monitor: &mut Monitor<'_, '_>,
    ) -> Limited<Option<Restart>> {
        let (mut result, mut next_report) = (Ok(()), 0);
        let mut rule = RestartRule::new(self.first.open_bound());
        loop {
            self.meet(monitor);
            if monitor.open_nodes == 0 && result.is_ok() {
                return Ok(None);
            }
            result.and(self.first.node.limits.check())?;
            if self.spent.tree_work >= next_report {
                next_report = self.spent.tree_work + REPORT_WORK;
                monitor.report();
            }
            if monitor.nodes >= effort.nodes || self.work() >= effort.work {
                return Err(Status::NodeLimit);
            }
            if let Some(restart) = rule.check(&self.first.node, self.spent, effort, monitor) {
                return Ok(Some(restart));
            }
            if self.second.is_none()
                && effort.has_two_workers
                && monitor.open_nodes > 1
                && self.spent.tree_work >= SOLO_WORK
            {
                self.second = Some(self.first.split_off());
                self.counted[1] = self.counted[0];
            }
            result = self.work_shift(effort.nodes - monitor.nodes);
        }
    }

    /// A shift is long enough for a smaller search, if one is due, and ends at once if a worker has no node.
    fn work_shift(&mut self, nodes: usize) -> Limited<()> {
        let (Spent { root_work, tree_work, .. }, total) = (self.spent, self.work());
        let per_node = tree_work / self.spent.nodes.max(1);
        let regular = (tree_work / SHIFTS).clamp(MIN_SHIFT, MAX_SHIFT.max(SHIFT_NODES * per_node));
        let planned = self.first.heuristics.neighbourhoods.plan(&self.first.node, root_work, total);
        let open = self.second.as_ref().map(|second| second.open_nodes() + self.first.open_nodes());
        let work = if open == Some(1) { 1 } else { regular.max(planned) };
        let Some(second) = &mut self.second else { return self.first.run(Shift { work, nodes }) };
        self.first.tree.share_with(&mut second.tree);
        // The last node before a limit must go to a worker that has one.
        let share = if self.first.open_nodes() > 0 { nodes.div_ceil(2) } else { 0 };
        let (first, second) = rayon::join(
            || self.first.run(Shift { work, nodes: share }),
            || second.run(Shift { work, nodes: nodes - share }),
        );
        first.and(second)
    }

    fn meet(&mut self, monitor: &mut Monitor<'_, '_>) {
        let mut workers: Vec<_> = [&mut self.first].into_iter().chain(&mut self.second).collect();
        let count = workers.len();
        for (worker, counted) in workers.iter_mut().zip(&mut self.counted) {
            let now = (worker.node.work(), worker.node.relaxation.pivots());
            let before = std::mem::replace(counted, now);
            self.spent.tree_work += now.0 - before.0;
            monitor.pivots += now.1 - before.1;
            self.spent.nodes += worker.nodes;
            monitor.nodes += std::mem::take(&mut worker.nodes);
            worker.tree.weigh_paths(count);
        }
        monitor.open_nodes = workers.iter().map(|worker| worker.open_nodes()).sum();
        for from in 0..count {
            monitor.exchange(&mut workers[from].node.incumbent);
            let samples = std::mem::take(&mut workers[from].history.news);
            let conflicts = std::mem::take(&mut workers[from].node.learning.conflicts);
            if let Some(other) = workers.get_mut(1 - from) {
                samples.into_iter().for_each(|sample| other.history.add(sample));
                conflicts.iter().for_each(|conflict| other.node.domain.add_conflict(conflict));
            }
        }
        monitor.raise_bound(
            workers.iter().map(|worker| worker.open_bound()).fold(f64::INFINITY, f64::min),
        );
        monitor.exchange(&mut self.first.node.incumbent);
    }
}
