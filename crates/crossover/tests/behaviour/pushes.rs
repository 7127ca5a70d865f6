use crossover::lp_model::{BasisStatus, Model, Problem, Sense, Status};
use crossover::{Crossover, Error};

use crate::{INFINITY, assert_vertex, dense};

const SIZE: usize = 12;

/// An assignment problem in which only pairs of equal parity cost 1; the others cost 2.
fn assignment() -> Problem {
    let mut model = Model::new(Sense::Minimize);
    let mut lines = vec![Vec::new(); 2 * SIZE];
    for (i, j) in (0..SIZE * SIZE).map(|pair| (pair / SIZE, pair % SIZE)) {
        let pair = model.variable(format!("x{i}_{j}"), (1 + (i + j) % 2) as f64, 0.0..);
        lines[i].push((pair, 1.0));
        lines[SIZE + j].push((pair, 1.0));
    }
    for (row, terms) in lines.into_iter().enumerate() {
        model.constraint(format!("r{row}"), terms, 1.0..=1.0);
    }
    model.build().unwrap()
}

/// The centre of the optimal face.
fn centre(problem: &Problem) -> (Vec<f64>, Vec<f64>) {
    let share = |&cost: &f64| if cost == 1.0 { 2.0 / SIZE as f64 } else { 0.0 };
    (problem.cost().iter().map(share).collect(), vec![0.5; 2 * SIZE])
}

#[test]
fn pushes_alone_lead_from_an_optimal_point_to_a_whole_vertex_whatever_the_hint() {
    let problem = assignment();
    let (x, y) = centre(&problem);
    let singular: Vec<usize> = (0..2 * SIZE).collect();
    let slacks: Vec<usize> = (0..2 * SIZE).map(|row| SIZE * SIZE + row).collect();
    for hint in [&[][..], &singular, &slacks, &[0; 2 * SIZE], &[usize::MAX; 2 * SIZE]] {
        let outcome = Crossover::new(&problem).with_hint(hint).start_at_point(&x, &y).unwrap();
        assert_vertex(&problem, outcome.solution(), SIZE as f64);
        assert!(outcome.solution().point().unwrap().x().iter().all(|&x| x == 0.0 || x == 1.0));
        assert!(outcome.pushes() > 0);
        assert_eq!(outcome.simplex_steps(), 0);
    }
}

#[test]
fn simplex_steps_make_up_for_a_poor_point() {
    let problem = assignment();
    let x: Vec<f64> = problem.cost().iter().map(|cost| 3.0 * cost - 4.0).collect();
    let outcome = Crossover::new(&problem).start_at_point(&x, &[-3.0; 2 * SIZE]).unwrap();
    assert_vertex(&problem, outcome.solution(), SIZE as f64);
    assert!(outcome.simplex_steps() > 0);
}

#[test]
fn a_free_column_that_no_row_holds_ends_at_zero() {
    let columns = [(1.0, 0.0, INFINITY), (0.0, -INFINITY, INFINITY)];
    let problem = dense(Sense::Minimize, &columns, &[(&[1.0, 0.0], 2.0, INFINITY)]);
    let outcome = Crossover::new(&problem).start_at_point(&[2.0, 7.0], &[1.0]).unwrap();
    assert_vertex(&problem, outcome.solution(), 2.0);
    let statuses = outcome.solution().basis().unwrap().columns();
    assert_eq!(statuses, [BasisStatus::Basic, BasisStatus::Free]);
}

#[test]
fn problems_with_no_rows_or_no_columns_have_vertices() {
    let no_rows = dense(Sense::Maximize, &[(2.0, 0.0, 3.0)], &[]);
    let outcome = Crossover::new(&no_rows).start_at_point(&[1.0], &[]).unwrap();
    assert_vertex(&no_rows, outcome.solution(), 6.0);
    let no_columns = dense(Sense::Minimize, &[], &[(&[], -1.0, 1.0)]);
    let outcome = Crossover::new(&no_columns).start_at_point(&[], &[0.0]).unwrap();
    assert_vertex(&no_columns, outcome.solution(), 0.0);
}

#[test]
fn limits_end_the_work_with_no_claim() {
    let problem = assignment();
    let (x, y) = centre(&problem);
    let ending =
        |crossover: Crossover<'_>| crossover.start_at_point(&x, &y).unwrap().into_solution();
    let stopped = ending(Crossover::new(&problem).with_stop(&|| true));
    assert_eq!((stopped.status(), stopped.basis()), (Status::Interrupted, None));
    let limited = ending(Crossover::new(&problem).with_work_limit(100));
    assert_eq!((limited.status(), limited.basis()), (Status::IterationLimit, None));
}

#[test]
fn a_point_that_does_not_fit_is_refused() {
    let problem = dense(Sense::Minimize, &[(1.0, 0.0, 1.0)], &[]);
    let refusal = |x: &[f64]| Crossover::new(&problem).start_at_point(x, &[]).unwrap_err();
    assert_eq!(refusal(&[]), Error::Length { what: "x", found: 0, expected: 1 });
    assert_eq!(refusal(&[f64::NAN]), Error::NotFinite { what: "x", index: 0 });
}
