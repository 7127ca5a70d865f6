//! From a proof of infeasibility to one that names fewer rows and bounds.
//!
//! An interior ray blends every conflict that a problem has. The dual simplex method ends on one
//! row of a tableau, and no bound can be left out of the conflict that such a row shows.

use crossover::{Crossover, clean_dual_ray};
use lp_model::{ActiveBound, Basis, BasisStatus, DualRay, Problem};
use sparse_kernels::Scaling;

use crate::limits::Limits;
use crate::part::Part;
use crate::tuning::{CONFLICT_WORK, SUSPECT_ROWS, SUSPECT_WORK};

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

/// A conflict among the rows on which `y` is largest. It need only be roughly a ray.
pub(crate) fn near(
    problem: &Problem,
    y: &[f64],
    tolerance: f64,
    limits: &Limits,
) -> Option<DualRay> {
    let units = Scaling::new(problem.matrix()).rows;
    let size = |row: usize| y[row].abs() / units[row];
    let mut rows: Vec<usize> = (0..problem.rows()).collect();
    rows.sort_by(|&a, &b| size(b).total_cmp(&size(a)));
    let mut counts = SUSPECT_ROWS.0.map(|share| (rows.len() / share).max(SUSPECT_ROWS.1)).to_vec();
    counts.dedup();
    counts.into_iter().find_map(|count| {
        let mut largest = rows[..count.min(rows.len())].to_vec();
        largest.sort_unstable();
        search(problem, &largest, SUSPECT_WORK, tolerance, limits)
    })
}

/// A conflict among these rows, if the simplex method soon finds one.
pub(crate) fn among(
    problem: &Problem,
    rows: &[usize],
    tolerance: f64,
    limits: &Limits,
) -> Option<DualRay> {
    search(problem, rows, CONFLICT_WORK, tolerance, limits)
}

/// The budget is so much `work`, and so much for each nonzero of the problem.
fn search(
    problem: &Problem,
    rows: &[usize],
    work: (usize, usize),
    tolerance: f64,
    limits: &Limits,
) -> Option<DualRay> {
    let part = Part::of_rows(problem, rows.to_vec())?.problem;
    let slacks =
        Basis::new(vec![BasisStatus::Lower; part.columns()], vec![BasisStatus::Basic; rows.len()]);
    let should_stop = limits.should_stop();
    let simplex = Crossover::new(&part).with_tolerance(tolerance).with_stop(&should_stop);
    let work = work.1.saturating_mul(problem.nonzeros()).saturating_add(work.0);
    let outcome = simplex.with_work_limit(work).start_at_basis(&slacks).ok()?;
    let mut y = vec![0.0; problem.rows()];
    rows.iter().zip(outcome.solution().dual_ray()?.y()).for_each(|(&row, &value)| y[row] = value);
    clean_dual_ray(problem, &y)
}

#[cfg(test)]
mod tests {
    use lp_model::{Model, Sense};

    use super::*;
    use crate::{Cancel, Settings};

    #[test]
    fn rough_duals_lead_to_the_conflict_only_if_they_are_large_on_it() {
        let mut model = Model::new(Sense::Minimize);
        let x: Vec<_> = (0..1000).map(|k| model.variable(format!("x{k}"), 0.0, ..)).collect();
        for k in 1..x.len() {
            model.constraint(format!("rise{k}"), [(x[k], 1.0), (x[k - 1], -1.0)], 1.0..);
        }
        model.constraint("short", [(x[999], 1.0), (x[995], -1.0)], ..=3.0);
        let (problem, limits) =
            (model.build().unwrap(), Limits::start(&Settings::default(), &Cancel::new()));
        let rising: Vec<f64> = (1..=1000).map(f64::from).collect();
        assert_eq!(near(&problem, &rising, 1e-8, &limits).unwrap().rows().len(), 5);
        let falling: Vec<f64> = rising.into_iter().rev().collect();
        assert!(near(&problem, &falling, 1e-8, &limits).is_none());
    }
}
