//! The problem as given, and the chains of transforms that lead from it to the problems that engines solve.

use std::sync::{Arc, OnceLock};

use lp_model::{Basis, Problem};
use sparse_kernels::Scaling;

use crate::candidate::Candidate;

/// A problem that was derived from another, and the way back.
pub(crate) trait Transform: Send + Sync {
    fn problem(&self) -> &Problem;

    /// A result for [`problem`](Self::problem) as one for the problem that it came from.
    fn undo(&self, found: Candidate) -> Candidate;

    /// The memory that it holds.
    fn bytes(&self) -> usize {
        self.problem().bytes()
    }

    /// Whether the derived problem may have another answer than the original.
    fn may_mislead(&self) -> bool {
        false
    }

    /// The objective that the log shows for 1 of the derived problem's, given that for the original.
    fn objective_unit(&self, outer_unit: f64) -> f64 {
        outer_unit
    }
}

/// A problem with the way back from it to the given one.
pub(crate) struct Form<'p> {
    origin: Origin<'p>,
    scaling: OnceLock<Scaling>,
}

enum Origin<'p> {
    Given(&'p Problem),
    Derived { transform: Box<dyn Transform>, outer: Arc<Form<'p>> },
}

impl<'p> Form<'p> {
    pub fn given(problem: &'p Problem) -> Arc<Self> {
        Arc::new(Self { origin: Origin::Given(problem), scaling: OnceLock::new() })
    }

    /// The form of a transform of this form's problem.
    pub fn derive(self: &Arc<Self>, transform: impl Transform + 'static) -> Arc<Self> {
        let origin = Origin::Derived { transform: Box::new(transform), outer: self.clone() };
        Arc::new(Self { origin, scaling: OnceLock::new() })
    }

    pub fn problem(&self) -> &Problem {
        match &self.origin {
            Origin::Given(problem) => problem,
            Origin::Derived { transform, .. } => transform.problem(),
        }
    }

    /// Whether the simplex method can serve it.
    pub fn is_linear(&self) -> bool {
        self.problem().hessian().is_none()
    }

    /// The transform that made this form, unless it is the given one.
    pub fn transform(&self) -> Option<&dyn Transform> {
        match &self.origin {
            Origin::Given(_) => None,
            Origin::Derived { transform, .. } => Some(&**transform),
        }
    }

    /// The form that this one was derived from. For the given form, that is itself.
    pub fn outer(self: &Arc<Self>) -> &Arc<Self> {
        match &self.origin {
            Origin::Given(_) => self,
            Origin::Derived { outer, .. } => outer,
        }
    }

    /// Whether this form is `other`, or was derived from it in any number of steps.
    pub fn stems_from(self: &Arc<Self>, other: &Arc<Self>) -> bool {
        Arc::ptr_eq(self, other) || self.transform().is_some() && self.outer().stems_from(other)
    }

    /// The memory of this form and of all that it was derived from.
    pub fn bytes(&self) -> usize {
        match &self.origin {
            Origin::Given(problem) => problem.bytes(),
            Origin::Derived { transform, outer } => transform.bytes() + outer.bytes(),
        }
    }

    /// The units in which a ray's noise is judged.
    pub fn scaling(&self) -> &Scaling {
        self.scaling.get_or_init(|| Scaling::new(self.problem().matrix()))
    }

    /// The objective that the log shows for 1 of this problem's.
    pub fn objective_unit(self: &Arc<Self>) -> f64 {
        self.transform().map_or(1.0, |inner| inner.objective_unit(self.outer().objective_unit()))
    }

    /// The outermost form of which `vertex` is still a vertex, with its basis and duals there, unless
    /// that is this form.
    pub fn carry_basis(
        self: &Arc<Self>,
        mut vertex: Candidate,
    ) -> Option<(Arc<Self>, Basis, Vec<f64>)> {
        let (mut form, mut carried) = (self, None);
        while let Some(transform) = form.transform() {
            (vertex, form) = (transform.undo(vertex), form.outer());
            let Candidate::Point { basis: Some(basis), y, .. } = &vertex else { break };
            carried = Some((form.clone(), basis.clone(), y.clone()));
        }
        carried
    }
}
