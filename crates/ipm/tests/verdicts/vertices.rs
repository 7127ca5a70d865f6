//! Finishing at a vertex: whole numbers, ranges, limits and the rescue.

use fastrand::Rng;
use ipm::precond::{Error, NormalEquations, Preconditioner};
use ipm::{Cancel, Method, Model, Phase, Problem, Sense, Settings, Solver, Status};

use crate::{every_way, solve};

/// A balanced transport problem whose costs take three values, so that many plans tie. With
/// `most` = 1 it is an assignment problem.
fn transport(seed: u64, size: usize, most: u32) -> Problem {
    let mut random = Rng::with_seed(seed);
    let mut model = Model::new(Sense::Minimize);
    let mut route = |j: usize| model.variable(format!("x{j}"), random.u32(1..=3).into(), 0.0..);
    let routes: Vec<_> = (0..size * size).map(&mut route).collect();
    let supplies: Vec<f64> = (0..size).map(|_| random.u32(1..=most).into()).collect();
    for (k, (&supply, &demand)) in supplies.iter().zip(supplies.iter().rev()).enumerate() {
        let from = (0..size).map(|to| (routes[k * size + to], 1.0));
        model.constraint(format!("from{k}"), from, supply..=supply);
        let to = (0..size).map(|from| (routes[from * size + k], 1.0));
        model.constraint(format!("to{k}"), to, demand..=demand);
    }
    model.build().unwrap()
}

fn is_whole(x: &[f64]) -> bool {
    x.iter().all(|value| (value - value.round()).abs() <= 1e-9)
}

#[test]
fn tied_plans_end_in_whole_numbers() {
    for (seed, most) in (0..4).flat_map(|seed| [(seed, 1), (seed, 20)]) {
        let problem = transport(seed, 15, most);
        let interior = solve(&problem, &Settings::default());
        assert!(!is_whole(interior.point().unwrap().x()));
        for settings in every_way() {
            let solution = solve(&problem, &settings.with_vertex(true));
            assert_eq!(solution.verify(&problem, 1e-8), Ok(()));
            assert!(solution.basis().is_some() && is_whole(solution.point().unwrap().x()));
            assert_eq!(solution.objective(), interior.objective().map(f64::round));
        }
    }
}

/// Covers the edges of a path. Half of the columns can move on the optimal face, each up to its neighbour.
#[test]
fn the_work_of_crossover_grows_in_proportion_to_a_path() {
    let work = |size: usize| {
        let mut model = Model::new(Sense::Minimize);
        let x: Vec<_> = (0..size).map(|j| model.variable(format!("x{j}"), 1.0, 0.0..)).collect();
        for j in 1..size {
            model.constraint(format!("r{j}"), [(x[j - 1], 1.0), (x[j], 1.0)], 1.0..);
        }
        let settings = Settings::default().with_vertex(true);
        let report = ipm::solve(&model.build().unwrap(), &settings).unwrap();
        let last = report.attempts().last().unwrap();
        assert_eq!((last.name(), last.result()), ("crossover", "optimal"));
        last.work()
    };
    let (small, large) = (work(1000), work(10_000));
    assert!(large < 25 * small, "{small} and {large}");
}

/// The prices of `desks` and `shelves` must stay between the slopes of the two active rows.
#[test]
fn ranges_are_those_of_the_problem_as_given() {
    let mut model = Model::new(Sense::Maximize);
    let desks = model.variable("desks", 30.0, 0.0..);
    let shelves = model.variable("shelves", 20.0, 0.0..);
    model.constraint("wood", [(desks, 2.0), (shelves, 1.0)], ..=100.0);
    model.constraint("hours", [(desks, 1.0), (shelves, 1.0)], ..=80.0);
    model.constraint("demand", [(desks, 1.0)], ..=40.0);
    let problem = model.build().unwrap();
    for settings in every_way() {
        let solution = solve(&problem, &settings.with_ranging(true));
        let ranging = solution.ranging().unwrap();
        let all = ranging.costs().iter().chain(ranging.row_bounds().iter().flatten());
        let ends: Vec<_> = all.map(|range| (range.low(), range.high())).collect();
        assert_eq!(ends, [(20.0, 40.0), (15.0, 30.0), (80.0, 120.0), (60.0, 100.0)]);
    }
}

#[test]
fn an_interrupted_crossover_keeps_the_interior_solution() {
    let (problem, cancel) = (transport(0, 15, 20), Cancel::new());
    let interrupt = |phase| {
        if phase == Phase::Crossover {
            cancel.cancel();
        }
    };
    let settings = Settings::default().with_vertex(true);
    let report = Solver::new(&settings).cancel_with(&cancel).on_phase(interrupt).solve(&problem);
    assert_eq!(report.unwrap().into_solution(), solve(&problem, &Settings::default()));
}

/// The identity, which breaks down after a few updates.
struct Failing(usize);

impl Preconditioner for Failing {
    fn name(&self) -> &'static str {
        "failing"
    }

    fn update(&mut self, _: &NormalEquations<'_>) -> Result<(), Error> {
        self.0 += 1;
        Ok(())
    }

    fn apply(&mut self, residual: &[f64], out: &mut [f64]) {
        out.copy_from_slice(residual);
        if self.0 > 3 {
            out.fill(f64::NAN);
        }
    }
}

#[test]
fn only_auto_is_rescued_from_a_stall() {
    let problem = transport(0, 15, 20);
    let stalling = |method| {
        let settings = Settings::default().with_method(method);
        Solver::new(&settings).first_phase(|| Failing(0)).solve(&problem).unwrap()
    };
    let (auto, named) = (stalling(Method::Auto), stalling(Method::Ichol));
    assert_eq!((auto.status(), auto.was_rescued()), (Status::Optimal, true));
    assert_eq!(auto.solution().verify(&problem, 1e-8), Ok(()));
    assert_eq!((named.status(), named.was_rescued()), (Status::Stalled, false));
    assert!(named.solution().point().is_some());
}
