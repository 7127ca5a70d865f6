//! From a solution in higher precision to `f64` values that pass the check.
//!
//! Where the values are huge beside the data, the nearest `f64`s may break a row. A multiple of the
//! solution that is very close to 1 is as good a solution, and rounds differently.

use lp_model::{Basis, BasisStatus, Point, Problem};
use twofloat::TwoFloat;

/// The tries of one search may touch this many matrix entries.
const WORK: usize = 1_000_000;

/// The first rounding of a multiple of `values` that is accepted. The multiples are within
/// `spread` of 1, and the first is 1. Entries that are not `movable` are only rounded.
pub(crate) fn search<T>(
    problem: &Problem,
    values: &[TwoFloat],
    movable: impl Fn(usize) -> bool,
    spread: f64,
    accept: impl Fn(Vec<f64>) -> Option<T>,
) -> Option<T> {
    let tries = WORK / (problem.nonzeros() + problem.rows() + problem.columns() + 20);
    let mut random = fastrand::Rng::with_seed(0);
    let changes = std::iter::repeat_with(|| spread * (2.0 * random.f64() - 1.0).powi(9));
    std::iter::once(0.0).chain(changes.take(tries)).find_map(|change| {
        let moved = |(index, &value): (usize, &TwoFloat)| match movable(index) {
            true => (value + value * change).hi() + 0.0,
            false => value.hi() + 0.0,
        };
        accept(values.iter().enumerate().map(moved).collect())
    })
}

/// A rounding of the vertex (x, y) that is optimal to `tolerance`.
pub(crate) fn optimal_point(
    problem: &Problem,
    (x, y): (&[TwoFloat], &[TwoFloat]),
    basis: &Basis,
    tolerance: f64,
) -> Option<Point> {
    let nearest: Vec<f64> = x.iter().map(TwoFloat::hi).collect();
    let spread = 0.5 * tolerance.min(1e-8);
    let duals = search(
        problem,
        y,
        |_| true,
        spread,
        |y| {
            Point::new(problem, nearest.clone(), y)
                .ok()
                .filter(|p| p.residuals().dual() <= tolerance)
        },
    )?;
    search(
        problem,
        x,
        |j| basis.columns()[j] == BasisStatus::Basic,
        spread,
        |x| {
            Point::new(problem, x, duals.y().to_vec())
                .ok()
                .filter(|p| p.error(problem) <= tolerance)
        },
    )
}
