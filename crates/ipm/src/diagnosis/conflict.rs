//! From a proof of infeasibility to one that names fewer rows and bounds.
//!
//! An interior ray blends every conflict that a problem has. The dual simplex method ends on one
//! row of a tableau, and no bound can be left out of the conflict that such a row shows.

use crossover::clean_dual_ray;
use lp_model::{ActiveBound, Basis, BasisStatus, DualRay, Problem};
use sprs::CsMat;

use crate::run::Run;
use crate::{Phase, vertex};

/// One try may touch this many matrix entries, and this many for each of the problem's.
const WORK: (usize, usize) = (20_000_000, 300);

/// The smallest conflict that the simplex method finds in a bounded effort, or `ray` itself.
pub(crate) fn narrow_conflict(problem: &Problem, ray: &DualRay, run: &mut Run<'_, '_>) -> DualRay {
    run.enter(Phase::Diagnose);
    let size = |ray: &DualRay| ray.rows().len() + ray.columns().len();
    let mut best = ray.clone();
    while best.rows().len() > 1 {
        let rows: Vec<usize> = best.rows().iter().map(ActiveBound::index).collect();
        match conflict_among(problem, &rows, run) {
            Some(ray) if size(&ray) < size(&best) => best = ray,
            _ => break,
        }
    }
    best
}

/// A conflict among these rows, if the simplex method soon finds one.
pub(super) fn conflict_among(
    problem: &Problem,
    rows: &[usize],
    run: &Run<'_, '_>,
) -> Option<DualRay> {
    let part = part_of(problem, rows)?;
    let slacks =
        Basis::new(vec![BasisStatus::Lower; part.columns()], vec![BasisStatus::Basic; rows.len()]);
    let should_stop = run.limits.should_stop();
    let simplex = vertex::crossover(&part, run.settings.tolerance, &should_stop)
        .with_work_limit(WORK.1.saturating_mul(problem.nonzeros()).saturating_add(WORK.0));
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
