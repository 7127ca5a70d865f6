//! A problem with its presolved form, and postsolve: the way from results of the one to the other.

use crossover::{clean_dual_ray, clean_primal_ray};
use lp_model::{DualRay, Point, PrimalRay, Problem, Solution, Status};
use lp_presolve::Reduction;

pub(crate) struct Presolved<'p> {
    pub given: &'p Problem,
    pub reduction: Reduction,
}

impl Presolved<'_> {
    pub fn reduced(&self) -> &Problem {
        self.reduction.problem()
    }

    /// The point of the given problem, within its column bounds.
    pub fn point(&self, x: &[f64], y: &[f64]) -> Option<Point> {
        let (x, y) = self.reduction.restore_point(x, y);
        Point::new(self.given, within_bounds(self.given, x), y).ok()
    }

    /// What the ray in a solution of the reduced problem proves of the given one, if it passes the
    /// check there.
    pub fn proof(&self, reduced: &Solution) -> Option<Solution> {
        if let Some(ray) = reduced.dual_ray() {
            return clean_dual_ray(self.given, &self.reduction.restore_dual_ray(ray.y()))
                .map(infeasible);
        }
        let x = self.reduction.restore_primal_ray(reduced.primal_ray()?.x());
        clean_primal_ray(self.given, &x).map(dual_infeasible)
    }
}

pub(crate) fn within_bounds(problem: &Problem, mut x: Vec<f64>) -> Vec<f64> {
    let bounds = problem.column_lower().iter().zip(problem.column_upper());
    for (x, (&lower, &upper)) in x.iter_mut().zip(bounds).filter(|(x, _)| x.is_finite()) {
        *x = x.max(lower).min(upper);
    }
    x
}

pub(crate) fn infeasible(ray: DualRay) -> Solution {
    Solution::new(Status::Infeasible).with_dual_ray(ray)
}

pub(crate) fn dual_infeasible(ray: PrimalRay) -> Solution {
    Solution::new(Status::InfeasibleOrUnbounded).with_primal_ray(ray)
}

pub(crate) fn with_point(solution: Solution, point: Option<Point>) -> Solution {
    point.into_iter().fold(solution, Solution::with_point)
}

pub(crate) fn has_verdict(solution: &Solution) -> bool {
    use Status::{Infeasible, InfeasibleOrUnbounded, Optimal, Unbounded};
    matches!(solution.status(), Optimal | Infeasible | Unbounded | InfeasibleOrUnbounded)
}
