use fastrand::Rng;
use sparse_kernels::{Pcg, SparseMatrix, TwoWayMatrix};

use super::*;

/// A random matrix of full row rank, or with a last row that is the sum of the first two.
fn random_matrix(rng: &mut Rng, rows: usize, dependent: bool) -> TwoWayMatrix {
    let mut matrix = SparseMatrix::with_capacity(rows + usize::from(dependent), 0, 0).unwrap();
    for column in 0..3 * rows {
        let mut dense = vec![0.0; rows];
        (0..rng.usize(..6)).for_each(|_| dense[rng.usize(..rows)] = 2.0 * rng.f64() - 1.0);
        dense[column % rows] = 1.0;
        dense.extend(dependent.then_some(dense[0] + dense[1]));
        matrix.push_column(dense.into_iter().enumerate().filter(|entry| entry.1 != 0.0)).unwrap();
    }
    TwoWayMatrix::new(matrix)
}

fn random_vector(rng: &mut Rng, length: usize) -> Vec<f64> {
    (0..length).map(|_| 2.0 * rng.f64() - 1.0).collect()
}

fn random_theta(rng: &mut Rng, length: usize, digits: f64) -> Vec<f64> {
    random_vector(rng, length).iter().map(|power| 10f64.powf(digits * power)).collect()
}

#[test]
fn the_preconditioned_matrix_is_the_identity_plus_w_w_transposed() {
    let mut rng = Rng::with_seed(1);
    let (matrix, theta) = (random_matrix(&mut rng, 30, false), random_theta(&mut rng, 90, 2.0));
    let system = NormalEquations::new(&matrix, &theta);
    let mut splitting = Splitting::paper();
    splitting.update(&system).unwrap();
    // The operator is made of N alone, so it must undo Θ_B^(−1/2)·B⁻¹·AΘAᵀ·B⁻ᵀ·Θ_B^(−1/2).
    for unit in 0..30 {
        let v: Vec<f64> = (0..30).map(|position| f64::from(position == unit)).collect();
        let (mut lifted, mut image) = (v.clone(), v.clone());
        splitting.basis.solve_scaled_transposed(&mut lifted);
        matrix.multiply_normal(&theta, &lifted, &mut image, &mut Vec::new());
        splitting.basis.solve_scaled(&mut image);
        let report = splitting.operator.solve(&mut image, &mut Pcg::new(), (1e-10, 200), &|| false);
        add_scaled(&mut image, -1.0, &v);
        assert!(report.converged() && max_norm(&image) < 1e-8);
    }
}

#[test]
fn apply_inverts_the_basic_part_of_the_normal_matrix() {
    let mut rng = Rng::with_seed(2);
    let (matrix, theta) = (random_matrix(&mut rng, 40, false), random_theta(&mut rng, 120, 2.0));
    let mut splitting = Splitting::new();
    splitting.update(&NormalEquations::new(&matrix, &theta)).unwrap();
    let mut basic_theta = vec![0.0; 120];
    splitting.basic_columns().unwrap().into_iter().for_each(|j| basic_theta[j] = theta[j]);
    let v = random_vector(&mut rng, 40);
    let (mut product, mut back) = (v.clone(), v.clone());
    matrix.multiply_normal(&basic_theta, &v, &mut product, &mut Vec::new());
    splitting.apply(&product, &mut back);
    add_scaled(&mut back, -1.0, &v);
    assert!(max_norm(&back) < 1e-8);
}

#[test]
fn solves_keep_the_contract_as_theta_spreads_with_and_without_a_dependent_row() {
    let mut rng = Rng::with_seed(3);
    for (paper, dependent) in [(true, false), (true, true), (false, false), (false, true)] {
        let matrix = random_matrix(&mut rng, 150, dependent);
        let mut splitting = if paper { Splitting::paper() } else { Splitting::new() };
        for digits in [0.0, 1.0, 3.0, 6.0] {
            let (theta, dual) = (random_theta(&mut rng, 450, digits), random_vector(&mut rng, 450));
            let mut primal = vec![0.0; matrix.rows()];
            matrix.multiply(&random_vector(&mut rng, 450), &mut primal);
            let system = NormalEquations::new(&matrix, &theta);
            splitting.update(&system).unwrap();
            assert_eq!(splitting.basic_columns().unwrap().len(), 150);
            let mut direction = Direction::new(&matrix);
            let request = NewtonRequest::new(&dual, &primal, 0.0, 1e-4);
            assert!(splitting.solve(&system, &request, &mut direction).unwrap().converged());

            let mut reached = primal.clone();
            matrix.multiply(direction.dx(), &mut reached);
            add_scaled(&mut reached, -1.0, &primal);
            assert!(max_norm(&reached) < 1e-10 * max_norm(direction.dx()));
            for column in 0..450 {
                let exact = theta[column] * (direction.priced()[column] - dual[column]);
                assert!((direction.dx()[column] - exact).abs() <= 1e-4 * theta[column].sqrt());
            }
        }
    }
}

#[test]
fn columns_that_become_very_heavy_are_swapped_in() {
    let mut rng = Rng::with_seed(4);
    let (matrix, mut theta) =
        (random_matrix(&mut rng, 100, false), random_theta(&mut rng, 300, 1.0));
    let mut splitting = Splitting::new();
    splitting.update(&NormalEquations::new(&matrix, &theta)).unwrap();
    let heavy: Vec<usize> =
        (0..100).filter(|&column| !splitting.basis.is_basic(column)).take(30).collect();
    heavy.iter().for_each(|&column| theta[column] = 1e12);
    splitting.update(&NormalEquations::new(&matrix, &theta)).unwrap();
    assert!(heavy.len() == 30 && heavy.iter().all(|&column| splitting.basis.is_basic(column)));
}

#[test]
fn limits_end_an_update_and_a_later_one_recovers() {
    let mut rng = Rng::with_seed(5);
    let (matrix, theta) = (random_matrix(&mut rng, 200, false), random_theta(&mut rng, 600, 1.0));
    let system = NormalEquations::new(&matrix, &theta);
    let mut splitting = Splitting::new();
    let refused = splitting.update(&system.with_limits(1000, &|| false));
    assert!(matches!(refused, Err(Error::Memory { allowed: 1000, .. })));
    let stopped = splitting.update(&system.with_limits(usize::MAX, &|| true));
    assert_eq!(stopped, Err(sparse_kernels::Error::Interrupted.into()));
    splitting.update(&system).unwrap();
    assert_eq!(splitting.basic_columns().unwrap().len(), 200);
    assert!((0..10).any(|_| !splitting.fall_back()));
}

#[test]
fn equal_weights_on_a_grid_give_a_tree_with_short_cycles() {
    const SIDE: usize = 40;
    let mut grid = SparseMatrix::with_capacity(SIDE * SIDE, 0, 0).unwrap();
    for node in 0..SIDE * SIDE {
        for head in [node / SIDE * SIDE + (node + 1) % SIDE, (node + SIDE) % (SIDE * SIDE)] {
            grid.push_column([(node, 1.0), (head, -1.0)]).unwrap();
        }
    }
    let (matrix, theta) = (TwoWayMatrix::new(grid), vec![1.0; 2 * SIDE * SIDE]);
    let system = NormalEquations::new(&matrix, &theta);
    let mut splitting = Splitting::new();
    splitting.update(&system).unwrap();
    // A column of W is the cycle that its arc closes. In a comb these are about SIDE long.
    let lengths: f32 = splitting.basis.column_sizes(&system).iter().sum();
    assert!(lengths / ((SIDE * SIDE) as f32) < 0.75 * SIDE as f32, "{lengths}");
}

#[test]
fn rounding_error_in_the_primal_residual_does_not_move_the_dual_of_a_vanished_variable() {
    let mut matrix = SparseMatrix::with_capacity(1, 1, 1).unwrap();
    matrix.push_column([(0, 1.0)]).unwrap();
    let matrix = TwoWayMatrix::new(matrix);
    let system = NormalEquations::new(&matrix, &[1e-30]);
    let mut splitting = Splitting::new();
    splitting.update(&system).unwrap();
    let mut step_for = |primal: f64| {
        let (primal, mut direction) = ([primal], Direction::new(&matrix));
        let request = NewtonRequest::new(&[0.0], &primal, 1e-9, 1e-3);
        assert!(splitting.solve(&system, &request, &mut direction).unwrap().converged());
        (direction.dx()[0], direction.dy()[0])
    };
    assert_eq!(step_for(-1e-15), (0.0, 0.0));
    assert!((step_for(1e-6).0 - 1e-6).abs() < 1e-12);
}
