use lp_model::{Problem, Sense};
use lp_presolve::Reduction;

use crate::candidate::Candidate;
use crate::form::Transform;

/// A presolved problem, which always minimises.
pub(crate) struct Presolved {
    pub reduction: Reduction,
    pub original_sense: Sense,
    /// Whether the original's objective is linear. Otherwise a vertex of what is left is none of the original.
    pub keeps_vertices: bool,
}

impl Transform for Presolved {
    fn problem(&self) -> &Problem {
        self.reduction.problem()
    }

    fn undo(&self, found: Candidate) -> Candidate {
        match found {
            Candidate::Point { x, y, basis: Some(basis) } if self.keeps_vertices => {
                let (x, y, basis) = self.reduction.restore_vertex(&x, &y, &basis);
                Candidate::Point { x, y, basis: Some(basis) }
            }
            Candidate::Point { x, y, .. } => {
                let (x, y) = self.reduction.restore_point(&x, &y);
                Candidate::point(x, y)
            }
            ray => ray.map(
                |x| self.reduction.restore_primal_ray(x),
                |y| self.reduction.restore_dual_ray(y),
            ),
        }
    }

    fn bytes(&self) -> usize {
        self.reduction.bytes()
    }

    fn objective_unit(&self, outer_unit: f64) -> f64 {
        self.original_sense.sign() * outer_unit
    }
}
