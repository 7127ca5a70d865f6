//! The numbers in what a verdict promises, and the scales of a problem that they apply to.
//!
//! The fast check and the exact one share these, and no sum. `docs/method.md` has the formulas.

use crate::Problem;

/// The tolerance at which the allowances below hold. For another they change in proportion.
pub const TOLERANCE: f64 = 1e-8;

/// A violation, or a dual of the wrong sign, may be this many units,
pub const OF_UNIT: f64 = 1e-6;
/// and this share of the size of its terms.
pub const OF_TERMS: f64 = 1e-14;
/// Terms count no higher than this multiple of the bounds or costs that the point reaches, so
/// values that are large for no reason excuse nothing.
pub const LARGEST_TERMS: f64 = 1e6;

/// The terms of the gap may add up, without signs, to this share of the objective,
const OF_OBJECTIVE: f64 = 1e-6;
/// and this many units.
const OF_OBJECTIVE_UNIT: f64 = 1e-7;

/// The objective's size counts as at least this share of ½xᵀQx. A perfect fit by least squares has terms that
/// cancel, and their rounding errors remain.
pub const OF_QUADRATIC_TERM: f64 = 1e-6;

/// A bound this many times further off than the value's own size is left out of the dual
/// objective, where it would only magnify rounding error. The multiplier then counts as dual
/// residual, so the proof is one for a problem without that bound, and holds for ours.
pub const FAR_BOUND: f64 = 1e4;

/// A ray's sum that is this small beside its terms may lack the bound that its sign calls for.
/// It is then charged at its [horizon](crate::horizon).
pub const CANCELLED: f64 = 1e-9;

/// A bound or a cost from this size on stands for "no limit" or "never", and sets no unit.
const HUGE: f64 = 1e9;

/// The sizes of an ordinary amount and an ordinary cost: 1, unless all of them are smaller, or all
/// costs are larger.
#[derive(Clone, Copy)]
pub struct Units {
    pub amount: f64,
    pub cost: f64,
}

impl Units {
    pub fn of(problem: &Problem) -> Self {
        let amount = unit(problem.bounds().copied());
        // An entry on the diagonal of Q is a cost for each ordinary amount.
        let squares = problem.hessian().into_iter().flat_map(|hessian| hessian.diag_iter());
        let squares: Vec<f64> = squares.flatten().map(|square| square * amount).collect();
        let costs = || problem.cost().iter().chain(&squares).map(|cost| cost.abs());
        let least_cost = costs().filter(|&cost| cost > 0.0).reduce(f64::min).unwrap_or(0.0);
        Self { amount, cost: unit(costs()).max(least_cost) }
    }

    /// What the terms of the gap may add up to, for an objective of this size.
    pub fn allowed_gap(self, objective: f64) -> f64 {
        OF_OBJECTIVE * objective + OF_OBJECTIVE_UNIT * (self.amount * self.cost.min(1.0))
    }
}

fn unit(values: impl Iterator<Item = f64>) -> f64 {
    let sizes = values.map(f64::abs).filter(|&size| size > 0.0 && size < HUGE);
    sizes.reduce(f64::max).map_or(1.0, |largest| largest.min(1.0))
}
