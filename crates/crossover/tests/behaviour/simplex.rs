use crossover::lp_model::{Basis, BasisStatus, Problem, Sense, Solution, Status};
use crossover::{Crossover, Error, WarmStart, clean_dual_ray, clean_primal_ray};

use crate::{INFINITY, assert_vertex, dense, slack_basis};

fn from_slacks(problem: &Problem) -> Solution {
    Crossover::new(problem).start_at_basis(&slack_basis(problem)).unwrap().into_solution()
}

#[test]
fn beales_example_does_not_cycle() {
    let columns = [-0.75, 150.0, -0.02, 6.0].map(|cost| (cost, 0.0, INFINITY));
    let rows: [(&[f64], _, _); 3] = [
        (&[0.25, -60.0, -0.04, 9.0], -INFINITY, 0.0),
        (&[0.5, -90.0, -0.02, 3.0], -INFINITY, 0.0),
        (&[0.0, 0.0, 1.0, 0.0], -INFINITY, 1.0),
    ];
    let problem = dense(Sense::Minimize, &columns, &rows);
    assert_vertex(&problem, &from_slacks(&problem), -0.05);
}

/// With A the Hilbert matrix: minimise 1ᵀAx subject to Ax ≥ A1, for which x = 1 is optimal.
#[test]
fn a_basis_that_is_singular_to_working_precision_is_mended() {
    const SIZE: usize = 16;
    let row = |i: usize| (0..SIZE).map(|j| 1.0 / (i + j + 1) as f64).collect();
    let hilbert: Vec<Vec<f64>> = (0..SIZE).map(row).collect();
    let sums: Vec<f64> = hilbert.iter().map(|row| row.iter().sum()).collect();
    let columns: Vec<_> = sums.iter().map(|&sum| (sum, 0.0, INFINITY)).collect();
    let rows: Vec<_> = hilbert.iter().zip(&sums).map(|(a, &sum)| (&a[..], sum, INFINITY)).collect();
    let problem = dense(Sense::Minimize, &columns, &rows);
    let basis = Basis::new(vec![BasisStatus::Basic; SIZE], vec![BasisStatus::Lower; SIZE]);
    let outcome = Crossover::new(&problem).start_at_basis(&basis).unwrap();
    assert_vertex(&problem, outcome.solution(), sums.iter().sum());
}

/// Small whole numbers and many zeros make degenerate problems with every kind of verdict.
fn random_problem(random: &mut fastrand::Rng) -> Problem {
    let (height, width) = (random.usize(1..30), random.usize(1..40));
    let bounds = |random: &mut fastrand::Rng| match random.u8(..12) {
        0 => (-INFINITY, INFINITY),
        1 => (0.0, 0.0),
        2 => (1.0, 3.0),
        3..6 => (-2.0, 1.0),
        6..8 => (-INFINITY, 0.0),
        _ => (0.0, INFINITY),
    };
    let mut column = |_| {
        let (lower, upper) = bounds(random);
        (f64::from(random.i8(-1..=2)), lower, upper)
    };
    let columns: Vec<_> = (0..width).map(&mut column).collect();
    let mut entry = |_| f64::from(random.i8(-2..=2) * i8::from(random.bool()));
    let entries: Vec<f64> = (0..height * width).map(&mut entry).collect();
    let row = |entries| {
        let (lower, upper) = bounds(random);
        (entries, lower, upper)
    };
    dense(Sense::Minimize, &columns, &entries.chunks(width).map(row).collect::<Vec<_>>())
}

#[test]
fn any_statuses_lead_to_the_same_proved_verdict() {
    let mut seen = std::collections::HashSet::new();
    for seed in 0..400 {
        let mut random = fastrand::Rng::with_seed(seed);
        let problem = random_problem(&mut random);
        let all = [BasisStatus::Basic, BasisStatus::Lower, BasisStatus::Upper, BasisStatus::Free];
        let mut statuses = |count| (0..count).map(|_| all[random.usize(..4)]).collect();
        let basis = Basis::new(statuses(problem.columns()), statuses(problem.rows()));
        let found = Crossover::new(&problem).start_at_basis(&basis).unwrap().into_solution();
        assert_eq!(found.verify(&problem, 1e-9), Ok(()), "seed {seed}");
        assert_eq!(found.status(), from_slacks(&problem).status(), "seed {seed}");
        seen.insert(found.status());
    }
    assert_eq!(seen, [Status::Optimal, Status::Infeasible, Status::Unbounded].into());
}

#[test]
fn rows_that_disagree_only_by_rounding_are_feasible() {
    let columns = [(1.0, 0.1, 0.1), (1.0, 0.2, 0.2)];
    let problem = dense(Sense::Minimize, &columns, &[(&[1e6, 1e6], 3e5 - 1e-6, 3e5 - 1e-6)]);
    assert_vertex(&problem, &from_slacks(&problem), 0.3);
}

#[test]
fn noise_is_cleaned_from_a_ray_but_no_ray_is_made_up() {
    let columns = [(-1.0, 0.0, INFINITY), (0.0, 0.0, 1.0), (0.0, -INFINITY, INFINITY)];
    let rows: [(&[f64], _, _); 2] =
        [(&[0.0, 1.0, 0.0], 2.0, INFINITY), (&[0.0, 0.0, 1.0], 0.0, 0.0)];
    let problem = dense(Sense::Minimize, &columns, &rows);
    assert_eq!(clean_dual_ray(&problem, &[5.0, 1e-9]).unwrap().y(), [1.0, 0.0]);
    assert_eq!(clean_dual_ray(&problem, &[5.0, 1.0]), None);
    assert_eq!(clean_primal_ray(&problem, &[5.0, 0.5, 1e-9]).unwrap().x(), [1.0, 0.0, 0.0]);
    assert_eq!(clean_primal_ray(&problem, &[5.0, 0.0, 1.0]), None);
}

#[test]
fn a_warm_start_follows_the_removal_of_a_row_and_a_column() {
    let columns = [(-1.0, 0.0, INFINITY), (-2.0, 0.0, INFINITY), (1.0, 0.0, 1.0)];
    let rows: [(&[f64], _, _); 2] =
        [(&[0.0, 1.0, 0.0], -INFINITY, 1.0), (&[1.0, 1.0, 1.0], -INFINITY, 4.0)];
    let (mut problem, mut warm) = (dense(Sense::Minimize, &columns, &rows), WarmStart::new());
    assert_vertex(&problem, Crossover::new(&problem).resume(&mut warm).unwrap().solution(), -5.0);
    problem.remove_rows(&[0]).unwrap();
    problem.remove_columns(&[2]).unwrap();
    let refused = Crossover::new(&problem).resume(&mut warm);
    assert!(matches!(refused, Err(Error::Length { found: 2, expected: 1, .. })));
    warm.remove_rows(&[0]);
    warm.remove_columns(&[2]);
    assert_vertex(&problem, Crossover::new(&problem).resume(&mut warm).unwrap().solution(), -8.0);
}
