//! `External`, with a dense LDLᵀ in the place of another library.

#[allow(dead_code, reason = "the other tests use the rest")]
mod systems;

use fastrand::Rng;
use precond::sparse_kernels::{AssembledSystem, ShouldStop};
use precond::{DirectSolver, Direction, Error, External, NormalEquations, Preconditioner};
use precond::{IncompleteCholesky, Strategy, SwitchRule};
use systems::{Shape, Step, TOLERANCE, plain_problem, random_matrix};

/// By columns: D on the diagonal, and L below it.
#[derive(Default)]
struct Dense {
    factor: Vec<Vec<f64>>,
    is_broken: bool,
}

impl DirectSolver for Dense {
    fn name(&self) -> &'static str {
        "dense"
    }

    fn factor(&mut self, _: &NormalEquations<'_>, matrix: &AssembledSystem) -> Result<(), Error> {
        let size = matrix.lower().columns();
        self.factor.clear();
        for j in 0..size {
            let mut column = vec![0.0; size];
            matrix.lower().entries(j).for_each(|(i, value)| column[i] = value);
            for (k, earlier) in self.factor.iter().enumerate() {
                (j..size).for_each(|i| column[i] -= earlier[i] * earlier[k] * earlier[j]);
            }
            column[j] = if column[j].abs() < 1e-14 { 1.0 } else { column[j] };
            (j + 1..size).for_each(|i| column[i] /= column[j]);
            self.factor.push(column);
        }
        Ok(())
    }

    fn solve(&mut self, x: &mut [f64], _: ShouldStop<'_>) -> Result<(), Error> {
        if self.is_broken {
            return Err(Error::Fatal("broken".into()));
        }
        for (j, column) in self.factor.iter().enumerate() {
            (j + 1..x.len()).for_each(|i| x[i] -= column[i] * x[j]);
        }
        for (j, column) in self.factor.iter().enumerate().rev() {
            x[j] = x[j] / column[j] - (j + 1..x.len()).map(|i| column[i] * x[i]).sum::<f64>();
        }
        Ok(())
    }
}

#[test]
fn it_solves_with_the_factor_that_the_ladder_takes() {
    let mut random = Rng::with_seed(1);
    for (shape, form) in [
        (Shape::Plain, "cholesky"),
        (Shape::DependentRow, "cholesky"),
        (Shape::DenseColumns, "ldl"),
    ] {
        let matrix = random_matrix(&mut random, 150, shape);
        let mut external = External::new(Dense::default());
        let mut ladder = Strategy::by_cost(IncompleteCholesky::new(), SwitchRule::Adaptive);
        for digits in [0.0, 2.0, 4.0] {
            let step = Step::new(&mut random, &matrix, digits);
            let system = NormalEquations::new(&matrix, &step.theta);
            assert!(step.error(&matrix, &step.solve(&mut external, &system)) <= TOLERANCE);
            ladder.update(&system).unwrap();
            assert_eq!((ladder.name(), ladder.nonzeros()), (form, external.nonzeros()));
        }
    }
}

#[test]
fn a_failure_of_the_library_is_passed_on() {
    let (matrix, step) = plain_problem(2, 30);
    let system = NormalEquations::new(&matrix, &step.theta);
    let mut external = External::new(Dense { is_broken: true, ..Dense::default() });
    external.update(&system).unwrap();
    let solved = external.solve(&system, &step.request(), &mut Direction::new(&matrix));
    assert_eq!(solved.err(), Some(Error::Fatal("broken".into())));
}
