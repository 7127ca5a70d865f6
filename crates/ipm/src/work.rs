//! Counted work, which stands in for time so that every choice is the same from run to run.

use std::ops::{AddAssign, Sub};

use lp_model::Problem;

/// An amount of work, in matrix entries visited.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Work(pub usize);

impl Work {
    pub const UNLIMITED: Self = Self(usize::MAX);

    /// What one kind of search for a ray may spend, once a solve has done this much. There are two kinds, so
    /// a false alarm costs about a quarter at most.
    pub fn for_search(self) -> Self {
        Self(self.0 / 8)
    }
}

impl AddAssign for Work {
    fn add_assign(&mut self, other: Self) {
        self.0 = self.0.saturating_add(other.0);
    }
}

impl Sub for Work {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }
}

/// The work `base + per_nonzero · nonzeros`.
#[derive(Clone, Copy)]
pub(crate) struct Allowance {
    pub base: usize,
    pub per_nonzero: usize,
}

impl Allowance {
    pub fn on(self, problem: &Problem) -> Work {
        Work(self.per_nonzero.saturating_mul(problem.nonzeros()).saturating_add(self.base))
    }
}
