//! The search for a small set of conflicting rows, by short runs of the dual simplex method.
//!
//! An interior ray blends every conflict that a problem has. The dual simplex method ends on one
//! row of a tableau, and no bound can be left out of the conflict that such a row shows.

use std::sync::Arc;

use lp_model::{ActiveBound, Basis, BasisStatus, DualRay, Solution, Status};
use simplex::Simplex;

use crate::candidate::Candidate;
use crate::certify::{Finding, certify};
use crate::context::Context;
use crate::engine::{Engine, Event};
use crate::form::Form;
use crate::part::Part;
use crate::work::Work;
use crate::{Error, Phase};

/// Seeks a conflict in each of a few sets of rows. The searches share one budget.
pub(crate) struct Conflict<'p> {
    form: Arc<Form<'p>>,
    row_sets: Vec<Vec<usize>>,
}

impl<'p> Conflict<'p> {
    /// Looks among ever more of the rows on which `y` is largest. It need only be roughly a ray.
    pub fn among_suspects(form: &Arc<Form<'p>>, y: &[f64]) -> Self {
        let units = &form.scaling().rows;
        let size = |row: usize| y[row].abs() / units[row];
        let mut rows: Vec<usize> = (0..y.len()).collect();
        rows.sort_by(|&a, &b| size(b).total_cmp(&size(a)));
        // One row in `share`, but enough of them to hold a small conflict.
        let largest = |share: usize| {
            let mut largest = rows[..(y.len() / share).max(50).min(y.len())].to_vec();
            largest.sort_unstable();
            largest
        };
        let mut row_sets = [256, 32, 8].map(largest).to_vec();
        row_sets.dedup();
        Self { form: form.clone(), row_sets }
    }
}

impl<'p> Engine<'p> for Conflict<'p> {
    fn advance(&mut self, budget: Work, context: &mut Context<'_>) -> Result<Event<'p>, Error> {
        context.enter(Phase::Diagnose);
        let work_before = context.counters.work;
        for rows in self.row_sets.drain(..) {
            let left = budget - (context.counters.work - work_before);
            if left == Work(0) {
                return Ok(Event::OutOfWork);
            } else if let Some(proof) = search(&self.form, rows, left, context) {
                return Ok(Event::Found(Finding::Checked(self.form.clone(), proof)));
            }
        }
        Ok(context.limits.reached().map_or(Event::Failed("nothing"), Event::Stopped))
    }
}

/// Searches again among the rows of a ray, for as long as that gives a smaller conflict.
pub(crate) struct Narrowing<'p> {
    pub form: Arc<Form<'p>>,
    pub ray: DualRay,
}

impl<'p> Engine<'p> for Narrowing<'p> {
    fn advance(&mut self, budget: Work, context: &mut Context<'_>) -> Result<Event<'p>, Error> {
        context.enter(Phase::Diagnose);
        let size = |ray: &DualRay| ray.rows().len() + ray.columns().len();
        while self.ray.rows().len() > 1 {
            let rows = self.ray.rows().iter().map(ActiveBound::index).collect();
            match search(&self.form, rows, budget, context).as_ref().and_then(Solution::dual_ray) {
                Some(ray) if size(ray) < size(&self.ray) => self.ray = ray.clone(),
                _ => break,
            }
        }
        Ok(Event::Revised(Solution::new(Status::Infeasible).with_dual_ray(self.ray.clone())))
    }
}

/// The proof that `rows` conflict, if the simplex method finds one within `budget`.
fn search(
    form: &Arc<Form<'_>>,
    rows: Vec<usize>,
    budget: Work,
    context: &mut Context<'_>,
) -> Option<Solution> {
    let Part { problem, rows, columns } = Part::of_rows(form.problem(), rows)?;
    let slacks =
        Basis::new(vec![BasisStatus::Lower; columns.len()], vec![BasisStatus::Basic; rows.len()]);
    let options = context.simplex_options(form.problem(), budget);
    let run = Simplex::from_basis(slacks).solve(&problem, &options).ok()?;
    context.counters.work += Work(run.work);
    let mut y = vec![0.0; form.problem().rows()];
    for (&row, &value) in rows.iter().zip(run.result.ok()?.dual_ray()?.y()) {
        y[row] = value;
    }
    certify(form, Finding::Unchecked(form.clone(), Candidate::DualRay(y)), context.plan.tolerance)
        .ok()
}

#[cfg(test)]
mod tests {
    use lp_model::{Model, Sense};

    use super::*;

    #[test]
    fn the_suspects_are_ever_more_of_the_rows_with_the_largest_duals() {
        let mut model = Model::new(Sense::Minimize);
        let x = model.variable("x", 0.0, ..);
        for k in 0..2000 {
            model.constraint(format!("r{k}"), [(x, 1.0)], 1.0..);
        }
        let problem = model.build().unwrap();
        let duals: Vec<f64> =
            (0..2000).map(|k| f64::from(if k % 2 == 0 { k } else { -k })).collect();
        let sets = Conflict::among_suspects(&Form::given(&problem), &duals).row_sets;
        assert!(sets.is_sorted_by_key(Vec::len) && sets.len() > 1);
        for rows in sets {
            assert_eq!(rows, (2000 - rows.len()..2000).collect::<Vec<_>>());
        }
    }
}
