//! Where a solve from a kept or a given basis starts.

use simplex::lp_model::{Basis, BasisStatus, Model, Sense, Status};
use simplex::{Options, Simplex};

/// Where a column that pays stands after it was fixed at 0 and is released, beside ten of this cost.
fn start_of_released_column(other_cost: f64) -> f64 {
    let mut model = Model::new(Sense::Minimize);
    let released = model.variable("released", -1.0, 0.0..=0.0);
    let others = (0..10).map(|j| (model.variable(format!("x{j}"), other_cost, 0.0..), 1.0));
    let terms: Vec<_> = others.chain([(released, 1.0)]).collect();
    model.constraint("room", terms, ..=5.0);
    let (mut problem, mut simplex) = (model.build().unwrap(), Simplex::new());
    simplex.solve(&problem, &Options::new()).unwrap();
    problem.set_column_bounds(0, 0.0, 1000.0).unwrap();
    simplex.solve(&problem, &Options::new().with_pivot_limit(0)).unwrap();
    let start = simplex.point(&problem).unwrap().x()[0];
    let end = simplex.solve(&problem, &Options::new()).unwrap();
    assert_eq!(end.result.unwrap().objective(), Some(-5.0));
    start
}

#[test]
fn a_released_column_jumps_to_its_far_bound_only_if_reduced_costs_can_guide_it_back() {
    assert_eq!([1.0, 0.0].map(start_of_released_column), [1000.0, 0.0]);
}

#[test]
fn an_optimal_basis_with_its_ranges_on_the_wrong_sides_needs_no_pivot() {
    let mut model = Model::new(Sense::Maximize);
    let (x, y) = (model.variable("x", 3.0, 0.0..), model.variable("y", 2.0, 0.0..));
    model.constraint("wood", [(x, 2.0), (y, 1.0)], -50.0..=10.0);
    model.constraint("glue", [(x, 1.0), (y, 1.0)], 0.0..=7.0);
    let basis = Basis::new(vec![BasisStatus::Basic; 2], vec![BasisStatus::Lower; 2]);
    let run = Simplex::from_basis(basis).solve(&model.build().unwrap(), &Options::new()).unwrap();
    assert_eq!((run.result.unwrap().objective(), run.pivots), (Some(17.0), 0));
}

#[test]
fn the_basis_that_is_kept_is_the_one_that_refinement_found() {
    let mut optima = 0;
    for seed in 0..1500 {
        let (mut random, mut model) = (fastrand::Rng::with_seed(seed), Model::new(Sense::Minimize));
        let mut wide = || (1.0 + random.f64()) * 10_f64.powi(random.i32(-7..=7));
        let columns: Vec<_> =
            (0..5).map(|j| model.variable(format!("x{j}"), wide(), 0.0..)).collect();
        for row in 0..4 {
            let terms: Vec<_> = columns.iter().map(|&x| (x, wide())).collect();
            model.constraint(format!("r{row}"), terms, wide()..);
        }
        let mut simplex = Simplex::new();
        let run = simplex.solve(&model.build().unwrap(), &Options::new()).unwrap();
        if let Some(found) = run.result.ok().filter(|found| found.status() == Status::Optimal) {
            assert_eq!(simplex.basis().as_ref(), found.basis(), "{seed}");
            optima += 1;
        }
    }
    assert!(optima > 1400, "{optima}");
}
