//! Irreducible infeasible subsystems, held against the exact simplex method.

use std::time::Duration;

use ipm::{Model, Problem, Sense, Settings, Solver, Status};

use crate::edits::{exactly, random_model};
use crate::solve;

/// The problem without each of its finite bounds in turn.
fn relaxations(problem: &Problem) -> Vec<Problem> {
    let mut all = Vec::new();
    let set: [fn(&mut Problem, usize, f64, f64) -> _; 2] =
        [Problem::set_row_bounds, Problem::set_column_bounds];
    let bounds = [
        (problem.row_lower(), problem.row_upper()),
        (problem.column_lower(), problem.column_upper()),
    ];
    for (set, (lower, upper)) in set.into_iter().zip(bounds) {
        for (index, (&lower, &upper)) in lower.iter().zip(upper).enumerate() {
            for (lower, upper) in [(f64::NEG_INFINITY, upper), (lower, f64::INFINITY)] {
                let mut relaxed = problem.clone();
                set(&mut relaxed, index, lower, upper).unwrap();
                all.extend((relaxed != *problem).then_some(relaxed));
            }
        }
    }
    all
}

#[test]
fn a_subsystem_is_infeasible_and_feasible_without_any_one_bound() {
    let (settings, mut largest) = (Settings::default(), 0);
    for seed in 0..300 {
        let problem = random_model(&mut fastrand::Rng::with_seed(seed)).into_problem();
        let solution = solve(&problem, &settings);
        let found = Solver::new(&settings).find_iis(&problem, &solution);
        assert_eq!(found.is_some(), solution.status() == Status::Infeasible, "{seed}");
        let Some(iis) = found else { continue };
        assert!(iis.is_minimal() && exactly(iis.problem()).0 == Status::Infeasible, "{seed}");
        assert!(
            relaxations(iis.problem()).iter().all(|it| exactly(it).0 == Status::Optimal),
            "{seed}"
        );
        for (row, &whole) in iis.rows().iter().enumerate() {
            assert_eq!(iis.problem().row_name(row), problem.row_name(whole));
            assert!(iis.problem().row_lower()[row] <= problem.row_lower()[whole]);
        }
        largest = largest.max(iis.rows().len());

        let hurried = Solver::new(&settings.clone().with_time_limit(Duration::ZERO));
        let rough = hurried.find_iis(&problem, &solution).unwrap();
        assert_eq!(exactly(rough.problem()).0, Status::Infeasible, "{seed}");
        assert_eq!(rough.is_minimal(), problem.crossed_bounds().is_some(), "{seed}");
    }
    assert!(largest >= 4, "{largest}");
}

/// Steps of at least 1 that do not fit in their range. The last row is no part of that conflict.
fn staircase(steps: usize) -> Problem {
    let mut model = Model::new(Sense::Minimize);
    let variable = |j| model.variable(format!("x{j}"), 1.0, 0.0..=(steps - 1) as f64);
    let x: Vec<_> = (0..=steps).map(variable).collect();
    for k in 0..steps {
        model.constraint(format!("r{k}"), [(x[k], 1.0), (x[k + 1], -1.0)], 1.0..);
    }
    model.constraint("spare", [(x[0], 1.0), (x[7], 1.0)], 1.0..);
    model.build().unwrap()
}

/// With a solve for each bound, this would take hours.
#[test]
fn a_long_chain_is_shown_to_be_irreducible_by_one_basis() {
    let (problem, settings) = (staircase(100_000), Settings::default());
    let iis = Solver::new(&settings).find_iis(&problem, &solve(&problem, &settings)).unwrap();
    assert!(iis.is_minimal() && iis.rows().iter().copied().eq(0..100_000));
    let (lower, upper) = (iis.problem().column_lower(), iis.problem().column_upper());
    let bounded = |bounds: &[f64]| -> Vec<usize> {
        (0..bounds.len()).filter(|&j| bounds[j].is_finite()).collect()
    };
    assert_eq!([bounded(upper), bounded(lower)], [[0], [100_000]]);
}
