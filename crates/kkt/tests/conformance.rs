//! The contract of `KktSolver`, held against every implementation.

#[path = "../examples/dense_lu.rs"]
mod dense_lu;
#[allow(dead_code, reason = "the tests of precond use the rest")]
#[path = "../../precond/tests/systems/mod.rs"]
mod systems;

use fastrand::Rng;
use kkt::precond::sparse_kernels::TwoWayMatrix;
use kkt::precond::{Cholesky, Preconditioner};
use kkt::{Direction, KktSolver, NewtonRequest, NewtonSystem, NormalCg, SolveStatus};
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
    assert_ne!(report.outcome(), SolveStatus::Inaccurate, "{}", solver.name());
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
        assert_eq!(report.outcome(), SolveStatus::Inaccurate, "{name}");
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

/// Near an optimum θ is huge for the columns of a basis and tiny for the rest.
#[test]
fn solves_keep_the_contract_in_an_end_game() {
    let mut random = Rng::with_seed(3);
    let matrix = random_matrix(&mut random, 150, Shape::Plain);
    let mut step = Step::new(&mut random, &matrix, 1.0);
    for (column, (theta, dual)) in step.theta.iter_mut().zip(&mut step.dual).enumerate() {
        *theta *= if (150..300).contains(&column) { 1e10 } else { 1e-10 };
        *dual /= theta.sqrt();
    }
    for (name, mut solver) in all() {
        let system = NewtonSystem::new(&matrix, &step.theta).with_progress(20, 1e-10);
        let error = step.error(&matrix, &solve(&mut *solver, &system, &step));
        assert!(error <= 1.01 * TOLERANCE, "{name}: {error:e}");
    }
}

/// The identity, which may claim to be a complete factor.
struct Identity {
    is_exact: bool,
}

impl Preconditioner for Identity {
    fn name(&self) -> &'static str {
        "identity"
    }

    fn update(&mut self, _: &NewtonSystem<'_>) -> Result<(), kkt::Error> {
        Ok(())
    }

    fn apply(&mut self, residual: &[f64], out: &mut [f64]) {
        out.copy_from_slice(residual);
    }

    fn is_exact(&self) -> bool {
        self.is_exact
    }
}

#[test]
fn only_a_complete_factor_that_needs_many_steps_is_ill_conditioned() {
    let (matrix, step) = plain_problem(5, 60);
    let system = NewtonSystem::new(&matrix, &step.theta);
    let cases: [(Box<dyn Preconditioner>, _); 3] = [
        (Box::new(Identity { is_exact: true }), SolveStatus::IllConditioned),
        (Box::new(Identity { is_exact: false }), SolveStatus::Accurate),
        (Box::new(Cholesky::new()), SolveStatus::Accurate),
    ];
    for (preconditioner, expected) in cases {
        let mut solver = NormalCg::new(preconditioner);
        solver.factor(&system).unwrap();
        let report = solver.solve(&system, &step.request(), &mut Direction::new(&matrix));
        assert_eq!(report.unwrap().outcome(), expected);
    }
}

/// Products use threads from 65,536 entries, and a factor from four million multiplications.
#[test]
fn the_answer_does_not_depend_on_the_threads() {
    let mut random = Rng::with_seed(8);
    let mut matrix = random_matrix(&mut random, 400, Shape::Plain).by_columns().clone();
    while matrix.nonzeros() < 80_000 {
        let mut rows = random.choose_multiple(0..400, 3);
        rows.sort_unstable();
        matrix.push_column(rows.into_iter().map(|row| (row, random.f64() - 0.5))).unwrap();
    }
    let matrix = TwoWayMatrix::new(matrix);
    let step = Step::new(&mut random, &matrix, 2.0);
    // The example's dense LU has no threads, and is far too slow for this matrix.
    let sparse = || all().into_iter().filter(|solver| solver.0 != "dense LU");
    let answers = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let system = NewtonSystem::new(&matrix, &step.theta);
        let answer = |(_, mut solver): (_, Box<dyn KktSolver>)| {
            let (request, mut direction) =
                (step.request().with_max_iterations(20), Direction::new(&matrix));
            solver.factor(&system).unwrap();
            assert!(solver.solve(&system, &request, &mut direction).unwrap().iterations() > 0);
            direction.dx().to_vec()
        };
        pool.install(|| sparse().map(answer).collect::<Vec<_>>())
    });
    for ((name, _), (one, three)) in sparse().zip(answers[0].iter().zip(&answers[1])) {
        assert!(one == three, "{name}");
    }
}
