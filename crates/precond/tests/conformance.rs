//! The contract of `Preconditioner`, held against every implementation. The accuracy of their solves
//! is tested in `kkt`.

#[allow(dead_code, reason = "the tests of kkt use the rest")]
mod systems;

use fastrand::Rng;
use precond::sparse_kernels::vector::{add_scaled, dot, max_norm};
use precond::sparse_kernels::{self, CgOutcome};
use precond::{Direction, Error, NormalEquations, Preconditioner, Splitting, SplittingFactor};
use systems::{Shape, Step, TOLERANCE, all, plain_problem, random_matrix, random_vector};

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

#[test]
#[allow(deprecated)]
fn the_released_names_do_what_the_strategy_does() {
    use precond::{Auto, Hybrid, IncompleteCholesky, SwitchRule};
    let (matrix, step) = plain_problem(11, 80);
    let system = NormalEquations::new(&matrix, &step.theta);
    let (first, second) = (Box::new(IncompleteCholesky::new()), Box::new(SplittingFactor::new()));
    let released: [(_, Box<dyn Preconditioner>); 2] = [
        ("auto", Box::new(Auto::new())),
        ("adaptive hybrid", Box::new(Hybrid::new(first, second, SwitchRule::Responsive))),
    ];
    for (name, mut old) in released {
        let (_, mut new) = all().into_iter().find(|entry| entry.0 == name).unwrap();
        assert_eq!(step.solve(&mut *old, &system).dx(), step.solve(&mut *new, &system).dx());
    }
    let (first, second) = (Box::new(IncompleteCholesky::new()), Box::new(Splitting::new()));
    let mut hybrid = Hybrid::new(first, second, SwitchRule::At(1));
    for (iteration, name) in ["ichol", "splitting"].into_iter().enumerate() {
        let direction = step.solve(&mut hybrid, &system.with_progress(iteration, 1.0));
        assert!(step.error(&matrix, &direction) <= 1.01 * TOLERANCE);
        assert_eq!((hybrid.name(), hybrid.has_switched()), (name, iteration == 1));
        assert_eq!(hybrid.basic_columns().is_some(), iteration == 1);
    }
}
