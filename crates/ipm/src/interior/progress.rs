//! Tells a method that is converging from one that is stuck or running away.

use super::Measures;

/// A measure must fall to this fraction of its best to count as progress.
const FALL: f64 = 0.8;
/// An objective this many times what the other side's size explains is taken for a ray.
const RUNAWAY: f64 = 1e3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Trouble {
    /// The dual objective runs away: the problem may be infeasible.
    DualDiverges,
    /// The primal objective runs away: it may be unbounded.
    PrimalDiverges,
    /// No progress, or no step.
    Stuck,
}

pub(super) struct Progress {
    lowest: [f64; 4],
    idle: usize,
    /// The size of the objectives at the start.
    start_size: f64,
}

impl Progress {
    pub fn new(start: &Measures) -> Self {
        Self {
            lowest: [f64::INFINITY; 4],
            idle: 0,
            start_size: start.complementarity + start.primal_objective.abs(),
        }
    }

    /// Forgets the wait so far, after a change that may help.
    pub fn renew(&mut self) {
        self.idle = 0;
    }

    pub fn record(&mut self, measures: &Measures, tolerance: f64) {
        let Measures { primal, dual, gap, mu, .. } = *measures;
        // Once far below the tolerance, a further fall is no progress.
        let floor = 1e-3 * tolerance;
        let mu = if measures.relative_complementarity > floor { mu } else { f64::INFINITY };
        self.idle += 1;
        for (lowest, value) in
            self.lowest.iter_mut().zip([primal.max(floor), dual.max(floor), gap.max(floor), mu])
        {
            if value < FALL * *lowest {
                (*lowest, self.idle) = (value, 0);
            }
        }
    }

    pub fn idle(&self) -> usize {
        self.idle
    }

    pub fn divergence(&self, measures: &Measures) -> Option<Trouble> {
        if measures.dual_objective > RUNAWAY * (1.0 + measures.dual_ceiling) {
            Some(Trouble::DualDiverges)
        } else if -measures.primal_objective
            > RUNAWAY * (1.0 + measures.dual_objective.abs() + self.start_size)
        {
            Some(Trouble::PrimalDiverges)
        } else {
            None
        }
    }
}
