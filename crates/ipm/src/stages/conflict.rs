//! From a proof of infeasibility to one that names fewer rows and bounds.
//!
//! An interior ray blends every conflict that a problem has. The dual simplex method ends on one
//! row of a tableau, and no bound can be left out of the conflict that such a row shows.

use crossover::{Crossover, clean_dual_ray};
use lp_model::{ActiveBound, Basis, BasisStatus, DualRay, Problem};
use sprs::CsMat;

use crate::limits::Limits;
use crate::tuning::CONFLICT_WORK;

/// The smallest conflict that the simplex method finds in a bounded effort, or `best` itself.
pub(crate) fn narrow(
    problem: &Problem,
    mut best: DualRay,
    tolerance: f64,
    limits: &Limits,
) -> DualRay {
    let size = |ray: &DualRay| ray.rows().len() + ray.columns().len();
    while best.rows().len() > 1 {
        let rows: Vec<usize> = best.rows().iter().map(ActiveBound::index).collect();
        match among(problem, &rows, tolerance, limits) {
            Some(ray) if size(&ray) < size(&best) => best = ray,
            _ => break,
        }
    }
    best
}

/// A conflict among these rows, if the simplex method soon finds one.
pub(crate) fn among(
    problem: &Problem,
    rows: &[usize],
    tolerance: f64,
    limits: &Limits,
) -> Option<DualRay> {
    let part = part_of(problem, rows)?;
    let slacks =
        Basis::new(vec![BasisStatus::Lower; part.columns()], vec![BasisStatus::Basic; rows.len()]);
    let should_stop = limits.should_stop();
    let simplex =
        Crossover::new(&part).with_tolerance(tolerance).with_stop(&should_stop).with_work_limit(
            CONFLICT_WORK.1.saturating_mul(problem.nonzeros()).saturating_add(CONFLICT_WORK.0),
        );
    let outcome = simplex.start_at_basis(&slacks).ok()?;
    let mut y = vec![0.0; problem.rows()];
    rows.iter().zip(outcome.solution().dual_ray()?.y()).for_each(|(&row, &value)| y[row] = value);
    clean_dual_ray(problem, &y)
}

/// The given rows, in rising order, and the columns that meet them, without costs.
fn part_of(problem: &Problem, rows: &[usize]) -> Option<Problem> {
    let mut places = vec![None; problem.rows()];
    rows.iter().enumerate().for_each(|(place, &row)| places[row] = Some(place));
    let (mut columns, mut starts) = (Vec::new(), vec![0]);
    let mut entries: (Vec<usize>, Vec<f64>) = Default::default();
    for (column, all) in problem.matrix().outer_iterator().enumerate() {
        entries.extend(all.iter().filter_map(|(row, &value)| Some((places[row]?, value))));
        if starts.last() != Some(&entries.0.len()) {
            columns.push(column);
            starts.push(entries.0.len());
        }
    }
    let matrix = CsMat::try_new_csc((rows.len(), columns.len()), starts, entries.0, entries.1);
    let pick = |all: &[f64], indices: &[usize]| indices.iter().map(|&index| all[index]).collect();
    Problem::builder(matrix.ok()?)
        .row_bounds(pick(problem.row_lower(), rows), pick(problem.row_upper(), rows))
        .column_bounds(
            pick(problem.column_lower(), &columns),
            pick(problem.column_upper(), &columns),
        )
        .build()
        .ok()
}
