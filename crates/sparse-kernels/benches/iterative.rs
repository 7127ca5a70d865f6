//! The kernels of an iterative solve: products, incomplete factors, their solves and PCG.
#![allow(missing_docs, reason = "criterion's macros make public functions")]

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use sparse_kernels::sprs::{CsMat, TriMat};
use sparse_kernels::{Ichol, IcholOptions, SparseMatrix, SpdSolver, TwoWayMatrix};

/// A wide matrix whose columns hold two to five entries in nearby rows, as a network's do.
fn wide_matrix(rows: usize) -> CsMat<f64> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut entries = TriMat::new((rows, 3 * rows));
    for column in 0..3 * rows {
        entries.add_triplet(column / 3, column, 1.0);
        for _ in 0..random.usize(1..5) {
            let row = (column / 3 + random.usize(1..100)) % rows;
            entries.add_triplet(row, column, 2.0 * random.f64() - 1.0);
        }
    }
    entries.to_csc()
}

fn products(criterion: &mut Criterion) {
    for rows in [1000, 100_000] {
        let matrix = TwoWayMatrix::new(SparseMatrix::from_sprs(wide_matrix(rows).view()).unwrap());
        let (x, y) = (vec![1.0; matrix.columns()], vec![1.0; rows]);
        let (mut by_column, mut by_row) = (x.clone(), y.clone());
        let mut group = criterion.benchmark_group(format!("product/{rows}"));
        group.throughput(Throughput::Elements(matrix.by_columns().nonzeros() as u64));
        group.bench_function("Ax", |run| run.iter(|| matrix.multiply(&x, &mut by_row)));
        group.bench_function("Aᵀy", |run| {
            run.iter(|| matrix.multiply_transposed(&y, &mut by_column));
        });
        group.bench_function("AΘAᵀv", |run| {
            run.iter(|| matrix.multiply_normal(&x, &y, &mut by_row, &mut by_column));
        });
    }
}

fn factors(criterion: &mut Criterion) {
    let wide = wide_matrix(10_000);
    let square: CsMat<f64> = &wide * &wide.transpose_view();
    let matrix = SparseMatrix::from_sprs(square.view()).unwrap();
    let (b, mut x) = (vec![1.0; square.rows()], vec![0.0; square.rows()]);
    for (name, options) in [
        ("zero-fill", IcholOptions::zero_fill().with_rising_shift()),
        ("threshold", IcholOptions::scaled_threshold(1e-3).with_rising_shift()),
        ("compensated", IcholOptions::compensated(1e-3)),
    ] {
        let mut group = criterion.benchmark_group(format!("ichol/{name}"));
        let mut ichol = Ichol::new();
        ichol.factor(&matrix, &options, &|| false).unwrap();
        group.bench_function("factor", |run| {
            run.iter(|| ichol.factor(&matrix, &options, &|| false).unwrap());
        });
        group.bench_function("triangular solves", |run| {
            run.iter(|| {
                x.copy_from_slice(&b);
                ichol.solve_in_place(&mut x);
            });
        });
        let mut solver = SpdSolver::new(square.view(), options).unwrap();
        group.bench_function("pcg", |run| {
            run.iter(|| {
                x.fill(0.0);
                solver.solve(&b, &mut x, 1e-8).unwrap()
            });
        });
    }
}

criterion_group!(benches, products, factors);
criterion_main!(benches);
