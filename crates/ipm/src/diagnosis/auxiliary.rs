//! Problems that always have an optimum, from which a ray of another can be read.

use crossover::{clean_dual_ray, clean_primal_ray};
use lp_model::{DualRay, Point, PrimalRay, Problem, Solution, Status};
use lp_presolve::Outcome;
use sparse_kernels::Scaling;
use sparse_kernels::vector::max_norm;
use sprs::CsMat;

use crate::interior::Trouble;
use crate::run::Run;
use crate::search::{Ending, Search};
use crate::{solve, vertex};

/// An optimum up to this size, on the scaled problem, is taken for zero.
const NOTHING: f64 = 1e-9;

/// A proof that `problem` is infeasible: the duals at the least sum of row violations.
pub(super) fn dual_ray(problem: &Problem, run: &mut Run<'_, '_>) -> Option<DualRay> {
    read_optimum(&violations(problem)?, |point| clean_dual_ray(problem, point.y()), run)
}

/// The best direction, within a box, that meets no bound of `problem`.
pub(super) fn primal_ray(problem: &Problem, run: &mut Run<'_, '_>) -> Option<PrimalRay> {
    read_optimum(&recession(problem)?, |point| clean_primal_ray(problem, point.x()), run)
}

/// Finds a feasible point, or a proof that there is none.
pub(super) fn solve_without_cost(problem: &Problem, run: &mut Run<'_, '_>) -> Solution {
    let costless = problem.clone().into_builder().cost(vec![0.0; problem.columns()]).build();
    let solution = costless.ok().and_then(|costless| solve::decide(&costless, run).ok());
    solution.unwrap_or(Solution::new(Status::Stalled))
}

/// Solves `auxiliary`, and reads a ray from the interior solution or else from a vertex, where
/// what should be zero is exactly so.
fn read_optimum<R>(
    auxiliary: &Problem,
    read: impl Fn(&Point) -> Option<R>,
    run: &mut Run<'_, '_>,
) -> Option<R> {
    let Outcome::Reduced(reduction) = solve::presolve(auxiliary, false, run) else { return None };
    let mut search = Search::new(auxiliary, reduction, run).ok()?;
    let is_final = loop {
        match search.advance(run).ok()? {
            // An optimum of zero says that there is no ray.
            Ending::Optimal(point) => break point.objective().abs() <= NOTHING,
            Ending::Trouble(Trouble::Stuck) => break false,
            Ending::Stopped(_) => break true,
            Ending::Trouble(_) => {}
        }
    };
    let interior = read(&search.best_point()?);
    if interior.is_some() || is_final {
        return interior;
    }
    read(vertex::rescue(&search, run)?.point()?)
}

/// Minimises the sum of the scaled violations: each bound of a row gets a column that relaxes it.
fn violations(problem: &Problem) -> Option<Problem> {
    let (mut starts, mut rows, mut values) = problem.matrix().clone().into_raw_storage();
    for (row, factor) in Scaling::new(problem.matrix()).rows.iter().enumerate() {
        for (bound, sign) in [(problem.row_lower()[row], 1.0), (problem.row_upper()[row], -1.0)] {
            if bound.is_finite() {
                rows.push(row);
                values.push(sign / factor);
                starts.push(rows.len());
            }
        }
    }
    let columns = starts.len() - 1;
    let extended = |own: &[f64], added: f64| {
        let mut all = own.to_vec();
        all.resize(columns, added);
        all
    };
    Problem::builder(CsMat::try_new_csc((problem.rows(), columns), starts, rows, values).ok()?)
        .cost(extended(&vec![0.0; problem.columns()], 1.0))
        .row_bounds(problem.row_lower().into(), problem.row_upper().into())
        .column_bounds(
            extended(problem.column_lower(), 0.0),
            extended(problem.column_upper(), f64::INFINITY),
        )
        .build()
        .ok()
}

/// Every finite bound becomes zero, and each scaled column stays within ±1.
fn recession(problem: &Problem) -> Option<Problem> {
    let units = Scaling::new(problem.matrix()).columns;
    let rows =
        |bounds: &[f64]| bounds.iter().map(|&b| if b.is_finite() { 0.0 } else { b }).collect();
    let columns = |bounds: &[f64]| {
        let boxed = |(b, unit): (&f64, &f64)| if b.is_finite() { 0.0 } else { unit.copysign(*b) };
        bounds.iter().zip(&units).map(boxed).collect()
    };
    let scaled: Vec<f64> = problem.cost().iter().zip(&units).map(|(c, unit)| c * unit).collect();
    let largest = Some(max_norm(&scaled)).filter(|&largest| largest > 0.0)?;
    Problem::builder(problem.matrix().clone())
        .sense(problem.sense())
        .cost(problem.cost().iter().map(|cost| cost / largest).collect())
        .row_bounds(rows(problem.row_lower()), rows(problem.row_upper()))
        .column_bounds(columns(problem.column_lower()), columns(problem.column_upper()))
        .build()
        .ok()
}
