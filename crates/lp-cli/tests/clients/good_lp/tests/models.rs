//! good_lp, unmodified, with splitlp as its CBC. It reads no duals, and values only as `f32`.

use good_lp::solvers::WithTimeLimit;
use good_lp::solvers::lp_solvers::{CbcSolver, LpSolver, Model};
use good_lp::{
    Expression, ResolutionError, Solution, SolverModel, Variable, constraint, variables,
};

fn splitlp() -> LpSolver<CbcSolver> {
    LpSolver(CbcSolver::new().command_name(std::env::var("SPLITLP").expect("run.sh sets SPLITLP")))
}

fn workshop() -> (Model<CbcSolver>, [Variable; 3]) {
    variables! { problem: desk >= 0; shelf >= 0; stool >= 0; }
    let model = problem
        .maximise(5 * desk + 4 * shelf + stool)
        .using(splitlp())
        .with(constraint!(6 * desk + 4 * shelf + 4 * stool <= 24))
        .with(constraint!(desk + 2 * shelf <= 6));
    (model, [desk, shelf, stool])
}

#[test]
fn minimised() {
    variables! { problem: oats >= 0; 0 <= milk <= 10; debt; }
    let model = problem
        .minimise(2 * oats + 3 * milk + debt)
        .using(splitlp())
        .with(constraint!(oats + milk >= 4))
        .with(constraint!(oats + 3 * milk >= 6))
        .with(constraint!(debt == -2));
    let solution = model.solve().unwrap();
    assert_eq!([oats, milk, debt].map(|variable| solution.value(variable)), [3.0, 1.0, -2.0]);
}

#[test]
fn maximised() {
    let (model, variables) = workshop();
    let solution = model.with_time_limit(60).solve().unwrap();
    assert_eq!(variables.map(|variable| solution.value(variable)), [3.0, 1.5, 0.0]);
}

#[test]
fn no_objective_and_an_unused_variable() {
    variables! { problem: x; 1 <= unused <= 1; }
    let solution =
        problem.minimise(0).using(splitlp()).with(constraint!(2 * x == 3)).solve().unwrap();
    assert_eq!([x, unused].map(|variable| solution.value(variable)), [1.5, 1.0]);
}

#[test]
fn no_constraints() {
    variables! { problem: -2 <= x <= 3; }
    assert_eq!(problem.minimise(x).using(splitlp()).solve().unwrap().value(x), -2.0);
}

#[test]
fn a_constraint_without_variables() {
    let never = constraint!(Expression::from(1) <= 0);
    assert_eq!(workshop().0.with(never).solve().err(), Some(ResolutionError::Infeasible));
}

#[test]
fn infeasible() {
    let (model, [desk, ..]) = workshop();
    let result = model.with(constraint!(desk >= 100)).solve();
    assert_eq!(result.err(), Some(ResolutionError::Infeasible));
}

#[test]
fn unbounded() {
    variables! { problem: x >= 0; y >= 0; }
    let result = problem.maximise(x + y).using(splitlp()).with(constraint!(x - y <= 1)).solve();
    assert_eq!(result.err(), Some(ResolutionError::Unbounded));
}

#[test]
fn a_knapsack() {
    variables! { problem: 0 <= tent (integer) <= 1; 0 <= stove (integer) <= 1; tins (integer) >= 0; }
    let model = problem.maximise(10 * tent + 6 * stove + 2 * tins).using(splitlp());
    let solution = model.with(constraint!(7 * tent + 5 * stove + 2 * tins <= 11)).solve().unwrap();
    assert_eq!([tent, stove, tins].map(|variable| solution.value(variable)), [1.0, 0.0, 2.0]);
}

#[test]
fn a_stopped_solve_is_an_error() {
    let result = workshop().0.with_time_limit(0).solve();
    assert!(result.err().unwrap().to_string().contains("not solved"));
}
