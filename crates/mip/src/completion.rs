//! From values of the integer columns to a point that passes the check on the problem as given.

use ipm::EditableModel;
use lp_model::{Point, Problem, Status};

use crate::limits::Limits;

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
    /// The problem with its integer columns fixed, which is solved again from its last basis.
    fixed: Option<EditableModel>,
}

impl<'s> Completion<'s> {
    pub fn new(given: &'s Problem, limits: &'s Limits) -> Self {
        Self { given, limits, fixed: None }
    }

    /// Rounds the integer entries of `x`, and solves for the others. A value of 1e-7 in a big-M row thus opens nothing.
    pub fn complete(&mut self, mut x: Vec<f64>) -> Completed {
        let given = self.given;
        given.integers().for_each(|column| x[column] = x[column].round() + 0.0);
        let no_duals = || vec![0.0; given.rows()];
        if given.integers().len() == given.columns() {
            return self.checked(x, no_duals()).map_or(Completed::Infeasible, Completed::Best);
        }
        let model =
            self.fixed.get_or_insert_with(|| EditableModel::new(given.clone().into_relaxation()));
        let fixing = given
            .integers()
            .try_for_each(|column| model.set_column_bounds(column, x[column], x[column]));
        let solution = fixing.ok().and_then(|()| self.limits.verdict(model));
        match solution.as_ref().map(|solution| (solution.status(), solution.point())) {
            Some((Status::Infeasible, _)) => Completed::Infeasible,
            Some((_, Some(point))) => {
                let mut solved = point.x().to_vec();
                given.integers().for_each(|column| solved[column] = x[column]);
                self.checked(solved, point.y().to_vec())
                    .map_or(Completed::Undecided(None), Completed::Best)
            }
            _ => Completed::Undecided(self.checked(x, no_duals())),
        }
    }

    fn checked(&self, x: Vec<f64>, y: Vec<f64>) -> Option<Point> {
        Point::new(self.given, x, y)
            .ok()
            .filter(|point| point.primal_error() <= self.limits.tolerance())
    }
}
