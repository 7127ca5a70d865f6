//! Structures on which a plain interior point method crawls or stalls.

use fastrand::Rng;
use ipm::{Method, Model, Problem, Sense, Settings, Status};

fn iterations_to_optimum(problem: &Problem) -> usize {
    let settings = Settings::default().with_method(Method::Cholesky).with_presolve(false);
    let report = ipm::solve(problem, &settings).unwrap();
    assert_eq!(report.status(), Status::Optimal);
    report.iterations()
}

/// Every right-hand side is zero, so only the upper bounds tell the size of the solution.
fn homogeneous(size: f64) -> Problem {
    let mut random = Rng::with_seed(1);
    let mut model = Model::new(Sense::Maximize);
    let mut variable =
        |j| model.variable(format!("x{j}"), random.f64(), 0.0..=size * (1.0 + random.f64()));
    let x: Vec<_> = (0..120).map(&mut variable).collect();
    for row in 0..50 {
        let terms = (0..8)
            .map(|k| (x[2 * row + 3 * k], if k < 4 { 1.0 } else { -1.0 } * (0.2 + random.f64())));
        model.constraint(format!("r{row}"), terms.collect::<Vec<_>>(), 0.0..=0.0);
    }
    model.build().unwrap()
}

#[test]
fn the_size_of_the_bounds_does_not_slow_a_homogeneous_problem() {
    let small = iterations_to_optimum(&homogeneous(1.0));
    for size in [1e6, 1e9] {
        let large = iterations_to_optimum(&homogeneous(size));
        assert!(large <= small + 5, "{large} iterations at {size}, {small} at 1");
    }
}

/// A least-deviation fit whose coefficients are each the difference of two nonnegative variables.
/// Both halves can grow without end, so the dual has no interior.
#[test]
fn split_free_variables_do_not_stall() {
    for seed in 0..10 {
        let mut random = Rng::with_seed(seed);
        let mut model = Model::new(Sense::Minimize);
        let mut pair = |name: String, cost| {
            ["up", "down"].map(|half| model.variable(format!("{name}_{half}"), cost, 0.0..))
        };
        let coefficients: Vec<_> = (0..15).map(|j| pair(format!("b{j}"), 0.0)).collect();
        let deviations: Vec<_> = (0..60).map(|i| pair(format!("e{i}"), 1.0)).collect();
        for (row, &[over, under]) in deviations.iter().enumerate() {
            let mut terms = vec![(over, 1.0), (under, -1.0)];
            for &[up, down] in &coefficients {
                let value = 1e3_f64.powf(random.f64());
                terms.extend([(up, value), (down, -value)]);
            }
            let observed = 100.0 * random.f64();
            model.constraint(format!("r{row}"), terms, observed..=observed);
        }
        assert!(iterations_to_optimum(&model.build().unwrap()) <= 30, "seed {seed}");
    }
}

#[test]
fn without_costs_the_duals_are_zero() {
    let problem = homogeneous(5.0);
    let costs = vec![0.0; problem.columns()];
    let problem = problem.into_builder().cost(costs).build().unwrap();
    let solution = crate::solve(&problem, &Settings::default().with_presolve(false));
    assert_eq!(solution.status(), Status::Optimal);
    assert!(solution.point().unwrap().y().iter().all(|&y| y == 0.0));
}
