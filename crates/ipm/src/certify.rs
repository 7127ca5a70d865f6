//! From what an engine has found to a verdict on the problem as given.

use std::sync::Arc;

use lp_model::{Point, Problem, Solution, Status};
use simplex::{clean_dual_ray, clean_optimum, clean_primal_ray};
use sparse_kernels::Scaling;

use crate::candidate::Candidate;
use crate::form::Form;

/// A result, with the form in whose space it lies.
#[allow(clippy::large_enum_variant, reason = "it is passed on, and never stored")]
pub(crate) enum Finding<'p> {
    Unchecked(Arc<Form<'p>>, Candidate),
    /// A verdict that has passed the check on that form's problem.
    Checked(Arc<Form<'p>>, Solution),
}

/// What is left of a finding that is no verdict.
#[derive(Default)]
pub(crate) struct Rejected<'p> {
    /// The point that missed the tolerance.
    pub point: Option<Box<Point>>,
    /// A form on which the verdict held, and which is therefore not worth solving any further.
    pub misleading: Option<Arc<Form<'p>>>,
}

/// Undoes the transforms between a finding's form and `given`, and checks the result there.
pub(crate) fn certify<'p>(
    given: &Arc<Form<'p>>,
    finding: Finding<'p>,
    tolerance: f64,
) -> Result<Solution, Rejected<'p>> {
    let (mut form, mut found, mut holds) = match finding {
        Finding::Checked(form, solution) if Arc::ptr_eq(&form, given) => return Ok(solution),
        Finding::Checked(form, solution) => (form, Candidate::of(&solution), true),
        Finding::Unchecked(form, found) => (form, found, false),
    };
    let mut misleading = None;
    while let Some(transform) = form.transform().filter(|_| !Arc::ptr_eq(&form, given)) {
        // A ray is cleaned at each stage, since postsolve would spread its noise.
        if !holds && !matches!(found, Candidate::Point { .. }) {
            let Ok(proof) = check(&form, found, tolerance) else {
                return Err(Rejected { point: None, misleading });
            };
            (found, holds) = (Candidate::of(&proof), true);
        }
        if holds && transform.may_mislead() {
            misleading.get_or_insert_with(|| form.clone());
        }
        (found, holds) = (transform.undo(found), false);
        form = form.outer().clone();
    }
    check(&form, found, tolerance).map_err(|point| Rejected { point, misleading })
}

/// The point (x, y) of `form`, measured on the problem that `form` was derived from.
pub(crate) fn outer_point(form: &Arc<Form<'_>>, x: Vec<f64>, y: Vec<f64>) -> Option<Point> {
    let Candidate::Point { x, y, .. } = form.transform()?.undo(Candidate::point(x, y)) else {
        return None;
    };
    measure(form.outer().problem(), x, y)
}

/// A point that passes gets no basis here: only the simplex method can show that one is nonsingular.
fn check(
    form: &Form<'_>,
    found: Candidate,
    tolerance: f64,
) -> Result<Solution, Option<Box<Point>>> {
    let problem = form.problem();
    match found {
        Candidate::Point { x, y, .. } => {
            let point = measure(problem, x, y).ok_or(None)?;
            let point = match point.error() <= tolerance {
                true => point,
                false => clean_optimum(problem, &point, tolerance).ok_or(Some(Box::new(point)))?,
            };
            Ok(Solution::new(Status::Optimal).with_point(point))
        }
        Candidate::DualRay(y) => {
            let ray = clean_dual_ray(problem, &y, form.scaling()).ok_or(None)?;
            Ok(Solution::new(Status::Infeasible).with_dual_ray(ray))
        }
        Candidate::PrimalRay(x) => {
            let ray = match problem.with_hessian_as_rows() {
                None => clean_primal_ray(problem, &x, form.scaling()),
                Some(linear) => clean_primal_ray(&linear, &x, &Scaling::new(linear.matrix())),
            };
            let ray = ray.ok_or(None)?;
            Ok(Solution::new(Status::InfeasibleOrUnbounded).with_primal_ray(ray))
        }
        Candidate::CrossedBounds => {
            problem.crossed_bounds().map(|_| Solution::new(Status::Infeasible)).ok_or(None)
        }
    }
}

fn measure(problem: &Problem, x: Vec<f64>, y: Vec<f64>) -> Option<Point> {
    Point::new(problem, within_bounds(problem, x), y).ok()
}

pub(crate) fn within_bounds(problem: &Problem, mut x: Vec<f64>) -> Vec<f64> {
    let bounds = problem.column_lower().iter().zip(problem.column_upper());
    for (x, (&lower, &upper)) in x.iter_mut().zip(bounds).filter(|(x, _)| x.is_finite()) {
        *x = x.max(lower).min(upper);
    }
    x
}
