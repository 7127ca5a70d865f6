//! The contract of `Preconditioner`, held against every implementation.

use fastrand::Rng;
use precond::sparse_kernels::vector::{add_scaled, dot, max_norm};
use precond::sparse_kernels::{self, CgOutcome, SparseMatrix, TwoWayMatrix};
use precond::{
    Auto, Cholesky, Direction, Error, Hybrid, IncompleteCholesky, NewtonRequest, NormalEquations,
    Preconditioner, Splitting, SplittingFactor, SwitchRule,
};

const TOLERANCE: f64 = 1e-5;

fn all() -> Vec<(&'static str, Box<dyn Preconditioner>)> {
    let hybrid = |rule| {
        let (first, second) = (IncompleteCholesky::new(), SplittingFactor::new());
        Box::new(Hybrid::new(Box::new(first), Box::new(second), rule))
    };
    vec![
        ("auto", Box::new(Auto::new())),
        ("cholesky", Box::new(Cholesky::new())),
        ("ichol", Box::new(IncompleteCholesky::new())),
        ("paper's ichol", Box::new(IncompleteCholesky::paper())),
        ("splitting", Box::new(Splitting::new())),
        ("paper's splitting", Box::new(Splitting::paper())),
        ("splitting factor", Box::new(SplittingFactor::new())),
        ("paper's splitting factor", Box::new(SplittingFactor::paper())),
        ("paper's hybrid", hybrid(SwitchRule::Paper)),
        ("responsive hybrid", hybrid(SwitchRule::Responsive)),
        ("hybrid at 1", hybrid(SwitchRule::At(1))),
    ]
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Shape {
    Plain,
    DependentRow,
    DenseColumns,
    /// Columns so long that every factor fills in.
    Crowded,
}

fn random_matrix(random: &mut Rng, rows: usize, shape: Shape) -> TwoWayMatrix {
    let dependent = shape == Shape::DependentRow;
    let mut matrix = SparseMatrix::with_capacity(rows + usize::from(dependent), 0, 0).unwrap();
    for column in 0..3 * rows {
        let entries = match shape {
            Shape::DenseColumns if column < 3 => 3 * rows,
            Shape::Crowded => 30,
            _ => random.usize(..3),
        };
        let mut values = vec![0.0; rows];
        for _ in 0..entries {
            values[random.usize(..rows)] = random.f64() - 0.5;
        }
        values[column % rows] = 1.0;
        values.extend(dependent.then(|| values[0] + values[1]));
        matrix.push_column(values.into_iter().enumerate().filter(|entry| entry.1 != 0.0)).unwrap();
    }
    TwoWayMatrix::new(matrix)
}

fn random_vector(random: &mut Rng, length: usize) -> Vec<f64> {
    (0..length).map(|_| 2.0 * random.f64() - 1.0).collect()
}

/// One iteration's Θ and a right-hand side that has an answer.
struct Step {
    theta: Vec<f64>,
    dual: Vec<f64>,
    primal: Vec<f64>,
}

impl Step {
    fn new(random: &mut Rng, matrix: &TwoWayMatrix, digits: f64) -> Self {
        let mut draw = || random_vector(random, matrix.columns());
        let mut primal = vec![0.0; matrix.rows()];
        matrix.multiply(&draw(), &mut primal);
        let theta = draw().iter().map(|power| 10f64.powf(digits * power)).collect();
        Self { theta, dual: draw(), primal }
    }

    fn request(&self) -> NewtonRequest<'_> {
        NewtonRequest::new(&self.dual, &self.primal, TOLERANCE, TOLERANCE)
    }

    fn solve(
        &self,
        preconditioner: &mut dyn Preconditioner,
        system: &NormalEquations<'_>,
    ) -> Direction {
        let mut direction = Direction::new(system.matrix());
        preconditioner.update(system).unwrap();
        let report = preconditioner.solve(system, &self.request(), &mut direction).unwrap();
        assert!(report.converged(), "{}: {report:?}", preconditioner.name());
        direction
    }

    /// The larger of the contract's two errors, found from Δx and Δy alone.
    fn error(&self, matrix: &TwoWayMatrix, direction: &Direction) -> f64 {
        let (mut errors, mut priced) = (self.primal.clone(), self.dual.clone());
        matrix.multiply(direction.dx(), &mut errors);
        add_scaled(&mut errors, -1.0, &self.primal);
        matrix.multiply_transposed(direction.dy(), &mut priced);
        for (column, theta) in self.theta.iter().enumerate() {
            let exact = theta * (priced[column] - self.dual[column]);
            errors.push((direction.dx()[column] - exact) / theta.sqrt());
            errors.push(direction.priced()[column] - priced[column]);
        }
        max_norm(&errors)
    }
}

fn plain_problem(seed: u64, rows: usize) -> (TwoWayMatrix, Step) {
    let mut random = Rng::with_seed(seed);
    let matrix = random_matrix(&mut random, rows, Shape::Plain);
    let step = Step::new(&mut random, &matrix, 1.0);
    (matrix, step)
}

#[test]
fn solves_keep_the_contract_as_theta_spreads() {
    let mut random = Rng::with_seed(1);
    let shapes = [Shape::Plain, Shape::DependentRow, Shape::DenseColumns];
    for (rows, shape) in
        shapes.map(|shape| (150, shape)).into_iter().chain([0, 1].map(|rows| (rows, Shape::Plain)))
    {
        let matrix = random_matrix(&mut random, rows, shape);
        let steps = [0.0, 1.0, 2.0, 4.0].map(|digits| Step::new(&mut random, &matrix, digits));
        for (name, mut preconditioner) in all() {
            for (iteration, step) in steps.iter().enumerate() {
                let system = NormalEquations::new(&matrix, &step.theta)
                    .with_progress(iteration, 1e-3f64.powi(iteration as i32));
                let error = step.error(&matrix, &step.solve(preconditioner.as_mut(), &system));
                assert!(error <= 1.01 * TOLERANCE, "{name}, {shape:?}, {iteration}: {error:e}");
            }
        }
    }
}

#[test]
fn apply_is_symmetric_and_positive() {
    let mut random = Rng::with_seed(2);
    for shape in [Shape::Plain, Shape::DenseColumns] {
        let matrix = random_matrix(&mut random, 120, shape);
        let step = Step::new(&mut random, &matrix, 2.0);
        let vectors = [(); 2].map(|()| random_vector(&mut random, 120));
        for (name, mut preconditioner) in all() {
            preconditioner.update(&NormalEquations::new(&matrix, &step.theta)).unwrap();
            let [u, v] = &vectors;
            let [of_u, of_v] = [u, v].map(|vector| {
                let mut out = vec![f64::NAN; 120];
                preconditioner.apply(vector, &mut out);
                out
            });
            assert!(dot(u, &of_u) > 0.0 && dot(v, &of_v) > 0.0, "{name}");
            assert!((dot(u, &of_v) - dot(v, &of_u)).abs() < 1e-8 * dot(u, &of_u), "{name}");
        }
    }
}

#[test]
fn a_solve_starts_from_the_direction_that_it_is_given() {
    let (matrix, step) = plain_problem(3, 100);
    let system = NormalEquations::new(&matrix, &step.theta);
    for (name, mut preconditioner) in all() {
        let mut direction = step.solve(preconditioner.as_mut(), &system);
        let again = preconditioner.solve(&system, &step.request(), &mut direction).unwrap();
        assert!(again.converged() && again.iterations() == 0, "{name}: {again:?}");
    }
}

#[test]
fn a_solve_that_is_cut_short_says_so() {
    let (matrix, step) = plain_problem(4, 100);
    let system = NormalEquations::new(&matrix, &step.theta);
    for (name, mut preconditioner) in all() {
        preconditioner.update(&system).unwrap();
        let mut direction = Direction::new(&matrix);
        let stopped = system.with_limits(usize::MAX, &|| true);
        let report = preconditioner.solve(&stopped, &step.request(), &mut direction).unwrap();
        assert_eq!(report.outcome(), CgOutcome::Interrupted, "{name}");
        let request = step.request().with_max_iterations(1);
        let report = preconditioner.solve(&system, &request, &mut direction).unwrap();
        assert_eq!(report.converged(), step.error(&matrix, &direction) <= TOLERANCE, "{name}");
        assert!(report.iterations() <= 1 + usize::from(preconditioner.has_switched()), "{name}");
    }
}

#[test]
fn a_long_update_can_be_stopped() {
    let (matrix, theta) =
        (random_matrix(&mut Rng::with_seed(10), 600, Shape::Crowded), [1.0; 1800]);
    let system = NormalEquations::new(&matrix, &theta).with_limits(usize::MAX, &|| true);
    for (name, mut preconditioner) in all() {
        let stopped = preconditioner.update(&system);
        assert_eq!(stopped, Err(sparse_kernels::Error::Interrupted.into()), "{name}");
    }
}

#[test]
fn too_little_memory_is_refused_and_a_later_update_recovers() {
    let (matrix, step) = plain_problem(5, 200);
    let system = NormalEquations::new(&matrix, &step.theta);
    for (name, mut preconditioner) in all() {
        let refused = preconditioner.update(&system.with_limits(1000, &|| false));
        assert!(matches!(refused, Err(Error::Memory { needed: 1001.., .. })), "{name}");
        step.solve(preconditioner.as_mut(), &system);
    }
}

#[test]
fn falling_back_comes_to_an_end_and_still_solves() {
    let (matrix, step) = plain_problem(6, 60);
    let system = NormalEquations::new(&matrix, &step.theta);
    for (name, mut preconditioner) in all() {
        let ends = (0..20).any(|_| {
            step.solve(preconditioner.as_mut(), &system);
            !preconditioner.fall_back()
        });
        assert!(ends, "{name}");
    }
}

#[test]
fn dense_columns_do_not_fill_the_preconditioner() {
    let (mut random, rows) = (Rng::with_seed(7), 1000);
    let matrix = random_matrix(&mut random, rows, Shape::DenseColumns);
    let mut step = Step::new(&mut random, &matrix, 2.0);
    step.theta[..3].fill(1e3);
    // Half of a full triangle would not fit.
    let system = NormalEquations::new(&matrix, &step.theta).with_limits(2_000_000, &|| false);
    for (name, mut preconditioner) in all() {
        assert_eq!(preconditioner.update(&system), Ok(()), "{name}");
        assert!(preconditioner.nonzeros() < rows * rows / 8, "{name}");
    }
}

#[test]
fn the_answer_does_not_depend_on_the_threads() {
    let (matrix, step) = plain_problem(8, 300);
    let answers = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let system = NormalEquations::new(&matrix, &step.theta);
        let answer = |(_, mut preconditioner): (_, Box<dyn Preconditioner>)| {
            step.solve(preconditioner.as_mut(), &system).dx().to_vec()
        };
        pool.install(|| all().into_iter().map(answer).collect::<Vec<_>>())
    });
    assert_eq!(answers[0], answers[1]);
}

#[test]
fn at_drop_tolerance_zero_the_splitting_factor_is_the_splitting_preconditioner() {
    let mut random = Rng::with_seed(9);
    let matrix = random_matrix(&mut random, 150, Shape::Plain);
    let mut splitting = Splitting::paper();
    let mut complete = SplittingFactor::paper().with_drop_tolerance(0.0);
    let mut coarse = SplittingFactor::paper().with_drop_tolerance(0.1);
    for digits in [0.5, 1.0, 2.0] {
        let step = Step::new(&mut random, &matrix, digits);
        let applied = |preconditioner: &mut dyn Preconditioner| {
            let mut out = vec![0.0; 150];
            preconditioner.update(&NormalEquations::new(&matrix, &step.theta)).unwrap();
            preconditioner.apply(&step.primal, &mut out);
            out
        };
        let exact = applied(&mut splitting);
        let [near, far] = [&mut complete, &mut coarse].map(|factor| {
            let mut difference = applied(factor);
            add_scaled(&mut difference, -1.0, &exact);
            max_norm(&difference) / max_norm(&exact)
        });
        assert_eq!(splitting.basic_columns(), complete.basic_columns());
        // Forming BΘ_BBᵀ squares the condition of B, which costs the answer digits.
        assert!(near < 1e-4 && far > 1e-2, "{digits}: {near:e}, {far:e}");

        // It does not cost the residual any.
        let mut basic = vec![0.0; matrix.columns()];
        splitting.basic_columns().unwrap().into_iter().for_each(|j| basic[j] = step.theta[j]);
        let (answer, mut residual) = (applied(&mut complete), vec![0.0; 150]);
        matrix.multiply_normal(&basic, &answer, &mut residual, &mut Vec::new());
        add_scaled(&mut residual, -1.0, &step.primal);
        assert!(max_norm(&residual) < 1e-13 * max_norm(&basic) * max_norm(&answer));
    }
}
