//! Every preconditioner, and random Newton systems. The tests of `kkt` use them too.

use fastrand::Rng;
use precond::sparse_kernels::vector::{add_scaled, max_norm};
use precond::sparse_kernels::{SparseMatrix, TwoWayMatrix};
use precond::{
    Cholesky, Direction, IncompleteCholesky, Ldl, NewtonRequest, NormalEquations, Preconditioner,
    Splitting, SplittingFactor, Strategy, SwitchRule,
};

pub const TOLERANCE: f64 = 1e-5;

pub fn all() -> Vec<(&'static str, Box<dyn Preconditioner>)> {
    let hybrid = |rule| {
        let (first, second) = (IncompleteCholesky::new(), SplittingFactor::new());
        Box::new(Strategy::phases(Box::new(first), Box::new(second), rule))
    };
    vec![
        ("auto", Box::new(Strategy::by_cost(IncompleteCholesky::new(), SwitchRule::Adaptive))),
        ("cholesky", Box::new(Cholesky::new())),
        ("ldl", Box::new(Ldl::new())),
        ("ichol", Box::new(IncompleteCholesky::new())),
        ("paper's ichol", Box::new(IncompleteCholesky::paper())),
        ("splitting", Box::new(Splitting::new())),
        ("paper's splitting", Box::new(Splitting::paper())),
        ("splitting factor", Box::new(SplittingFactor::new())),
        ("paper's splitting factor", Box::new(SplittingFactor::paper())),
        ("paper's hybrid", hybrid(SwitchRule::Paper)),
        ("adaptive hybrid", hybrid(SwitchRule::Adaptive)),
        ("hybrid at 1", hybrid(SwitchRule::At(1))),
    ]
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Plain,
    DependentRow,
    DenseColumns,
    /// Columns so long that every factor fills in.
    Crowded,
}

pub fn random_matrix(random: &mut Rng, rows: usize, shape: Shape) -> TwoWayMatrix {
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

pub fn random_vector(random: &mut Rng, length: usize) -> Vec<f64> {
    (0..length).map(|_| 2.0 * random.f64() - 1.0).collect()
}

/// One iteration's Θ and a right-hand side that has an answer.
pub struct Step {
    pub theta: Vec<f64>,
    pub dual: Vec<f64>,
    pub primal: Vec<f64>,
}

impl Step {
    pub fn new(random: &mut Rng, matrix: &TwoWayMatrix, digits: f64) -> Self {
        let mut draw = || random_vector(random, matrix.columns());
        let mut primal = vec![0.0; matrix.rows()];
        matrix.multiply(&draw(), &mut primal);
        let theta = draw().iter().map(|power| 10f64.powf(digits * power)).collect();
        Self { theta, dual: draw(), primal }
    }

    pub fn request(&self) -> NewtonRequest<'_> {
        NewtonRequest::new(&self.dual, &self.primal, TOLERANCE, TOLERANCE)
    }

    pub fn solve(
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
    pub fn error(&self, matrix: &TwoWayMatrix, direction: &Direction) -> f64 {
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

pub fn plain_problem(seed: u64, rows: usize) -> (TwoWayMatrix, Step) {
    let mut random = Rng::with_seed(seed);
    let matrix = random_matrix(&mut random, rows, Shape::Plain);
    let step = Step::new(&mut random, &matrix, 1.0);
    (matrix, step)
}
