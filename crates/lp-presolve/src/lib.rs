#![doc = include_str!("../README.md")]

// The layers, lowest first: `postsolve`, `state`, `rules`, `schedule`. None imports a higher one.
mod bounds;
mod hash;
mod postsolve;
mod reduction;
mod rules;
mod schedule;
mod state;
#[cfg(test)]
mod tests;
mod tuning;

pub use lp_model;
use lp_model::{DualRay, PrimalRay, Problem};
use postsolve::{Kind, Values};
pub use reduction::Reduction;
use schedule::Level;
pub use sparse_kernels::ShouldStop;
use state::{PresolveResult, PresolveStatus, State};

/// Which reductions to make.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    level: Level,
    memory_limit: usize,
    keeps_integers: bool,
}

impl Options {
    /// Every rule.
    pub fn full() -> Self {
        Self::at(Level::Full)
    }

    /// Only what an interior point method cannot work with: fixed and empty columns, empty and
    /// free rows, and equations that are combinations of others.
    pub fn essential() -> Self {
        Self::at(Level::Essential)
    }

    /// As [`essential`](Self::essential), but dependent equations stay.
    pub fn trivial() -> Self {
        Self::at(Level::Trivial)
    }

    /// Ends the search for dependent equations before it takes presolve past this many bytes. Some may
    /// then stay. The rest of presolve takes what [`bytes_needed`] says.
    #[must_use]
    pub fn with_memory_limit(self, bytes: usize) -> Self {
        Self { memory_limit: bytes, ..self }
    }

    /// Heeds the integer columns, which are otherwise relaxed. The reduced problem then has an optimal integer point
    /// of the original, and postsolve gives its x, but no duals or basis. The objective must be linear.
    #[must_use]
    pub fn with_integers(self) -> Self {
        Self { keeps_integers: true, ..self }
    }

    fn at(level: Level) -> Self {
        Self { level, memory_limit: usize::MAX, keeps_integers: false }
    }

    /// Fewer rules, whose verdicts rest on less arithmetic.
    fn fewer(self) -> Option<Self> {
        let level = match self.level {
            Level::Full | Level::Narrow => Level::Essential,
            Level::Essential => Level::Trivial,
            Level::Trivial => return None,
        };
        Some(Self { level, ..self })
    }
}

/// An estimate of the peak memory of [`presolve`], with its result, if no dependent equation is hard to find.
pub fn bytes_needed(problem: &Problem) -> usize {
    70 * problem.nonzeros() + 130 * (problem.rows() + problem.columns())
}

/// What [`presolve`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[expect(clippy::large_enum_variant, reason = "one is made for a whole solve")]
pub enum PresolveOutcome {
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
    /// No feasible point is whole in the integer columns. There is no ray. Only [`Options::with_integers`] gives this.
    IntegerInfeasible,
}

/// The name under which [`PresolveOutcome`] was first released.
pub use PresolveOutcome as Outcome;

/// Reduces a problem, or finds that it has no optimum.
///
/// `should_stop` is called after every few tens of thousands of entries visited, except while the
/// problem is copied in and out. Nothing else about the result depends on time.
pub fn presolve(
    problem: &Problem,
    options: &Options,
    should_stop: ShouldStop<'_>,
) -> PresolveOutcome {
    if problem.crossed_bounds().is_some() {
        return PresolveOutcome::CrossedBounds;
    }
    if i32::try_from(problem.rows().max(problem.columns())).is_err() {
        return PresolveOutcome::OutOfRange;
    }
    let mut state = State::new(problem, should_stop);
    state.spare_memory = options.memory_limit.saturating_sub(bytes_needed(problem));
    let mut integers =
        problem.integers().filter(|_| options.keeps_integers && problem.hessian().is_none());
    let result = integers
        .try_for_each(|column| rules::integer::implied_integers::make_integer(&mut state, column))
        .and_then(|()| schedule::reduce(&mut state, options.level));
    let outcome = conclude(problem, state, result);
    // Rounding error can invalidate a ray that went through many steps. Retry with fewer rules.
    let is_invalid = || match &outcome {
        PresolveOutcome::Infeasible(y) => DualRay::new(problem, y.clone()).is_err(),
        PresolveOutcome::DualInfeasible(x) => PrimalRay::new(problem, x.clone()).is_err(),
        other => matches!(other, PresolveOutcome::OutOfRange),
    };
    match options.fewer().filter(|_| is_invalid()) {
        Some(fewer) => presolve(problem, &fewer, should_stop),
        None => outcome,
    }
}

/// Reduces a problem without costs, and turns its feasible point `x` into one of the reduced problem.
///
/// There is no answer if the problem has a cost, `x` has not one entry for each column, or [`presolve`]
/// leaves no problem.
pub fn presolve_at(
    problem: &Problem,
    x: &[f64],
    should_stop: ShouldStop<'_>,
) -> Option<(Reduction, Vec<f64>)> {
    let has_costs = problem.hessian().is_some() || problem.cost().iter().any(|&cost| cost != 0.0);
    if x.len() != problem.columns() || has_costs {
        return None;
    }
    let outcome = presolve(problem, &Options::at(Level::Narrow), should_stop);
    let PresolveOutcome::Reduced(reduction) = outcome else { return None };
    let x = reduction.reduce_point(x.to_vec());
    Some((reduction, x))
}

/// The outcome, with any ray carried back to the original problem.
fn conclude(problem: &Problem, state: State<'_>, result: PresolveResult<usize>) -> PresolveOutcome {
    let zeros = || Values::new(Kind::Ray, problem.rows(), problem.columns());
    match result {
        Ok(dependent_rows) => Reduction::new(state, problem.sense().sign(), dependent_rows)
            .map_or(PresolveOutcome::OutOfRange, PresolveOutcome::Reduced),
        Err(PresolveStatus::IntegerInfeasible) => PresolveOutcome::IntegerInfeasible,
        Err(PresolveStatus::Infeasible(_)) if state.has_integers => {
            PresolveOutcome::IntegerInfeasible
        }
        Err(PresolveStatus::Infeasible(ray)) => {
            let mut values = zeros();
            ray.into_iter().for_each(|(row, value)| values.y[row] = value);
            for column in 0..state.columns.len() {
                values.z[column] = values.reduced_cost(0.0, state.matrix.columns.terms(column));
            }
            PresolveOutcome::Infeasible(state.stack.undo(values).y)
        }
        Err(PresolveStatus::DualInfeasible(ray)) => {
            let mut values = zeros();
            ray.into_iter().for_each(|(column, value)| values.x[column] = value);
            PresolveOutcome::DualInfeasible(state.stack.undo(values).x)
        }
        Err(PresolveStatus::Interrupted) => PresolveOutcome::Interrupted,
        Err(PresolveStatus::OutOfRange) => PresolveOutcome::OutOfRange,
    }
}
