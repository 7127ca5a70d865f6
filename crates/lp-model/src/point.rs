use crate::error::check_vector;
use crate::{Flaw, ModelError, Problem};

/// A bound this many times further off than the value's own size is left out of the dual
/// objective, where it would only magnify rounding error. The multiplier then counts as dual
/// residual, so the proof is one for a problem without that bound, and holds for ours.
const FAR_BOUND: f64 = 1e4;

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
    /// or less where that would hide its effect on a column.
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

    pub(crate) fn check_feasible(&self, tolerance: f64) -> Result<(), Flaw> {
        check("primal residual", self.primal, tolerance)
    }

    pub(crate) fn check_optimal(&self, tolerance: f64) -> Result<(), Flaw> {
        self.check_feasible(tolerance)?;
        check("dual residual", self.dual, tolerance)?;
        check("gap", self.gap, tolerance)
    }
}

fn check(what: &'static str, value: f64, tolerance: f64) -> Result<(), Flaw> {
    if value <= tolerance {
        return Ok(());
    }
    Err(Flaw::Residual { what, value, tolerance })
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
}

impl Point {
    /// Measures `x` and `y` against `problem`.
    ///
    /// # Errors
    /// If a length is wrong or an entry is not finite.
    pub fn new(problem: &Problem, x: Vec<f64>, y: Vec<f64>) -> Result<Self, ModelError> {
        check_vector("x", &x, problem.columns())?;
        check_vector("y", &y, problem.rows())?;
        let (row_lower, row_upper) = (problem.row_lower(), problem.row_upper());
        let (lower, upper, cost) = (problem.column_lower(), problem.column_upper(), problem.cost());
        let largest_bound = [row_lower, row_upper, lower, upper].map(largest_finite);
        let largest_bound = largest_finite(&largest_bound);
        let largest_cost = largest_finite(cost);
        let sign = problem.sense().sign();

        let mut tally = Tally::default();
        let (row_activity, row_sizes) = problem.row_sums(&x);
        let mut stray = vec![0.0; problem.rows()];
        for row in 0..problem.rows() {
            let bounds = (row_lower[row], row_upper[row]);
            tally.add_primal(row_activity[row], bounds, row_sizes[row].min(largest_bound));
            stray[row] = tally.add_dual(row_activity[row], bounds, sign * y[row]);
            tally.dual = tally.dual.max(stray[row] / (1.0 + largest_cost));
        }
        let any_stray = stray.iter().any(|&value| value > 0.0);
        let mut z = Vec::with_capacity(x.len());
        let mut linear = 0.0;
        for column in 0..problem.columns() {
            let (priced, size) = problem.column_sum(column, &y);
            let bounds = (lower[column], upper[column]);
            z.push(cost[column] - priced);
            linear += cost[column] * x[column];
            tally.add_primal(x[column], bounds, 0.0);
            let mut error = tally.add_dual(x[column], bounds, sign * z[column]);
            if any_stray {
                error = error.max(problem.column_sum(column, &stray).1);
            }
            let scale = 1.0 + cost[column].abs().max(size.min(largest_cost));
            tally.dual = tally.dual.max(error / scale);
        }
        let objective = linear + problem.constant();
        let gap = tally.gap.abs() / (1.0 + objective.abs().min(linear.abs()));
        // Overflow must not pass for a small residual.
        let gap = if gap.is_finite() && objective.is_finite() { gap } else { f64::INFINITY };
        let primal =
            if row_activity.iter().all(|a| a.is_finite()) { tally.primal } else { f64::INFINITY };
        let residuals = Residuals { primal, dual: tally.dual, gap };
        Ok(Self { x, y, z, row_activity, objective, residuals })
    }

    /// The values of the variables.
    pub fn x(&self) -> &[f64] {
        &self.x
    }

    /// The duals of the rows.
    pub fn y(&self) -> &[f64] {
        &self.y
    }

    /// The reduced costs c − Aᵀy.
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
}

fn largest_finite(values: &[f64]) -> f64 {
    let sizes = values.iter().map(|value| value.abs());
    sizes.fold(0.0, |most, size| if size > most && size < f64::INFINITY { size } else { most })
}

#[derive(Default)]
struct Tally {
    primal: f64,
    dual: f64,
    /// Primal minus dual objective, as Σ multiplier·(value − bound), which cancels less.
    gap: f64,
}

impl Tally {
    fn add_primal(&mut self, value: f64, (lower, upper): (f64, f64), size: f64) {
        for (violation, bound) in [(lower - value, lower), (value - upper, upper)] {
            if violation > 0.0 {
                self.primal = self.primal.max(violation / (1.0 + bound.abs().max(size)));
            }
        }
    }

    /// Adds to the gap, and returns the size of a multiplier that has no bound to belong to.
    fn add_dual(&mut self, value: f64, (lower, upper): (f64, f64), multiplier: f64) -> f64 {
        let distance = value - if multiplier > 0.0 { lower } else { upper };
        if distance.abs() <= FAR_BOUND * (1.0 + value.abs()) {
            self.gap += multiplier * distance;
            return 0.0;
        }
        self.gap += multiplier * value;
        multiplier.abs()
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
