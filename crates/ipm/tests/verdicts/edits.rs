//! Solves after edits: warm against cold, and against the exact simplex method.

use std::collections::HashSet;

use dashu_ratio::RBig;
use fastrand::Rng;
use ipm::sprs::CsMat;
use ipm::{Cancel, EditableModel, Method, Model, Problem, Sense, Settings, Solver, Status};

use crate::oracle::Rational;
use crate::shapes::packing;
use crate::solve;

const INFINITY: f64 = f64::INFINITY;

/// The exact status and optimum.
pub fn exactly(problem: &Problem) -> (Status, Option<f64>) {
    let exact = |value: f64| RBig::try_from(value).ok();
    let all = |values: Vec<f64>| values.into_iter().filter_map(exact).collect();
    let bounds = |lower: &[f64], upper: &[f64]| {
        lower.iter().zip(upper).map(|(&l, &u)| [exact(l), exact(u)]).collect()
    };
    let row = |i| {
        all((0..problem.columns()).map(|j| *problem.matrix().get(i, j).unwrap_or(&0.0)).collect())
    };
    let sign = problem.sense().sign();
    let (status, optimum) = Rational {
        matrix: (0..problem.rows()).map(row).collect(),
        cost: all(problem.cost().iter().map(|cost| sign * cost).collect()),
        rows: bounds(problem.row_lower(), problem.row_upper()),
        columns: bounds(problem.column_lower(), problem.column_upper()),
    }
    .solve();
    (status, optimum.map(|optimum| sign * optimum))
}

fn bounds(random: &mut Rng) -> (f64, f64) {
    let (lower, upper) = (f64::from(random.i8(-4..=1)), f64::from(random.i8(0..=6)));
    match random.u8(..10) {
        0 => (-INFINITY, INFINITY),
        1 => (0.0, 0.0),
        2 | 3 => (-INFINITY, upper),
        4 | 5 => (lower, INFINITY),
        _ => (lower, upper),
    }
}

fn edit(model: &mut EditableModel, kind: u8, random: &mut Rng) {
    let (rows, columns) = (model.problem().rows(), model.problem().columns());
    let ((lower, upper), cost) = (bounds(random), f64::from(random.i8(-3..=3)));
    let mut line = |count| {
        let values = (0..count).map(|_| f64::from(random.i8(-3..=3) * i8::from(random.bool())));
        CsMat::new((1, count), vec![0, count], (0..count).collect(), values.collect())
    };
    match kind {
        0 => model.add_columns(&[cost], line(rows).transpose_view(), &[lower], &[upper]),
        1 => model.add_rows(line(columns).view(), &[lower], &[upper]),
        2 if columns > 0 => model.remove_columns(&[random.usize(..columns)]),
        3 if rows > 0 => model.remove_rows(&[random.usize(..rows)]),
        4 if columns > 0 => model.set_cost(random.usize(..columns), cost),
        5 if columns > 0 => model.set_column_bounds(random.usize(..columns), lower, upper),
        6 if rows > 0 => model.set_row_bounds(random.usize(..rows), lower, upper),
        7 if rows > 0 && columns > 0 => {
            model.set_coefficients(&[(random.usize(..rows), random.usize(..columns), cost)])
        }
        _ => return model.set_sense(if cost > 0.0 { Sense::Maximize } else { Sense::Minimize }),
    }
    .unwrap();
}

pub fn random_model(random: &mut Rng) -> EditableModel {
    let mut model = EditableModel::new(Model::new(Sense::Minimize).build().unwrap());
    (0..random.u8(4..18)).for_each(|step| edit(&mut model, step % 2, random));
    model
}

#[test]
fn warm_cold_and_exact_solves_agree_after_random_edits() {
    let (settings, mut seen, mut warm_solves) = (Settings::default(), HashSet::new(), 0);
    for seed in 0..120 {
        let mut random = Rng::with_seed(seed);
        let mut model = random_model(&mut random);
        for step in 0..15 {
            let report = Solver::new(&settings).solve_editable(&mut model).unwrap();
            let (problem, (status, optimum)) = (model.problem(), exactly(model.problem()));
            warm_solves +=
                usize::from(report.simplex_iterations() > 0 && report.presolved().is_none());
            for found in [report.into_solution(), solve(problem, &settings)] {
                assert_eq!(
                    (found.status(), found.verify(problem, 1e-8)),
                    (status, Ok(())),
                    "{seed} {step}"
                );
                let miss =
                    optimum.map_or(0.0, |it| (found.objective().unwrap() - it) / (1.0 + it.abs()));
                assert!(miss.abs() < 1e-7, "{seed} {step}");
            }
            seen.insert(status);
            (0..random.u8(1..4)).for_each(|_| edit(&mut model, random.u8(..9), &mut random));
        }
    }
    assert!(seen.len() == 3 && warm_solves > 200, "{seen:?} {warm_solves}");
}

#[test]
fn a_solve_from_its_own_basis_takes_no_pivot() {
    let (mut solver, mut model) =
        (Solver::new(&Settings::default()), EditableModel::new(packing(60)));
    let first = solver.solve_editable(&mut model).unwrap();
    let mut copy = EditableModel::new(model.problem().clone());
    copy.set_basis(first.solution().basis().unwrap().clone()).unwrap();
    for model in [&mut model, &mut copy] {
        let again = solver.solve_editable(model).unwrap();
        assert_eq!((again.iterations(), again.simplex_iterations()), (0, 0));
        assert_eq!(again.solution().basis(), first.solution().basis());
        assert!(first.iterations() > 0 && !again.basis_was_repaired());
    }
}

#[test]
fn an_interrupted_solve_can_be_taken_up_again() {
    let (settings, cancel) = (Settings::default().with_method(Method::Simplex), Cancel::new());
    let mut model = EditableModel::new(packing(60));
    Solver::new(&settings).solve_editable(&mut model).unwrap();
    model.set_cost(0, 50.0).unwrap();
    cancel.cancel();
    let stopped = Solver::new(&settings).cancel_with(&cancel).solve_editable(&mut model).unwrap();
    assert_eq!(stopped.status(), Status::Interrupted);
    let report = Solver::new(&settings).solve_editable(&mut model).unwrap();
    assert_eq!(
        (report.solution().verify(model.problem(), 1e-8), report.presolved()),
        (Ok(()), None)
    );
}
