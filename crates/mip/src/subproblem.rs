//! The node at hand: what the search, the branching rule, the separators and the heuristics work on.

use simplex::Checkpoint;

use crate::domain::{Change, Domain, Infeasible};
use crate::effort::SubSearch;
use crate::incumbent::Incumbent;
use crate::limits::{Limited, Limits};
use crate::numbers::fractionality;
use crate::part::{Part, Parts};
use crate::relaxation::{Outcome, Relaxation};
use crate::tuning::{CONFLICT_SHARE, INTEGRALITY};
use crate::witness::Witness;

#[derive(Clone)]
pub(crate) struct Subproblem<'s> {
    pub domain: Domain,
    pub relaxation: Relaxation<'s>,
    pub incumbent: Incumbent<'s>,
    pub witness: Witness,
    pub limits: &'s Limits,
    pub parts: Parts,
    pub integers: Vec<usize>,
    /// For each column, how many rows a fall and a rise may violate.
    pub locks: Vec<[u32; 2]>,
    pub learning: Learning,
    pub sub_search: SubSearch,
    /// The work that the domain, the relaxation and the incumbent do not count.
    pub other_work: usize,
}

/// What conflict analysis has done.
#[derive(Clone, Default)]
pub(crate) struct Learning {
    /// The conflicts that have not been passed on yet.
    pub conflicts: Vec<Vec<Change>>,
    work: usize,
}

/// An integer column whose value in the relaxation is not whole.
#[derive(Clone, Copy)]
pub(crate) struct Fractional {
    pub column: usize,
    pub value: f64,
}

/// The optimum of a node's relaxation.
pub(crate) struct Vertex {
    pub objective: f64,
    pub fractional: Vec<Fractional>,
}

/// The domain and the relaxation before an excursion.
pub(crate) struct Saved {
    mark: usize,
    checkpoint: Checkpoint,
}

impl Subproblem<'_> {
    pub fn solve(&mut self) -> Limited<Outcome> {
        let outcome = self.relaxation.solve(&mut self.domain, self.incumbent.cutoff())?;
        if let Outcome::Beyond { bound } = outcome {
            self.learn_from_proof(bound);
        }
        Ok(outcome)
    }

    /// The point at which the relaxation has ended.
    pub fn vertex(&self) -> Vertex {
        Vertex { objective: self.relaxation.objective(), fractional: self.fractional(INTEGRALITY) }
    }

    /// Whether the last solve, which had this `outcome`, has left a column to branch on.
    pub fn is_fractional(&self, outcome: Outcome) -> bool {
        matches!(outcome, Outcome::Solved { .. }) && !self.fractional(INTEGRALITY).is_empty()
    }

    /// The integer columns that are further than `tolerance` from a whole value, and can be branched on there.
    pub fn fractional(&self, tolerance: f64) -> Vec<Fractional> {
        let (x, bounds) = (self.relaxation.x(), self.domain.bounds());
        let is_fractional = |&&j: &&usize| {
            fractionality(x[j]) > tolerance && bounds[j][0] < x[j] && x[j] < bounds[j][1]
        };
        let columns = self.integers.iter().filter(is_fractional);
        columns.map(|&column| Fractional { column, value: x[column] }).collect()
    }

    /// Offers the relaxation's point with its integer entries rounded, as [`Incumbent::offer`] does. Those of
    /// `rounded` take the given values.
    pub fn offer(&mut self, rounded: &[(usize, f64)], found_by: &'static str) -> bool {
        let mut x = self.relaxation.x().to_vec();
        rounded.iter().for_each(|&(column, value)| x[column] = value);
        for &column in &self.integers {
            let [lower, upper] = self.domain.bounds()[column];
            x[column] = x[column].max(lower).min(upper);
        }
        self.incumbent.offer(x, found_by)
    }

    /// Makes changes that lose no point below the cutoff, and learns from a failure. `step` says where they are from.
    pub fn tighten(
        &mut self,
        changes: impl IntoIterator<Item = Change>,
        step: &'static str,
    ) -> Result<(), Infeasible> {
        let result = self.domain.tighten(changes);
        self.audit(result.is_err(), step);
        result.inspect_err(|_| self.learn_from_failure())
    }

    /// The same at the root, for good.
    pub fn tighten_globally(&mut self, changes: Vec<Change>) -> Result<(), Infeasible> {
        self.witness.enter([]);
        let result = self.domain.tighten_globally(changes);
        self.audit(result.is_err(), "reduced costs");
        result
    }

    /// In the debug mode, blames `step` if the known optimum was in the node, and is now outside or dropped with it.
    pub fn audit(&self, is_dropped: bool, step: &'static str) {
        let cutoff = self.incumbent.cutoff();
        if is_dropped && self.witness.refutes_bound(cutoff)
            || self.witness.refutes_domain(&self.domain, cutoff)
        {
            self.limits.blame(step);
        }
    }

    /// Just after a failure of the domain.
    pub fn learn_from_failure(&mut self) {
        self.learn(|node| node.domain.analyse_failure());
    }

    /// Just after the relaxation has proved a `bound` that reaches the cutoff.
    pub fn learn_from_proof(&mut self, bound: f64) {
        self.learn(|node| {
            let threshold = if bound.is_finite() { node.incumbent.weakest(bound) } else { bound };
            let (supports, surplus) = node.relaxation.supports(&node.domain, threshold)?;
            node.incumbent.excludes(threshold);
            node.domain.analyse_proof(&supports, surplus)
        });
    }

    fn learn(&mut self, analyse: impl FnOnce(&mut Self) -> Option<Vec<Change>>) {
        let before = self.work();
        if !self.parts.has(Part::Conflicts)
            || self.learning.work as f64 > CONFLICT_SHARE * before as f64
        {
            return;
        }
        if let Some(conflict) = analyse(self) {
            if self.witness.refutes_conflict(&conflict, self.incumbent.cutoff()) {
                self.limits.blame(Part::Conflicts.name());
            }
            self.domain.add_conflict(&conflict);
            self.learning.conflicts.push(conflict);
        }
        self.learning.work += self.work() - before;
    }

    pub fn save(&mut self) -> Saved {
        Saved { mark: self.domain.mark(), checkpoint: self.relaxation.checkpoint(&mut self.domain) }
    }

    pub fn restore(&mut self, saved: &Saved) {
        self.domain.backtrack(saved.mark);
        self.relaxation.restore(&saved.checkpoint);
    }

    /// The counted work of the whole search so far.
    pub fn work(&self) -> usize {
        self.relaxation.work() + self.domain.work() + self.incumbent.work() + self.other_work
    }
}

pub(crate) fn locks(problem: &lp_model::Problem) -> Vec<[u32; 2]> {
    let mut locks = vec![[0; 2]; problem.columns()];
    for (&a, (row, column)) in problem.matrix() {
        locks[column][usize::from(a < 0.0)] += u32::from(problem.row_lower()[row].is_finite());
        locks[column][usize::from(a > 0.0)] += u32::from(problem.row_upper()[row].is_finite());
    }
    locks
}
