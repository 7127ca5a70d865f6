//! Problems that are folded before they are solved.

use ipm::{Problem, Settings, Status, sprs};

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
