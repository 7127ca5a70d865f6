//! Megiddo's pushes, from a complementary pair and any basis to a basic pair.
//!
//! Each push moves along the optimal face and costs at most one exchange.

use lp_model::Problem;
use simplex::{ComplementaryPair, Error, Options, Run, Simplex, Stop};

/// The end of a crossover.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Crossed {
    /// The simplex run after the pushes. Its work includes theirs.
    pub run: Run,
    /// The values and reduced costs that were pushed to a bound or to zero.
    pub pushes: usize,
    /// The simplex method at the last basis. It has none if a limit ended the pushes.
    pub simplex: Simplex,
}

/// Moves from `x` and the duals `y` to an optimal vertex. Any point will do, but the further it is from
/// optimal, the more simplex steps follow the pushes. Pushes do not count against a pivot limit.
///
/// `hint` suggests the first basis: column j as j, and row i as i plus the number of columns. It may be
/// singular. It is ignored unless it has one distinct entry for each row.
///
/// # Errors
/// If a length is wrong, an entry is not finite, or the problem is too large.
pub fn cross_over(
    problem: &Problem,
    x: &[f64],
    y: &[f64],
    hint: &[usize],
    options: &Options<'_>,
) -> Result<Crossed, Error> {
    let stopped = |stop, work| {
        let mut run = Run::without_steps(Err(stop));
        run.work = work;
        Ok(Crossed { run, pushes: 0, simplex: Simplex::new() })
    };
    let mut pair = match ComplementaryPair::near(problem, x, y, hint, options) {
        Err(Error::NotStarted(stop)) => return stopped(stop, 0),
        pair => pair?,
    };
    // Crossed bounds leave no face to push along, and the simplex method reports them at once.
    let pushed = if problem.crossed_bounds().is_some() { Ok(0) } else { push(&mut pair, options) };
    let work = pair.work();
    let pushes = match pushed {
        Ok(pushes) => pushes,
        Err(stop) => return stopped(stop, work),
    };
    let mut simplex = pair.into_simplex();
    let mut run = simplex.solve(problem, &options.after_work(work))?;
    run.work += work;
    Ok(Crossed { run, pushes, simplex })
}

/// Dual pushes bring each basic reduced cost to zero, or its variable out of the basis. Primal pushes
/// then bring each nonbasic variable to a bound, or into the basis. Returns the number of both.
fn push(pair: &mut ComplementaryPair, options: &Options<'_>) -> Result<usize, Stop> {
    // The simplex method removes the infeasibility that these tolerances leave.
    let (min_pivot, overshoot) = (1e-6, 1e-9);
    let duals = sparsest_first(pair.dual_superbasics(), pair, |pair, variable| {
        pair.dual_step(variable, min_pivot, overshoot, options)
    })?;
    let primals = sparsest_first(pair.primal_superbasics(), pair, |pair, variable| {
        pair.primal_step(variable, min_pivot, overshoot, options)
    })?;
    Ok(duals + primals)
}

/// Pushes every variable, in rounds that allow each push more work than the last. A pivot on a dense row
/// or column fills in those that follow, so it waits until the sparse ones are done. Returns their number.
fn sparsest_first(
    mut waiting: Vec<usize>,
    pair: &mut ComplementaryPair,
    push: impl Fn(&mut ComplementaryPair, usize) -> Result<bool, Stop>,
) -> Result<usize, Stop> {
    let (count, mut max_work) = (waiting.len(), 256_usize);
    while !waiting.is_empty() {
        pair.limit_steps(max_work);
        for variable in std::mem::take(&mut waiting) {
            if !push(pair, variable)? {
                waiting.push(variable);
            }
        }
        max_work = max_work.saturating_mul(16);
    }
    Ok(count)
}
