#![doc = include_str!("../README.md")]

mod activity;
mod bounds;
mod changes;
mod contraction;
mod fill;
mod history;
mod matrix;
mod merger;
mod multiples;
mod rank;
mod reduction;
mod rules;
mod schedule;
mod substitution;
#[cfg(test)]
mod tests;
mod values;
mod work;

pub use lp_model;
use lp_model::{DualRay, PrimalRay, Problem};
pub use reduction::Reduction;
pub use sparse_kernels::ShouldStop;
use values::{Kind, Values};
use work::{Halt, Work};

/// Which reductions to make.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    full: bool,
    dependent_rows: bool,
}

impl Options {
    /// Every rule.
    pub fn full() -> Self {
        Self { full: true, dependent_rows: true }
    }

    /// Only what an interior point method cannot work with: fixed and empty columns, empty and
    /// free rows, and equations that are combinations of others.
    pub fn essential() -> Self {
        Self { full: false, dependent_rows: true }
    }

    /// Fewer rules, whose verdicts rest on less arithmetic.
    fn fewer(self) -> Option<Self> {
        self.dependent_rows.then_some(Self { full: false, dependent_rows: self.full })
    }
}

/// What [`presolve`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[expect(clippy::large_enum_variant, reason = "one is made for a whole solve")]
pub enum Outcome {
    /// A problem to solve in the original's place. It may have no rows and columns left.
    Reduced(Reduction),
    /// There is no feasible point. This is the ray for [`DualRay::new`], one entry a row.
    Infeasible(Vec<f64>),
    /// The problem is unbounded if it is feasible. This is the ray for [`PrimalRay::new`].
    DualInfeasible(Vec<f64>),
    /// There is no feasible point, and no ray: [`Problem::crossed_bounds`] names the place.
    CrossedBounds,
    /// There are 2³¹ rows or columns, or removing fixed columns makes a number overflow.
    OutOfRange,
    /// `should_stop` returned `true`.
    Interrupted,
}

/// Reduces a problem, or finds that it has no optimum.
///
/// `should_stop` is called after every few tens of thousands of entries visited, except while the
/// problem is copied in and out. Nothing else about the result depends on time.
pub fn presolve(problem: &Problem, options: &Options, should_stop: ShouldStop<'_>) -> Outcome {
    if problem.crossed_bounds().is_some() {
        return Outcome::CrossedBounds;
    }
    if i32::try_from(problem.rows().max(problem.columns())).is_err() {
        return Outcome::OutOfRange;
    }
    let mut work = Work::new(problem, should_stop);
    let result = schedule::reduce(&mut work, options);
    let outcome = conclude(problem, work, result);
    // Rounding error can spoil a verdict reached through many steps. The solver then decides.
    let spoilt = || match &outcome {
        Outcome::Infeasible(y) => DualRay::new(problem, y.clone()).is_err(),
        Outcome::DualInfeasible(x) => PrimalRay::new(problem, x.clone()).is_err(),
        other => matches!(other, Outcome::OutOfRange),
    };
    match options.fewer().filter(|_| spoilt()) {
        Some(fewer) => presolve(problem, &fewer, should_stop),
        None => outcome,
    }
}

fn conclude(problem: &Problem, work: Work<'_>, result: Result<usize, Halt>) -> Outcome {
    match result {
        Ok(dependent_rows) => Reduction::new(work, problem.sense().sign(), dependent_rows)
            .map_or(Outcome::OutOfRange, Outcome::Reduced),
        Err(halt) => explain(&work, halt),
    }
}

/// Carries a rule's ray back to the user's problem.
fn explain(work: &Work<'_>, halt: Halt) -> Outcome {
    let mut values = Values::new(Kind::Ray, work.rows.len(), work.columns.len());
    match halt {
        Halt::DualRay(ray) => {
            ray.into_iter().for_each(|(row, value)| values.y[row] = value);
            for column in 0..work.columns.len() {
                let entries = work.matrix.columns.get(column).iter();
                let terms = entries.map(|entry| entry.value * values.y[entry.index()]);
                values.z[column] = values.remainder(0.0, terms);
            }
            work.history.undo(&mut values);
            Outcome::Infeasible(values.y)
        }
        Halt::PrimalRay(ray) => {
            ray.into_iter().for_each(|(column, value)| values.x[column] = value);
            work.history.undo(&mut values);
            Outcome::DualInfeasible(values.x)
        }
        Halt::Interrupted => Outcome::Interrupted,
        Halt::OutOfRange => Outcome::OutOfRange,
    }
}
