//! The node at hand: what the search, the branching rule, the separators and the heuristics work on.

use simplex::Checkpoint;

use crate::domain::Domain;
use crate::incumbent::Incumbent;
use crate::limits::Limited;
use crate::monitor::Monitor;
use crate::numbers::fractionality;
use crate::presolve::Postsolve;
use crate::relaxation::{Outcome, Relaxation};
use crate::tuning::INTEGRALITY;

pub(crate) struct Subproblem<'s, 'a> {
    pub domain: Domain,
    pub relaxation: Relaxation<'s>,
    pub incumbent: Incumbent<'s>,
    pub monitor: Monitor<'s, 'a>,
    pub postsolve: &'s Postsolve,
    pub integers: Vec<usize>,
    /// For each column, how many rows a fall and a rise may violate.
    pub locks: Vec<[u32; 2]>,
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

impl Subproblem<'_, '_> {
    pub fn solve(&mut self) -> Limited<Outcome> {
        self.relaxation.solve(&mut self.domain, self.incumbent.cutoff())
    }

    /// The point at which the relaxation has ended.
    pub fn vertex(&self) -> Vertex {
        Vertex { objective: self.relaxation.objective(), fractional: self.fractional(INTEGRALITY) }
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
        self.monitor.pivots = self.relaxation.pivots();
        self.incumbent.offer(self.postsolve.restore(&x), found_by, &mut self.monitor)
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
        self.relaxation.work() + self.domain.work()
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
