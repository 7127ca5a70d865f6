//! Iterative refinement of a linear program, after Gleixner, Steffy and Wolter.
//!
//! A vertex that is optimal to the simplex method's tolerances may fail the check. The problem is
//! then moved so that the vertex is at the origin, and magnified. What was below the tolerances is
//! now above them, and the optimal basis of that problem is a better one for the original.

use lp_model::{Solution, Status};

use crate::form::Form;
use crate::simplex::{Simplex, Termination};
use crate::tableau::Tableau;
use crate::task::{Limits, RunResult, Task};
use crate::tuning::{MAGNIFICATION, REFINEMENT_ROUNDS};
use crate::vertex::Vertex;
use crate::{simplex, solution, start};

/// The solution at an optimal tableau, or at a better basis if that one fails the check.
pub(crate) fn refine(tableau: &mut Tableau, task: Task<'_>) -> RunResult<Solution> {
    let mut vertex = Vertex::of(tableau);
    let first = solution::optimum(tableau, &vertex, task);
    if first.status() == Status::Optimal {
        return Ok(first);
    }
    let limits = Limits { work: task.limits.work.saturating_sub(tableau.work()), ..task.limits };
    let (mut basis, mut latest) = (solution::basis(tableau), None);
    for round in 1..=REFINEMENT_ROUNDS {
        let factor = MAGNIFICATION.powi(round);
        let magnified = magnify(latest.as_ref().unwrap_or(&*tableau), &vertex, factor);
        let mut correction = Simplex::new(start::at_basis(magnified, &basis, limits)?);
        let termination = simplex::optimize(&mut correction, Task { limits, ..task });
        tableau.exchanges += correction.tableau.exchanges;
        let termination = match termination {
            Err(Status::Stalled) => break,
            termination => termination?,
        };
        let before = std::mem::replace(&mut basis, solution::basis(&correction.tableau));
        if matches!(termination, Termination::Optimal) && basis == before {
            continue;
        }
        let latest = latest.insert(start::at_basis(tableau.form.clone(), &basis, limits)?);
        latest.remove_shifts()?;
        vertex = Vertex::of(latest);
        let solution = solution::build(latest, &vertex, termination, task);
        if solution.status() != Status::Stalled {
            return Ok(solution);
        }
    }
    Ok(first)
}

/// The problem in the variables factor·(x − the vertex), with factor·z as its costs.
fn magnify(tableau: &Tableau, vertex: &Vertex, factor: f64) -> Form {
    let moved = |bounds: &[f64]| {
        let pairs = bounds.iter().zip(&vertex.x);
        pairs.map(|(bound, x)| factor * ((bound - x.hi()) - x.lo())).collect()
    };
    let form = &tableau.form;
    Form {
        cost: (0..form.variables()).map(|j| factor * vertex.reduced_cost(tableau, j)).collect(),
        lower: moved(&form.lower),
        upper: moved(&form.upper),
        ..form.clone()
    }
}
