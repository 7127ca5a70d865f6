use crate::error::check_vector;
use crate::gain::Gain;
use crate::promise::Units;
use crate::{Flaw, Problem};

/// A bound that takes part in a proof of infeasibility.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct ActiveBound {
    index: usize,
    multiplier: f64,
    bound: f64,
}

impl ActiveBound {
    /// The row or column.
    pub fn index(&self) -> usize {
        self.index
    }

    /// Its weight in the proof: positive for a lower bound, negative for an upper one.
    pub fn multiplier(&self) -> f64 {
        self.multiplier
    }

    /// The bound's value.
    pub fn bound(&self) -> f64 {
        self.bound
    }
}

/// A checked proof that a problem has no feasible point.
///
/// With z = −Aᵀy, the sum of each entry of y and z times its lower bound (if positive) or its
/// upper bound (if negative) is finite and above zero. The objective's sense plays no part.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct DualRay {
    y: Vec<f64>,
    rows: Vec<ActiveBound>,
    columns: Vec<ActiveBound>,
}

impl DualRay {
    /// Checks `y`, one entry a row, against `problem`.
    ///
    /// An entry of z may lack its bound if it is below 1e-9 of the terms that cancel in it. The
    /// gain is then charged as if the bound were very far off. Nothing else is forgiven, so entries
    /// of `y` that are only noise must be exactly zero.
    ///
    /// # Errors
    /// If `y` is no proof.
    pub fn new(problem: &Problem, y: Vec<f64>) -> Result<Self, Flaw> {
        let gain = Self::gain(problem, &y)?;
        let active = |lower: &[f64], upper: &[f64], (index, multiplier): (usize, f64)| {
            let bound = if multiplier > 0.0 { lower[index] } else { upper[index] };
            ActiveBound { index, multiplier, bound }
        };
        let row = |entry| active(problem.row_lower(), problem.row_upper(), entry);
        let column = |&(j, sum): &(usize, f64)| {
            active(problem.column_lower(), problem.column_upper(), (j, -sum))
        };
        let rows = y.iter().copied().enumerate().filter(|entry| entry.1 != 0.0).map(row).collect();
        Ok(Self { rows, columns: gain.uncancelled.iter().map(column).collect(), y })
    }

    /// The relative change in the problem's numbers that the proof survives, or 0 if it is no
    /// proof. Whole numbers count as exact. A margin near 1e-16 shows only that decimals such as
    /// 0.1 + 0.2 and 0.3 differ in binary.
    pub fn margin(&self, problem: &Problem) -> f64 {
        let gain = Self::gain(problem, &self.y);
        gain.map_or(0.0, |gain| gain.margin(Units::of(problem).amount, &self.y))
    }

    fn gain(problem: &Problem, y: &[f64]) -> Result<Gain, Flaw> {
        check_vector("the dual ray", y, problem.rows())?;
        let mut bounds = vec![0.0; y.len()];
        for (row, &value) in y.iter().enumerate().filter(|(_, value)| **value != 0.0) {
            bounds[row] = if value > 0.0 { problem.row_lower() } else { problem.row_upper() }[row];
            if bounds[row].is_infinite() {
                return Err(Flaw::RaySign { place: problem.row_place(row), value });
            }
        }
        let price = |column: usize, sum: f64| match sum > 0.0 {
            true => -problem.column_upper()[column],
            false => -problem.column_lower()[column],
        };
        Gain::new(problem.matrix().view(), (y, &bounds), price, |j| problem.column_place(j))
    }

    /// The ray, one entry a row.
    pub fn y(&self) -> &[f64] {
        &self.y
    }

    /// The row bounds that conflict.
    pub fn rows(&self) -> &[ActiveBound] {
        &self.rows
    }

    /// The column bounds that conflict with them.
    pub fn columns(&self) -> &[ActiveBound] {
        &self.columns
    }
}

/// A checked direction that improves the objective without end and meets no bound. A quadratic
/// objective is linear along it: Qx = 0.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct PrimalRay {
    x: Vec<f64>,
}

impl PrimalRay {
    /// Checks `x`, one entry a column, against `problem`.
    ///
    /// An entry of Ax may move towards a bound, and one of Qx away from zero, if it is below 1e-9 of the
    /// terms that cancel in it. The gain is then charged as if that row had a very high price. Nothing else is forgiven, so
    /// entries of `x` that are only noise must be exactly zero.
    ///
    /// # Errors
    /// If `x` is no such direction.
    pub fn new(problem: &Problem, x: Vec<f64>) -> Result<Self, Flaw> {
        Self::gain(problem, &x).map(|_| Self { x })
    }

    /// As [`DualRay::margin`].
    pub fn margin(&self, problem: &Problem) -> f64 {
        let gain = Self::gain(problem, &self.x);
        gain.map_or(0.0, |gain| gain.margin(Units::of(problem).cost.min(1.0), &self.x))
    }

    fn gain(problem: &Problem, x: &[f64]) -> Result<Gain, Flaw> {
        check_vector("the primal ray", x, problem.columns())?;
        let blocked = |value: f64, lower: f64, upper: f64| {
            (value > 0.0 && upper.is_finite()) || (value < 0.0 && lower.is_finite())
        };
        for (column, &value) in x.iter().enumerate().filter(|(_, value)| **value != 0.0) {
            if blocked(value, problem.column_lower()[column], problem.column_upper()[column]) {
                return Err(Flaw::RaySign { place: problem.column_place(column), value });
            }
        }
        let profits: Vec<f64> =
            problem.cost().iter().map(|c| -problem.sense().sign() * c).collect();
        let stacked = problem.with_hessian_as_rows();
        let rows = stacked.as_ref().unwrap_or(problem);
        let price = |row: usize, value: f64| {
            let is_blocked = blocked(value, rows.row_lower()[row], rows.row_upper()[row]);
            if is_blocked { f64::INFINITY.copysign(-value) } else { 0.0 }
        };
        Gain::new(rows.matrix().transpose_view(), (x, &profits), price, |i| {
            problem.ray_row_place(i)
        })
    }

    /// The ray, one entry a column. The variables that run away are its nonzeros.
    pub fn x(&self) -> &[f64] {
        &self.x
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Model, Sense};

    /// Minimise −a with a + b ≥ `need`, a − b ≤ 0, a ≥ 0 and b ≤ `most`.
    fn problem(need: f64, most: f64) -> Problem {
        let mut model = Model::new(Sense::Minimize);
        let a = model.variable("a", -1.0, 0.0..);
        let b = model.variable("b", 0.0, ..=most);
        model.constraint("need", [(a, 1.0), (b, 1.0)], need..);
        model.constraint("order", [(a, 1.0), (b, -1.0)], ..=0.0);
        model.build().unwrap()
    }

    #[test]
    fn a_dual_ray_names_the_conflict() {
        let ray = DualRay::new(&problem(3.0, 1.0), vec![1.0, -1.0]).unwrap();
        assert_eq!(ray.rows().len(), 2);
        assert_eq!(ray.columns(), [ActiveBound { index: 1, multiplier: -2.0, bound: 1.0 }]);
    }

    #[test]
    fn false_dual_rays_are_refused() {
        let flaw = |need, y: [f64; 2]| DualRay::new(&problem(need, 1.0), y.to_vec()).unwrap_err();
        assert!(matches!(flaw(2.0, [1.0, -1.0]), Flaw::RayGain(_)));
        assert!(matches!(flaw(3.0, [0.0, 0.0]), Flaw::RayGain(_)));
        assert!(matches!(flaw(3.0, [1e-30, 0.0]), Flaw::RaySign { .. }));
        assert!(matches!(flaw(3.0, [1.0, 1.0]), Flaw::RaySign { .. }));
    }

    #[test]
    fn a_huge_dependency_hides_no_violation() {
        let mut model = Model::new(Sense::Minimize);
        let x = model.variable("x", 0.0, 0.0..);
        model.constraint("once", [(x, 1.0)], 1.0..=1.0);
        model.constraint("twice", [(x, 1.0)], 1.0..=1.0);
        assert!(DualRay::new(&model.build().unwrap(), vec![1e10 + 1.0, -1e10]).is_err());

        let mut model = Model::new(Sense::Minimize);
        let (a, b) = (model.variable("a", -1.0, 0.0..), model.variable("b", 1.0, 0.0..));
        model.constraint("lead", [(a, 1.0), (b, -1.0)], ..=0.0);
        assert!(PrimalRay::new(&model.build().unwrap(), vec![1e10 + 1.0, 1e10]).is_err());
    }

    #[test]
    fn a_primal_ray_must_improve_and_meet_no_bound() {
        let open = problem(3.0, f64::INFINITY);
        assert!(PrimalRay::new(&open, vec![1.0, 1.0]).is_ok());
        assert!(matches!(PrimalRay::new(&open, vec![1.0, 0.5]), Err(Flaw::RaySign { .. })));
        assert!(matches!(PrimalRay::new(&open, vec![0.0, 1.0]), Err(Flaw::RayGain(_))));
        assert!(PrimalRay::new(&problem(3.0, 9.0), vec![1.0, 1.0]).is_err());
    }
}
