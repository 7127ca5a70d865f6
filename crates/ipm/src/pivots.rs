use std::time::Duration;

/// Where the simplex method stands, after some hundred pivots or more.
///
/// The infeasibilities are those of the problem at hand, which is usually the presolved one.
#[derive(Clone, Copy, Debug)]
pub struct Pivots {
    pub(crate) snapshot: simplex::Snapshot,
    pub(crate) earlier_pivots: usize,
    pub(crate) objective_unit: f64,
    pub(crate) elapsed: Duration,
}

impl Pivots {
    /// The count of pivots so far.
    pub fn count(&self) -> usize {
        self.earlier_pivots + self.snapshot.pivots()
    }

    /// `dual phase 1`, `dual`, `primal`, or `exact` in rational arithmetic.
    pub fn stage(&self) -> &'static str {
        self.snapshot.stage()
    }

    /// The objective at the basic solution, in the problem's own sense. In phase 1 it is that of an
    /// auxiliary problem.
    pub fn objective(&self) -> f64 {
        self.objective_unit * self.snapshot.objective()
    }

    /// The largest violation of a bound.
    pub fn primal_infeasibility(&self) -> f64 {
        self.snapshot.primal_infeasibility()
    }

    /// The largest reduced cost of the wrong sign.
    pub fn dual_infeasibility(&self) -> f64 {
        self.snapshot.dual_infeasibility()
    }

    /// The time since the solve began.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }
}
