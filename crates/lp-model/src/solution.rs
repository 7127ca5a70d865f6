use crate::ending::{Ending, Search, relative_gap};
use crate::verify::{check_convex, check_dual_ray, check_primal_ray, check_vertex};
use crate::{
    Audit, Basis, Constraint, DualRay, Flaw, Point, PrimalRay, Problem, Ranging, Status, Variable,
};

/// A status and the evidence for it.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Solution {
    #[cfg_attr(feature = "serde", serde(rename = "status"))]
    ending: Ending,
    point: Option<Point>,
    dual_ray: Option<DualRay>,
    primal_ray: Option<PrimalRay>,
    basis: Option<Basis>,
    ranging: Option<Ranging>,
}

impl Solution {
    /// A status with no evidence yet.
    pub fn new(status: Status) -> Self {
        let ending = Ending { status, search: None };
        Self { ending, point: None, dual_ray: None, primal_ray: None, basis: None, ranging: None }
    }

    /// Adds a point.
    #[must_use]
    pub fn with_point(self, point: Point) -> Self {
        Self { point: Some(point), ..self }
    }

    /// Adds a proof of infeasibility.
    #[must_use]
    pub fn with_dual_ray(self, ray: DualRay) -> Self {
        Self { dual_ray: Some(ray), ..self }
    }

    /// Adds an improving ray.
    #[must_use]
    pub fn with_primal_ray(self, ray: PrimalRay) -> Self {
        Self { primal_ray: Some(ray), ..self }
    }

    /// Adds the basis of the point.
    #[must_use]
    pub fn with_basis(self, basis: Basis) -> Self {
        Self { basis: Some(basis), ..self }
    }

    /// Adds the ranges of the basis.
    #[must_use]
    pub fn with_ranging(self, ranging: Ranging) -> Self {
        Self { ranging: Some(ranging), ..self }
    }

    /// Adds what a search over integer variables has shown: a `bound` on the objective, which is infinite
    /// if there is none, after so many `nodes`.
    #[must_use]
    pub fn with_search(mut self, bound: f64, nodes: usize) -> Self {
        self.ending.search = Some(Search { bound: bound.is_finite().then_some(bound), nodes });
        self
    }

    /// How the solve ended.
    pub fn status(&self) -> Status {
        self.ending.status
    }

    /// After a search over integer variables, a value that no feasible point's objective is better than.
    pub fn bound(&self) -> Option<f64> {
        self.ending.search?.bound
    }

    /// The [`relative_gap`] between the objective and the bound.
    pub fn mip_gap(&self) -> Option<f64> {
        Some(relative_gap(self.objective()?, self.bound()?))
    }

    /// The nodes of the search over integer variables, if there was one.
    pub fn nodes(&self) -> Option<usize> {
        Some(self.ending.search?.nodes)
    }

    /// The optimum, a feasible point of an unbounded problem, or the best point of a stopped solve.
    pub fn point(&self) -> Option<&Point> {
        self.point.as_ref()
    }

    /// The proof of infeasibility. A problem with [crossed bounds](Problem::crossed_bounds) has none.
    pub fn dual_ray(&self) -> Option<&DualRay> {
        self.dual_ray.as_ref()
    }

    /// The direction in which the objective improves without end.
    pub fn primal_ray(&self) -> Option<&PrimalRay> {
        self.primal_ray.as_ref()
    }

    /// The basis, if the point is a vertex.
    pub fn basis(&self) -> Option<&Basis> {
        self.basis.as_ref()
    }

    /// The sensitivity ranges, if they were asked for and the point is a vertex.
    pub fn ranging(&self) -> Option<&Ranging> {
        self.ranging.as_ref()
    }

    /// The objective at the point.
    pub fn objective(&self) -> Option<f64> {
        self.point().map(Point::objective)
    }

    /// A variable's value at the point.
    pub fn value(&self, variable: Variable) -> Option<f64> {
        self.point()?.x().get(variable.index()).copied()
    }

    /// A variable's reduced cost at the point.
    pub fn reduced_cost(&self, variable: Variable) -> Option<f64> {
        self.point()?.z().get(variable.index()).copied()
    }

    /// The change of the objective for a unit increase of a constraint's active bound.
    pub fn dual(&self, constraint: Constraint) -> Option<f64> {
        self.point()?.y().get(constraint.index()).copied()
    }

    /// Checks that the evidence proves the status for `problem`, measuring all of it anew in exact
    /// arithmetic. An [`Audit`] of the point names its worst rows and columns. For an optimum, a quadratic
    /// objective must also pass the solver's test of convexity.
    ///
    /// With integer variables, the point of an optimum or of a stopped solve must be feasible and exactly integral.
    /// A search leaves no evidence, so its bound is not checked, and infeasibility without a ray is refused.
    ///
    /// # Errors
    /// The first thing that is missing or wrong.
    pub fn verify(&self, problem: &Problem, tolerance: f64) -> Result<(), Flaw> {
        let audit = || {
            let point = self.point().ok_or(Flaw::Missing("point"))?;
            Ok::<_, Flaw>(Audit::new(problem, point, tolerance)?)
        };
        let primal_ray =
            || check_primal_ray(problem, self.primal_ray().ok_or(Flaw::Missing("primal ray"))?.x());
        let feasible = || {
            audit()?.check_feasible()?;
            self.point().map_or(Ok(()), |point| check_integral(problem, point.x()))
        };
        match self.status() {
            Status::Optimal if problem.has_integers() => feasible(),
            Status::Optimal => {
                let audit = audit()?;
                audit.check_optimal()?;
                check_convex(problem)?;
                self.basis().map_or(Ok(()), |basis| check_vertex(problem, basis, &audit))
            }
            Status::Infeasible if problem.crossed_bounds().is_some() => Ok(()),
            Status::Infeasible => {
                check_dual_ray(problem, self.dual_ray().ok_or(Flaw::Missing("dual ray"))?.y())
            }
            Status::Unbounded => feasible().and_then(|()| primal_ray()),
            Status::InfeasibleOrUnbounded => primal_ray(),
            _ if problem.has_integers() && self.point().is_some() => feasible(),
            status => Err(Flaw::NoVerdict(status)),
        }
    }
}

fn check_integral(problem: &Problem, x: &[f64]) -> Result<(), Flaw> {
    match problem.integers().find(|&column| x[column].fract() != 0.0) {
        None => Ok(()),
        Some(column) => {
            Err(Flaw::Fractional { place: problem.column_place(column), value: x[column] })
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{BasisStatus, Model, Sense};

    fn at_least(need: f64) -> Problem {
        let mut model = Model::new(Sense::Minimize);
        let x = model.variable("x", 1.0, 0.0..);
        model.constraint("need", [(x, 1.0)], need..);
        model.build().unwrap()
    }

    #[test]
    fn names_go_both_ways() {
        for (status, name) in Status::NAMES {
            assert_eq!((status.name(), Status::from_name(name)), (name, Some(status)));
        }
    }

    #[test]
    fn a_solution_proves_only_its_own_problem_and_basis() {
        let point = Point::new(&at_least(2.0), vec![2.0], vec![1.0]).unwrap();
        let solution = Solution::new(Status::Optimal).with_point(point);
        assert_eq!(solution.verify(&at_least(2.0), 1e-8), Ok(()));
        assert!(solution.verify(&at_least(3.0), 1e-8).is_err());
        let with = |column, row| solution.clone().with_basis(Basis::new(vec![column], vec![row]));
        assert_eq!(
            with(BasisStatus::Basic, BasisStatus::Lower).verify(&at_least(2.0), 1e-8),
            Ok(())
        );
        assert!(with(BasisStatus::Lower, BasisStatus::Basic).verify(&at_least(2.0), 1e-8).is_err());
        assert!(with(BasisStatus::Basic, BasisStatus::Upper).verify(&at_least(2.0), 1e-8).is_err());
    }

    #[test]
    fn an_integer_point_must_be_feasible_and_exactly_whole() {
        let problem = at_least(1.5).into_builder().integers([0]).build().unwrap();
        let verify = |x: f64| {
            let point = Point::new(&problem, vec![x], vec![0.0]).unwrap();
            Solution::new(Status::Optimal).with_point(point).verify(&problem, 1e-8)
        };
        assert_eq!(verify(2.0), Ok(()));
        assert!(matches!(verify(2.0 + 1e-12), Err(Flaw::Fractional { .. })));
        assert!(matches!(verify(1.0), Err(Flaw::Residual { .. })));
    }

    #[test]
    fn a_bare_status_proves_nothing() {
        for (status, _) in Status::NAMES {
            assert!(Solution::new(status).verify(&at_least(2.0), 1e-8).is_err());
        }
    }
}
