use lp_model::{Basis, Solution};

/// An unchecked result, in the space of whoever made it.
pub(crate) enum Candidate {
    /// With a basis, it is a vertex.
    Point {
        x: Vec<f64>,
        y: Vec<f64>,
        basis: Option<Basis>,
    },
    DualRay(Vec<f64>),
    PrimalRay(Vec<f64>),
    /// The two bounds of one row or column conflict, which needs no ray.
    CrossedBounds,
}

impl Candidate {
    pub fn point(x: Vec<f64>, y: Vec<f64>) -> Self {
        Self::Point { x, y, basis: None }
    }

    /// The evidence in a solution: its ray, or else its point. Only crossed bounds leave neither.
    pub fn of(solution: &Solution) -> Self {
        if let Some(ray) = solution.dual_ray() {
            Self::DualRay(ray.y().to_vec())
        } else if let Some(ray) = solution.primal_ray() {
            Self::PrimalRay(ray.x().to_vec())
        } else if let Some(point) = solution.point() {
            let basis = solution.basis().cloned();
            Self::Point { x: point.x().to_vec(), y: point.y().to_vec(), basis }
        } else {
            Self::CrossedBounds
        }
    }

    /// Applies linear maps to the primal and the dual vector.
    pub fn map(
        self,
        primal: impl Fn(&[f64]) -> Vec<f64>,
        dual: impl Fn(&[f64]) -> Vec<f64>,
    ) -> Self {
        match self {
            Self::Point { x, y, basis } => Self::Point { x: primal(&x), y: dual(&y), basis },
            Self::DualRay(y) => Self::DualRay(dual(&y)),
            Self::PrimalRay(x) => Self::PrimalRay(primal(&x)),
            Self::CrossedBounds => Self::CrossedBounds,
        }
    }
}
