//! Models on which a careless search gives a wrong answer, or none.

use mip::ipm::{self, Model, Problem, Sense, Status};
use mip::{Error, Settings, Solver};

use crate::{exact, solve};

fn both_ways(problem: &Problem) -> [ipm::Solution; 2] {
    let settings =
        |presolves| exact().with_continuous(ipm::Settings::default().with_presolve(presolves));
    [true, false].map(|presolves| solve(problem, &settings(presolves).with_node_limit(10_000)))
}

#[test]
fn a_big_m_row_does_not_leak() {
    for big in [1e6, 1e7, 1e9, 1e12] {
        let mut model = Model::new(Sense::Minimize);
        let (open, made) =
            (model.integer("open", 100.0, 0.0..=1.0), model.variable("made", 1.0, 0.0..));
        let bought = model.variable("bought", 500.0, 0.0..);
        model.constraint("capacity", [(made, 1.0), (open, -big)], ..=0.0);
        model.constraint("need", [(made, 1.0), (bought, 1.0)], 0.5..);
        for solution in both_ways(&model.build().unwrap()) {
            assert_eq!(
                (solution.status(), solution.objective()),
                (Status::Optimal, Some(100.5)),
                "{big}"
            );
            assert_eq!(solution.value(open), Some(1.0));
        }
    }
}

#[test]
fn equations_without_integer_solutions_are_infeasible_without_any_bound() {
    let systems: [&[([f64; 3], [f64; 2])]; 4] = [
        &[([2.0, -2.0, 0.0], [1.0, 1.0])],
        &[([0.6, 1.5, -0.9], [0.1, 0.2])],
        &[([1.0, -2.0, 0.0], [0.0, 0.0]), ([1.0, 0.0, -2.0], [1.0, 1.0])],
        &[([1.0, 1.0, 3.0], [0.0, 0.0]), ([1.0, -1.0, 1.0], [1.0, 1.0])],
    ];
    for (rows, cost) in systems.into_iter().flat_map(|rows| [(rows, 0.0), (rows, 1.0)]) {
        let mut model = Model::new(Sense::Minimize);
        let all = ["x", "y", "z"].map(|name| model.integer(name, cost, ..));
        for (coefficients, [lower, upper]) in rows {
            model.constraint("row", all.into_iter().zip(*coefficients), lower..=upper);
        }
        let statuses = both_ways(&model.build().unwrap()).map(|solution| solution.status());
        assert_eq!(statuses, [Status::Infeasible; 2], "{rows:?}");
    }
}

#[test]
fn a_ray_makes_a_model_unbounded_only_beside_an_integer_point() {
    for (side, status) in [(5.0, Status::Unbounded), (4.0, Status::Infeasible)] {
        let mut model = Model::new(Sense::Maximize);
        let [a, b] = ["a", "b"].map(|name| model.integer(name, 0.0, 0.0..));
        let [x, y] = ["x", "y"].map(|name| model.integer(name, 1.0, ..));
        model.constraint("coins", [(a, 3.0), (b, 5.0)], side..=side);
        model.constraint("slope", [(x, 2.0), (y, -3.0)], 1.0..=1.0);
        let problem = model.build().unwrap();
        for solution in both_ways(&problem) {
            assert_eq!(solution.status(), status);
            assert_eq!(solution.verify(&problem, 1e-8).is_ok(), status == Status::Unbounded);
        }
    }
}

#[test]
fn an_infeasible_relaxation_gives_its_ray() {
    let mut model = Model::new(Sense::Minimize);
    let terms = ["a", "b"].map(|name| (model.integer(name, 1.0, 0.0..=1.0), 1.0));
    model.constraint("need", terms, 3.0..);
    let problem = model.build().unwrap();
    for solution in both_ways(&problem) {
        assert_eq!(
            (solution.status(), solution.verify(&problem, 1e-8)),
            (Status::Infeasible, Ok(()))
        );
    }
}

#[test]
fn what_cannot_be_served_is_an_error() {
    let mut model = Model::new(Sense::Minimize);
    let x = model.integer("x", 1.0, 0.0..);
    let (linear, default) = (model.clone().build().unwrap(), Settings::default());
    model.quadratic_term(x, x, 1.0);
    assert_eq!(Solver::new(&default).solve(&model.build().unwrap()).err(), Some(Error::Quadratic));
    let ranging = ipm::Settings::default().with_ranging(true).into();
    assert_eq!(Solver::new(&ranging).solve(&linear).err(), Some(Error::Ranging));
    for start in [vec![], vec![f64::NAN]] {
        assert!(matches!(
            Solver::new(&default).start_at(start).solve(&linear),
            Err(Error::Start(_))
        ));
    }
}

#[test]
fn coefficients_that_nearly_cancel_fix_nothing() {
    let mut model = Model::new(Sense::Maximize);
    let [a, b] =
        [("a", 1.0), ("b", 0.0)].map(|(name, value)| model.integer(name, value, 0.0..=1.0));
    model.constraint("one", [(a, 1.0), (b, 1.0)], 1.0..=1.0);
    model.constraint("room", [(a, 3.000_000_000_000_03), (b, 3.0)], ..=3.000_000_000_000_03);
    assert_eq!(
        both_ways(&model.build().unwrap()).map(|solution| solution.objective()),
        [Some(1.0); 2]
    );
}

#[test]
fn a_big_m_that_substitution_has_rounded_excludes_nothing() {
    let mut model = Model::new(Sense::Minimize);
    let ranges = [-4.0..=-3.0, -3.0..=-2.0, 0.0..=1.0];
    let [a, b, c] = ranges.map(|range| model.integer("x", 1.0, range));
    let flow = model.variable("flow", 1.0, 0.0..=1e9);
    model.constraint("big-M", [(a, -1e8), (flow, 1.0)], ..=4e8);
    model.constraint("balance", [(a, 7.0), (b, 2.0), (c, -5.0), (flow, -3.0)], -39.0..=-39.0);
    assert_eq!(
        both_ways(&model.build().unwrap()).map(|solution| solution.objective()),
        [Some(-6.0); 2]
    );
}
