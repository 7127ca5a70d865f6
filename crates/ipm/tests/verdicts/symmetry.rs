//! Problems that are folded before they are solved.

use fastrand::Rng;
use ipm::{Model, Problem, Sense, Settings, Status, sprs};

use crate::planted::planted;

const COPIES: usize = 3;

/// Copies of a problem side by side.
pub fn repeated(problem: &Problem) -> Problem {
    let matrix =
        sprs::kronecker_product(sprs::CsMat::eye_csc(COPIES).view(), problem.matrix().view());
    Problem::builder(matrix.to_csc())
        .sense(problem.sense())
        .cost(problem.cost().repeat(COPIES))
        .row_bounds(problem.row_lower().repeat(COPIES), problem.row_upper().repeat(COPIES))
        .column_bounds(problem.column_lower().repeat(COPIES), problem.column_upper().repeat(COPIES))
        .build()
        .unwrap()
}

#[test]
fn copies_are_solved_as_one_and_proved_as_given() {
    for status in [Status::Optimal, Status::Infeasible, Status::Unbounded] {
        for (seed, vertex) in (0..60).zip([false, true].into_iter().cycle()) {
            let case = planted(status, seed, 1.0);
            let (problem, settings) =
                (repeated(&case.problem), Settings::default().with_vertex(vertex));
            let report = ipm::solve(&problem, &settings).unwrap();
            let solution = report.solution();
            assert_eq!(solution.status(), status, "seed {seed}");
            assert_eq!(
                solution.verify(&problem, settings.tolerance()).map(drop),
                Ok(()),
                "seed {seed}"
            );
            let Some(objective) = case.objective.map(|one| COPIES as f64 * one) else { continue };
            let found = solution.point().unwrap().objective();
            assert!((found - objective).abs() <= 1e-6 * (1.0 + objective.abs()), "seed {seed}");
            assert_eq!(solution.basis().is_some(), vertex, "seed {seed}");
            assert!(report.presolved().unwrap().columns() <= case.problem.columns(), "seed {seed}");
        }
    }
}

/// Each of `size` workers shares out time among as many jobs, which no two may crowd. All is symmetric
/// in the workers, and every feasible point is optimal.
fn workers(size: usize) -> Problem {
    let (mut random, mut model) = (Rng::with_seed(1), Model::new(Sense::Minimize));
    let clashes: Vec<_> =
        (0..3 * size).map(|k| (k % size, k % size + random.usize(1..size))).collect();
    let mut jobs = vec![Vec::new(); size];
    for worker in 0..size {
        let x: Vec<_> =
            (0..size).map(|job| model.variable(format!("x{worker}_{job}"), 0.0, 0.0..)).collect();
        jobs.iter_mut().zip(&x).for_each(|(terms, &x)| terms.push((x, 1.0)));
        for (k, &(a, b)) in clashes.iter().enumerate() {
            let terms = [(x[a], 1.0), (x[b % size], 1.0 + (k % 3) as f64)];
            model.constraint(format!("c{worker}_{k}"), terms, ..=0.1);
        }
    }
    for (job, terms) in jobs.into_iter().enumerate() {
        model.constraint(format!("j{job}"), terms, 1.0..=1.0);
    }
    model.build().unwrap()
}

#[test]
fn a_large_symmetry_is_unfolded_at_a_fraction_of_the_cost_of_pushing_every_column() {
    let problem = workers(80);
    let report = ipm::solve(&problem, &Settings::default().with_vertex(true)).unwrap();
    assert!(report.solution().basis().is_some());
    assert_eq!(report.solution().verify(&problem, 1e-8), Ok(()));
    let crossovers = report.attempts().iter().filter(|attempt| attempt.name() == "crossover");
    let work: u64 = crossovers.map(|attempt| attempt.work()).sum();
    let (x, y) = (vec![1.0 / 80.0; problem.columns()], vec![0.0; problem.rows()]);
    let plain = crossover::Crossover::new(&problem).start_at_point(&x, &y).unwrap().work() as u64;
    assert!(3 * work < plain, "{work} against {plain}");
}
