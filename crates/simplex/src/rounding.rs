//! From a solution in higher precision to `f64` values that pass the check.
//!
//! Where the values are huge beside the data, the nearest `f64`s may break a row. A multiple of the
//! solution that is very close to 1 is as good a solution, and rounds differently. Failing that,
//! one small value is moved to close the duality gap that rounding the huge ones opened.

use lp_model::{Basis, BasisStatus, Point, Problem};
use twofloat::TwoFloat;

use crate::tuning::ROUNDING_WORK;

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
    std::iter::once(0.0).chain(changes.take(tries(problem))).find_map(|change| {
        let moved = |(index, &value): (usize, &TwoFloat)| match movable(index) {
            true => (value + value * change).hi() + 0.0,
            false => value.hi() + 0.0,
        };
        accept(values.iter().enumerate().map(moved).collect())
    })
}

/// A rounding of (x, y) that is optimal to `tolerance`, and the vertex of `basis` if there is one.
pub(crate) fn optimal_point(
    problem: &Problem,
    (x, y): (&[TwoFloat], &[TwoFloat]),
    basis: Option<&Basis>,
    tolerance: f64,
) -> Option<Point> {
    let nearest: Vec<f64> = x.iter().map(TwoFloat::hi).collect();
    let point = |x: &[f64], y: &[f64]| Point::new(problem, x.into(), y.into()).ok();
    let spread = 0.5 * tolerance.min(1e-8);
    let vertex_error = |p: &Point| basis.map_or(0.0, |b| p.vertex_error(problem, b));
    let passed = |x: &[f64], y: &[f64]| {
        point(x, y).filter(|p| p.error() <= tolerance && vertex_error(p) <= tolerance)
    };
    let is_inside = |j: usize| match basis {
        Some(basis) => basis.columns()[j] == BasisStatus::Basic,
        None => problem.column_lower()[j] < nearest[j] && nearest[j] < problem.column_upper()[j],
    };
    let dual_feasible =
        |y: Vec<f64>| point(&nearest, &y).filter(|p| p.residuals().dual() <= tolerance);
    let duals = search(problem, y, |_| true, spread, dual_feasible)?;
    let gap = |x: &[f64], y: &[f64]| point(x, y).map_or(f64::NAN, |p| p.residuals().gap());
    let (duals, few) = (duals.y(), tries(problem) / 4);
    let columns = (0..x.len()).filter(|&j| is_inside(j)).take(few);
    let rows = (0..y.len()).filter(|&i| duals[i] != 0.0).take(few);
    passed(&nearest, duals)
        .or_else(|| close_gap(&nearest, columns, |x| gap(x, duals)).find_map(|x| passed(&x, duals)))
        .or_else(|| close_gap(duals, rows, |y| gap(&nearest, y)).find_map(|y| passed(&nearest, &y)))
        .or_else(|| search(problem, x, is_inside, spread, |x| passed(&x, duals)))
        .or_else(|| search(problem, y, |_| true, spread, |y| passed(&nearest, &y)))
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
