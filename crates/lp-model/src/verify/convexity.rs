//! Whether a point that meets the optimality conditions is an optimum.

use sparse_kernels::negative_curvature;

use crate::{Flaw, Problem};

/// This alone is not exact: it is the solver's own test, which allows for rounded entries of Q.
pub(crate) fn check_convex(problem: &Problem) -> Result<(), Flaw> {
    let Some(hessian) = problem.hessian() else { return Ok(()) };
    match negative_curvature(hessian.view(), problem.sense().sign(), usize::MAX, &|| false) {
        Ok(None) => Ok(()),
        Ok(Some(column)) => Err(Flaw::Convexity(format!(
            "it curves the wrong way in a direction that moves {}",
            problem.column_place(column)
        ))),
        Err(error) => Err(Flaw::Convexity(error.to_string())),
    }
}
