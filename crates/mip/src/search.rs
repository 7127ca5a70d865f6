//! Branch and bound, as one worker does it.

use std::sync::Arc;

use crate::branching::{Branching, Choice, History, Reliability};
use crate::domain::{Change, Side};
use crate::heuristics::Heuristics;
use crate::limits::Limited;
use crate::numbers::fractionality;
use crate::reduced_costs::{self, RootCosts};
use crate::relaxation::Outcome;
use crate::subproblem::{Fractional, Subproblem, Vertex};
use crate::tree::{Node, Start, Tree};
use crate::tuning::{INTEGRALITY, MAX_ROUNDS};

pub(crate) struct Search<'s> {
    pub node: Subproblem<'s>,
    pub tree: Tree,
    pub history: History,
    pub heuristics: Heuristics,
    /// The nodes that have been solved since they were last counted.
    pub nodes: usize,
    branching: Box<dyn Branching>,
    root_costs: RootCosts,
    /// The root's relaxation, until that node is taken.
    root: Option<Outcome>,
    /// The bound of the node at hand.
    bound: f64,
    /// Whether the relaxation is still where the last branching left it.
    has_just_branched: bool,
}

/// How much a worker does before it meets the others again.
#[derive(Clone, Copy)]
pub(crate) struct Shift {
    pub work: usize,
    pub nodes: usize,
}

/// What becomes of a node.
enum Fate {
    /// It holds nothing that is better than the incumbent by more than the gap.
    Closed,
    Branched(Vertex, Fractional),
    /// All its integer columns are fixed, and its relaxation has no verdict.
    Undecided,
}

impl<'s> Search<'s> {
    /// `root` has been solved to this `outcome`.
    pub fn new(
        root: Subproblem<'s>,
        outcome: Outcome,
        bound: f64,
        heuristics: Heuristics,
        memory: usize,
    ) -> Self {
        Self {
            tree: Tree::new(memory, root.integers.len()),
            history: History::new(root.locks.len()),
            nodes: 0,
            branching: Box::new(Reliability::default()),
            heuristics,
            root_costs: RootCosts::of(&root),
            root: Some(outcome),
            bound,
            has_just_branched: false,
            node: root,
        }
    }

    /// A second worker on the same tree, which has no nodes yet.
    pub fn split_off(&mut self) -> Self {
        let mut node = self.node.clone();
        node.domain.backtrack(0);
        Self {
            tree: self.tree.split_off(),
            history: self.history.clone(),
            root_costs: self.root_costs.clone(),
            root: None,
            ..Self::new(node, Outcome::Failed, f64::INFINITY, self.heuristics.clone(), 0)
        }
    }

    /// Works until the shift is over, or no node is open.
    pub fn run(&mut self, shift: Shift) -> Limited<()> {
        let end = self.node.work().saturating_add(shift.work);
        while self.node.work() < end && self.nodes < shift.nodes {
            let outcome = match self.root.take() {
                Some(outcome) => outcome,
                None => match self.tree.next(&mut self.node.incumbent) {
                    Some(open) => self.solve_child(&open)?,
                    None => break,
                },
            };
            self.nodes += 1;
            match self.decide(outcome)? {
                Fate::Closed => self.node.audit(true, "pruning"),
                Fate::Branched(vertex, column) => self.branch(&vertex, column),
                Fate::Undecided => self.tree.set_aside(self.bound),
            }
            self.bound = f64::INFINITY;
        }
        Ok(())
    }

    pub fn open_nodes(&self) -> usize {
        self.tree.len() + usize::from(self.root.is_some())
    }

    /// The least bound of the nodes that are not closed.
    pub fn open_bound(&self) -> f64 {
        self.tree.bound().min(self.bound)
    }

    /// Between two plunges, makes the changes that have come to hold in the whole tree. Says whether anything is left.
    fn visit_root(&mut self) -> bool {
        let fixings = self.root_costs.fixings(&mut self.node.incumbent);
        if fixings.is_empty() && !self.node.domain.wants_root() {
            return true;
        }
        self.tree.active.clear();
        self.node.tighten_globally(fixings).inspect_err(|_| self.tree.clear()).is_ok()
    }

    /// Solves a node from its parent's basis, and notes what its branching has brought.
    fn solve_child(&mut self, open: &Node) -> Limited<Outcome> {
        let infeasible = Outcome::Beyond { bound: f64::INFINITY };
        let is_at_parent = std::mem::take(&mut self.has_just_branched);
        self.bound = open.bound;
        if !self.tree.is_plunging() && matches!(open.start, Start::Basis(_)) && !self.visit_root() {
            return Ok(infeasible);
        }
        self.node.witness.enter(open.parent.changes().chain([open.change]));
        let is_at_parent = is_at_parent && self.tree.active.ends_at(&open.parent);
        if self.tree.active.switch_to(&open.parent, &mut self.node.domain).is_err() {
            return Ok(infeasible);
        }
        let mark = self.node.domain.mark();
        let is_feasible = self.node.tighten([open.change], "propagation").is_ok();
        let Subproblem { domain, relaxation, .. } = &mut self.node;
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
            if self.node.tighten(fixings, "reduced costs").is_err() {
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
                if self.node.tighten([change], "strong branching").is_err() {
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
        if self.node.witness.refutes_bound(self.bound.min(self.node.incumbent.cutoff())) {
            self.node.limits.blame("relaxation");
        }
        self.node.incumbent.excludes(self.bound)
    }

    /// Runs the heuristics, and says whether they have lowered the cutoff.
    fn seek_points(&mut self, vertex: &Vertex) -> Limited<bool> {
        let cutoff = self.node.incumbent.cutoff();
        for heuristic in self.heuristics.all() {
            heuristic.run(&mut self.node, vertex, &self.history)?;
        }
        Ok(self.node.incumbent.cutoff() < cutoff)
    }

    /// A point that looks integral closes its node only if its rounding is as good as the node's bound. It is not
    /// if the bound is weak, or if a big-M row has leaked through a value that is nearly whole.
    fn close_integral(&mut self) -> Limited<Fate> {
        for is_last in [false, true] {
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
        if self.tree.active.is_empty() {
            domain.commit();
        }
        let (parent, checkpoint) =
            (self.tree.active.extend(domain), Arc::new(relaxation.checkpoint(domain)));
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
