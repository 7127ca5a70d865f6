//! The forms in which a problem is tried: first folded, in ordinary units and without huge bounds.
//!
//! The method's tolerances and its starting point suit numbers near 1. A bound of 1e9 that stands
//! for "no limit" puts the central path so far out that the small rows lose their digits.

use std::borrow::Cow;

use crossover::{clean_dual_ray, clean_primal_ray};
use lp_model::{Point, Problem, Solution, Status};

use super::folding::Folding;
use crate::presolved::with_point;
use crate::tuning::{HUGE, TINY};

pub(crate) struct Model<'p> {
    pub problem: Cow<'p, Problem>,
    /// The powers of two by which costs and amounts were multiplied.
    cost_factor: f64,
    amount_factor: f64,
    folding: Option<Folding>,
}

impl<'p> Model<'p> {
    pub fn candidates(given: &'p Problem, may_fold: bool) -> impl Iterator<Item = Self> {
        let as_given = move || Self {
            problem: Cow::Borrowed(given),
            cost_factor: 1.0,
            amount_factor: 1.0,
            folding: None,
        };
        let plain = Self::rescaled_and_relaxed(given);
        let folded = may_fold.then(|| plain.as_ref().unwrap_or(&as_given()).folded()).flatten();
        folded.into_iter().chain(plain).chain([as_given()])
    }

    fn folded(&self) -> Option<Self> {
        let (problem, folding) = Folding::of(&self.problem)?;
        Some(Self { problem: Cow::Owned(problem), folding: Some(folding), ..*self })
    }

    pub fn is_folded(&self) -> bool {
        self.folding.is_some()
    }

    pub fn is_as_given(&self) -> bool {
        matches!(self.problem, Cow::Borrowed(_))
    }

    fn rescaled_and_relaxed(given: &Problem) -> Option<Self> {
        let lower = || given.row_lower().iter().chain(given.column_lower());
        let upper = || given.row_upper().iter().chain(given.column_upper());
        // A huge lower bound above zero, or upper bound below it, is an amount like any other.
        let amounts = lower().filter(|&&l| l > -HUGE.0).chain(upper().filter(|&&u| u < HUGE.0));
        let largest_amount = largest(amounts);
        let huge =
            if largest_amount > 0.0 { HUGE.0.max(HUGE.1 * largest_amount) } else { f64::MAX };
        let has_huge = lower().chain(upper()).any(|bound| bound.is_finite() && bound.abs() >= huge);
        let (cost_factor, amount_factor) =
            (factor(largest(given.cost().iter())), factor(largest_amount));
        if !has_huge && cost_factor == 1.0 && amount_factor == 1.0 {
            return None;
        }
        let bounds = |bounds: &[f64]| {
            let factor =
                |bound: f64| if bound.abs() >= huge { f64::INFINITY } else { amount_factor };
            bounds.iter().map(|&bound| bound * factor(bound)).collect()
        };
        let problem = (given.clone().into_builder())
            .cost(given.cost().iter().map(|cost| cost * cost_factor).collect())
            .constant(given.constant() * cost_factor * amount_factor)
            .row_bounds(bounds(given.row_lower()), bounds(given.row_upper()))
            .column_bounds(bounds(given.column_lower()), bounds(given.column_upper()))
            .build();
        Some(Self { problem: Cow::Owned(problem.ok()?), cost_factor, amount_factor, folding: None })
    }

    /// The given problem's objective, for 1 of this one's.
    pub fn objective_unit(&self) -> f64 {
        (self.cost_factor * self.amount_factor).recip()
    }

    /// This problem's solution as one of `given`. A verdict that does not hold there, because a
    /// huge bound binds, becomes [`Status::Stalled`]. The basis is left behind.
    pub fn restore(&self, solution: &Solution, given: &Problem, tolerance: f64) -> Solution {
        let primal = |x: &[f64]| self.folding.as_ref().map_or(x.to_vec(), |f| f.unfold_primal(x));
        let dual = |y: &[f64]| self.folding.as_ref().map_or(y.to_vec(), |f| f.unfold_dual(y));
        let divided = |values: Vec<f64>, factor: f64| values.iter().map(|v| v / factor).collect();
        let point = solution.point().and_then(|point| {
            let x = divided(primal(point.x()), self.amount_factor);
            Point::new(given, x, divided(dual(point.y()), self.cost_factor)).ok()
        });
        let dual_ray = solution.dual_ray().and_then(|ray| clean_dual_ray(given, &dual(ray.y())));
        let primal_ray =
            solution.primal_ray().and_then(|ray| clean_primal_ray(given, &primal(ray.x())));
        let passes =
            |error: fn(&Point) -> f64| point.as_ref().is_some_and(|p| error(p) <= tolerance);
        let holds = match solution.status() {
            Status::Optimal => passes(Point::error),
            Status::Infeasible => dual_ray.is_some(),
            Status::Unbounded => primal_ray.is_some() && passes(Point::primal_error),
            Status::InfeasibleOrUnbounded => primal_ray.is_some(),
            _ => true,
        };
        let moved = Solution::new(if holds { solution.status() } else { Status::Stalled });
        let moved = with_point(moved, point);
        let moved = dual_ray.into_iter().fold(moved, Solution::with_dual_ray);
        primal_ray.into_iter().filter(|_| holds).fold(moved, Solution::with_primal_ray)
    }
}

fn largest<'a>(values: impl Iterator<Item = &'a f64>) -> f64 {
    values.fold(0.0, |most, value| most.max(value.abs()))
}

/// The power of two that brings a tiny value to between 1 and 2.
fn factor(largest: f64) -> f64 {
    if largest.is_normal() && largest < TINY { (-largest.log2().floor()).exp2() } else { 1.0 }
}
