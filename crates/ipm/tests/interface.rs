//! The library as a programmer meets it: duals, limits, callbacks, threads and own preconditioners.

use std::ops::ControlFlow;
use std::time::Duration;

use ipm::precond::{Error as PreconditionerError, NormalEquations, Preconditioner};
use ipm::{Cancel, Error, Method, Model, Problem, Sense, Settings, Solver, Status};

/// A seeded covering problem that presolve cannot finish.
fn covering(rows: usize, columns: usize) -> Problem {
    let mut random = fastrand::Rng::with_seed(7);
    let mut model = Model::new(Sense::Minimize);
    let mut terms = vec![Vec::new(); rows];
    for column in 0..columns {
        let variable = model.variable(format!("x{column}"), 1.0 + random.f64(), 0.0..=3.0);
        for _ in 0..4 {
            terms[(column + random.usize(..40)) % rows].push((variable, 0.5 + random.f64()));
        }
    }
    for (row, terms) in terms.into_iter().enumerate() {
        model.constraint(format!("r{row}"), terms, 1.0 + random.f64()..);
    }
    model.build().unwrap()
}

fn assert_near(found: Option<f64>, expected: f64) {
    assert!((found.unwrap() - expected).abs() < 1e-6, "{found:?} is not {expected}");
}

#[test]
fn duals_are_the_change_of_the_objective_in_both_senses() {
    for (sense, presolve) in
        [Sense::Maximize, Sense::Minimize].into_iter().flat_map(|s| [(s, true), (s, false)])
    {
        let gain = -sense.sign();
        let mut model = Model::new(sense);
        model.set_constant(5.0);
        let a = model.variable("a", 3.0 * gain, ..);
        let b = model.variable("b", 2.0 * gain, ..=1e15);
        let idle = model.variable("idle", gain, 1.0..);
        let hours = model.constraint("hours", [(a, 1.0), (b, 1.0), (idle, 1.0)], 2.0..=11.0);
        let balance = model.constraint("balance", [(a, -1.0), (b, 1.0)], -2.0..);
        let settings = Settings::default().with_presolve(presolve);
        let solution = ipm::solve(&model.build().unwrap(), &settings).unwrap().into_solution();
        assert_near(solution.objective(), 5.0 + 27.0 * gain);
        assert_near(solution.value(a), 6.0);
        assert_near(solution.dual(hours), 2.5 * gain);
        assert_near(solution.dual(balance), -0.5 * gain);
        assert_near(solution.reduced_cost(idle), -1.5 * gain);
    }
}

#[test]
fn an_iteration_limit_keeps_the_best_point() {
    let report =
        ipm::solve(&covering(60, 200), &Settings::default().with_max_iterations(2)).unwrap();
    assert_eq!((report.status(), report.iterations()), (Status::IterationLimit, 2));
    assert!(report.solution().point().unwrap().residuals().worst() > 1e-8);
}

#[test]
fn a_time_limit_and_a_cancelled_flag_each_give_their_status() {
    let problem = covering(60, 200);
    let hurried = Settings::default().with_time_limit(Duration::ZERO);
    assert_eq!(ipm::solve(&problem, &hurried).unwrap().status(), Status::TimeLimit);

    let cancel = Cancel::new();
    let from_another_thread = |iteration: &ipm::Iteration<'_>| {
        if iteration.number() == 1 {
            std::thread::scope(|scope| drop(scope.spawn(|| cancel.cancel())));
        }
        ControlFlow::Continue(())
    };
    let mut solver =
        Solver::new(&Settings::default()).cancel_with(&cancel).on_iteration(from_another_thread);
    let report = solver.solve(&problem).unwrap();
    assert_eq!((report.status(), report.iterations()), (Status::Interrupted, 1));
}

#[test]
fn a_callback_sees_each_iteration_and_can_stop_one_solve() {
    let (problem, cancel, mut seen) = (covering(60, 200), Cancel::new(), Vec::new());
    let watch = |iteration: &ipm::Iteration<'_>| {
        seen.push(iteration.number());
        assert_eq!(
            iteration.matrix().shape(),
            (iteration.right_hand_side().len(), iteration.theta().len())
        );
        if iteration.number() < 3 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    let report =
        Solver::new(&Settings::default()).cancel_with(&cancel).on_iteration(watch).solve(&problem);
    assert_eq!(report.unwrap().status(), Status::Interrupted);
    assert_eq!(seen, [0, 1, 2, 3]);
    assert!(!cancel.is_cancelled());
}

#[test]
fn the_solution_is_the_same_on_any_pool() {
    let problem = covering(1500, 30_000);
    for method in [Method::Auto, Method::Splitting, Method::SplittingFactor] {
        let settings = Settings::default().with_method(method);
        let alone = ipm::solve(&problem, &settings.clone().with_threads(1).unwrap()).unwrap();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
        let shared = pool.install(|| ipm::solve(&problem, &settings)).unwrap();
        assert_eq!(alone.status(), Status::Optimal);
        assert!(alone.solution() == shared.solution(), "{method} depends on the threads");
    }
}

#[test]
fn a_method_that_cannot_fit_says_so() {
    let settings =
        Settings::default().with_method(Method::Cholesky).with_memory_limit(1000).unwrap();
    assert!(matches!(
        ipm::solve(&covering(60, 200), &settings),
        Err(Error::Memory { limit: 1000, .. })
    ));
}

struct Identity;

impl Preconditioner for Identity {
    fn name(&self) -> &'static str {
        "identity"
    }

    fn update(&mut self, _: &NormalEquations<'_>) -> Result<(), PreconditionerError> {
        Ok(())
    }

    fn apply(&mut self, residual: &[f64], out: &mut [f64]) {
        out.copy_from_slice(residual);
    }
}

#[test]
fn an_own_preconditioner_runs_as_the_first_phase() {
    let settings = Settings::default().with_method(Method::Splitting).with_switch_at(3);
    let report = Solver::new(&settings).first_phase(|| Identity).solve(&covering(60, 200)).unwrap();
    assert_eq!(report.status(), Status::Optimal);
    assert_eq!(
        (report.preconditioners(), report.switch_iteration()),
        (&["identity", "splitting"][..], Some(3))
    );
}

#[test]
fn an_own_newton_solver_takes_the_place_of_the_methods() {
    let report = Solver::new(&Settings::default().with_method(Method::Ldl))
        .kkt_solver(|| ipm::kkt::NormalCg::new(Box::new(Identity)))
        .solve(&covering(60, 200))
        .unwrap();
    assert_eq!((report.status(), report.preconditioners()), (Status::Optimal, &["identity"][..]));
}

/// The identity, until its third update fails.
#[derive(Default)]
struct Failing {
    updates: usize,
}

impl Preconditioner for Failing {
    fn name(&self) -> &'static str {
        "failing"
    }

    fn update(&mut self, _: &NormalEquations<'_>) -> Result<(), PreconditionerError> {
        self.updates += 1;
        if self.updates < 3 { Ok(()) } else { Err(PreconditionerError::Other("worn out".into())) }
    }

    fn apply(&mut self, residual: &[f64], out: &mut [f64]) {
        assert!(self.updates < 3, "it is applied after a failed update");
        out.copy_from_slice(residual);
    }
}

#[test]
fn a_solver_whose_factorization_has_failed_is_not_asked_to_solve() {
    let mut solver =
        Solver::new(&Settings::default().with_method(Method::Ichol)).first_phase(Failing::default);
    assert_eq!(solver.solve(&covering(60, 200)).unwrap().status(), Status::Stalled);
}
