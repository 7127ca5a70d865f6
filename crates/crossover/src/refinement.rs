//! Iterative refinement of a linear program, after Gleixner, Steffy and Wolter.
//!
//! A vertex that is optimal to the simplex method's tolerances may fail the check. The problem is
//! then moved so that the vertex is at the origin, and magnified. What was below the tolerances is
//! now above them, and the optimal basis of that problem is a better one for the original.

use lp_model::{Solution, Status};

use crate::form::Form;
use crate::simplex::Termination;
use crate::tableau::{RunResult, Tableau};
use crate::tuning::{MAGNIFICATION, REFINEMENT_ROUNDS};
use crate::vertex::Vertex;
use crate::{simplex, solution, start};

/// The solution at an optimal tableau, or at a better basis if that one fails the check.
pub(crate) fn refine(mut tableau: Tableau<'_>, tolerance: f64) -> RunResult<Solution> {
    let (form, limits) = (tableau.form, tableau.limits());
    let mut vertex = Vertex::of(&mut tableau);
    let first = solution::optimum(&tableau, &vertex, tolerance);
    let mut basis = solution::basis(&tableau);
    for round in (1..=REFINEMENT_ROUNDS).take_while(|_| first.status() != Status::Optimal) {
        let magnified = magnify(&tableau, &vertex, MAGNIFICATION.powi(round));
        let mut correction = start::at_basis(&magnified, &basis, limits)?;
        let termination = match simplex::optimize(&mut correction, tolerance) {
            Err(Status::Stalled) => break,
            termination => termination?,
        };
        let before = std::mem::replace(&mut basis, solution::basis(&correction));
        if matches!(termination, Termination::Optimal) && basis == before {
            continue;
        }
        tableau = start::at_basis(form, &basis, limits)?;
        simplex::remove_shifts(&mut tableau)?;
        vertex = Vertex::of(&mut tableau);
        let solution = solution::build(&tableau, &vertex, termination, tolerance);
        if solution.status() != Status::Stalled {
            return Ok(solution);
        }
    }
    Ok(first)
}

/// The problem in the variables factor·(x − the vertex), with factor·z as its costs.
fn magnify<'p>(tableau: &Tableau<'p>, vertex: &Vertex, factor: f64) -> Form<'p> {
    let moved = |bounds: &[f64]| {
        let pairs = bounds.iter().zip(&vertex.x);
        pairs.map(|(bound, x)| factor * ((bound - x.hi()) - x.lo())).collect()
    };
    let form = tableau.form;
    Form {
        cost: (0..form.variables()).map(|j| factor * vertex.reduced_cost(tableau, j)).collect(),
        lower: moved(&form.lower),
        upper: moved(&form.upper),
        ..form.clone()
    }
}
