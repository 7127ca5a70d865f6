//! The contract of `KktSolver`, held against every implementation.

#[path = "../examples/dense_lu.rs"]
mod dense_lu;
#[allow(dead_code, reason = "the tests of precond use the rest")]
#[path = "../../precond/tests/systems/mod.rs"]
mod systems;

use fastrand::Rng;
use kkt::{Direction, KktSolver, NewtonRequest, NewtonSystem, NormalCg, Outcome};
use systems::{Shape, Step, TOLERANCE, plain_problem, random_matrix};

fn all() -> Vec<(&'static str, Box<dyn KktSolver>)> {
    let mut all: Vec<(_, Box<dyn KktSolver>)> =
        vec![("dense LU", Box::new(dense_lu::DenseLu::default()))];
    for (name, preconditioner) in systems::all() {
        all.push((name, Box::new(NormalCg::new(preconditioner))));
    }
    #[cfg(feature = "mpi")]
    {
        use kkt::mumps::Ranks;
        static RANKS: std::sync::OnceLock<Ranks> = std::sync::OnceLock::new();
        all.push(("mumps", Box::new(RANKS.get_or_init(|| Ranks::join(None).unwrap()).solver())));
    }
    all
}

fn solve(solver: &mut dyn KktSolver, system: &NewtonSystem<'_>, step: &Step) -> Direction {
    let mut direction = Direction::new(system.matrix());
    solver.factor(system).unwrap();
    let report = solver.solve(system, &step.request(), &mut direction).unwrap();
    assert_ne!(report.outcome(), Outcome::Inaccurate, "{}", solver.name());
    direction
}

#[test]
fn solves_keep_the_contract_as_theta_spreads() {
    let mut random = Rng::with_seed(1);
    let shapes = [Shape::Plain, Shape::DependentRow, Shape::DenseColumns].map(|shape| (150, shape));
    for (rows, shape) in shapes.into_iter().chain([0, 1].map(|rows| (rows, Shape::Plain))) {
        let matrix = random_matrix(&mut random, rows, shape);
        let steps = [0.0, 1.0, 2.0, 4.0].map(|digits| Step::new(&mut random, &matrix, digits));
        for (name, mut solver) in all() {
            for (iteration, step) in steps.iter().enumerate() {
                let system = NewtonSystem::new(&matrix, &step.theta)
                    .with_progress(iteration, 1e-3f64.powi(iteration as i32));
                let error = step.error(&matrix, &solve(&mut *solver, &system, step));
                assert!(error <= 1.01 * TOLERANCE, "{name}, {shape:?}, {iteration}: {error:e}");
            }
        }
    }
}

#[test]
fn a_solve_that_misses_its_tolerance_says_so() {
    let (matrix, step) = plain_problem(4, 40);
    let system = NewtonSystem::new(&matrix, &step.theta);
    let impossible = NewtonRequest::new(&step.dual, &step.primal, 0.0, 0.0).with_max_iterations(20);
    for (name, mut solver) in all() {
        solver.factor(&system).unwrap();
        let report = solver.solve(&system, &impossible, &mut Direction::new(&matrix)).unwrap();
        assert_eq!(report.outcome(), Outcome::Inaccurate, "{name}");
    }
}

#[test]
fn falling_back_comes_to_an_end_and_still_solves() {
    let (matrix, step) = plain_problem(6, 60);
    let system = NewtonSystem::new(&matrix, &step.theta);
    for (name, mut solver) in all() {
        let ends = (0..20).any(|_| {
            solve(&mut *solver, &system, &step);
            !solver.fall_back()
        });
        assert!(ends, "{name}");
    }
}

#[test]
fn the_answer_does_not_depend_on_the_threads() {
    let (matrix, step) = plain_problem(8, 300);
    let answers = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let system = NewtonSystem::new(&matrix, &step.theta);
        let answer = |(_, mut solver): (_, Box<dyn KktSolver>)| {
            solve(&mut *solver, &system, &step).dx().to_vec()
        };
        pool.install(|| all().into_iter().map(answer).collect::<Vec<_>>())
    });
    assert_eq!(answers[0], answers[1]);
}
