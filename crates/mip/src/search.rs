//! Branch and bound.

use std::rc::Rc;

use lp_model::Status;

use crate::branching::{Branching, Choice, History, Reliability};
use crate::domain::{Change, Side};
use crate::heuristics::{self, Heuristic};
use crate::limits::Limited;
use crate::numbers::fractionality;
use crate::reduced_costs::{self, RootCosts};
use crate::relaxation::Outcome;
use crate::separators;
use crate::subproblem::{Fractional, Subproblem, Vertex};
use crate::tree::{Node, Start, Tree};
use crate::tuning::{INTEGRALITY, MAX_ROUNDS, REPORT_WORK};

pub(crate) struct Search<'s, 'a> {
    pub node: Subproblem<'s, 'a>,
    tree: Tree,
    history: History,
    branching: Box<dyn Branching>,
    heuristics: Vec<Box<dyn Heuristic>>,
    root_costs: RootCosts,
    /// The bound of the node at hand.
    bound: f64,
    /// Whether the relaxation is still where the last branching left it.
    has_just_branched: bool,
    node_limit: usize,
    next_report: usize,
}

/// What becomes of a node.
enum Fate {
    /// It holds nothing that is better than the incumbent by more than the gap.
    Closed,
    Branched(Vertex, Fractional),
    /// All its integer columns are fixed, and its relaxation has no verdict.
    Undecided,
}

/// What the search starts from.
pub(crate) struct Root {
    pub bound: f64,
    pub work: usize,
}

impl<'s, 'a> Search<'s, 'a> {
    pub fn new(node: Subproblem<'s, 'a>, root: Root, node_limit: usize, memory: usize) -> Self {
        Self {
            tree: Tree::new(memory, node.integers.len()),
            history: History::new(node.locks.len()),
            branching: Box::new(Reliability::default()),
            heuristics: heuristics::all(root.work),
            root_costs: RootCosts::default(),
            bound: root.bound,
            has_just_branched: false,
            node_limit,
            next_report: 0,
            node,
        }
    }

    /// Works until no node is open, or a limit is met.
    pub fn run(&mut self) -> Limited<()> {
        let mut open = None;
        loop {
            self.note_progress();
            if self.node.monitor.nodes >= self.node_limit {
                return Err(Status::NodeLimit);
            }
            self.node.monitor.nodes += 1;
            let outcome = match &open {
                None => self.solve_root()?,
                Some(open) => self.solve_child(open)?,
            };
            match self.decide(outcome)? {
                Fate::Closed => {}
                Fate::Branched(vertex, column) => self.branch(&vertex, column),
                Fate::Undecided => self.tree.set_aside(self.bound),
            }
            open = self.tree.next(&mut self.node.incumbent);
            self.bound = open.as_ref().map_or(f64::INFINITY, |open| open.bound);
            if open.is_none() {
                return Ok(());
            }
        }
    }

    /// The least bound of the nodes that are not closed.
    pub fn open_bound(&self) -> f64 {
        self.tree.bound().min(self.bound)
    }

    /// Brings the monitor up to date.
    pub fn measure(&mut self) {
        self.node.monitor.bound = self.node.incumbent.bound(self.open_bound());
        let Subproblem { monitor, relaxation, .. } = &mut self.node;
        (monitor.open_nodes, monitor.pivots) = (self.tree.len(), relaxation.pivots());
    }

    fn note_progress(&mut self) {
        if self.node.work() >= self.next_report || self.node.monitor.nodes == 1 {
            self.next_report = self.node.work() + REPORT_WORK;
            self.measure();
            self.node.monitor.report();
        }
    }

    fn solve_root(&mut self) -> Limited<Outcome> {
        let outcome = separators::solve_with_cuts(&mut self.node)?;
        self.root_costs = RootCosts::of(&self.node);
        Ok(outcome)
    }

    /// Solves a node from its parent's basis, and notes what its branching has brought.
    fn solve_child(&mut self, open: &Node) -> Limited<Outcome> {
        let infeasible = Outcome::Beyond { bound: f64::INFINITY };
        let is_at_parent = std::mem::take(&mut self.has_just_branched);
        let Subproblem { domain, relaxation, incumbent, .. } = &mut self.node;
        if !self.tree.is_plunging() && matches!(open.start, Start::Basis(_)) {
            let fixings = self.root_costs.fixings(incumbent);
            if !fixings.is_empty() && self.tree.active.tighten_root(fixings, domain).is_err() {
                self.tree.clear();
                return Ok(infeasible);
            }
        }
        let is_at_parent = is_at_parent && self.tree.active.ends_at(&open.parent);
        if self.tree.active.switch_to(&open.parent, domain).is_err() {
            return Ok(infeasible);
        }
        let mark = domain.mark();
        let is_feasible = domain.tighten([open.change]).is_ok();
        let inferences = domain.mark() - mark;
        match &open.start {
            _ if !is_feasible => {}
            Start::Checkpoint(_) if is_at_parent => {}
            Start::Checkpoint(checkpoint) => relaxation.restore(checkpoint),
            Start::Basis(basis) => relaxation.load(basis, domain),
        }
        let outcome = if is_feasible { self.node.solve()? } else { infeasible };
        self.history.note_child(open.change, inferences, matches!(outcome, Outcome::Beyond { .. }));
        if let Outcome::Solved { bound } | Outcome::Beyond { bound } = outcome {
            self.history.note_gain(open.change, open.parent_value, bound - open.parent_objective);
        }
        Ok(outcome)
    }

    /// Tightens the node and solves it again, until it is closed or there is a column to branch on.
    fn decide(&mut self, mut outcome: Outcome) -> Limited<Fate> {
        for _ in 0..MAX_ROUNDS {
            if self.is_pruned_by(outcome) {
                return Ok(Fate::Closed);
            }
            if outcome == Outcome::Failed {
                break;
            }
            let (vertex, mark) = (self.node.vertex(), self.node.domain.mark());
            if vertex.fractional.is_empty() {
                return self.close_integral();
            }
            let fixings = reduced_costs::fixings(&mut self.node);
            if self.node.domain.tighten(fixings).is_err() {
                return Ok(Fate::Closed);
            }
            let is_still_optimal =
                self.node.domain.keeps_since(mark, self.node.relaxation.x(), INTEGRALITY);
            if is_still_optimal && !self.seek_points(&vertex)? {
                let change =
                    match self.branching.choose(&mut self.node, &vertex, &mut self.history)? {
                        Choice::Branch(column) => return Ok(Fate::Branched(vertex, column)),
                        Choice::Tighten(change) => change,
                    };
                if self.node.domain.tighten([change]).is_err() {
                    return Ok(Fate::Closed);
                }
            }
            outcome = self.node.solve()?;
        }
        Ok(self.split())
    }

    fn is_pruned_by(&mut self, outcome: Outcome) -> bool {
        if let Outcome::Solved { bound } | Outcome::Beyond { bound } = outcome {
            self.bound = self.bound.max(bound);
        }
        self.node.incumbent.excludes(self.bound)
    }

    /// Runs the heuristics, and says whether they have lowered the cutoff.
    fn seek_points(&mut self, vertex: &Vertex) -> Limited<bool> {
        let cutoff = self.node.incumbent.cutoff();
        for heuristic in &mut self.heuristics {
            heuristic.run(&mut self.node, vertex, &self.history)?;
        }
        Ok(self.node.incumbent.cutoff() < cutoff)
    }

    /// A point that looks integral closes its node only if its rounding is as good as the node's bound. It is not
    /// if the bound is weak, or if a big-M row has leaked through a value that is nearly whole.
    fn close_integral(&mut self) -> Limited<Fate> {
        for is_last in [false, true] {
            self.measure();
            let is_settled = self.node.offer(&[], "relaxation");
            let is_single =
                self.node.integers.iter().all(|&column| self.node.domain.is_fixed(column));
            if (is_settled && is_single) || self.node.incumbent.excludes(self.bound) {
                return Ok(Fate::Closed);
            }
            if !is_last {
                let Subproblem { relaxation, domain, incumbent, .. } = &mut self.node;
                let outcome = relaxation.solve_checked(domain, incumbent.cutoff())?;
                if self.is_pruned_by(outcome) {
                    return Ok(Fate::Closed);
                }
            }
        }
        Ok(self.split())
    }

    /// Branches without the help of the branching rule: on the column that is furthest from a whole value, or else
    /// on any that is not fixed.
    fn split(&self) -> Fate {
        let Subproblem { integers, domain, relaxation, .. } = &self.node;
        let distance = |it: &Fractional| fractionality(it.value);
        let furthest = self
            .node
            .fractional(0.0)
            .into_iter()
            .max_by(|a, b| distance(a).total_cmp(&distance(b)));
        let beside = |column: usize| {
            let ([lower, upper], x) = (domain.bounds()[column], relaxation.x()[column]);
            let value = if x.is_finite() { x.floor() + 0.5 } else { 0.5 };
            Fractional { column, value: value.max(lower + 0.5).min(upper - 0.5) }
        };
        let mut others = integers
            .iter()
            .filter(|&&column| !domain.is_fixed(column))
            .map(|&column| beside(column));
        // Past 2⁵², no number lies between two whole ones.
        match furthest.or_else(|| others.find(|it| distance(it) > 0.0)) {
            Some(column) => {
                Fate::Branched(Vertex { objective: self.bound, fractional: Vec::new() }, column)
            }
            None => Fate::Undecided,
        }
    }

    fn branch(&mut self, vertex: &Vertex, chosen: Fractional) {
        let Subproblem { domain, relaxation, .. } = &mut self.node;
        let (parent, checkpoint) =
            (self.tree.active.extend(domain), Rc::new(relaxation.checkpoint(domain)));
        let estimates = self.history.estimates(vertex, chosen);
        let child = |side: Side| Node {
            parent: parent.clone(),
            change: Change::branch(chosen.column, side, chosen.value),
            parent_value: chosen.value,
            parent_objective: vertex.objective,
            bound: self.bound,
            estimate: estimates[side as usize],
            start: Start::Checkpoint(checkpoint.clone()),
        };
        // Rounding up settles more of the other columns, so that child goes first.
        self.tree.push([child(Side::Upper), child(Side::Lower)]);
        self.has_just_branched = true;
    }
}
