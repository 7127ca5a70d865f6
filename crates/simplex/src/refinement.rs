//! Iterative refinement of a linear program, after Gleixner, Steffy and Wolter.
//!
//! A vertex that is optimal to the simplex method's tolerances may fail the check. The problem is
//! then moved so that the vertex is at the origin, and magnified. What was below the tolerances is
//! now above them, and the optimal basis of that problem is a better one for the original.

use lp_model::{Solution, Status};

use crate::factored::FactoredBasis;
use crate::form::Form;
use crate::options::{Options, Task};
use crate::pivoting::{State, Termination};
use crate::precise::PreciseVertex;
use crate::run::{RunResult, Stop};
use crate::{pivoting, start, verdict};

/// The solution at an optimal basis. If that fails the check, a better basis takes its place.
pub(crate) fn refine(basis: &mut FactoredBasis, task: &Task<'_>) -> RunResult<Solution> {
    let mut vertex = PreciseVertex::of(basis);
    let first = verdict::optimum(basis, &vertex, task);
    if first.status() == Status::Optimal {
        return Ok(first);
    }
    // Up to three copies of the problem are alive below, and the cutoff and the log fit only the first.
    let needed = 3 * basis.form.bytes();
    if needed > task.options.memory {
        return Err(Stop::Memory { needed });
    }
    let (memory, rest) = (task.options.memory / 3, task.options.after_work(basis.work()));
    let (mut statuses, mut latest) = (basis.statuses(), None);
    for round in 1..=5 {
        let pivots = rest.pivots - basis.pivots;
        let options = Options { memory, pivots, cutoff: None, log: None, ..rest };
        // A power of two magnifies without rounding.
        let magnified = magnify(latest.as_ref().unwrap_or(&*basis), &vertex, 256_f64.powi(round));
        let mut correction = State::new(start::at_basis(magnified, &statuses, &options)?);
        let termination = pivoting::optimize(&mut correction, &Task { options, ..*task });
        basis.pivots += correction.basis.pivots;
        let termination = match termination {
            Err(Stop::Stalled) => break,
            termination => termination?,
        };
        let before = std::mem::replace(&mut statuses, correction.basis.statuses());
        if matches!(termination, Termination::Optimal) && statuses == before {
            continue;
        }
        let mut better = start::at_basis(basis.form.clone(), &statuses, &options)?;
        better.remove_shifts()?;
        let solution = match termination {
            Termination::Optimal => {
                vertex = PreciseVertex::of(&mut better);
                verdict::optimum(&mut better, &vertex, task)
            }
            Termination::Infeasible(ray) => verdict::infeasible(ray),
            Termination::Unbounded(ray) => verdict::unbounded_at(&mut better, ray, task),
        };
        if solution.status() != Status::Stalled {
            better.pivots = basis.pivots;
            better.add_work(basis.work());
            *basis = better;
            return Ok(solution);
        }
        latest = Some(better);
    }
    Ok(first)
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
