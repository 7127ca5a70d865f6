//! The complete Cholesky factor: ordering, laying out, factoring and solving.
#![allow(missing_docs, reason = "criterion's macros make public functions")]

use criterion::{BatchSize, Criterion, Throughput, criterion_group, criterion_main};
use fastrand::Rng;
use sparse_kernels::ordering::minimum_degree;
use sparse_kernels::{CholeskyPlan, Graph, NormalCholesky, SparseMatrix, TwoWayMatrix};

/// A slack for each row, then `columns` columns of `length` entries within `reach` rows.
fn banded(rows: usize, columns: usize, length: usize, reach: usize) -> TwoWayMatrix {
    let mut random = Rng::with_seed(1);
    let mut matrix = SparseMatrix::with_capacity(rows, rows + columns, 0).unwrap();
    (0..rows).for_each(|row| matrix.push_column([(row, 1.0)]).unwrap());
    for _ in 0..columns {
        let first = random.usize(..=rows - reach);
        let pattern = random.choose_multiple(first..first + reach, length);
        matrix.push_column(pattern.into_iter().map(|row| (row, random.f64() + 0.5))).unwrap();
    }
    TwoWayMatrix::new(matrix)
}

fn cholesky(criterion: &mut Criterion) {
    let never = &|| false;
    for (name, matrix) in [
        ("short columns", banded(2000, 3000, 2, 8)),
        ("narrow panels", banded(5000, 8000, 3, 100)),
        ("dense", banded(2500, 8000, 3, 2500)),
        ("wide", banded(400, 50_000, 7, 100)),
    ] {
        let mut group = criterion.benchmark_group(format!("cholesky/{name}"));
        group.sample_size(10);
        let graph = Graph::of_normal(&matrix, &[], never).unwrap();
        group.bench_function("minimum degree", |b| b.iter(|| minimum_degree(&graph, never)));
        group.bench_function("plan", |b| b.iter(|| CholeskyPlan::new(&matrix, &[], never)));

        let plan = CholeskyPlan::new(&matrix, &[], never).unwrap();
        let lay_out = |plan| NormalCholesky::new(&matrix, plan).unwrap();
        group.bench_function("lay out", |b| {
            b.iter_batched(|| plan.clone(), lay_out, BatchSize::LargeInput);
        });

        let (mut factor, theta) = (lay_out(plan.clone()), vec![2.0; matrix.columns()]);
        group.throughput(Throughput::Elements(plan.flops() as u64));
        group.bench_function("factor", |b| b.iter(|| factor.factor(&theta, never)));

        factor.factor(&theta, never).unwrap();
        let (rhs, mut out) = (vec![1.0; matrix.rows()], vec![0.0; matrix.rows()]);
        group.throughput(Throughput::Elements(plan.nonzeros() as u64));
        group.bench_function("solve", |b| b.iter(|| factor.solve(&rhs, &mut out)));
    }
}

criterion_group!(benches, cholesky);
criterion_main!(benches);
