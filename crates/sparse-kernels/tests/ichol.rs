//! `Ichol` against GNU Octave's `ichol` and against the complete factor of `sprs-ldl`.

use sparse_kernels::sprs::{CsMat, TriMat};
use sparse_kernels::{Error, Ichol, IcholOptions, SparseMatrix};

fn factor(matrix: &CsMat<f64>, options: IcholOptions) -> Result<Ichol, Error> {
    let mut ichol = Ichol::new();
    ichol.factor(&SparseMatrix::from_sprs(matrix.view())?, &options, &|| false)?;
    Ok(ichol)
}

/// WWᵀ + I for a random sparse W.
fn random_matrix(size: usize, per_column: usize, seed: u64) -> CsMat<f64> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut wide = TriMat::new((size, size));
    for entry in 0..size * per_column {
        wide.add_triplet(random.usize(..size), entry / per_column, random.f64() - 0.5);
    }
    let wide: CsMat<f64> = wide.to_csc();
    (&(&wide * &wide.transpose_view()) + &CsMat::<f64>::eye_csc(size)).to_csc()
}

fn assert_close(found: &[f64], expected: &[f64]) {
    assert_eq!(found.len(), expected.len());
    for (found, expected) in found.iter().zip(expected) {
        assert!((found - expected).abs() <= 1e-11 * (1.0 + expected.abs()), "{found} {expected}");
    }
}

/// The heading's words and the matrix of a block of `octave/factors.txt`.
fn parse_block(block: &str, size: usize) -> (Vec<&str>, CsMat<f64>) {
    let mut lines = block.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
    let heading = lines.next().unwrap();
    let mut triplets = TriMat::new((size, size));
    for words in lines {
        let (row, column) = (words[0].parse().unwrap(), words[1].parse().unwrap());
        triplets.add_triplet(row, column, words[2].parse().unwrap());
    }
    (heading, triplets.to_csc())
}

#[test]
fn factors_equal_those_of_octave() {
    let mut compared = 0;
    for section in include_str!("octave/factors.txt").split("matrix").skip(1) {
        let size = section.split_whitespace().next().unwrap().parse().unwrap();
        let mut blocks = section.split("factor").map(|block| parse_block(block, size));
        let (_, matrix) = blocks.next().unwrap();
        for (heading, expected) in blocks {
            let options = match heading[0] {
                "nofill" => IcholOptions::zero_fill(),
                _ => IcholOptions::threshold(heading[1].parse().unwrap()),
            };
            let options = options.with_shift(heading[2].parse().unwrap());
            let found = factor(&matrix, options).unwrap().to_sprs();
            assert_eq!(found.indices(), expected.indices(), "{heading:?}");
            assert_close(found.data(), expected.data());
            compared += 1;
        }
    }
    assert_eq!(compared, 7);
}

#[test]
fn at_drop_tolerance_zero_it_is_the_complete_factor() {
    for (seed, (size, per_column)) in [(2, 1), (40, 2), (150, 2), (90, 6)].into_iter().enumerate() {
        let matrix = random_matrix(size, per_column, seed as u64);
        let ichol = factor(&matrix, IcholOptions::threshold(0.0)).unwrap();
        let exact = sprs_ldl::Ldl::new()
            .fill_in_reduction(sprs::FillInReduction::NoReduction)
            .check_symmetry(sprs::SymmetryCheck::DontCheckSymmetry)
            .numeric(matrix.view())
            .unwrap();
        assert_eq!(ichol.nonzeros(), exact.nnz() + size);
        let pivots: Vec<f64> = ichol.to_sprs().diag_iter().map(|l| l.unwrap().powi(2)).collect();
        assert_close(&pivots, exact.d());
        let mut x: Vec<f64> = (0..size).map(|row| (row as f64).cos()).collect();
        let expected = exact.solve(&x);
        ichol.solve_in_place(&mut x);
        assert_close(&x, &expected);
    }
}

#[test]
fn a_shift_cures_a_breakdown() {
    let matrix = CsMat::new_csc((2, 2), vec![0, 2, 3], vec![0, 1, 1], vec![1.0, 2.0, 1.0]);
    let options = IcholOptions::zero_fill();
    assert_eq!(factor(&matrix, options).unwrap_err(), Error::Breakdown { column: 1 });
    assert_eq!(factor(&matrix, options.with_shift(1.5)).unwrap().nonzeros(), 3);
}

#[test]
fn the_cap_on_fill_is_exact() {
    let (matrix, options) = (random_matrix(60, 3, 5), IcholOptions::threshold(0.0));
    let needed = factor(&matrix, options).unwrap().nonzeros();
    assert!(factor(&matrix, options.with_max_nonzeros(needed)).is_ok());
    let refused = factor(&matrix, options.with_max_nonzeros(needed - 1));
    assert_eq!(refused.unwrap_err(), Error::Fill { limit: needed - 1 });
}

#[test]
fn a_failed_factorization_leaves_nothing_behind() {
    let (matrix, options) = (random_matrix(60, 3, 6), IcholOptions::default());
    let copy = SparseMatrix::from_sprs(matrix.view()).unwrap();
    let mut ichol = Ichol::new();
    assert_eq!(ichol.factor(&copy, &options, &|| true), Err(Error::Interrupted));
    assert!(ichol.factor(&copy, &options.with_max_nonzeros(50), &|| false).is_err());
    assert_eq!(ichol.size(), 0);
    ichol.factor(&copy, &options, &|| false).unwrap();
    assert_eq!(ichol.to_sprs(), factor(&matrix, options).unwrap().to_sprs());
}

#[test]
fn a_rising_shift_finds_one_that_serves() {
    let matrix = CsMat::new_csc((2, 2), vec![0, 2, 3], vec![0, 1, 1], vec![1.0, 2.0, 1.0]);
    let shift = factor(&matrix, IcholOptions::zero_fill().with_rising_shift()).unwrap().shift();
    assert!(shift > 1.0 && shift <= 4.0);
}

#[test]
fn the_scaled_rule_is_the_plain_one_on_a_unit_diagonal() {
    let matrix = random_matrix(80, 4, 7);
    let scales: Vec<f64> = matrix.diag_iter().map(|entry| entry.unwrap().sqrt().recip()).collect();
    let mut unit = TriMat::new(matrix.shape());
    for (value, (row, column)) in &matrix {
        unit.add_triplet(row, column, value * (scales[row] * scales[column]));
    }
    let expected = factor(&unit.to_csc(), IcholOptions::threshold(0.02).with_shift(0.1)).unwrap();
    let found = factor(&matrix, IcholOptions::scaled_threshold(0.02).with_shift(0.1)).unwrap();
    let found = found.to_sprs();
    let scaled: Vec<f64> = found.iter().map(|(value, (row, _))| value * scales[row]).collect();
    assert_close(&scaled, expected.to_sprs().data());
}

#[test]
fn compensation_adds_a_semidefinite_matrix() {
    let matrix = random_matrix(80, 4, 8);
    let lower = factor(&matrix, IcholOptions::compensated(0.05)).unwrap().to_sprs();
    let complete = factor(&matrix, IcholOptions::compensated(0.0)).unwrap().to_sprs();
    assert_close(
        complete.data(),
        factor(&matrix, IcholOptions::threshold(0.0)).unwrap().to_sprs().data(),
    );
    assert!(2 * lower.nnz() < complete.nnz());
    let added = &(&lower * &lower.transpose_view()).to_csc() - &matrix;
    let nudged = &added + &CsMat::<f64>::eye_csc(80).map(|one: &f64| 1e-9 * one);
    assert!(factor(&nudged, IcholOptions::threshold(0.0)).is_ok());
}

#[test]
fn the_two_triangular_solves_make_the_whole_one() {
    let ichol = factor(&random_matrix(70, 3, 9), IcholOptions::default()).unwrap();
    let (mut whole, mut halves) = (vec![1.0; 70], vec![1.0; 70]);
    ichol.solve_in_place(&mut whole);
    ichol.solve_lower(&mut halves);
    ichol.solve_upper(&mut halves);
    assert_close(&halves, &whole);
}

#[test]
fn a_relaxation_that_breaks_down_is_raised() {
    // Without its corner this positive definite matrix is indefinite.
    let lower = vec![1.0, 0.8, 0.4, 1.0, 0.8, 1.0];
    let matrix = CsMat::new_csc((3, 3), vec![0, 3, 5, 6], vec![0, 1, 2, 1, 2, 2], lower);
    let options = IcholOptions::compensated(0.5);
    let relaxation = |options| factor(&matrix, options).unwrap().relaxation();
    assert!(relaxation(options.with_relaxation(0.01)) > 0.2);
    assert_eq!(relaxation(options.with_relaxation(0.9)), 0.9);
    assert!(matches!(factor(&matrix, options.with_relaxation(-1.0)), Err(Error::Setting { .. })));
}

#[test]
fn storing_the_last_columns_dense_does_not_change_a_threshold_factor() {
    let (matrix, options) = (random_matrix(203, 6, 10), IcholOptions::threshold(2e-4));
    let dense = factor(&matrix, options).unwrap();
    // The cap leaves no room for the zeros of dense columns.
    let sparse = factor(&matrix, options.with_max_nonzeros(dense.nonzeros())).unwrap();
    assert!(dense.operations() < sparse.operations());
    assert_eq!(dense.to_sprs().indices(), sparse.to_sprs().indices());
    assert_close(dense.to_sprs().data(), sparse.to_sprs().data());
}

#[test]
fn a_cap_bounds_each_column_and_keeps_its_largest_entries() {
    let matrix = random_matrix(200, 4, 3);
    let own = |j: usize| matrix.outer_view(j).unwrap().indices().iter().filter(|&&i| i > j).count();
    let rules = [IcholOptions::compensated(0.0), IcholOptions::threshold(0.0).with_rising_shift()];
    for (rule, fill) in rules.into_iter().flat_map(|rule| [-2, 0, 5].map(|fill| (rule, fill))) {
        let capped = factor(&matrix, rule.with_fill(fill)).unwrap();
        let lower = capped.to_sprs();
        let spare = |j: usize| {
            own(j).saturating_add_signed(fill) as isize + 1
                - lower.outer_view(j).unwrap().nnz() as isize
        };
        assert!(capped.was_capped() && (0..200).all(|j| spare(j) >= 0), "{fill}");
        assert!((0..200).filter(|&j| spare(j) == 0).count() > 100, "{fill}");
    }
    let lower = factor(&matrix, rules[0].with_fill(1 - own(0) as isize)).unwrap().to_sprs();
    let size = |(i, value): (usize, &f64)| (i, value.abs() / matrix.get(i, i).unwrap().sqrt());
    let largest =
        matrix.outer_view(0).unwrap().iter().skip(1).map(size).max_by(|a, b| a.1.total_cmp(&b.1));
    assert_eq!(lower.outer_view(0).unwrap().indices(), [0, largest.unwrap().0]);
}

#[test]
fn columns_that_share_a_room_fill_most_of_it_and_never_pass_it() {
    let (matrix, rule) = (random_matrix(300, 4, 4), IcholOptions::compensated(0.0));
    let complete = factor(&matrix, rule).unwrap().nonzeros();
    for room in [300, 1000, complete / 4, complete / 2] {
        let nonzeros = factor(&matrix, rule.with_room(room)).unwrap().nonzeros();
        assert!(nonzeros <= room && 3 * nonzeros > 2 * room, "{nonzeros} in {room}");
    }
    assert!(!factor(&matrix, rule.with_room(100 * complete)).unwrap().was_capped());
}
