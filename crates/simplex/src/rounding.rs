//! From a solution in higher precision to `f64` values that pass the check.
//!
//! Where the values are huge beside the data, the nearest `f64`s may break a row. A multiple of the
//! solution that is very close to 1 is as good a solution, and rounds differently. Large duals can also be
//! rounded on the [lattice], so that their errors cancel. Then one small value is moved to
//! close the duality gap that rounding the huge ones opened.

use lp_model::{Basis, BasisStatus, Point, Problem};
use sparse_kernels::vector::max_norm;
use twofloat::TwoFloat;

use crate::lattice::{self, TightSum};
use crate::tuning::ROUNDING_WORK;

/// A reduced cost below this share of its terms is rounding error.
const TIGHT: f64 = 1e-12;

/// How many points a search has the time to measure.
fn tries(problem: &Problem) -> usize {
    ROUNDING_WORK / (problem.nonzeros() + problem.rows() + problem.columns() + 20)
}

/// The first rounding of a multiple of `values` that is accepted. The multiples are within
/// `spread` of 1, and the first is 1. Entries that are not `movable` are only rounded.
pub(crate) fn search<T>(
    problem: &Problem,
    values: &[TwoFloat],
    movable: impl Fn(usize) -> bool,
    spread: f64,
    accept: impl Fn(Vec<f64>) -> Option<T>,
) -> Option<T> {
    let mut random = fastrand::Rng::with_seed(0);
    let changes = std::iter::repeat_with(|| spread * (2.0 * random.f64() - 1.0).powi(9));
    // A rounding must be lucky in every sum, so a longer search is wasted on a larger problem.
    let tries = tries(problem) / (1 + (problem.rows() + problem.columns()) / 32);
    std::iter::once(0.0).chain(changes.take(tries)).find_map(|change| {
        let moved = |(index, &value): (usize, &TwoFloat)| match movable(index) {
            true => (value + value * change).hi() + 0.0,
            false => value.hi() + 0.0,
        };
        accept(values.iter().enumerate().map(moved).collect())
    })
}

/// A rounding of (x, y) that is optimal to `tolerance`, and the vertex of `basis` if there is one. The
/// work on the lattice is taken from `budget`.
pub(crate) fn optimal_point(
    problem: &Problem,
    (x, y): (&[TwoFloat], &[TwoFloat]),
    basis: Option<&Basis>,
    tolerance: f64,
    budget: &mut usize,
) -> Option<Point> {
    let nearest = x.iter().map(TwoFloat::hi).collect();
    let rounding = Rounding { problem, x, y, nearest, basis, tolerance };
    let duals = search(problem, y, |_| true, rounding.spread(), |y| rounding.dual_feasible(y));
    // Where large duals cancel, a rounding can leave a gap even if it is feasible.
    duals
        .and_then(|duals| rounding.with_duals(&duals))
        .or_else(|| rounding.with_duals(&rounding.duals_on_lattice(budget)?))
}

/// A solution that is to be rounded, and what it must then pass.
struct Rounding<'a> {
    problem: &'a Problem,
    x: &'a [TwoFloat],
    y: &'a [TwoFloat],
    /// The nearest rounding of x.
    nearest: Vec<f64>,
    basis: Option<&'a Basis>,
    tolerance: f64,
}

impl Rounding<'_> {
    fn spread(&self) -> f64 {
        0.5 * self.tolerance.min(1e-8)
    }

    fn point(&self, x: &[f64], y: &[f64]) -> Option<Point> {
        Point::new(self.problem, x.into(), y.into()).ok()
    }

    fn passed(&self, x: &[f64], y: &[f64]) -> Option<Point> {
        let point = self.point(x, y).filter(|point| point.error() <= self.tolerance)?;
        let error = self.basis.map_or(0.0, |basis| point.vertex_error(self.problem, basis));
        (error <= self.tolerance).then_some(point)
    }

    fn dual_feasible(&self, y: Vec<f64>) -> Option<Point> {
        let point = match self.basis {
            Some(basis) => Point::of_vertex(self.problem, self.nearest.clone(), y, basis),
            None => Point::new(self.problem, self.nearest.clone(), y),
        };
        point.ok().filter(|point| point.residuals().dual() <= self.tolerance)
    }

    /// None for a point that is not feasible, which no duals would make optimal.
    fn duals_on_lattice(&self, budget: &mut usize) -> Option<Point> {
        let y: Vec<f64> = self.y.iter().map(TwoFloat::hi).collect();
        self.point(&self.nearest, &y).filter(|point| point.primal_error() <= self.tolerance)?;
        let sums = tight_reduced_costs(self.problem, (&self.nearest, &y), self.basis);
        lattice::search(&y, &sums, budget, |y| self.dual_feasible(y))
    }

    /// An optimal point near one whose duals are feasible.
    fn with_duals(&self, point: &Point) -> Option<Point> {
        let (Self { problem, nearest, .. }, duals) = (self, point.y());
        let is_inside = |j: usize| match self.basis {
            Some(basis) => basis.columns()[j] == BasisStatus::Basic,
            None => {
                problem.column_lower()[j] < nearest[j] && nearest[j] < problem.column_upper()[j]
            }
        };
        let gap = |x: &[f64], y: &[f64]| self.point(x, y).map_or(f64::NAN, |p| p.residuals().gap());
        let few = if point.primal_error() <= self.tolerance { tries(problem) / 4 } else { 0 };
        let columns = (0..nearest.len()).filter(|&j| is_inside(j)).take(few);
        let rows = (0..duals.len()).filter(|&i| duals[i] != 0.0).take(few);
        let with_x = |x: Vec<f64>| self.passed(&x, duals);
        let with_y = |y: Vec<f64>| self.passed(nearest, &y);
        self.passed(nearest, duals)
            .or_else(|| close_gap(nearest, columns, |x| gap(x, duals)).find_map(with_x))
            .or_else(|| close_gap(duals, rows, |y| gap(nearest, y)).find_map(with_y))
            .or_else(|| search(problem, self.x, is_inside, self.spread(), with_x))
            .or_else(|| search(problem, self.y, |_| true, self.spread(), with_y))
    }
}

/// Makes `point` optimal to `tolerance`, if all that it lacks is a better rounding of large duals.
pub fn clean_optimum(problem: &Problem, point: &Point, tolerance: f64) -> Option<Point> {
    let (x, y) = (point.x(), point.y());
    let fits = (y.len(), x.len()) == (problem.rows(), problem.columns());
    if point.primal_error() > tolerance || !fits || problem.hessian().is_some() {
        return None;
    }
    // The residual must be one that a few roundings explain. Most points fail the first, cheap test.
    let least = tolerance.max(point.residuals().dual());
    if TIGHT * max_norm(y) * max_norm(problem.matrix().data()) < least {
        return None;
    }
    let sums = tight_reduced_costs(problem, (x, y), None);
    if sums.iter().all(|sum| sum.scale * TIGHT * sum.size(y) < least) {
        return None;
    }
    let [x, y] = [x, y].map(|values| values.iter().map(|&value| value.into()).collect::<Vec<_>>());
    optimal_point(problem, (&x, &y), None, tolerance, &mut lattice::budget(problem.nonzeros()))
}

/// The reduced costs that are zero but for rounding. That of a nonbasic column at a bound may have the
/// sign that the bound calls for.
fn tight_reduced_costs(
    problem: &Problem,
    (x, y): (&[f64], &[f64]),
    basis: Option<&Basis>,
) -> Vec<TightSum> {
    let (largest_cost, sign) = (max_norm(problem.cost()), problem.sense().sign());
    let tight = |j: usize| {
        let ((rows, values), constant) = (problem.column(j), problem.cost()[j]);
        let terms = rows.iter().zip(values).map(|(&row, a)| (row, -a)).collect();
        let is_basic = basis.is_some_and(|basis| basis.columns()[j] == BasisStatus::Basic);
        let at = [x[j] <= problem.column_lower()[j], x[j] >= problem.column_upper()[j]];
        let side = if is_basic { 0.0 } else { sign * (f64::from(at[0]) - f64::from(at[1])) };
        let sum = TightSum { constant, terms, side, scale: 1.0 };
        let size = sum.size(y);
        let is_tight = is_basic || (at != [true; 2] && sum.value(y).abs() <= TIGHT * size);
        // The dual residual has this scale.
        let scale = (1.0 + constant.abs().max(size.min(largest_cost))).recip();
        is_tight.then_some(TightSum { scale, ..sum })
    };
    (0..problem.columns()).filter_map(tight).collect()
}

/// Copies of `values` with one entry moved so that the gap closes, by a step of the secant method.
fn close_gap(
    values: &[f64],
    entries: impl Iterator<Item = usize>,
    gap: impl Fn(&[f64]) -> f64,
) -> impl Iterator<Item = Vec<f64>> {
    let open = gap(values);
    entries.map(move |entry| {
        let (mut moved, probe) = (values.to_vec(), 1e-3 * open);
        moved[entry] += probe;
        moved[entry] = values[entry] + probe * open / (open - gap(&moved));
        moved
    })
}
