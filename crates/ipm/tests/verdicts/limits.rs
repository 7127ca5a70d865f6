//! Every engine stops when it is told to, keeps to the limits, and leaves its best point.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};

use ipm::precond::{self, NormalEquations, Preconditioner};
use ipm::{Cancel, EditableModel, Error, Method, Phase, Problem, Report, Settings, Solver, Status};

use crate::planted::planted;
use crate::recoveries::{named, won_by};
use crate::shapes::{covering, packing};
use crate::symmetry::repeated;

/// Cancels the solve as the `count`-th phase begins. Gives the phases, and whether an iterate was shown.
fn cancelled_at(
    count: usize,
    problem: &Problem,
    settings: &Settings,
) -> (Report, Vec<Phase>, bool) {
    let (cancel, mut phases, mut has_iterate) = (Cancel::new(), Vec::new(), false);
    let report = Solver::new(settings)
        .cancel_with(&cancel)
        .on_phase(|phase| {
            phases.push(phase);
            if phases.len() == count {
                cancel.cancel();
            }
        })
        .on_iteration(|_| {
            has_iterate = true;
            ControlFlow::Continue(())
        })
        .solve(problem);
    (report.unwrap(), phases, has_iterate)
}

#[test]
fn a_solve_that_is_cancelled_at_any_moment_says_so_and_keeps_its_best_point() {
    let plain = Settings::default().with_presolve(false);
    let won = |recovery, settings: Settings, seeds| {
        (recovery, won_by(recovery, &settings, seeds), settings)
    };
    for (recovery, problem, settings) in [
        won("next-form", plain, 90..2000),
        won("less-presolve", named(Method::Cholesky), 90..3000),
        // Nothing passes this tolerance, so the last resort is reached.
        ("exact", covering(12, 6), Settings::default().with_tolerance(1e-30).unwrap()),
    ] {
        let mut was_stopped_there = false;
        // One moment inside the iterations is much like another, so a few of those will do.
        let is_iteration = |phase| matches!(phase, Phase::Factor | Phase::Solve | Phase::Iterate);
        let phases = cancelled_at(0, &problem, &settings).1;
        for count in 1..=phases.len() {
            let is_repeat = count > 1 && phases[count - 2] == phases[count - 1];
            if (is_iteration(phases[count - 1]) || is_repeat)
                && count % 40 > 0
                && count < phases.len()
            {
                continue;
            }
            let (report, _, has_iterate) = cancelled_at(count, &problem, &settings);
            let solution = report.solution();
            if solution.status() == Status::Interrupted {
                assert!(solution.point().is_some() || !has_iterate, "{recovery} {count}");
                was_stopped_there |=
                    report.attempts().iter().any(|attempt| attempt.name() == recovery);
            } else {
                assert_ne!(solution.status(), Status::Stalled, "{recovery} {count}");
                assert_eq!(solution.verify(&problem, 1e-8), Ok(()), "{recovery} {count}");
            }
        }
        assert!(was_stopped_there, "{recovery}");
    }
}

#[test]
fn scaling_can_be_stopped() {
    let (problem, settings) = (covering(100, 20), Settings::default());
    let scale =
        cancelled_at(0, &problem, &settings).1.iter().position(|&phase| phase == Phase::Scale);
    let (report, phases, _) = cancelled_at(scale.unwrap() + 1, &problem, &settings);
    assert_eq!(report.status(), Status::Interrupted);
    assert!(!phases.contains(&Phase::Factor), "{phases:?}");
}

#[test]
fn a_next_form_that_does_not_fit_leaves_the_point_of_the_last() {
    // Nothing passes this tolerance, so the folded problem stalls. Only that one fits.
    let problem = repeated(&repeated(&repeated(&covering(40, 20))));
    let settings = Settings::default().with_tolerance(1e-30).unwrap();
    let report = ipm::solve(&problem, &settings.with_memory_limit(600_000).unwrap()).unwrap();
    let next = report.attempts().iter().rfind(|attempt| attempt.name() == "next-form").unwrap();
    assert_eq!((report.status(), next.result()), (Status::Stalled, "out_of_memory"));
    assert!(report.solution().point().unwrap().error() < 1e-8);
}

/// The identity, unless it is broken.
struct Fragile {
    is_broken: bool,
}

impl Preconditioner for Fragile {
    fn name(&self) -> &'static str {
        "fragile"
    }

    fn update(&mut self, _: &NormalEquations<'_>) -> Result<(), precond::Error> {
        if self.is_broken { Err(precond::Error::Fatal("the disk is full".into())) } else { Ok(()) }
    }

    fn apply(&mut self, residual: &[f64], out: &mut [f64]) {
        out.copy_from_slice(residual);
    }
}

#[test]
fn a_fatal_error_in_a_recovery_reaches_the_caller() {
    let settings = named(Method::Ichol).with_presolve(false);
    let mut recoveries = 0;
    for seed in 0..10 {
        let made = AtomicUsize::new(0);
        let make = || Fragile { is_broken: made.fetch_add(1, Ordering::Relaxed) > 0 };
        let problem = planted(Status::Unbounded, seed, 0.0).problem;
        let result = Solver::new(&settings).first_phase(make).solve(&problem);
        if made.into_inner() > 1 {
            assert_eq!(result.err(), Some(Error::NewtonSolver("the disk is full".into())));
            recoveries += 1;
        }
    }
    assert!(recoveries > 0);
}

#[test]
fn the_simplex_method_keeps_to_an_iteration_limit_only_if_one_is_set() {
    let (problem, settings) = (covering(600, 40), named(Method::Simplex));
    let whole = ipm::solve(&problem, &settings).unwrap();
    assert!(whole.status() == Status::Optimal && whole.simplex_iterations() > 500);
    let cut = ipm::solve(&problem, &settings.with_max_iterations(500)).unwrap();
    assert_eq!((cut.status(), cut.simplex_iterations()), (Status::IterationLimit, 500));
    assert!(cut.solution().point().unwrap().primal_error() > 1e-8);
}

#[test]
fn an_iteration_limit_leaves_crossover_alone() {
    let (problem, settings) = (covering(600, 40), Settings::default().with_vertex(true));
    let whole = ipm::solve(&problem, &settings).unwrap();
    let tight = ipm::solve(&problem, &settings.with_max_iterations(whole.iterations())).unwrap();
    assert!(tight.solution().basis().is_some() && tight.solution() == whole.solution());
}

#[test]
fn the_simplex_method_keeps_to_the_memory_limit() {
    let settings = named(Method::Simplex).with_memory_limit(10_000).unwrap();
    let error = ipm::solve(&covering(600, 40), &settings).unwrap_err();
    assert!(
        matches!(error, Error::Memory { what: "the simplex method", limit: 10_000, needed } if needed > 10_000)
    );
}

#[test]
fn the_simplex_method_logs_and_gives_its_point_when_cancelled() {
    let problem = covering(600, 40);
    let costs = problem.cost().iter().map(|cost| -cost).collect();
    let problem = problem.into_builder().cost(costs).sense(ipm::Sense::Maximize).build().unwrap();
    let (cancel, mut log) = (Cancel::new(), Vec::new());
    let watch = |pivots: &ipm::Pivots| {
        log.push((pivots.count(), pivots.objective()));
        if log.len() == 2 {
            cancel.cancel();
        }
    };
    let report =
        Solver::new(&named(Method::Simplex)).cancel_with(&cancel).on_pivots(watch).solve(&problem);
    let report = report.unwrap();
    assert_eq!((report.status(), log[0].0, log[1].0), (Status::Interrupted, 100, 200));
    // The dual method comes down to a maximum from above.
    assert!(0.0 > log[0].1 && log[0].1 > log[1].1, "{log:?}");
    assert!(report.solution().point().is_some());
}

#[test]
fn a_named_interior_method_runs_as_named_beside_a_basis() {
    let mut model = EditableModel::new(packing(30));
    Solver::new(&Settings::default()).solve_editable(&mut model).unwrap();
    for &method in Method::ALL {
        let report = Solver::new(&named(method)).solve_editable(&mut model).unwrap();
        let is_warm = matches!(method, Method::Auto | Method::Simplex);
        assert_eq!(report.attempts()[0].reason() == "basis", is_warm, "{method}");
        assert_eq!(report.iterations() == 0, is_warm, "{method}");
        assert!(report.solution().basis().is_some(), "{method}");
    }
}
