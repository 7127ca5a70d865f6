use fastrand::Rng;

use super::*;

type Column = Vec<(usize, f64)>;

fn random_column(rng: &mut Rng, rows: usize, own: usize, others: usize) -> Column {
    let mut column = vec![(own, 1.0 + rng.f64())];
    for _ in 0..others {
        let row = rng.usize(..rows);
        if column.iter().all(|entry| entry.0 != row) {
            column.push((row, 2.0 * rng.f64() - 1.0));
        }
    }
    column
}

fn random_columns(rng: &mut Rng, size: usize, others: usize) -> Vec<Column> {
    let column = |own| {
        let others = rng.usize(..=others);
        random_column(rng, size, own, others)
    };
    let mut columns: Vec<Column> = (0..size).map(column).collect();
    rng.shuffle(&mut columns);
    columns
}

fn matrix_of(rows: usize, columns: &[Column]) -> SparseMatrix {
    let mut matrix = SparseMatrix::with_capacity(rows, 0, 0).unwrap();
    columns.iter().for_each(|column| matrix.push_column(column.iter().copied()).unwrap());
    matrix
}

fn combine(rows: usize, parts: &[(&Column, f64)]) -> Column {
    let mut sum = SparseVector::new(rows);
    for (column, weight) in parts {
        column.iter().for_each(|&(row, value)| sum.add(row, weight * value));
    }
    sum.entries().collect()
}

/// Asserts that `matrix`·x = b.
fn assert_solves(matrix: &SparseMatrix, x: &[f64], b: &[f64]) {
    let mut residual = b.to_vec();
    for (column, x) in x.iter().enumerate() {
        matrix.entries(column).for_each(|(row, value)| residual[row] -= value * x);
    }
    let (error, size) = (crate::vector::max_norm(&residual), crate::vector::max_norm(x));
    assert!(error <= 1e-9 * (1.0 + size), "residual {error:e} for a solution of size {size:e}");
}

fn assert_every_solve(lu: &mut Lu, columns: &[Column], rng: &mut Rng) {
    let size = columns.len();
    let matrix = matrix_of(size, columns);
    let transpose = matrix.transpose();
    let mut b = SparseVector::new(size);
    b.assign((0..3).map(|_| (rng.usize(..size), rng.f64())));
    let (mut dense, mut sparse) = (b.values().to_vec(), b.clone());
    lu.solve(&mut dense);
    lu.solve_sparse(&mut sparse);
    assert_solves(&matrix, &dense, b.values());
    assert_solves(&matrix, sparse.values(), b.values());
    let (mut dense, mut sparse) = (b.values().to_vec(), b.clone());
    lu.solve_transposed(&mut dense);
    lu.solve_transposed_sparse(&mut sparse);
    assert_solves(&transpose, &dense, b.values());
    assert_solves(&transpose, sparse.values(), b.values());
}

#[test]
fn solves_hold_from_triangular_to_dense_and_through_updates() {
    let mut rng = Rng::with_seed(1);
    for (size, others) in [(1, 0), (7, 2), (60, 1), (2500, 2), (300, 8), (110, 200)] {
        let mut columns = random_columns(&mut rng, size, others);
        let mut lu = Lu::new();
        assert_eq!(lu.factor(&matrix_of(size, &columns), &|| false), Ok(Vec::new()));
        let (mut solved, mut row) = (SparseVector::new(size), SparseVector::new(size));
        for update in 0..40 {
            assert_every_solve(&mut lu, &columns, &mut rng);
            let own = rng.usize(..size);
            let entering = random_column(&mut rng, size, own, 3);
            solved.assign(entering.iter().copied());
            lu.solve_entering(&mut solved);
            let (position, pivot) =
                solved.entries().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())).unwrap();
            if update % 2 == 0 {
                lu.solve_leaving(position, &mut row);
                let again: f64 = entering.iter().map(|&(i, value)| value * row.values()[i]).sum();
                assert!((again - pivot).abs() < 1e-8 * pivot.abs());
            }
            lu.replace(position, pivot).unwrap();
            columns[position] = entering;
        }
        assert_eq!(lu.updates(), 40);
    }
}

#[test]
fn dependent_columns_give_way_to_unit_columns() {
    let mut rng = Rng::with_seed(2);
    for (size, others) in [(12, 2), (200, 4), (100, 200)] {
        let mut columns = random_columns(&mut rng, size, others);
        columns[3] = combine(size, &[(&columns[0], 0.3), (&columns[7], -1.7)]);
        columns[5] = columns[9].clone();
        columns[6].clear();
        let mut lu = Lu::new();
        let replaced = lu.factor(&matrix_of(size, &columns), &|| false).unwrap();
        assert_eq!(replaced.len(), 3);
        replaced.into_iter().for_each(|(position, row)| columns[position] = vec![(row, 1.0)]);
        assert_every_solve(&mut lu, &columns, &mut rng);
    }
}

#[test]
fn a_zero_or_wrong_pivot_is_refused_and_changes_nothing() {
    let columns = [vec![(0, 2.0)], vec![(0, 1.0), (1, 1.0)]];
    let mut lu = Lu::new();
    lu.factor(&matrix_of(2, &columns), &|| false).unwrap();
    let mut entering = SparseVector::new(2);
    entering.assign([(0, 4.0)]);
    lu.solve_entering(&mut entering);
    assert_eq!(lu.replace(1, 0.0), Err(Error::Breakdown { column: 1 }));
    assert_eq!(lu.replace(0, 2.001), Err(Error::Breakdown { column: 0 }));
    assert_every_solve(&mut lu, &columns, &mut Rng::with_seed(3));
}

#[test]
fn a_stream_of_some_rows_is_smaller_and_agrees() {
    let mut rng = Rng::with_seed(4);
    let mut lu = Lu::new();
    lu.factor(&matrix_of(400, &random_columns(&mut rng, 400, 2)), &|| false).unwrap();
    let stream = lu.stream(|position| position % 40 == 0);
    assert!(stream.nonzeros() < lu.stream(|_| true).nonzeros());
    let mut x: Vec<f64> = (0..400).map(|_| rng.f64()).collect();
    let mut slots = vec![0.0; stream.slots()];
    (0..400).for_each(|row| stream.row_slot(row).into_iter().for_each(|slot| slots[slot] = x[row]));
    stream.solve::<1>(slots.as_chunks_mut().0);
    lu.solve(&mut x);
    for position in (0..400).step_by(40) {
        let (slot, factor) = stream.position_slot(position);
        assert!((factor * slots[slot] - x[position]).abs() < 1e-12);
    }
}

#[test]
fn factoring_refuses_a_rectangle_and_keeps_to_its_limits() {
    let refused = Lu::new().factor(&matrix_of(2, &[vec![(0, 1.0)]]), &|| false);
    assert!(matches!(refused, Err(Error::Size { found: 1, expected: 2, .. })));
    let matrix = matrix_of(300, &random_columns(&mut Rng::with_seed(5), 300, 30));
    assert_eq!(Lu::new().factor(&matrix, &|| true), Err(Error::Interrupted));
    let (mut lu, limit) = (Lu::new(), 2 * matrix.nonzeros());
    lu.limit_fill(limit);
    assert_eq!(lu.factor(&matrix, &|| false), Err(Error::Fill { limit }));
}

#[test]
fn planted_dependent_rows_are_found_with_their_combinations() {
    let mut rng = Rng::with_seed(6);
    for (count, others) in [(10, 2), (150, 5), (80, 300)] {
        let width = 2 * count;
        let mut rows: Vec<Column> =
            (0..count).map(|own| random_column(&mut rng, width, own, others)).collect();
        rows.push(combine(width, &[(&rows[1], 1e4), (&rows[4], -3e3), (&rows[8], 7e3)]));
        rows.push(combine(width, &[(&rows[2], 1e-5)]));
        rows.push(Vec::new());
        // Close to another row, but not dependent.
        rows.push(combine(
            width,
            &[(&rows[3], 1.0), (&vec![(width - 1, 1.0), (width - 2, 1.0)], 1e-6)],
        ));
        let found =
            dependent_rows(&matrix_of(width, &rows).transpose(), usize::MAX, &|| false).unwrap();
        assert_eq!(found.len(), 3);
        for dependent in &found {
            let mut parts = vec![(&rows[dependent.row()], -1.0)];
            for &(row, weight) in dependent.combination() {
                assert!(found.iter().all(|other| other.row() != row));
                parts.push((&rows[row], weight));
            }
            assert!(combine(width, &parts).iter().all(|entry| entry.1.abs() < 1e-8));
        }
    }
}

#[test]
fn a_network_has_one_dependent_row_and_takes_little_work() {
    let (mut rng, nodes) = (Rng::with_seed(7), 20_000);
    let arc = |index: usize| {
        let step = if index < nodes { 1 } else { rng.usize(1..nodes) };
        vec![(index % nodes, 1.0), ((index + step) % nodes, -1.0)]
    };
    let matrix = matrix_of(nodes, &(0..4 * nodes).map(arc).collect::<Vec<_>>());
    let found = dependent_rows(&matrix, 100 * matrix.nonzeros(), &|| false).unwrap();
    assert_eq!(found.len(), 1);
    assert_eq!(found[0].combination().len(), nodes - 1);
    assert_eq!(dependent_rows(&matrix, 0, &|| false), Ok(Vec::new()));
}

#[test]
fn the_independent_columns_of_a_network_are_its_heaviest_spanning_tree() {
    let (mut rng, nodes) = (Rng::with_seed(8), 5000);
    let arc = |index: usize| {
        let step = if index < nodes { 1 } else { rng.usize(1..nodes) };
        vec![(index % nodes, 1.0), ((index + step) % nodes, -1.0)]
    };
    let mut arcs: Vec<Column> = (0..4 * nodes).map(arc).collect();
    rng.shuffle(&mut arcs);
    let weights: Vec<f64> = (0..arcs.len()).map(|arc| 0.999f64.powi(arc as i32)).collect();
    let chosen = independent_columns(&matrix_of(nodes, &arcs), &weights, usize::MAX, &|| false);
    let mut chosen: Vec<usize> = chosen.unwrap().into_iter().flatten().collect();
    chosen.sort_unstable();

    let mut parents: Vec<usize> = (0..nodes).collect();
    let joins_two_trees = |&arc: &usize| {
        let [first, second] = [arcs[arc][0].0, arcs[arc][1].0].map(|mut node| {
            while parents[node] != node {
                (parents[node], node) = (parents[parents[node]], parents[node]);
            }
            node
        });
        parents[first] = second;
        first != second
    };
    assert_eq!(chosen, (0..arcs.len()).filter(joins_two_trees).collect::<Vec<_>>());
}

#[test]
fn a_nearly_dependent_column_yields_to_a_lighter_one() {
    let columns = [vec![(0, 1.0)], vec![(0, 1.0), (1, 1e-6)], vec![(1, 1.0)]];
    let choose = |weights: [f64; 3]| {
        independent_columns(&matrix_of(2, &columns), &weights, usize::MAX, &|| false).unwrap()
    };
    assert_eq!(choose([2.0, 1.0, 1e-3]), [Some(0), Some(2)]);
    assert_eq!(choose([2.0, 1.0, 1e-9]), [Some(0), Some(1)]);
}

/// A ring, whose elimination changes each of three full columns in every step.
fn bordered_ring(size: usize, beside: f64) -> Vec<Column> {
    let mut rng = Rng::with_seed(7);
    let ring = |j: usize| vec![(j, 2.0), ((j + 1) % size, -2.0 * beside), ((j + 2) % size, beside)];
    let mut columns: Vec<Column> = (3..size).map(ring).collect();
    columns.extend((0..3).map(|_| (0..size).map(|row| (row, rng.f64())).collect::<Column>()));
    columns
}

#[test]
fn long_columns_cost_in_proportion_to_their_length_and_reveal_rank() {
    let (size, mut lu) = (5000, Lu::new());
    let mut columns = bordered_ring(size, 0.05);
    assert_eq!(lu.factor(&matrix_of(size, &columns), &|| false), Ok(Vec::new()));
    assert!(lu.work() < 200 * size, "{}", lu.work());
    assert_every_solve(&mut lu, &columns, &mut Rng::with_seed(8));
    columns[size - 1] = combine(size, &[(&columns[size - 2], 0.3), (&columns[7], -1.7)]);
    let replaced = lu.factor(&matrix_of(size, &columns), &|| false).unwrap();
    let &[(position, row)] = &replaced[..] else { panic!("{replaced:?}") };
    columns[position] = vec![(row, 1.0)];
    assert_every_solve(&mut lu, &columns, &mut Rng::with_seed(8));
}

#[test]
fn small_pivots_in_a_row_do_not_blow_up_the_long_columns() {
    let (columns, mut lu) = (bordered_ring(500, 0.5), Lu::new());
    assert_eq!(lu.factor(&matrix_of(500, &columns), &|| false), Ok(Vec::new()));
    assert_every_solve(&mut lu, &columns, &mut Rng::with_seed(8));
}

#[test]
fn a_solve_that_is_cut_short_leaves_no_trace() {
    let (columns, mut lu, mut v) = (bordered_ring(500, 0.05), Lu::new(), SparseVector::new(500));
    lu.factor(&matrix_of(500, &columns), &|| false).unwrap();
    for max_work in [0, 10, 700] {
        v.assign([(0, 1.0), (200, 1.0), (400, 1.0)]);
        let before = lu.work();
        assert_eq!(lu.within(max_work, |lu| lu.solve_entering(&mut v)), 0);
        assert!(lu.work() - before <= max_work + 502, "one column at most is begun too many");
        assert_every_solve(&mut lu, &columns, &mut Rng::with_seed(9));
    }
    assert!(lu.within(1 << 20, |lu| lu.solve_leaving(3, &mut v)) > 0);
}

/// I − damping·P for a random walk with four ways on from each state.
fn walk(size: usize, damping: f64) -> Vec<Column> {
    let mut rng = Rng::with_seed(10);
    let column = |own| {
        let steps: Column = (0..4).map(|_| (rng.usize(..size), 0.25)).collect();
        combine(size, &[(&vec![(own, 1.0)], 1.0), (&steps, -damping)])
    };
    (0..size).map(column).collect()
}

#[test]
fn factors_that_fill_in_give_way_to_iterations_until_those_cost_more() {
    let (size, mut rng, mut lu) = (4000, Rng::with_seed(11), Lu::new());
    let (mut columns, mut v) = (walk(size, 0.85), SparseVector::new(size));
    assert_eq!(lu.factor_or_iterate(&matrix_of(size, &columns), &|| false), Ok(Vec::new()));
    assert!(lu.iterative.is_some() && lu.work() < 10_000_000, "{}", lu.work());
    v.assign([(0, 1e200)]);
    lu.solve_sparse(&mut v);
    let x: Vec<f64> = v.values().iter().map(|x| x / 1e200).collect();
    let b: Vec<f64> = (0..size).map(|row| f64::from(row == 0)).collect();
    assert_solves(&matrix_of(size, &columns), &x, &b);
    let mut updates = 0;
    while lu.iterative.is_some() {
        let own = rng.usize(..size);
        let (entering, matrix) = (random_column(&mut rng, size, own, 2), matrix_of(size, &columns));
        v.assign(entering.iter().copied());
        let b = v.values().to_vec();
        lu.solve_transposed_sparse(&mut v);
        assert_solves(&matrix.transpose(), v.values(), &b);
        v.assign(entering.iter().copied());
        lu.solve_entering(&mut v);
        assert_solves(&matrix, v.values(), &b);
        let (position, pivot) = v.entries().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())).unwrap();
        lu.replace(position, pivot).unwrap();
        (columns[position], updates) = (entering, updates + 1);
        if lu.should_refactor() {
            lu.factor_or_iterate(&matrix_of(size, &columns), &|| false).unwrap();
        }
        assert!(updates < 200, "the solves iterate for ever");
    }
    assert!(updates > 3);
    assert_every_solve(&mut lu, &columns, &mut rng);
}

#[test]
fn iterations_do_not_hide_that_a_matrix_is_singular() {
    let (matrix, mut lu) = (matrix_of(4000, &walk(4000, 1.0)), Lu::new());
    assert_eq!(lu.factor_or_iterate(&matrix, &|| false).unwrap().len(), 1);
    assert_eq!(lu.settings.patience, usize::MAX, "the iterations were tried");
    assert_eq!(sparse_pivots(&matrix, 1e-8, usize::MAX, &|| false).unwrap().len(), 3999);
}
