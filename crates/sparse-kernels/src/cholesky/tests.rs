use super::*;
use crate::vector::{dot, max_norm};
use crate::{Error, SparseMatrix, TwoWayMatrix};

/// Unit columns, then random ones of up to `longest` entries within `reach` rows, some repeated.
fn random_matrix(seed: u64, rows: usize, longest: usize, reach: usize) -> SparseMatrix {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut matrix = SparseMatrix::with_capacity(rows, 0, 0).unwrap();
    (0..rows).for_each(|row| matrix.push_column([(row, 1.0)]).unwrap());
    for _ in 0..rows {
        let (first, length) = (random.usize(..rows), random.usize(..=longest));
        let pattern = random.choose_multiple(first..rows.min(first + reach), length);
        for _ in 0..random.usize(1..3) {
            matrix.push_column(pattern.iter().map(|&row| (row, random.f64() - 0.5))).unwrap();
        }
    }
    matrix
}

/// Cuts the columns where a block of rows ends, and lets a few of them also meet the last rows.
fn in_blocks(whole: &SparseMatrix, block: usize) -> SparseMatrix {
    let mut matrix = SparseMatrix::with_capacity(whole.rows(), 0, 0).unwrap();
    for column in 0..whole.columns() {
        let first = whole.entries(column).next().map_or(0, |entry| entry.0 / block);
        let own = whole.entries(column).filter(|entry| entry.0 / block == first);
        let link = whole.rows() - 1 - column % 19;
        let is_linked = column % 50 == 0 && link / block != first;
        matrix.push_column(own.chain(is_linked.then_some((link, 0.5)))).unwrap();
    }
    matrix
}

fn laid_out(matrix: &TwoWayMatrix) -> NormalCholesky {
    NormalCholesky::new(matrix, CholeskyPlan::new(matrix, &[], &|| false).unwrap()).unwrap()
}

/// Solves a consistent system after two factorizations; returns the solution and relative residual.
fn solved(matrix: &TwoWayMatrix) -> (Vec<f64>, f64) {
    let theta: Vec<f64> = (0..matrix.columns()).map(|j| 0.5 + (j % 7) as f64).collect();
    let mut factor = laid_out(matrix);
    factor.factor_unweighted(&|| false).unwrap();
    factor.factor(&theta, &|| false).unwrap();
    let [mut rhs, mut x, mut product] = [(); 3].map(|()| vec![0.0; matrix.rows()]);
    matrix.multiply(&theta, &mut rhs);
    factor.solve(&rhs, &mut x);
    matrix.multiply_normal(&theta, &x, &mut product, &mut Vec::new());
    crate::vector::add_scaled(&mut product, -1.0, &rhs);
    (x, max_norm(&product) / (1.0 + max_norm(&rhs)))
}

#[test]
fn every_shape_of_factor_solves_its_system() {
    for (seed, rows) in (0..).zip([0, 1, 2, 7, 13, 14, 25, 60, 97, 230, 500]) {
        for (longest, reach) in [(1, 1), (3, 10), (3, 500), (6, 40), (20, 30), (70, 500)] {
            let residual = solved(&TwoWayMatrix::new(random_matrix(seed, rows, longest, reach))).1;
            assert!(residual < 1e-12, "{rows} rows, {longest} within {reach}: {residual:e}");
        }
    }
}

#[test]
fn dependent_and_empty_rows_are_harmless() {
    for longest in [2, 20] {
        let mut rows = random_matrix(3, 150, longest, 50).transpose();
        for row in (0..150).step_by(3) {
            let copy: Vec<_> = rows.entries(row).map(|(j, value)| (j, 0.3 * value)).collect();
            rows.push_column(copy).unwrap();
        }
        rows.push_column([]).unwrap();
        let matrix = TwoWayMatrix::new(rows.transpose());
        assert_eq!(laid_out(&matrix).factor_unweighted(&|| false), Ok(51));
        let (x, residual) = solved(&matrix);
        assert!(residual < 1e-11 && max_norm(&x) < 1e4, "{residual:e}");
    }
}

#[test]
fn the_result_does_not_depend_on_the_threads() {
    // The first has panels that threads share, and the second many groups.
    for (rows, reach) in [(3000, 700), (20_000, 30)] {
        let matrix = TwoWayMatrix::new(in_blocks(&random_matrix(5, rows, 6, reach), 10 * reach));
        let with = |threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| solved(&matrix))
        };
        let alone = with(1);
        assert!(alone.1 < 1e-12);
        assert!(alone == with(2) && alone == with(5));
        let factor = laid_out(&matrix);
        assert!(factor.cycles().0 > 3.0 * factor.cycles_on(8).0, "{rows} rows");
    }
}

#[test]
fn the_halves_of_a_solve_make_the_whole() {
    let matrix = TwoWayMatrix::new(in_blocks(&random_matrix(9, 20_000, 6, 30), 300));
    let mut factor = laid_out(&matrix);
    factor.factor(&vec![1.0; matrix.columns()], &|| false).unwrap();
    let rhs: Vec<f64> = (0..matrix.rows()).map(|row| (row as f64).sin()).collect();
    let [mut whole, mut around] = [(); 2].map(|()| vec![0.0; rhs.len()]);
    factor.solve(&rhs, &mut whole);
    factor.solve_around(&rhs, &mut around, |half| half.iter_mut().for_each(|x| *x *= 2.0));
    assert!(whole.iter().zip(&around).all(|(whole, around)| 2.0 * whole == *around));

    // ‖L⁻¹Pb‖² = bᵀ(AAᵀ)⁻¹b.
    let order = factor.permutation().order();
    let mut half: Vec<f64> = order.iter().map(|&row| rhs[row as usize]).collect();
    factor.solve_lower(&mut half);
    assert!((dot(&half, &half) / dot(&rhs, &whole) - 1.0).abs() < 1e-12);
}

#[test]
fn a_long_factorization_can_be_stopped() {
    let matrix = TwoWayMatrix::new(random_matrix(6, 1200, 8, 1200));
    let stopped = laid_out(&matrix).factor(&vec![1.0; matrix.columns()], &|| true);
    assert_eq!(stopped, Err(Error::Interrupted));
}

#[test]
fn a_very_wide_matrix_is_formed_in_parts() {
    let mut random = fastrand::Rng::with_seed(7);
    let mut matrix = SparseMatrix::with_capacity(60, 0, 0).unwrap();
    for _ in 0..9001 {
        let length = random.usize(1..16);
        let rows = random.choose_multiple(0..60, length);
        matrix.push_column(rows.into_iter().map(|row| (row, random.f64() - 0.5))).unwrap();
    }
    assert!(solved(&TwoWayMatrix::new(matrix)).1 < 1e-12);
}

#[test]
fn a_plan_gives_up_on_too_many_entries_and_fits_no_other_size() {
    let matrix = TwoWayMatrix::new(random_matrix(8, 100, 6, 100));
    let entries = crate::Graph::count_normal_edges(&matrix, &[], &|| false).unwrap();
    let within = |most| CholeskyPlan::within(&matrix, &[], most, &|| false).unwrap();
    assert!(within(entries - 1).is_none());
    let other = TwoWayMatrix::new(random_matrix(8, 99, 6, 100));
    let refused = NormalCholesky::new(&other, within(entries).unwrap());
    assert!(matches!(refused, Err(Error::Size { found: 100, expected: 99, .. })));
}
