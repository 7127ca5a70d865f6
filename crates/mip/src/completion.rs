//! From values of the integer columns to a point that passes the check on the problem as given.

use ipm::EditableModel;
use lp_model::{Point, Problem, Status};

use crate::limits::Limits;
use crate::tuning::INTEGRALITY;

pub(crate) enum Completed {
    /// The best point with these integer values.
    Best(Point),
    /// There is no point with them.
    Infeasible,
    /// The continuous solver reached no verdict. This is the candidate itself, if it passes the check.
    Undecided(Option<Point>),
}

pub(crate) struct Completion<'s> {
    given: &'s Problem,
    limits: &'s Limits,
    /// Whether a candidate is taken as it is. A heuristic's own search does that, since its result is completed later.
    is_rough: bool,
    /// The problem with its integer columns fixed, which is solved again from its last basis.
    fixed: Option<EditableModel>,
    pub work: usize,
}

/// A copy has no basis to start from.
impl Clone for Completion<'_> {
    fn clone(&self) -> Self {
        Self { fixed: None, ..*self }
    }
}

impl<'s> Completion<'s> {
    pub fn new(given: &'s Problem, limits: &'s Limits, is_rough: bool) -> Self {
        Self { given, limits, is_rough, fixed: None, work: 0 }
    }

    /// Rounds the integer entries of `x`, and solves for the others. A value of 1e-7 in a big-M row thus opens nothing.
    pub fn complete(&mut self, mut x: Vec<f64>) -> Completed {
        let given = self.given;
        self.work += 10 * (given.nonzeros() + given.columns());
        given.integers().for_each(|column| x[column] = x[column].round() + 0.0);
        if given.integers().any(|j| {
            !(given.column_lower()[j] - INTEGRALITY..=given.column_upper()[j] + INTEGRALITY)
                .contains(&x[j])
        }) {
            return Completed::Infeasible;
        }
        let no_duals = || vec![0.0; given.rows()];
        if given.integers().len() == given.columns() {
            return self.checked(x, no_duals()).map_or(Completed::Infeasible, Completed::Best);
        }
        if self.is_rough
            && let Some(point) = self.checked(x.clone(), no_duals())
        {
            return Completed::Best(point);
        }
        let model =
            self.fixed.get_or_insert_with(|| EditableModel::new(given.clone().into_relaxation()));
        let fixing = given
            .integers()
            .try_for_each(|column| model.set_column_bounds(column, x[column], x[column]));
        let Some((solution, work)) = fixing.ok().and_then(|()| self.limits.verdict(model)) else {
            return Completed::Undecided(self.checked(x, no_duals()));
        };
        self.work += work;
        let Some(point) = solution.point().filter(|_| solution.status() != Status::Infeasible)
        else {
            return Completed::Infeasible;
        };
        let mut solved = point.x().to_vec();
        given.integers().for_each(|column| solved[column] = x[column]);
        self.checked(solved, point.y().to_vec()).map_or(Completed::Undecided(None), Completed::Best)
    }

    fn checked(&self, x: Vec<f64>, y: Vec<f64>) -> Option<Point> {
        let tolerance = if self.is_rough { INTEGRALITY } else { self.limits.tolerance() };
        Point::new(self.given, x, y).ok().filter(|point| point.primal_error() <= tolerance)
    }
}
