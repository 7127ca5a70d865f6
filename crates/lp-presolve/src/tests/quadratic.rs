//! All the rules on quadratic programs whose optimum is known in the quadratic columns.

use lp_model::{Point, Problem};
use sprs::TriMat;

use super::generate;
use super::simplex::{self, Answer};
use crate::{Options, PresolveOutcome, presolve};

/// The x and y of a linear program's optimum.
fn optimum(problem: &Problem) -> Option<(Vec<f64>, Vec<f64>)> {
    match simplex::solve(problem) {
        Answer::Vertex(x, y, _) => Some((x, y)),
        _ => None,
    }
}

/// A generated problem with a definite Q on some columns, and a point at which it is optimal. The costs make up
/// for Qx, so they would mislead a rule that took such a column for a linear one.
fn planted(seed: u64) -> Option<(Problem, Vec<f64>)> {
    let linear = generate::problem(seed);
    let PresolveOutcome::Reduced(plain) = presolve(&linear, &Options::trivial(), &|| false) else {
        return None;
    };
    let (x, y) = optimum(plain.problem())?;
    let (x, random) = (plain.restore_point(&x, &y).0, &mut fastrand::Rng::with_seed(seed));
    let (sign, columns) = (linear.sense().sign(), linear.columns());
    let chosen: Vec<usize> = (0..columns).filter(|_| random.u8(..3) == 0).collect();
    let mut hessian = TriMat::new((columns, columns));
    chosen.iter().for_each(|&j| hessian.add_triplet(j, j, 3.0 * sign));
    for pair in chosen.windows(2).filter(|_| random.bool()) {
        hessian.add_triplet(pair[0], pair[1], sign);
        hessian.add_triplet(pair[1], pair[0], sign);
    }
    let mut cost = linear.cost().to_vec();
    hessian.triplet_iter().for_each(|(q, (j, k))| cost[j] -= q * x[k]);
    Some((linear.into_builder().cost(cost).hessian(hessian.to_csc()).build().unwrap(), x))
}

/// The optimum of `problem`, given its quadratic columns in `known`. The linear program with the gradient there as
/// its costs has the same duals, and with those columns fixed the same x.
fn complete(problem: &Problem, known: &[f64]) -> Option<(Vec<f64>, Vec<f64>)> {
    let mut cost = problem.cost().to_vec();
    problem.hessian().into_iter().flatten().for_each(|(q, (j, k))| cost[j] += q * known[k]);
    let mut linear = problem.clone().into_builder().hessian(None).cost(cost).build().unwrap();
    let (_, y) = optimum(&linear)?;
    for (_, (j, _)) in problem.hessian().into_iter().flatten() {
        linear.set_column_bounds(j, known[j], known[j]).unwrap();
    }
    Some((optimum(&linear)?.0, y))
}

#[test]
fn the_reduced_optimum_gives_the_planted_one() {
    let mut shrunk = 0;
    for (seed, (problem, x)) in (0..6000).filter_map(|seed| Some((seed, planted(seed)?))) {
        let PresolveOutcome::Reduced(reduction) = presolve(&problem, &Options::full(), &|| false)
        else {
            panic!("seed {seed}: there is an optimum");
        };
        let reduced = reduction.problem();
        let (x, y) = complete(reduced, &reduction.reduce_point(x)).expect("there is an optimum");
        let objective = Point::new(reduced, x.clone(), y.clone()).unwrap().objective();
        let (x, y) = reduction.restore_point(&x, &y);
        let point = Point::new(&problem, x, y).unwrap();
        assert!(point.error() < 1e-8, "seed {seed}: {:?}", point.residuals());
        assert!(
            (problem.sense().sign() * point.objective() - objective).abs() < 1e-7,
            "seed {seed}"
        );
        shrunk += usize::from(reduced.hessian().is_some() && reduced.columns() < problem.columns());
    }
    assert!(shrunk > 300, "{shrunk}");
}
