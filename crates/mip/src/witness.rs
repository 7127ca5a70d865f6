//! The debug mode: a known optimum is carried along, and the first step that excludes it ends the solve.

use std::sync::Arc;

use ipm::EditableModel;
use lp_model::Problem;
use lp_presolve::Reduction;

use crate::domain::{Change, Domain, Side};
use crate::limits::Limits;
use crate::numbers::fractionality;

/// Relative to the size of a value. A vertex is about this accurate.
const TOLERANCE: f64 = 1e-7;

/// A known optimum in the columns of the problem that is searched, if there is one.
#[derive(Clone, Default)]
pub(crate) struct Witness {
    x: Option<Arc<[f64]>>,
    /// As for a problem that minimises, and a little above the true value.
    objective: f64,
    /// Whether the branchings that lead to the node at hand admit it.
    is_here: bool,
}

impl Witness {
    pub fn new(given: &Problem, x: &[f64]) -> Self {
        let objective = given.sense().sign()
            * (sparse_kernels::vector::dot(given.cost(), x) + given.constant());
        Self {
            x: Some(x.into()),
            objective: objective + TOLERANCE * (1.0 + objective.abs()),
            is_here: true,
        }
    }

    /// Forgets it once the cutoff may rightly exclude it.
    pub fn retire_at(&mut self, cutoff: f64) {
        self.is_here = true;
        self.x = self.x.take().filter(|_| self.objective < cutoff);
    }

    pub fn carry(&mut self, reduction: &Reduction, limits: &Limits) {
        self.x = self.x.as_ref().map(|x| reduction.reduce_point(x.to_vec()).into());
        self.refit(reduction.problem(), "presolve", limits);
    }

    /// Solves for the continuous columns again, since a reduction may move them to an equally good point.
    pub fn refit(&mut self, problem: &Problem, step: &'static str, limits: &Limits) {
        let Some(x) = self.x.take() else { return };
        let mut model = EditableModel::new(problem.clone().into_relaxation());
        let fits = problem.integers().filter(|&j| fractionality(x[j]) <= TOLERANCE).all(|j| {
            (problem.column_lower()[j]..=problem.column_upper()[j]).contains(&x[j].round())
                && model.set_column_bounds(j, x[j].round(), x[j].round()).is_ok()
        });
        let Some((solution, _)) = limits.verdict(&mut model) else { return };
        match solution.point().filter(|point| fits && point.objective() <= self.objective) {
            Some(point) => self.x = Some(point.x().into()),
            None => limits.blame(step),
        }
    }

    /// Notes the changes that lead to the next node.
    pub fn enter(&mut self, changes: impl IntoIterator<Item = Change>) {
        self.is_here = self.meets(changes);
    }

    fn meets(&self, changes: impl IntoIterator<Item = Change>) -> bool {
        let admits = |x: &[f64], change: Change| {
            let value = x[change.column()];
            change.admits(value + change.side.inward() * TOLERANCE * (1.0 + value.abs()))
        };
        self.x.as_ref().is_some_and(|x| changes.into_iter().all(|change| admits(x, change)))
    }

    fn is_within(&self, domain: &Domain) -> bool {
        let sides = |(column, bounds): (usize, &[f64; 2])| {
            Side::BOTH.map(|side| Change::new(column, side, bounds[side as usize]))
        };
        self.meets(domain.bounds().iter().enumerate().flat_map(sides))
    }

    /// Whether the node at hand is wrongly taken to hold nothing below `bound`.
    pub fn refutes_bound(&self, bound: f64) -> bool {
        self.x.is_some() && self.is_here && self.objective < bound
    }

    pub fn refutes_domain(&self, domain: &Domain, cutoff: f64) -> bool {
        self.refutes_bound(cutoff) && !self.is_within(domain)
    }

    pub fn refutes_conflict(&self, conflict: &[Change], cutoff: f64) -> bool {
        self.objective < cutoff && self.meets(conflict.iter().copied())
    }

    /// A cut must hold for all integer points of the domain, whatever the cutoff.
    pub fn refutes_cut(&self, terms: &[(usize, f64)], side: f64, domain: &Domain) -> bool {
        self.x.as_ref().is_some_and(|x| {
            let excess =
                terms.iter().map(|&(j, a)| a * x[j] - TOLERANCE * a.abs() * (1.0 + x[j].abs()));
            excess.sum::<f64>() > side && self.is_within(domain)
        })
    }
}
