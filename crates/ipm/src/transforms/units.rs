//! A problem in ordinary units and without huge bounds.
//!
//! The method's tolerances and its starting point suit numbers near 1. A bound of 1e9 that stands
//! for "no limit" puts the central path so far out that the small rows lose their digits.

use lp_model::Problem;

use crate::candidate::Candidate;
use crate::form::Transform;
use crate::tuning::HUGE_BOUND;

pub(crate) struct Units {
    problem: Problem,
    /// The powers of two by which the costs, and the sides and bounds, were multiplied.
    cost_factor: f64,
    bound_factor: f64,
}

impl Units {
    /// None if the problem has neither tiny units nor huge bounds.
    pub fn of(given: &Problem) -> Option<Self> {
        let lower = || given.row_lower().iter().chain(given.column_lower());
        let upper = || given.row_upper().iter().chain(given.column_upper());
        // A huge lower bound above zero, or upper bound below it, does not stand for "no limit".
        let ordinary =
            lower().filter(|&&l| l > -HUGE_BOUND).chain(upper().filter(|&&u| u < HUGE_BOUND));
        let largest_bound = largest(ordinary);
        // A bound is left out only if it also dwarfs all the ordinary ones.
        let huge = match largest_bound > 0.0 {
            true => HUGE_BOUND.max(1e3 * largest_bound),
            false => f64::MAX,
        };
        let has_huge = lower().chain(upper()).any(|bound| bound.is_finite() && bound.abs() >= huge);
        let bound_factor = factor(largest_bound);
        // An entry of Q is a cost for each unit of x.
        let curvature = given.hessian().map_or(0.0, |hessian| largest(hessian.data().iter()));
        let cost_factor = factor(largest(given.cost().iter()).max(curvature / bound_factor));
        if !has_huge && cost_factor == 1.0 && bound_factor == 1.0 {
            return None;
        }
        let bounds = |bounds: &[f64]| {
            let factor =
                |bound: f64| if bound.abs() >= huge { f64::INFINITY } else { bound_factor };
            bounds.iter().map(|&bound| bound * factor(bound)).collect()
        };
        let problem = (given.clone().into_builder())
            .cost(given.cost().iter().map(|cost| cost * cost_factor).collect())
            .hessian(given.hessian().map(|hessian| hessian * (cost_factor / bound_factor)))
            .constant(given.constant() * cost_factor * bound_factor)
            .row_bounds(bounds(given.row_lower()), bounds(given.row_upper()))
            .column_bounds(bounds(given.column_lower()), bounds(given.column_upper()))
            .build();
        Some(Self { problem: problem.ok()?, cost_factor, bound_factor })
    }
}

impl Transform for Units {
    fn problem(&self) -> &Problem {
        &self.problem
    }

    fn undo(&self, found: Candidate) -> Candidate {
        let divided = |values: &[f64], factor: f64| values.iter().map(|v| v / factor).collect();
        found.map(|x| divided(x, self.bound_factor), |y| divided(y, self.cost_factor))
    }

    /// A bound that was left out may bind.
    fn may_mislead(&self) -> bool {
        true
    }

    fn objective_unit(&self, outer_unit: f64) -> f64 {
        outer_unit / (self.cost_factor * self.bound_factor)
    }
}

fn largest<'a>(values: impl Iterator<Item = &'a f64>) -> f64 {
    values.fold(0.0, |most, value| most.max(value.abs()))
}

/// The power of two that brings a value below 1e-3 to between 1 and 2.
fn factor(largest: f64) -> f64 {
    if largest.is_normal() && largest < 1e-3 { (-largest.log2().floor()).exp2() } else { 1.0 }
}
