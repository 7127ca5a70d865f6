//! Each recovery gives the verdict on a problem that the attempts before it have left unsolved.

use std::ops::Range;

use ipm::{EditableModel, Method, Problem, Report, Settings, Solver, Status};

use crate::extreme::extreme;
use crate::planted::planted;
use crate::shapes::{packing, power_flow};

pub fn named(method: Method) -> Settings {
    Settings::default().with_method(method)
}

/// The name of the first attempt that proved the report's status.
pub fn winner(report: &Report) -> Option<&'static str> {
    let is_verdict =
        matches!(report.status(), Status::Optimal | Status::Infeasible | Status::Unbounded);
    let proof = report.attempts().iter().find(|attempt| attempt.result() == report.status().name());
    proof.filter(|_| is_verdict).map(|attempt| attempt.name())
}

/// The first of the extreme problems that `recovery` wins, with a verdict that is exactly right. Which
/// one that is depends on rounding, so there are several to choose from.
pub fn won_by(recovery: &str, settings: &Settings, seeds: Range<u64>) -> Problem {
    for lp in seeds.map(extreme) {
        let problem = lp.problem();
        let report = ipm::solve(&problem, settings).unwrap();
        if winner(&report) == Some(recovery) {
            assert_eq!(report.status(), lp.solve().0);
            assert_eq!(report.solution().verify(&problem, settings.tolerance()), Ok(()));
            return problem;
        }
    }
    panic!("{recovery} wins no problem");
}

/// A warm solve after an edit that leaves the old basis worthless.
pub fn far_from_the_last_basis() -> (Problem, Report) {
    let (size, mut solver) = (300, Solver::new(&Settings::default()));
    let mut model = EditableModel::new(packing(size));
    (0..size).for_each(|row| model.set_row_bounds(row, -f64::INFINITY, f64::INFINITY).unwrap());
    (0..size).for_each(|column| model.set_column_bounds(column, -1.0, 1.0).unwrap());
    assert_eq!(solver.solve_editable(&mut model).unwrap().status(), Status::Optimal);
    (0..size).for_each(|row| model.set_row_bounds(row, 0.99, 1.0).unwrap());
    let report = solver.solve_editable(&mut model).unwrap();
    (model.into_problem(), report)
}

#[test]
fn another_newton_solver_finishes_a_stall() {
    won_by("next-solver", &named(Method::Splitting).with_presolve(false), 0..2000);
}

#[test]
fn a_conflict_is_found_while_the_iterates_are_no_ray_yet() {
    let settings = Settings::default().with_presolve(false);
    let is_won = |seed| {
        let problem = power_flow(20, 0.2, seed);
        let report = ipm::solve(&problem, &settings).unwrap();
        winner(&report) == Some("conflict") && report.solution().verify(&problem, 1e-8).is_ok()
    };
    assert!((0..20).any(is_won));
}

/// The first planted conflict whose ray comes from an auxiliary problem, with the settings for that.
pub fn won_by_auxiliary() -> (Problem, Settings) {
    let settings = named(Method::Ichol).with_presolve(false);
    let is_won =
        |problem: &Problem| winner(&ipm::solve(problem, &settings).unwrap()) == Some("auxiliary");
    let mut problems = (0..300).map(|seed| planted(Status::Infeasible, seed, 3.0).problem);
    (problems.find(is_won).unwrap(), settings)
}

#[test]
fn an_auxiliary_problem_gives_the_ray_that_the_iterates_do_not() {
    let (problem, settings) = won_by_auxiliary();
    assert_eq!(ipm::solve(&problem, &settings).unwrap().solution().verify(&problem, 1e-8), Ok(()));
}

#[test]
fn crossover_rescues_a_stall() {
    let problem = won_by("rescue", &Settings::default(), 0..2000);
    assert!(ipm::solve(&problem, &Settings::default()).unwrap().was_rescued());
}

#[test]
fn less_presolve_keeps_the_digits_that_postsolve_lost() {
    won_by("less-presolve", &named(Method::Cholesky), 90..3000);
}

#[test]
fn a_huge_bound_that_binds_comes_back_in_the_next_form() {
    won_by("next-form", &Settings::default(), 50..2000);
}

#[test]
fn a_solve_without_costs_finds_the_point_beside_a_ray() {
    won_by("feasibility", &Settings::default(), 0..2000);
}

#[test]
fn rational_arithmetic_proves_what_floating_point_does_not() {
    won_by("exact", &Settings::default(), 3980..20_000);
}

#[test]
fn pivots_that_cost_more_than_a_fresh_solve_give_way_to_one() {
    let (problem, report) = far_from_the_last_basis();
    assert_eq!(report.solution().verify(&problem, 1e-8), Ok(()));
    assert_eq!((report.attempts()[0].result(), winner(&report)), ("out_of_work", Some("afresh")));
}

#[test]
fn a_second_opinion_costs_little_beside_the_solve() {
    for items in [300, 3000, 10_000] {
        let (mut random, mut model) =
            (fastrand::Rng::with_seed(0), ipm::Model::new(ipm::Sense::Maximize));
        let mut number = || f64::from(random.u16(1..1000));
        let item = |j| (model.variable(format!("x{j}"), number(), 0.0..=1.0), 1e4 * number());
        let weights: Vec<_> = (0..items).map(item).collect();
        model.constraint("capacity", weights, ..=2e6 * f64::from(items));
        let report = ipm::solve(&model.build().unwrap(), &Settings::default()).unwrap();
        assert_eq!(report.status(), Status::Optimal);
        let (exact, others) = report.attempts().split_last().unwrap();
        let solve: u64 = others.iter().map(|attempt| attempt.work()).sum();
        assert_eq!((exact.name(), exact.reason()), ("exact", "doubt"));
        assert!(exact.work() <= (8 * solve).max(6_000_000), "{items}: {}", exact.work());
    }
}
