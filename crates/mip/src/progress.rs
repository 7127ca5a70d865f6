use std::time::Duration;

use lp_model::relative_gap;

/// Where the search stands. Objectives are in the problem's own sense, constant included.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    pub(crate) nodes: usize,
    pub(crate) open_nodes: usize,
    pub(crate) pivots: usize,
    pub(crate) objective: Option<f64>,
    pub(crate) bound: Option<f64>,
    pub(crate) found_by: Option<&'static str>,
    pub(crate) elapsed: Duration,
}

impl Progress {
    /// The nodes that have been solved.
    pub fn nodes(&self) -> usize {
        self.nodes
    }

    /// The nodes that wait.
    pub fn open_nodes(&self) -> usize {
        self.open_nodes
    }

    /// The pivots of the simplex method after the root's first solve.
    pub fn pivots(&self) -> usize {
        self.pivots
    }

    /// The objective of the incumbent, which is the best point so far.
    pub fn objective(&self) -> Option<f64> {
        self.objective
    }

    /// A value that no feasible point's objective is better than.
    pub fn bound(&self) -> Option<f64> {
        self.bound
    }

    /// |objective − bound| / |objective|.
    pub fn gap(&self) -> Option<f64> {
        Some(relative_gap(self.objective?, self.bound?))
    }

    /// If the incumbent has just been found, by what: `start`, `relaxation`, or the [name](crate::Part::name) of a heuristic.
    pub fn found_by(&self) -> Option<&'static str> {
        self.found_by
    }

    /// The time since the solve began.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }
}
