//! The crate as a caller meets it.

mod pushes;
mod ranging;
mod simplex;
mod work;

use crossover::lp_model::{Basis, BasisStatus, Model, Problem, Sense, Solution, Status};

const INFINITY: f64 = f64::INFINITY;

/// A problem from (cost, lower, upper) for each column and (entries, lower, upper) for each row.
fn dense(sense: Sense, columns: &[(f64, f64, f64)], rows: &[(&[f64], f64, f64)]) -> Problem {
    let mut model = Model::new(sense);
    let add = |(j, &(cost, lower, upper))| model.variable(format!("x{j}"), cost, lower..=upper);
    let variables: Vec<_> = columns.iter().enumerate().map(add).collect();
    for (row, &(entries, lower, upper)) in rows.iter().enumerate() {
        let terms = variables.iter().copied().zip(entries.iter().copied());
        model.constraint(format!("r{row}"), terms, lower..=upper);
    }
    model.build().unwrap()
}

fn slack_basis(problem: &Problem) -> Basis {
    Basis::new(
        vec![BasisStatus::Lower; problem.columns()],
        vec![BasisStatus::Basic; problem.rows()],
    )
}

#[track_caller]
fn assert_vertex(problem: &Problem, solution: &Solution, optimum: f64) {
    assert_eq!(solution.status(), Status::Optimal);
    assert!(solution.basis().is_some());
    assert_eq!(solution.verify(problem, 1e-8), Ok(()));
    let objective = solution.objective().unwrap();
    assert!((objective - optimum).abs() <= 1e-8 * (1.0 + optimum.abs()), "{objective}");
}
