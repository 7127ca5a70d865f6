use crate::error::check_vector;
use crate::{Flaw, Problem};

/// A sum this small against the sizes of its terms is taken for zero: the ray is exact for a
/// matrix whose entries differ from ours by no more than this fraction.
const CANCELLED: f64 = 1e-9;

/// A ray's gain must exceed this fraction of the sizes of its terms.
const CLEAR_GAIN: f64 = 1e-11;

/// It must also be this many times the largest fraction that was taken for zero. Otherwise a huge
/// multiple of a dependency between rows could carry a violation as large as the gain.
const MARGIN: f64 = 10.0;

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
    /// An entry of z counts as zero if it is below 1e-9 of the terms that cancel in it, and
    /// the gain stands well clear of it. Nothing else is forgiven, so entries of `y` that are
    /// only noise must be exactly zero.
    ///
    /// # Errors
    /// If `y` is no proof.
    pub fn new(problem: &Problem, y: Vec<f64>) -> Result<Self, Flaw> {
        check_vector("the dual ray", &y, problem.rows())?;
        let active = |index: usize, multiplier: f64, lower: &[f64], upper: &[f64]| {
            let bound = if multiplier > 0.0 { lower[index] } else { upper[index] };
            ActiveBound { index, multiplier, bound }
        };
        let (mut rows, mut columns) = (Vec::new(), Vec::new());
        let (mut gain, mut size, mut forgiven) = (0.0, 0.0, 0.0_f64);
        for (row, &value) in y.iter().enumerate().filter(|(_, value)| **value != 0.0) {
            let entry = active(row, value, problem.row_lower(), problem.row_upper());
            if entry.bound.is_infinite() {
                return Err(Flaw::RaySign { place: problem.row_place(row), value });
            }
            gain += value * entry.bound;
            size += (value * entry.bound).abs();
            rows.push(entry);
        }
        for column in 0..problem.columns() {
            let (sum, terms) = problem.column_sum(column, &y);
            let entry = active(column, -sum, problem.column_lower(), problem.column_upper());
            let cancelled = sum.abs() <= CANCELLED * terms;
            if entry.bound.is_infinite() && !cancelled {
                return Err(Flaw::RaySign { place: problem.column_place(column), value: -sum });
            }
            if entry.bound.is_infinite() && sum != 0.0 {
                forgiven = forgiven.max(sum.abs() / terms);
            }
            // What rounding alone leaves of a sum is no reason to charge a huge bound.
            if entry.bound.is_finite() && sum.abs() > 8.0 * f64::EPSILON * terms {
                gain -= sum * entry.bound;
                size += (sum * entry.bound).abs();
            }
            if !cancelled {
                columns.push(entry);
            }
        }
        check_gain(gain, size, forgiven)?;
        Ok(Self { y, rows, columns })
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

/// A checked direction that improves the objective without end and meets no bound.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct PrimalRay {
    x: Vec<f64>,
}

impl PrimalRay {
    /// Checks `x`, one entry a column, against `problem`.
    ///
    /// An entry of Ax counts as zero if it is below 1e-9 of the terms that cancel in it, and
    /// the gain stands well clear of it. Nothing else is forgiven, so entries of `x` that are
    /// only noise must be exactly zero.
    ///
    /// # Errors
    /// If `x` is no such direction.
    pub fn new(problem: &Problem, x: Vec<f64>) -> Result<Self, Flaw> {
        check_vector("the primal ray", &x, problem.columns())?;
        let blocked = |value: f64, lower: f64, upper: f64| {
            (value > 0.0 && upper.is_finite()) || (value < 0.0 && lower.is_finite())
        };
        let (mut gain, mut size, mut forgiven) = (0.0, 0.0, 0.0_f64);
        for (column, &value) in x.iter().enumerate() {
            if blocked(value, problem.column_lower()[column], problem.column_upper()[column]) {
                return Err(Flaw::RaySign { place: problem.column_place(column), value });
            }
            gain -= problem.sense().sign() * problem.cost()[column] * value;
            size += (problem.cost()[column] * value).abs();
        }
        let (sums, sizes) = problem.row_sums(&x);
        for (row, &value) in sums.iter().enumerate() {
            let moves = value.abs() > CANCELLED * sizes[row];
            let bounded = blocked(value, problem.row_lower()[row], problem.row_upper()[row]);
            if !sizes[row].is_finite() || (moves && bounded) {
                return Err(Flaw::RaySign { place: problem.row_place(row), value });
            }
            if bounded {
                forgiven = forgiven.max(value.abs() / sizes[row]);
            }
        }
        check_gain(gain, size, forgiven)?;
        Ok(Self { x })
    }

    /// The ray, one entry a column. The variables that run away are its nonzeros.
    pub fn x(&self) -> &[f64] {
        &self.x
    }
}

fn check_gain(gain: f64, size: f64, forgiven: f64) -> Result<(), Flaw> {
    if gain > CLEAR_GAIN.max(MARGIN * forgiven) * size { Ok(()) } else { Err(Flaw::RayGain(gain)) }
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
