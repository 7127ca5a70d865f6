use crate::error::check_vector;
use crate::measure::Measurement;
use crate::{Basis, BasisStatus, ModelError, Problem};

/// How far a [`Point`] is from optimal. Each measure is relative.
///
/// Every row and column has a scale of its own, so one large number in a model excuses no
/// violation elsewhere.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Residuals {
    primal: f64,
    dual: f64,
    gap: f64,
}

impl Residuals {
    /// The largest violation of a bound, over 1 + max(|bound|, Σⱼ|aᵢⱼxⱼ|). The sum counts for
    /// rows only, and no higher than the model's largest finite bound.
    pub fn primal(&self) -> f64 {
        self.primal
    }

    /// The largest multiplier whose sign calls for an absent bound, over 1 + max(|cⱼ|, Σᵢ|aᵢⱼyᵢ|).
    /// The sum counts no higher than the largest cost. For a row it is over 1 + the largest cost,
    /// or less where that would hide its effect on a column. Under a quadratic objective, the gradient
    /// and the terms of Qx count beside cⱼ.
    pub fn dual(&self) -> f64 {
        self.dual
    }

    /// |primal objective − dual objective| over 1 + |objective|, with or without the constant,
    /// whichever is stricter.
    pub fn gap(&self) -> f64 {
        self.gap
    }

    /// The largest of the three.
    pub fn worst(&self) -> f64 {
        self.primal.max(self.dual).max(self.gap)
    }
}

/// Primal and dual values, and what follows from them on one problem.
///
/// A dual is the change of the objective for a unit increase of the active bound, in either sense.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Point {
    x: Vec<f64>,
    y: Vec<f64>,
    z: Vec<f64>,
    row_activity: Vec<f64>,
    objective: f64,
    residuals: Residuals,
    #[cfg_attr(feature = "serde", serde(skip))]
    errors: Errors,
}

/// These are not stored, so they play no part in a comparison.
#[derive(Clone, Copy, Debug)]
struct Errors {
    primal: f64,
    all: f64,
}

impl Default for Errors {
    fn default() -> Self {
        Self { primal: f64::INFINITY, all: f64::INFINITY }
    }
}

impl PartialEq for Errors {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Point {
    /// Measures `x` and `y` against `problem`.
    ///
    /// # Errors
    /// If a length is wrong or an entry is not finite.
    pub fn new(problem: &Problem, x: Vec<f64>, y: Vec<f64>) -> Result<Self, ModelError> {
        Self::measure(problem, x, y, None)
    }

    /// Measures `x` and `y` as the vertex of `basis`, and [states them so](Self::at_vertex). The
    /// residuals and the error are those of [`vertex_error`](Self::vertex_error).
    ///
    /// # Errors
    /// If a length is wrong or an entry is not finite.
    pub fn of_vertex(
        problem: &Problem,
        x: Vec<f64>,
        y: Vec<f64>,
        basis: &Basis,
    ) -> Result<Self, ModelError> {
        basis.check_fits(problem)?;
        Ok(Self::measure(problem, x, y, Some(basis))?.at_vertex(problem, basis))
    }

    fn measure(
        problem: &Problem,
        x: Vec<f64>,
        y: Vec<f64>,
        basis: Option<&Basis>,
    ) -> Result<Self, ModelError> {
        check_vector("x", &x, problem.columns())?;
        check_vector("y", &y, problem.rows())?;
        let measured = Measurement::new(problem, &x, &y, basis);
        let errors = Errors { primal: measured.primal.error(), all: measured.error() };
        let Measurement { row_activity, z, objective, primal, dual, gap } = measured;
        let residuals =
            Residuals { primal: primal.relative, dual: dual.relative, gap: gap.relative };
        Ok(Self { x, y, z, row_activity, objective, residuals, errors })
    }

    /// The values of the variables.
    pub fn x(&self) -> &[f64] {
        &self.x
    }

    /// The duals of the rows.
    pub fn y(&self) -> &[f64] {
        &self.y
    }

    /// The reduced costs c + Qx − Aᵀy.
    pub fn z(&self) -> &[f64] {
        &self.z
    }

    /// Ax.
    pub fn row_activity(&self) -> &[f64] {
        &self.row_activity
    }

    /// The objective in the problem's own sense, constant included.
    pub fn objective(&self) -> f64 {
        self.objective
    }

    /// How far the point is from optimal.
    pub fn residuals(&self) -> Residuals {
        self.residuals
    }

    /// The least tolerance at which the point is optimal: the largest of the [`Residuals`], or more
    /// where a violation, a wrong sign or the gap is too large in absolute terms. A solver stops on
    /// this; [`Solution::verify`](crate::Solution::verify) is exact. It is infinite for a point
    /// that was deserialised.
    pub fn error(&self) -> f64 {
        self.errors.all
    }

    /// The same for feasibility alone.
    pub fn primal_error(&self) -> f64 {
        self.errors.primal
    }

    /// As [`error`](Self::error), but the nonbasic rows of `basis` must also be at their bounds, and
    /// its basic columns have no reduced cost.
    pub fn vertex_error(&self, problem: &Problem, basis: &Basis) -> f64 {
        let shapes = [(self.y.len(), self.x.len()), (basis.rows().len(), basis.columns().len())];
        match shapes == [(problem.rows(), problem.columns()); 2] {
            true => Measurement::new(problem, &self.x, &self.y, Some(basis)).error(),
            false => f64::INFINITY,
        }
    }

    /// States the point as the vertex of `basis`, without rounding error: basic columns get a
    /// reduced cost of 0, and nonbasic rows the activity of their bound. x and y stay as they are.
    #[must_use]
    pub fn at_vertex(mut self, problem: &Problem, basis: &Basis) -> Self {
        for (z, &status) in self.z.iter_mut().zip(basis.columns()) {
            if status == BasisStatus::Basic {
                *z = 0.0;
            }
        }
        let bounds = problem.row_lower().iter().zip(problem.row_upper());
        let fixed = basis.rows().iter().zip(bounds).map(|(status, (&l, &u))| status.value(l, u));
        for (activity, fixed) in self.row_activity.iter_mut().zip(fixed) {
            *activity = fixed.filter(|value| value.is_finite()).unwrap_or(*activity);
        }
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Model, Sense};

    /// Maximise 3a + 2b with a + b ≤ 4, a ≤ 3: the optimum is 11 at (3, 1), with dual 2.
    fn workshop() -> Problem {
        let mut model = Model::new(Sense::Maximize);
        let a = model.variable("a", 3.0, 0.0..=3.0);
        let b = model.variable("b", 2.0, 0.0..=1e18);
        model.constraint("hours", [(a, 1.0), (b, 1.0)], ..=4.0);
        model.build().unwrap()
    }

    fn residuals(x: [f64; 2], y: f64) -> Residuals {
        Point::new(&workshop(), x.to_vec(), vec![y]).unwrap().residuals()
    }

    #[test]
    fn the_optimum_has_no_residual() {
        let point = Point::new(&workshop(), vec![3.0, 1.0], vec![2.0]).unwrap();
        assert_eq!((point.objective(), point.z()), (11.0, &[1.0, 0.0][..]));
        assert_eq!(point.residuals().worst(), 0.0);
    }

    #[test]
    fn each_fault_shows_in_its_own_measure() {
        assert_eq!(residuals([3.0, 2.0], 2.0).primal(), 1.0 / 6.0);
        assert!(residuals([3.0, 1.0], -2.0).dual() > 0.5);
        assert_eq!(residuals([3.0, 0.0], 2.0).gap(), 0.2);
    }

    #[test]
    fn a_far_bound_does_not_magnify_rounding_error() {
        assert!(residuals([3.0, 1.0], 2.0 - 1e-15).worst() < 1e-14);
    }

    #[test]
    fn values_that_are_not_finite_are_refused() {
        assert!(Point::new(&workshop(), vec![f64::NAN, 0.0], vec![0.0]).is_err());
    }
}
