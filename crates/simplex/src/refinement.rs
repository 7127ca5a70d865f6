//! Iterative refinement of a linear program, after Gleixner, Steffy and Wolter.
//!
//! A vertex that is optimal to the simplex method's tolerances may fail the check. The problem is
//! then moved so that the vertex is at the origin, and magnified. What was below the tolerances is
//! now above them, and the optimal basis of that problem is a better one for the original.

use lp_model::{Point, Solution, Status};

use crate::factored::FactoredBasis;
use crate::form::Form;
use crate::options::{Options, Task};
use crate::pivoting::{State, Termination};
use crate::precise::PreciseVertex;
use crate::run::{RunResult, Stop};
use crate::{feasibility, lattice, pivoting, start, verdict};

/// The solution at an optimal basis. If that fails the check, a better basis takes its place.
pub(crate) fn refine(state: &mut State, task: &Task<'_>) -> RunResult<Solution> {
    let is_widened = state.is_widened();
    let (basis, mut closest) = (&mut state.basis, None);
    // The bases below share what a few searches of the lattice take.
    let budget = &mut (3 * lattice::budget(basis.form.matrix.nonzeros()));
    let (first, mut vertex) = optimum(basis, is_widened, task, budget);
    if let Some(verdict) = verdict_or_keep(first, &mut closest) {
        return Ok(verdict);
    }
    // Up to three copies of the problem are alive below, and the cutoff and the log fit only the first.
    let needed = 3 * basis.form.bytes();
    if needed > task.options.memory {
        return Err(Stop::Memory { needed });
    }
    let options =
        Options { memory: task.options.memory / 3, cutoff: None, log: None, ..task.options };
    // A correction that takes more pivots than a solve from scratch is none.
    let last_pivot = options.pivots.min(basis.pivots + basis.form.rows() + 100);
    let (mut statuses, mut latest) = (basis.statuses(), None);
    for round in 1..=5 {
        // An optimum that fails only as a vertex has duals too large to round, and no basis mends that.
        if error(closest.as_ref()) <= task.tolerance() {
            break;
        }
        // A power of two magnifies without rounding.
        let magnified = magnify(latest.as_ref().unwrap_or(&*basis), &vertex, 256_f64.powi(round));
        let rest = options.after_work(basis.work()).with_pivot_limit(last_pivot - basis.pivots);
        let mut correction = State::new(start::at_basis(magnified, &statuses, &rest)?);
        let termination = pivoting::optimize(&mut correction, &Task { options: rest, ..*task });
        basis.pivots += correction.basis.pivots;
        basis.add_work(correction.basis.work());
        let termination = match termination {
            Err(Stop::Stalled) => break,
            Err(Stop::PivotLimit) if last_pivot < options.pivots => break,
            termination => termination?,
        };
        let before = std::mem::replace(&mut statuses, correction.basis.statuses());
        if matches!(termination, Termination::Optimal) && statuses == before {
            continue;
        }
        let mut better = start::at_basis(basis.form.clone(), &statuses, &rest)?;
        better.remove_shifts()?;
        let solution = match termination {
            Termination::Optimal => {
                let solution;
                (solution, vertex) = optimum(&mut better, is_widened, task, budget);
                solution
            }
            Termination::Infeasible(ray) => verdict::infeasible(ray),
            Termination::Unbounded(ray) => {
                *basis = better.after(basis);
                return feasibility::beside_ray(basis, ray, task);
            }
        };
        let is_far_worse = error(Some(&solution)) > 1e3 * error(closest.as_ref());
        if let Some(verdict) = verdict_or_keep(solution, &mut closest) {
            *basis = better.after(basis);
            return Ok(verdict);
        }
        basis.add_work(better.work());
        // Then the magnified problem is mostly rounding error, and the next would be more so.
        if is_far_worse {
            break;
        }
        latest = Some(better);
    }
    closest.ok_or(Stop::Stalled)
}

/// The solution at `basis`, and its vertex. If the rows are widened, the vertex of the rows as they were
/// given is the better answer where it passes the check.
fn optimum(
    basis: &mut FactoredBasis,
    is_widened: bool,
    task: &Task<'_>,
    budget: &mut usize,
) -> (Solution, PreciseVertex) {
    let (vertex, mut closest) = (PreciseVertex::of(basis), None);
    if is_widened {
        let mut narrow = basis.clone();
        pivoting::set_widths(&mut narrow, |_| 0.0, task);
        let exact = PreciseVertex::of(&mut narrow);
        let solution = verdict::optimum(&mut narrow, &exact, task, budget);
        if let Some(verdict) = verdict_or_keep(solution, &mut closest) {
            *basis = narrow;
            return (verdict, exact);
        }
    }
    let solution = verdict_or_keep(verdict::optimum(basis, &vertex, task, budget), &mut closest);
    (solution.or(closest).unwrap_or_else(|| Solution::new(Status::Stalled)), vertex)
}

/// Gives `solution` if it has a verdict. Else it takes the place of `closest` if it is closer to one.
fn verdict_or_keep(solution: Solution, closest: &mut Option<Solution>) -> Option<Solution> {
    if solution.status() != Status::Stalled {
        return Some(solution);
    }
    if closest.is_none() || error(Some(&solution)) < error(closest.as_ref()) {
        *closest = Some(solution);
    }
    None
}

fn error(solution: Option<&Solution>) -> f64 {
    solution.and_then(Solution::point).map_or(f64::INFINITY, Point::error)
}

/// The problem in the variables factor·(x − the vertex), with factor·z as its costs.
fn magnify(basis: &FactoredBasis, vertex: &PreciseVertex, factor: f64) -> Form {
    let moved = |bounds: &[f64]| {
        let pairs = bounds.iter().zip(&vertex.x);
        pairs.map(|(bound, x)| factor * ((bound - x.hi()) - x.lo())).collect()
    };
    let form = &basis.form;
    Form {
        cost: (0..form.variables()).map(|j| factor * vertex.reduced_cost(basis, j)).collect(),
        lower: moved(&form.lower),
        upper: moved(&form.upper),
        ..form.clone()
    }
}
