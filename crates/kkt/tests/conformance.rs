//! The contract of `KktSolver`, held against every implementation.

#[path = "../examples/dense_lu.rs"]
mod dense_lu;
#[allow(dead_code, reason = "the tests of precond use the rest")]
#[path = "../../precond/tests/systems/mod.rs"]
mod systems;

use std::ops::Range;

use fastrand::Rng;
use kkt::precond::sparse_kernels::{OffDiagonal, SparseMatrix, TwoWayMatrix};
use kkt::precond::{Cholesky, IncompleteCholesky, Preconditioner, SwitchRule};
use kkt::{Direction, KktSolver, Ladder, NewtonRequest, NewtonSystem, NormalCg};
use kkt::{SolveReport, SolveStatus, direct};
use systems::{Shape, Step, TOLERANCE, plain_problem, random_matrix};

fn all() -> Vec<(&'static str, Box<dyn KktSolver>)> {
    let mut all: Vec<(_, Box<dyn KktSolver>)> =
        vec![("dense LU", Box::new(dense_lu::DenseLu::default()))];
    all.extend(complete());
    for (name, preconditioner) in systems::all() {
        all.push((name, Box::new(NormalCg::new(preconditioner))));
    }
    all
}

/// The solvers that take δ. On these small matrices, the ladder takes a complete factor.
fn complete() -> Vec<(&'static str, Box<dyn KktSolver>)> {
    let ladder = Ladder::new(IncompleteCholesky::new(), SwitchRule::Adaptive);
    let own: [(_, Box<dyn KktSolver>); 3] = [
        ("direct cholesky", Box::new(direct::cholesky())),
        ("direct ldl", Box::new(direct::ldl())),
        ("ladder", Box::new(ladder)),
    ];
    own.into_iter().chain(mumps().map(|solver| ("mumps", solver))).collect()
}

#[cfg(feature = "mpi")]
fn mumps() -> Option<Box<dyn KktSolver>> {
    use kkt::mumps::Ranks;
    static RANKS: std::sync::OnceLock<Ranks> = std::sync::OnceLock::new();
    Some(Box::new(RANKS.get_or_init(|| Ranks::join(None).unwrap()).solver()))
}

#[cfg(not(feature = "mpi"))]
fn mumps() -> Option<Box<dyn KktSolver>> {
    None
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

/// Near an optimum θ is 1e12 for the `basic` columns, and 1e-12 for the rest.
fn end_game(random: &mut Rng, matrix: &TwoWayMatrix, basic: Range<usize>) -> Step {
    let mut step = Step::new(random, matrix, 1.0);
    for (column, (theta, dual)) in step.theta.iter_mut().zip(&mut step.dual).enumerate() {
        *theta *= if basic.contains(&column) { 1e12 } else { 1e-12 };
        *dual /= theta.sqrt();
    }
    step
}

#[test]
fn solves_keep_the_contract_in_an_end_game() {
    let mut random = Rng::with_seed(3);
    let matrix = random_matrix(&mut random, 150, Shape::Plain);
    let step = end_game(&mut random, &matrix, 150..300);
    for (name, mut solver) in all() {
        let system = NewtonSystem::new(&matrix, &step.theta).with_progress(20, 1e-12);
        let error = step.error(&matrix, &solve(&mut *solver, &system, &step));
        assert!(error <= 1.01 * TOLERANCE, "{name}: {error:e}");
    }
}

/// With fewer heavy columns than rows, AΘAᵀ has a condition of 1e24, and only δ leaves it a factor.
#[test]
fn with_delta_a_complete_factor_keeps_the_contract_in_a_degenerate_end_game() {
    let mut random = Rng::with_seed(9);
    for shape in [Shape::Plain, Shape::DependentRow, Shape::DenseColumns] {
        let matrix = random_matrix(&mut random, 150, shape);
        let step = end_game(&mut random, &matrix, 150..260);
        let diagonal = |row| -> f64 {
            matrix.by_rows().entries(row).map(|(column, a)| a * a * step.theta[column]).sum()
        };
        let delta: Vec<f64> = (0..matrix.rows()).map(|row| 1e-12 * diagonal(row) + 1e-4).collect();
        let plain = NewtonSystem::new(&matrix, &step.theta);
        let system = plain.with_delta(&delta);
        for (name, mut solver) in complete() {
            let direction = solve(&mut *solver, &system, &step);
            let status =
                |system| SolveReport::measure(system, &step.request(), &direction).outcome();
            assert_eq!(status(&system), SolveStatus::Accurate, "{name}, {shape:?}");
            assert_eq!(status(&plain), SolveStatus::Inaccurate, "{name}, {shape:?}");
        }
    }
}

#[test]
fn a_complete_factor_keeps_the_contract_with_a_hessian() {
    let (matrix, step) = plain_problem(8, 150);
    // Each of the first columns is coupled to its neighbours, by less than its own Θ⁻¹.
    let coupling = |j: usize, k: usize| (k, 0.49 / (step.theta[j] * step.theta[k]).sqrt());
    let mut entries = SparseMatrix::with_capacity(matrix.columns(), 0, 0).unwrap();
    for j in 0..matrix.columns() {
        let neighbours = [j.wrapping_sub(1), j + 1].into_iter().filter(|&k| j.max(k) < 200);
        entries.push_column(neighbours.map(|k| coupling(j, k))).unwrap();
    }
    let (hessian, delta) = (OffDiagonal::new(entries).unwrap(), vec![1e-8; matrix.rows()]);
    let plain = NewtonSystem::new(&matrix, &step.theta).with_delta(&delta);
    let system = plain.with_hessian(&hessian);
    for (name, mut solver) in complete() {
        assert!(solver.takes_hessian(), "{name}");
        let direction = solve(&mut *solver, &system, &step);
        let status = |system| SolveReport::measure(system, &step.request(), &direction).outcome();
        assert_eq!(status(&system), SolveStatus::Accurate, "{name}");
        assert_eq!(status(&plain), SolveStatus::Inaccurate, "{name}");
    }
}

#[test]
fn a_solver_that_declines_delta_keeps_the_contract_without_it() {
    let (matrix, step) = plain_problem(7, 60);
    let delta = vec![1.0; matrix.rows()];
    let system = NewtonSystem::new(&matrix, &step.theta).with_delta(&delta);
    let declining: [Box<dyn KktSolver>; 2] = [
        Box::new(dense_lu::DenseLu::default()),
        Box::new(NormalCg::new(Box::new(IncompleteCholesky::new()))),
    ];
    for mut solver in declining {
        let error = step.error(&matrix, &solve(&mut *solver, &system, &step));
        assert!(error <= 1.01 * TOLERANCE, "{}: {error:e}", solver.name());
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

/// Passes over vectors use threads from 65,536 entries, and a banded matrix keeps the factors of that size cheap.
#[test]
fn a_large_regularised_solve_is_right_and_does_not_depend_on_the_threads() {
    let (mut random, rows) = (Rng::with_seed(10), 70_000);
    let mut matrix = SparseMatrix::with_capacity(rows, 0, 0).unwrap();
    (0..rows).for_each(|row| matrix.push_column([(row, 1.0)]).unwrap());
    for first in 0..rows - 20 {
        let band = (first..first + 20).step_by(random.usize(4..20));
        matrix.push_column(band.map(|row| (row, random.f64() - 0.5))).unwrap();
    }
    let matrix = TwoWayMatrix::new(matrix);
    let (step, delta) = (Step::new(&mut random, &matrix, 4.0), vec![1e-6; rows]);
    let answers = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let answer = |(name, mut solver): (_, Box<dyn KktSolver>)| {
            let system = NewtonSystem::new(&matrix, &step.theta).with_delta(&delta);
            let direction = solve(&mut *solver, &system, &step);
            let report = SolveReport::measure(&system, &step.request(), &direction);
            assert_eq!(report.outcome(), SolveStatus::Accurate, "{name}");
            direction.dx().to_vec()
        };
        pool.install(|| complete().into_iter().map(answer).collect::<Vec<_>>())
    });
    assert!(answers[0] == answers[1]);
}
