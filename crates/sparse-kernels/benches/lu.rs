//! The sparse LU: choosing a basis, factoring it, its triangular solves and its updates.
#![allow(missing_docs, reason = "criterion's macros make public functions")]

use criterion::{BatchSize, Criterion, criterion_group, criterion_main};
use fastrand::Rng;
use sparse_kernels::{Lu, SparseMatrix, SparseVector, independent_columns};

/// Arcs between nearby nodes, a tenth of them with a side constraint, then one slack a row.
fn network(rows: usize, random: &mut Rng) -> SparseMatrix {
    let mut matrix = SparseMatrix::with_capacity(rows, 4 * rows, 8 * rows).unwrap();
    for tail in (0..3 * rows).map(|arc| arc / 3) {
        let head = (tail + random.usize(1..50)) % rows;
        let side = (random.usize(..10) == 0).then(|| ((tail + random.usize(50..500)) % rows, 0.5));
        matrix.push_column([(tail, 1.0), (head, -1.0)].into_iter().chain(side)).unwrap();
    }
    (0..rows).for_each(|row| matrix.push_column([(row, 1.0)]).unwrap());
    matrix
}

/// Brings `column` in at its largest pivot.
fn swap_in(lu: &mut Lu, matrix: &SparseMatrix, column: usize, solved: &mut SparseVector) {
    solved.assign(matrix.entries(column));
    lu.solve_entering(solved);
    let (position, pivot) =
        solved.entries().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())).unwrap();
    lu.replace(position, pivot).unwrap();
}

fn lu(criterion: &mut Criterion) {
    for rows in [1000, 100_000] {
        let mut random = Rng::with_seed(1);
        let matrix = network(rows, &mut random);
        let weight = |column| random.f64() * if column < 3 * rows { 1.0 } else { 0.7 };
        let weights: Vec<f64> = (0..matrix.columns()).map(weight).collect();
        let choose = || independent_columns(&matrix, &weights, usize::MAX, &|| false).unwrap();
        let mut basis = SparseMatrix::with_capacity(rows, rows, 3 * rows).unwrap();
        for column in choose().into_iter().flatten() {
            basis.push_column(matrix.entries(column)).unwrap();
        }
        let mut lu = Lu::new();
        lu.factor(&basis, &|| false).unwrap();
        let (mut dense, mut sparse) = (vec![0.0; rows], SparseVector::new(rows));

        let mut group = criterion.benchmark_group(format!("lu/{rows}"));
        group.bench_function("choose columns", |run| run.iter(choose));
        group.bench_function("factor", |run| run.iter(|| lu.factor(&basis, &|| false).unwrap()));
        for (name, solve) in [
            ("dense solve", Lu::solve as fn(&mut Lu, &mut [f64])),
            ("dense transposed solve", Lu::solve_transposed),
        ] {
            group.bench_function(name, |run| {
                run.iter(|| {
                    dense.fill(1.0);
                    solve(&mut lu, &mut dense);
                });
            });
        }
        for (name, solve) in [
            ("sparse solve", Lu::solve_sparse as fn(&mut Lu, &mut SparseVector)),
            ("sparse transposed solve", Lu::solve_transposed_sparse),
        ] {
            group.bench_function(name, |run| {
                run.iter(|| {
                    sparse.assign([(random.usize(..rows), 1.0)]);
                    solve(&mut lu, &mut sparse);
                });
            });
        }
        group.bench_function("100 updates", |run| {
            let update = |lu: &mut Lu| {
                (0..100).for_each(|step| swap_in(lu, &matrix, step * rows / 40, &mut sparse));
            };
            run.iter_batched_ref(|| lu.clone(), update, BatchSize::LargeInput);
        });
    }
}

criterion_group!(benches, lu);
criterion_main!(benches);
