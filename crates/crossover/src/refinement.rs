//! Iterative refinement of a linear program, after Gleixner, Steffy and Wolter.
//!
//! A vertex that is optimal to the simplex method's tolerances may fail the check. The problem is
//! then moved so that the vertex is at the origin, and magnified. What was below the tolerances is
//! now above them, and the optimal basis of that problem is a better one for ours.

use lp_model::{Solution, Status};

use crate::cleanup::{self, Verdict};
use crate::form::Form;
use crate::precise::Precise;
use crate::tableau::{Halting, Tableau};
use crate::{evidence, start};

const ROUNDS: i32 = 5;
/// Each round magnifies this many times more than the one before.
const MAGNIFICATION: f64 = 256.0;

/// The solution at an optimal tableau, or at a better basis if that one fails the check.
pub(crate) fn refine(mut tableau: Tableau<'_>, tolerance: f64) -> Halting<Solution> {
    let (form, limits) = (tableau.form, tableau.limits());
    let mut precise = Precise::of(&mut tableau);
    let first = evidence::optimum(&tableau, &precise, tolerance);
    let mut basis = evidence::basis(&tableau);
    for round in (1..=ROUNDS).take_while(|_| first.status() != Status::Optimal) {
        let magnified = magnify(&tableau, &precise, MAGNIFICATION.powi(round));
        let mut correction = start::at_basis(&magnified, &basis, limits)?;
        let verdict = match cleanup::optimize(&mut correction, tolerance) {
            Err(Status::Stalled) => break,
            verdict => verdict?,
        };
        let before = std::mem::replace(&mut basis, evidence::basis(&correction));
        if matches!(verdict, Verdict::Optimal) && basis == before {
            continue;
        }
        tableau = start::at_basis(form, &basis, limits)?;
        cleanup::restore(&mut tableau)?;
        precise = Precise::of(&mut tableau);
        let solution = evidence::solution(&tableau, &precise, verdict, tolerance);
        if solution.status() != Status::Stalled {
            return Ok(solution);
        }
    }
    Ok(first)
}

/// The problem in the variables factor·(x − the vertex), with factor·z as its costs.
fn magnify<'p>(tableau: &Tableau<'p>, vertex: &Precise, factor: f64) -> Form<'p> {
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
