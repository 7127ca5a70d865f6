//! Quadratic objectives: the verdicts, the last digits, and what is refused.

use ipm::lp_model::{Flaw, Point, PrimalRay};
use ipm::{
    EditableModel, Error, Method, Model, Problem, Sense, Settings, Solution, Solver, Status,
};

use crate::planted::{Curvature, planted_with};
use crate::properties::fault;
use crate::{every_way, solve};

const COMPLETE: [Method; 3] = [Method::Auto, Method::Cholesky, Method::Ldl];

/// Every way that serves the Hessian. CG declines δ, so without presolve it may stall on a problem with no interior.
fn check(expected: Status) {
    let (mut faults, mut iterative, mut stalls) = (Vec::new(), 0, 0);
    for curvature in [Curvature::Diagonal, Curvature::Coupled] {
        for (seed, decades) in (0..40).flat_map(|seed| [(seed, 0.0), (seed, 3.0)]) {
            let case = planted_with(curvature, expected, seed, decades);
            for (way, settings) in every_way().enumerate() {
                let is_complete = COMPLETE.contains(&settings.method());
                if !is_complete && (curvature == Curvature::Coupled || settings.wants_vertex()) {
                    continue;
                }
                iterative += usize::from(!is_complete);
                match fault(&case, expected, &settings, false) {
                    Some(fault) if fault == "stalled" && !is_complete => stalls += 1,
                    Some(fault) => faults
                        .push(format!("{curvature:?} {seed}, 1e{decades}, way {way}: {fault}")),
                    None => {}
                }
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(100 * stalls <= iterative, "{stalls} stalls in {iterative}");
}

#[test]
fn a_planted_optimum_is_found() {
    check(Status::Optimal);
}

#[test]
fn a_planted_conflict_is_proved() {
    check(Status::Infeasible);
}

#[test]
fn a_planted_direction_is_proved() {
    check(Status::Unbounded);
}

/// Optimises cost·(x, y) + xx·x² + xy·xy + yy·y², for x and y from `lower` on.
fn plane(sense: Sense, cost: [f64; 2], [xx, xy, yy]: [f64; 3], lower: f64) -> Problem {
    let mut model = Model::new(sense);
    let (x, y) = (model.variable("x", cost[0], lower..), model.variable("y", cost[1], lower..));
    for (first, second, value) in [(x, x, xx), (x, y, xy), (y, y, yy)] {
        model.quadratic_term(first, second, value);
    }
    model.build().unwrap()
}

fn bowl() -> Problem {
    plane(Sense::Minimize, [-2.0, -1.0], [1.0, 1.0, 1.0], 0.0)
}

/// At the optimum (1, 0), the bound on y is active with a multiplier of zero.
#[test]
fn polishing_gives_the_digits_that_a_degenerate_bound_costs() {
    let solution = solve(&bowl(), &Settings::default());
    let x = solution.point().unwrap().x();
    assert!((x[0] - 1.0).abs() < 1e-10 && x[1].abs() < 1e-10, "{x:?}");
}

/// The convex fit of a noisy wave has duals some million times its costs.
#[test]
fn duals_may_grow_far_past_the_costs() {
    let (mut model, points) = (Model::new(Sense::Minimize), 6000);
    let value = |k: usize| {
        let wanted = (12.0 * k as f64 / points as f64).sin() + 0.1 * (k as f64).sin();
        let value = model.variable(format!("v{k}"), -wanted, ..);
        model.quadratic_term(value, value, 0.5);
        value
    };
    let values: Vec<_> = (0..points).map(value).collect();
    for (k, three) in values.windows(3).enumerate() {
        model.constraint(format!("c{k}"), three.iter().copied().zip([1.0, -2.0, 1.0]), 0.0..);
    }
    let problem = model.build().unwrap();
    let report = ipm::solve(&problem, &Settings::default()).unwrap();
    assert_eq!(report.solution().verify(&problem, 1e-8), Ok(()));
    assert!(report.iterations() < 50, "{}", report.iterations());
}

#[test]
fn a_perfect_fit_is_optimal_although_its_terms_cancel() {
    // (x − a)² + (x + y − b)²
    let (a, b) = (123_456.789, 987_654.321);
    let mut problem = plane(Sense::Minimize, [-2.0 * (a + b), -2.0 * b], [2.0, 2.0, 1.0], -1e20);
    problem.set_constant(a * a + b * b).unwrap();
    let solution = solve(&problem, &Settings::default());
    assert_eq!(solution.verify(&problem, 1e-8), Ok(()));
    assert!((solution.point().unwrap().x()[0] - a).abs() < 1e-6);
}

#[test]
fn the_units_of_the_objective_and_of_x_change_no_answer() {
    for (money, amount) in [(1e-9, 1.0), (1e9, 1.0), (1.0, 1e-6), (1.0, 1e6), (1e-6, 1e6)] {
        let (linear, square) = (money / amount, money / amount / amount);
        let mut problem = plane(Sense::Minimize, [-3.0 * linear; 2], [square; 3], 0.0);
        problem.set_column_bounds(0, 0.0, 0.5 * amount).unwrap();
        let solution = solve(&problem, &Settings::default());
        assert_eq!(solution.verify(&problem, 1e-8), Ok(()));
        let y = solution.point().unwrap().x()[1] / amount;
        assert!((y - 1.25).abs() < 1e-6, "{money:e}, {amount:e}: {y}");
    }
}

#[test]
fn an_objective_that_curves_the_wrong_way_is_an_error_that_names_a_variable() {
    let error = |sense, squares| {
        ipm::solve(&plane(sense, [0.0; 2], squares, 0.0), &Settings::default()).unwrap_err()
    };
    assert!(matches!(
        error(Sense::Minimize, [1.0, 0.0, -1e-9]),
        Error::NotConvex { column: 1, .. }
    ));
    assert!(matches!(error(Sense::Minimize, [1.0, 2.001, 1.0]), Error::NotConvex { .. }));
    let message = error(Sense::Maximize, [1.0, 0.0, -1.0]).to_string();
    assert!(message.contains("not concave") && message.ends_with("variable x"), "{message}");
    // (x + y/3)², to six digits.
    let rounded = plane(Sense::Minimize, [1.0; 2], [1.0, 0.666667, 0.111111], 0.0);
    assert_eq!(solve(&rounded, &Settings::default()).status(), Status::Optimal);
}

#[test]
fn what_cannot_serve_the_objective_says_so() {
    let plain = Settings::default;
    for (settings, words) in [
        (plain().with_method(Method::Simplex), "simplex"),
        (plain().with_vertex(true), "vertex"),
        (plain().with_ranging(true), "ranging"),
        (plain().with_method(Method::Ichol), "ichol cannot serve a Hessian with entries off"),
        (Settings::paper(), "off its diagonal"),
    ] {
        let error = ipm::solve(&bowl(), &settings).unwrap_err();
        assert!(
            matches!(error, Error::Unsupported { .. }) && error.to_string().contains(words),
            "{error}"
        );
    }
}

#[test]
fn false_claims_are_refused_by_both_checks() {
    let claim = |problem: &Problem, x: [f64; 2]| {
        let point = Point::new(problem, x.into(), Vec::new()).unwrap();
        (
            point.error() <= 1e-8,
            Solution::new(Status::Optimal).with_point(point).verify(problem, 1e-8),
        )
    };
    assert_eq!(claim(&bowl(), [1.0, 0.0]), (true, Ok(())));
    assert!(matches!(claim(&bowl(), [1.0001, 0.0]), (false, Err(_))));
    // The origin is optimal without the Hessian, and 1e12 along its null space swells the terms of Qx.
    let valley = plane(Sense::Minimize, [1.0, -1.0], [1.0, -2.0, 1.0], -1e20);
    assert!(matches!(claim(&valley, [1e12, 1e12]), (false, Err(_))));
    let saddle = plane(Sense::Minimize, [0.0; 2], [1.0, 3.0, 1.0], -1.0);
    assert!(matches!(claim(&saddle, [0.0; 2]).1, Err(Flaw::Convexity(_))));
}

#[test]
fn a_ray_must_lie_in_the_null_space_of_the_hessian() {
    let valley = plane(Sense::Minimize, [-1.0, 0.0], [1.0, -2.0, 1.0], 0.0);
    assert_eq!(solve(&valley, &Settings::default()).status(), Status::Unbounded);
    let linear = valley.clone().into_builder().hessian(None).build().unwrap();
    for (direction, is_ray) in [([1.0, 1.0], true), ([1.0, 0.0], false), ([1.0, 1.000001], false)] {
        assert_eq!(PrimalRay::new(&valley, direction.into()).is_ok(), is_ray);
        let ray = PrimalRay::new(&linear, direction.into()).unwrap();
        let claim = Solution::new(Status::InfeasibleOrUnbounded).with_primal_ray(ray);
        assert_eq!(claim.verify(&valley, 1e-8).is_ok(), is_ray);
    }
}

#[test]
fn the_fast_check_agrees_with_the_exact_one_near_an_optimum() {
    let (mut random, mut verdicts) = (fastrand::Rng::with_seed(1), [0; 2]);
    for seed in 0..200 {
        let problem = planted_with(Curvature::Coupled, Status::Optimal, seed, 1.0).problem;
        let solution = solve(&problem, &Settings::default());
        let size = 10_f64.powi(random.i32(-14..-6));
        let mut moved =
            |values: &[f64]| values.iter().map(|v| v + size * (random.f64() - 0.5)).collect();
        let point = solution.point().unwrap();
        let point = Point::new(&problem, moved(point.x()), moved(point.y())).unwrap();
        let passes = point.error() <= 1e-8;
        let exact = Solution::new(Status::Optimal).with_point(point).verify(&problem, 1e-8);
        assert_eq!(passes, exact.is_ok(), "seed {seed}: {exact:?}");
        verdicts[usize::from(passes)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 30), "{verdicts:?}");
}

#[test]
fn an_edited_model_keeps_its_basis_for_when_it_is_linear_again() {
    let mut model = Model::new(Sense::Maximize);
    let (a, b) = (model.variable("a", 2.0, 0.0..), model.variable("b", 1.0, 0.0..));
    model.constraint("share", [(a, 1.0), (b, 1.0)], ..=4.0);
    let (mut model, mut solver) =
        (EditableModel::new(model.build().unwrap()), Solver::new(&Settings::default()));
    solver.solve_editable(&mut model).unwrap();
    model.set_hessian(ipm::sprs::CsMat::eye(2).map(|one: &f64| -one)).unwrap();
    let objective = solver.solve_editable(&mut model).unwrap().solution().objective().unwrap();
    assert!((objective - 2.5).abs() < 1e-8, "{objective}");
    model.set_hessian(None).unwrap();
    let report = solver.solve_editable(&mut model).unwrap();
    assert_eq!((report.solution().objective(), report.iterations()), (Some(8.0), 0));
}
