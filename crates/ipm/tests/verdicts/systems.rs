//! The linear systems of a solve, as a researcher sees them.

use ipm::sprs::CsMat;
use ipm::{Method, Model, NewtonSolve, Problem, Sense, Settings, SolvedSystem, Solver, Status};

use crate::shapes::{covering, network};

fn times(matrix: &CsMat<f64>, v: &[f64], transposed: bool) -> Vec<f64> {
    let mut out = vec![0.0; if transposed { matrix.cols() } else { matrix.rows() }];
    for (value, (row, column)) in matrix {
        let (to, from) = if transposed { (column, row) } else { (row, column) };
        out[to] += value * v[from];
    }
    out
}

/// (AΘAᵀ + δ)v.
fn normal_times(solved: &SolvedSystem<'_>, v: &[f64]) -> Vec<f64> {
    let (matrix, theta) = (solved.iteration().matrix(), solved.iteration().theta());
    let weighted: Vec<f64> =
        times(&matrix, v, true).iter().zip(theta).map(|(a, b)| a * b).collect();
    let delta = |row: usize| solved.delta().map_or(0.0, |delta| delta[row] * v[row]);
    times(&matrix, &weighted, false).iter().enumerate().map(|(row, sum)| sum + delta(row)).collect()
}

fn relative_distance(found: &[f64], from: &[f64]) -> f64 {
    let square: f64 = found.iter().zip(from).map(|(a, b)| (a - b).powi(2)).sum();
    (square / from.iter().map(|b| b * b).sum::<f64>()).sqrt()
}

/// Every solve. Each iteration's last residual is confirmed on the way.
fn solves(problem: &Problem, settings: &Settings) -> Vec<NewtonSolve> {
    let mut all = Vec::new();
    let watch = |solved: &SolvedSystem<'_>| {
        let residual = relative_distance(
            &normal_times(solved, solved.dy()),
            &solved.iteration().right_hand_side(),
        );
        let reported = solved.solves().last().unwrap().residual();
        assert!((residual - reported).abs() <= 1e-3 * reported + 1e-9, "{residual:e} {reported:e}");
        let steps: usize = solved.solves().iter().map(NewtonSolve::steps).sum();
        assert_eq!(steps, solved.iteration().cg_iterations());
        all.extend(solved.solves());
    };
    let watched = Solver::new(settings).on_system(watch).solve(problem).unwrap();
    assert_eq!(watched.solution(), ipm::solve(problem, settings).unwrap().solution());
    all
}

#[test]
fn a_fixed_tolerance_is_met_by_every_preconditioner() {
    use Method::{Diagonal, Ichol, Network, Splitting, SplittingFactor};
    for method in [Diagonal, Network, Ichol, Splitting, SplittingFactor] {
        let settings =
            Settings::default().with_method(method).with_switch_at(1).with_max_iterations(5);
        let all = solves(&network(100), &settings.with_cg_tolerance(1e-7).unwrap());
        assert_eq!(all.last().unwrap().preconditioner(), method.name());
        assert!(all.iter().all(|solve| solve.residual() <= 1.01e-7), "{method}: {all:?}");
        assert!(all.iter().any(|solve| solve.residual() > 1e-9), "{method}");
    }
}

#[test]
fn a_cap_on_the_steps_holds_for_cg_and_not_for_refinement() {
    let capped = Settings::default().with_max_cg_iterations(3).unwrap().with_max_iterations(8);
    let all = solves(&covering(100, 100), &capped.clone().with_method(Method::Diagonal));
    assert_eq!(all.iter().map(NewtonSolve::steps).max(), Some(3));
    let all = solves(&covering(100, 100), &capped.with_method(Method::Cholesky));
    assert!(all.iter().all(|solve| solve.spectrum().is_none()));
}

#[test]
fn the_splitting_preconditioner_has_no_eigenvalue_below_one_and_ends_near_it() {
    let settings = Settings::paper().with_method(Method::Splitting).with_switch_at(0);
    let spectra: Vec<_> =
        solves(&covering(100, 100), &settings).iter().filter_map(NewtonSolve::spectrum).collect();
    assert!(spectra.iter().all(|&(least, greatest)| least > 1.0 - 1e-9 && greatest >= least));
    assert!(spectra[0].1 > 100.0 && spectra.last().unwrap().1 < 10.0, "{spectra:?}");
}

#[test]
fn a_complete_factor_is_that_of_its_system() {
    for settings in [
        Settings::default().with_method(Method::Cholesky),
        Settings::default().with_method(Method::Ichol).with_drop_tolerance(0.0).unwrap(),
    ] {
        let mut count = 0;
        let watch = |solved: &SolvedSystem<'_>| {
            let factor = solved.lower_factor().unwrap();
            let v: Vec<f64> = (0..solved.dy().len()).map(|row| (row as f64).cos()).collect();
            let permuted =
                |v: &[f64]| factor.permutation().iter().map(|&row| v[row]).collect::<Vec<_>>();
            let found = times(factor.lower(), &times(factor.lower(), &permuted(&v), true), false);
            assert!(relative_distance(&found, &permuted(&normal_times(solved, &v))) < 1e-12);
            count += 1;
        };
        Solver::new(&settings.with_max_iterations(3))
            .on_system(watch)
            .solve(&covering(300, 60))
            .unwrap();
        assert_eq!(count, 4);
    }
}

#[test]
fn dependent_rows_can_be_kept() {
    let solve =
        |keeps| ipm::solve(&network(100), &Settings::paper().with_dependent_rows(keeps)).unwrap();
    let found = [false, true]
        .map(solve)
        .map(|it| (it.status(), it.dependent_rows(), it.presolved().unwrap().rows()));
    assert_eq!(found, [(Status::Optimal, 1, 99), (Status::Optimal, 0, 100)]);
}

/// As it stands, its AΘAᵀ is a matrix of low rank plus a far smaller diagonal, which the paper's rule drops.
#[test]
fn the_preset_solves_a_tall_problem_of_free_columns_through_its_dual() {
    let (mut random, mut model) = (fastrand::Rng::with_seed(1), Model::new(Sense::Minimize));
    let columns: Vec<_> =
        (0..60).map(|j| model.variable(format!("x{j}"), random.f64() - 0.5, ..)).collect();
    for row in 0..400 {
        let terms: Vec<_> = random
            .choose_multiple(columns.iter().copied(), 15)
            .into_iter()
            .map(|x| (x, random.f64() - 0.5))
            .collect();
        model.constraint(format!("r{row}"), terms, ..=1.0 + random.f64());
    }
    let mut rows = 0;
    let report = Solver::new(&Settings::paper())
        .on_system(|solved| rows = solved.dy().len())
        .solve(&model.build().unwrap())
        .unwrap();
    assert_eq!((report.status(), rows), (Status::Optimal, 60));
    assert!(report.cg_iterations() < 1000, "{}", report.cg_iterations());
}
