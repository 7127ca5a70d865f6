//! What comes with a verdict of infeasible or unbounded.

use std::ops::ControlFlow;

use ipm::lp_model::ActiveBound;
use ipm::{Method, Model, Problem, Sense, Settings, Solver, Status};

use crate::planted::planted;
use crate::{every_way, solve};

/// Each of several rings asks that every member exceeds the next.
fn rings(count: usize, length: usize) -> Problem {
    let mut model = Model::new(Sense::Minimize);
    let x: Vec<_> =
        (0..count * length).map(|j| model.variable(format!("x{j}"), 1.0, 0.0..)).collect();
    for ring in x.chunks(length) {
        for (&a, &b) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            model.constraint(format!("r{}", a.index()), [(a, 1.0), (b, -1.0)], 1.0..);
        }
    }
    model.build().unwrap()
}

#[test]
fn of_many_conflicts_one_is_named() {
    for settings in every_way() {
        let solution = solve(&rings(6, 4), &settings);
        let ray = solution.dual_ray().unwrap();
        let rows: Vec<usize> = ray.rows().iter().map(ActiveBound::index).collect();
        assert_eq!((rows.len(), ray.columns().len()), (4, 0), "{settings:?}");
        assert_eq!(rows[0] / 4, rows[3] / 4);
    }
}

#[test]
fn crossed_bounds_are_infeasible_without_a_ray() {
    let mut model = Model::new(Sense::Minimize);
    model.variable("x", 1.0, 2.0..=1.0);
    let solution = solve(&model.build().unwrap(), &Settings::default());
    assert_eq!((solution.status(), solution.dual_ray()), (Status::Infeasible, None));
}

#[test]
fn an_improving_ray_does_not_hide_a_conflict() {
    let problem = rings(2, 3).with_sense(Sense::Maximize);
    for settings in every_way() {
        assert_eq!(solve(&problem, &settings).status(), Status::Infeasible, "{settings:?}");
    }
}

#[test]
fn a_ray_without_a_feasible_point_is_not_called_unbounded() {
    let mut model = Model::new(Sense::Maximize);
    model.variable("loose", 1.0, 0.0..);
    let [a, b] = ["a", "b"].map(|name| model.variable(name, 0.0, 0.0..));
    model.constraint("need", [(a, 1.0), (b, -2.0)], 50.0..=50.0);
    model.constraint("most", [(a, 1.0), (b, 3.0)], ..=50.0);
    let (problem, settings) = (model.build().unwrap(), Settings::default().with_presolve(false));
    assert_eq!(solve(&problem, &settings).status(), Status::Unbounded);
    let cut_short = solve(&problem, &settings.with_max_iterations(0));
    assert_eq!(cut_short.status(), Status::InfeasibleOrUnbounded);
    assert_eq!(cut_short.verify(&problem, 1e-8), Ok(()));
}

#[test]
fn auxiliary_solves_use_the_named_method() {
    let settings = Settings::default().with_method(Method::Splitting).with_presolve(false);
    let mut auxiliary = Vec::new();
    for seed in 0..10 {
        let watch = |iteration: &ipm::Iteration<'_>| {
            auxiliary.extend(iteration.is_auxiliary().then(|| iteration.preconditioner()));
            ControlFlow::Continue(())
        };
        let problem = planted(Status::Unbounded, seed, 0.0).problem;
        Solver::new(&settings).on_iteration(watch).solve(&problem).unwrap();
    }
    assert!(!auxiliary.is_empty());
    assert!(auxiliary.iter().all(|name| ["ichol", "splitting"].contains(name)), "{auxiliary:?}");
}
