//! The counted work of a crossover, on shapes that tempt it to be quadratic or worse.

use crossover::Crossover;
use crossover::lp_model::{Model, Problem, Sense, Status};
use fastrand::Rng;

/// The work for each nonzero of a crossover from an optimal point, which needs no simplex step.
fn work(problem: &Problem, x: &[f64], y: &[f64]) -> usize {
    let outcome = Crossover::new(problem).start_at_point(x, y).unwrap();
    assert_eq!((outcome.solution().status(), outcome.simplex_steps()), (Status::Optimal, 0));
    outcome.work() / problem.nonzeros()
}

/// Each trade enters the basis by a dual push, and its column reaches every later stock.
#[test]
fn a_dual_push_does_not_pay_for_the_entering_column() {
    let (mut model, mut before) = (Model::new(Sense::Minimize), None);
    let (mut x, mut y) = (Vec::new(), Vec::new());
    for day in 0..4000 {
        let stock = model.variable(format!("s{day}"), 0.0, 0.0..);
        let trade = model.variable(format!("t{day}"), -1.0, 0.0..);
        let fee = model.variable(format!("f{day}"), 3.0, 0.0..);
        let terms = [(stock, 1.0), (trade, -1.0)].into_iter().chain(before.replace((stock, -1.0)));
        model.constraint(format!("balance{day}"), terms, 1.0..=1.0);
        model.constraint(format!("paid{day}"), [(trade, 1.0), (fee, -1.0)], 0.0..=0.0);
        x.extend([f64::from(day + 1), 0.0, 0.0]);
        y.extend([0.0, -2.0]);
    }
    let work = work(&model.build().unwrap(), &x, &y);
    assert!(work < 100, "{work}");
}

/// Every column is free to move, and each pivot ties two neighbours together. Taken in order, the pushes
/// would move one ever longer group.
#[test]
fn sparse_primal_pushes_go_first() {
    let (size, mut model) = (4000, Model::new(Sense::Minimize));
    let x: Vec<_> = (0..size).map(|j| model.variable(format!("x{j}"), 0.0, 0.0..)).collect();
    for j in 1..size {
        model.constraint(format!("r{j}"), [(x[j], 1.0), (x[j - 1], -1.0)], -1.0..=1.0);
    }
    let work = work(&model.build().unwrap(), &vec![1e4; size], &vec![0.0; size - 1]);
    assert!(work < 300, "{work}");
}

/// The ranks of pages with random links, from a point whose rows are off by `noise`.
fn page_ranks(noise: f64) -> usize {
    let (size, mut random, mut model) = (6000, Rng::with_seed(1), Model::new(Sense::Minimize));
    let ranks: Vec<_> = (0..size).map(|j| model.variable(format!("x{j}"), 0.0, 0.0..)).collect();
    for (i, &own) in ranks.iter().enumerate() {
        let links = (0..5).map(|_| (ranks[random.usize(..size)], -0.17));
        model.constraint(format!("r{i}"), links.chain([(own, 1.0)]), 0.15..);
    }
    model.constraint("sum", ranks.iter().map(|&x| (x, 1.0)), ..=size as f64);
    let x: Vec<f64> = (0..size).map(|_| 1.0 + noise * (random.f64() - 0.5)).collect();
    work(&model.build().unwrap(), &x, &vec![0.0; size + 1])
}

#[test]
fn a_basis_whose_factors_fill_in_costs_little() {
    for noise in [0.0, 1e-10, 1e-8] {
        let work = page_ranks(noise);
        assert!(work < 1000, "{work} with a noise of {noise}");
    }
}
