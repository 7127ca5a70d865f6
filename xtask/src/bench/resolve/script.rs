//! The edits that both solvers replay. A *step* is some edits and then a solve.

use anyhow::{Context, Result};
use ipm::{EditableModel, Solver};
use lp_model::{BasisStatus, INFINITE_BOUND, Problem, Solution, Status};
use serde::Serialize;
use sprs::CsMat;

const EDITS: usize = 40;
const MAX_RANGES: usize = 500;
/// Ranges are taken over the points whose objective is within this share of the optimum.
const SLACK: f64 = 0.1;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Kind {
    /// 40 edits: a cost made worse, or a bound moved to cut the optimum off, in turn
    Edits,
    /// Both ends of the range of up to 500 variables, with the objective within 10% of its optimum
    Ranges,
}

#[derive(Clone, Copy, Serialize)]
#[serde(untagged)]
pub enum Edit {
    Cost { column: usize, cost: f64 },
    Bounds { column: usize, lower: f64, upper: f64 },
}

impl Edit {
    /// JSON has no infinity.
    fn bounds(column: usize, lower: f64, upper: f64) -> Self {
        Self::Bounds { column, lower: lower.max(-INFINITE_BOUND), upper: upper.min(INFINITE_BOUND) }
    }

    pub fn apply(self, model: &mut EditableModel) -> Result<()> {
        Ok(match self {
            Self::Cost { column, cost } => model.set_cost(column, cost),
            Self::Bounds { column, lower, upper } => model.set_column_bounds(column, lower, upper),
        }?)
    }
}

pub struct Script {
    pub problem: Problem,
    pub steps: Vec<Vec<Edit>>,
}

impl Script {
    pub fn new(kind: Kind, problem: Problem, solver: &mut Solver<'_>) -> Result<Self> {
        let mut model = EditableModel::new(problem.clone());
        let first = solver.solve_editable(&mut model)?.into_solution();
        let optimum = first.objective().filter(|_| first.status() == Status::Optimal);
        let optimum = optimum.context("re-solves need a problem with an optimum")?;
        match kind {
            Kind::Edits => Ok(Self { problem, steps: edits(model, first, solver)? }),
            Kind::Ranges => ranges(problem, optimum),
        }
    }
}

/// Each edit is of a column that is basic, and above its lower bound, at splitlp's last optimum. One
/// that leaves no optimum is taken back with the next.
fn edits(
    mut model: EditableModel,
    mut optimum: Solution,
    solver: &mut Solver<'_>,
) -> Result<Vec<Vec<Edit>>> {
    let (mut random, mut steps, mut undo) = (fastrand::Rng::with_seed(0), Vec::new(), None);
    for step in 0..EDITS {
        let mut edits: Vec<Edit> = undo.take().into_iter().collect();
        edits.iter().try_for_each(|edit| edit.apply(&mut model))?;
        let (point, basis) = optimum.point().zip(optimum.basis()).context("there is no vertex")?;
        let (problem, x) = (model.problem(), point.x());
        let is_inside = |&j: &usize| {
            basis.columns()[j] == BasisStatus::Basic && x[j] > problem.column_lower()[j] + 1e-4
        };
        let inside: Vec<usize> = (0..x.len()).filter(is_inside).collect();
        let column = random.choice(inside).unwrap_or_else(|| random.usize(..x.len()));
        let (cost, lower, upper) = (
            problem.cost()[column],
            problem.column_lower()[column],
            problem.column_upper()[column],
        );
        let [edit, reverse] = if step % 2 == 0 {
            let worse = cost + problem.sense().sign() * (1.0 + 0.5 * cost.abs());
            [worse, cost].map(|cost| Edit::Cost { column, cost })
        } else {
            let cut = x[column] - 0.5 * (x[column] - lower).min(1.0 + x[column].abs());
            [cut, upper].map(|upper| Edit::bounds(column, lower, upper))
        };
        edit.apply(&mut model)?;
        edits.push(edit);
        steps.push(edits);
        match solver.solve_editable(&mut model)?.into_solution() {
            found if found.status() == Status::Optimal => optimum = found,
            _ => undo = Some(reverse),
        }
    }
    Ok(steps)
}

/// Flux variability analysis: one end of every range, and then the other.
fn ranges(mut problem: Problem, optimum: f64) -> Result<Script> {
    let (columns, sign) = (problem.columns(), problem.sense().sign());
    let row: Vec<f64> = problem.cost().iter().map(|cost| sign * cost).collect();
    let mut costly: Vec<usize> = (0..columns).filter(|&j| row[j] != 0.0).collect();
    let row = CsMat::new((1, columns), vec![0, columns], (0..columns).collect(), row);
    let most = sign * (optimum - problem.constant()) + SLACK * optimum.abs();
    problem.add_rows(row.view(), &[f64::NEG_INFINITY], &[most])?;
    let count = columns.min(MAX_RANGES);
    let ends = [1.0, -1.0].map(|cost| (0..count).map(move |k| (k * columns / count, cost)));
    let step = |(column, cost): (usize, f64)| {
        let before = std::mem::replace(&mut costly, vec![column]).into_iter();
        before
            .map(|column| Edit::Cost { column, cost: 0.0 })
            .chain([Edit::Cost { column, cost }])
            .collect()
    };
    Ok(Script { problem, steps: ends.into_iter().flatten().map(step).collect() })
}
