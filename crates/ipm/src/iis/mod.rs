//! An irreducible infeasible subsystem, by Chinneck and Dravnieks's deletion filter.
//!
//! Each bound in a ray's support is dropped in turn, and the rest solved again from the last basis.
//! If that is feasible the bound comes back. If not, all that the new ray does not use goes too.
//!
//! A solve for each bound would be quadratic in the size of a large conflict. So after a fixed amount of
//! work, one basis shows of most bounds that they are needed.

mod bound;
mod circuit;

use std::collections::BTreeSet;

use lp_model::{ActiveBound, DualRay, ModelError, Names, Problem, Solution, Status};
use simplex::{Options, Simplex};

use self::bound::Bound;
use crate::limits::Limits;
use crate::part::Part;
use crate::tuning::CONFLICT_WORK;

/// Rows and bounds that cannot all hold, while any smaller set of them can.
#[derive(Clone, Debug)]
pub struct Iis {
    problem: Problem,
    rows: Vec<usize>,
    columns: Vec<usize>,
    is_minimal: bool,
}

impl Iis {
    /// The subsystem, with the names of the whole and no costs. It has only the bounds that conflict,
    /// so an equation becomes an inequality.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The index in the whole problem of each of its rows.
    pub fn rows(&self) -> &[usize] {
        &self.rows
    }

    /// The index in the whole problem of each of its columns, free ones included.
    pub fn columns(&self) -> &[usize] {
        &self.columns
    }

    /// Whether it was shown to be feasible without each of its bounds. It is infeasible in any case.
    pub fn is_minimal(&self) -> bool {
        self.is_minimal
    }

    /// `part` is one of `whole`.
    fn new(whole: &Problem, part: Part, is_minimal: bool) -> Option<Self> {
        let Part { problem, rows, columns } = part;
        let problem = (problem.into_builder().name(whole.name()))
            .row_names(rows.iter().map(|&row| whole.row_name(row)).collect())
            .column_names(
                columns.iter().map(|&column| whole.column_name(column)).collect::<Names>(),
            );
        Some(Self { problem: problem.build().ok()?, rows, columns, is_minimal })
    }
}

/// None unless `problem` has crossed bounds, or `solution` a dual ray of it.
pub(crate) fn find(
    problem: &Problem,
    solution: &Solution,
    tolerance: f64,
    limits: &Limits,
) -> Option<Iis> {
    if let Some(part) = crossed_pair(problem) {
        return Iis::new(problem, part, true);
    }
    let ray = DualRay::new(problem, solution.dual_ray()?.y().to_vec()).ok()?;
    let mut part = Part::of_rows(problem, ray.rows().iter().map(ActiveBound::index).collect())?;
    let ray = DualRay::new(&part.problem, part.rows.iter().map(|&row| ray.y()[row]).collect()).ok();
    let should_stop = limits.should_stop();
    let options = Options::new().with_tolerance(tolerance).with_stop(should_stop);
    let options = options.with_memory_limit(limits.memory(&part.problem));
    let filter =
        Filter { problem: &mut part.problem, ray, needed: BTreeSet::new(), options, should_stop };
    let is_minimal = filter.run().ok()?;
    let bounds = Bound::all(&part.problem).into_iter().filter(|bound| !bound.is_column);
    let mut rows: Vec<usize> = bounds.map(|bound| bound.index).collect();
    rows.dedup();
    Iis::new(problem, part.narrowed(rows)?, is_minimal)
}

/// Drops bounds from a problem while it stays infeasible.
struct Filter<'a> {
    problem: &'a mut Problem,
    /// The latest proof of that.
    ray: Option<DualRay>,
    /// The bounds without which it is feasible.
    needed: BTreeSet<Bound>,
    options: Options<'a>,
    should_stop: &'a dyn Fn() -> bool,
}

impl Filter<'_> {
    /// Says whether all bounds that are left are needed.
    fn run(mut self) -> Result<bool, ModelError> {
        // Rows go first, while every bound is there to stand in for them. Otherwise long chains of rows
        // with tiny weights stay, and rounding error decides whether they are needed.
        let budget = 5 * CONFLICT_WORK.base;
        if !(self.test(false, budget)? && self.test(true, budget)?) {
            self.ask_basis()?;
            self.test(false, usize::MAX)?;
            self.test(true, usize::MAX)?;
        }
        Ok(Bound::all(self.problem).iter().all(|bound| self.needed.contains(bound)))
    }

    /// Tries the problem without each bound of a row, or of one of the `columns`, that is not known to be
    /// needed. Gives `false` if that takes more work than `budget`.
    fn test(&mut self, columns: bool, mut budget: usize) -> Result<bool, ModelError> {
        let Self { problem, ray, needed, options, should_stop } = self;
        let (mut simplex, mut bounds) = (Simplex::new(), Bound::all(problem));
        bounds.retain(|bound| bound.is_column == columns && !needed.contains(bound));
        ray.iter().try_for_each(|ray| drop_unused(problem, &bounds, ray))?;
        for &bound in bounds.iter().take_while(|_| !should_stop()) {
            if bound.value(problem).is_infinite() {
                continue;
            }
            // Loading the bounds and checking the verdict are not among a run's work.
            let passes = 30 * (problem.nonzeros() + problem.rows() + problem.columns());
            let Some(limit) = budget.checked_sub(passes) else { return Ok(false) };
            let value = bound.drop_from(problem)?;
            let run = simplex.solve(problem, &options.with_work_limit(limit)).ok();
            budget = limit.saturating_sub(run.as_ref().map_or(0, |run| run.work));
            let solution = run.and_then(|run| run.result.ok());
            if let Some(found) = solution.as_ref().and_then(Solution::dual_ray) {
                drop_unused(problem, &bounds, ray.insert(found.clone()))?;
            } else {
                if solution.is_some_and(|solution| solution.status() == Status::Optimal) {
                    needed.insert(bound);
                }
                bound.set(problem, value)?;
            }
        }
        Ok(budget > 0)
    }

    /// Narrows the problem to the conflict that one row of a tableau shows.
    fn ask_basis(&mut self) -> Result<(), ModelError> {
        let Some(ray) = &self.ray else { return Ok(()) };
        let bounds = Bound::all(self.problem);
        drop_unused(self.problem, &bounds, ray)?;
        let Some((ray, basis)) = circuit::near(self.problem, ray, &self.options) else {
            return Ok(());
        };
        drop_unused(self.problem, &bounds, &ray)?;
        self.needed.extend(circuit::needed(self.problem, &ray, &basis));
        self.ray = Some(ray);
        Ok(())
    }
}

/// Drops those of `bounds` that `ray` does not use, unless its rounding error leans on them.
fn drop_unused(problem: &mut Problem, bounds: &[Bound], ray: &DualRay) -> Result<(), ModelError> {
    let support = Bound::support(ray);
    let mut dropped = Vec::new();
    for &bound in bounds.iter().filter(|bound| support.binary_search(bound).is_err()) {
        dropped.push((bound, bound.drop_from(problem)?));
    }
    if DualRay::new(problem, ray.y().to_vec()).is_err() {
        for (bound, value) in dropped {
            bound.set(problem, value)?;
        }
    }
    Ok(())
}

/// A row or a column whose own two bounds conflict.
fn crossed_pair(problem: &Problem) -> Option<Part> {
    let crossed = |lower: &[f64], upper: &[f64]| lower.iter().zip(upper).position(|(l, u)| l > u);
    if let Some(column) = crossed(problem.column_lower(), problem.column_upper()) {
        return Part::of_column(problem, column);
    }
    let mut part =
        Part::of_rows(problem, vec![crossed(problem.row_lower(), problem.row_upper())?])?;
    for column in 0..part.columns.len() {
        part.problem.set_column_bounds(column, f64::NEG_INFINITY, f64::INFINITY).ok()?;
    }
    Some(part)
}
