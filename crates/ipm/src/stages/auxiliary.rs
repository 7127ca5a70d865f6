//! Problems that always have an optimum, from which a ray of another can be read.

use crossover::{clean_dual_ray, clean_primal_ray};
use lp_model::{Point, Problem, Solution};
use sparse_kernels::Scaling;
use sparse_kernels::vector::max_norm;
use sprs::CsMat;

use crate::interior::Infeasibility;
use crate::presolved::{dual_infeasible, infeasible};

pub(crate) fn problem(problem: &Problem, kind: Infeasibility) -> Option<Problem> {
    match kind {
        Infeasibility::Primal => violations(problem),
        Infeasibility::Dual => recession(problem),
    }
}

/// The duals at the least sum of violations are a dual ray, and the best direction is a primal one.
pub(crate) fn read_ray(
    problem: &Problem,
    kind: Infeasibility,
    optimum: &Point,
) -> Option<Solution> {
    match kind {
        Infeasibility::Primal => clean_dual_ray(problem, optimum.y()).map(infeasible),
        Infeasibility::Dual => clean_primal_ray(problem, optimum.x()).map(dual_infeasible),
    }
}

pub(crate) fn without_costs(problem: &Problem) -> Option<Problem> {
    problem.clone().into_builder().cost(vec![0.0; problem.columns()]).build().ok()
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

/// The recession cone, cut to a box: every finite bound becomes zero, and each scaled column
/// stays within ±1.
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
