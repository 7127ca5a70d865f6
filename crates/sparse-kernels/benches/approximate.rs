//! Approximate Cholesky beside the crate `approx-chol`, on a Laplacian with uneven weights.
#![allow(missing_docs, reason = "criterion's macros make public functions")]

use approx_chol::input::FactorWidth2;
use criterion::{Criterion, criterion_group, criterion_main};
use sparse_kernels::ApproximateCholesky;

const SIDE: u32 = 40;

/// The edges of a cube, with weights that span six decades.
fn cube() -> Vec<[(u32, f64); 2]> {
    let (mut random, mut edges) = (fastrand::Rng::with_seed(1), Vec::new());
    for stride in [1, SIDE, SIDE * SIDE] {
        for node in (0..SIDE.pow(3)).filter(|node| node / stride % SIDE + 1 < SIDE) {
            let root = 10f64.powf(3.0 * random.f64());
            edges.push([(node, root), (node + stride, -root)]);
        }
    }
    edges
}

fn factors(criterion: &mut Criterion) {
    let (edges, diagonal) = (cube(), vec![0.0; SIDE.pow(3) as usize]);
    let b: Vec<f64> = (0..diagonal.len()).map(|node| (node % 2) as f64 - 0.5).collect();
    let (mut x, mut ours) = (b.clone(), ApproximateCholesky::new());
    let mut group = criterion.benchmark_group("approximate");
    ours.factor(&diagonal, &edges, &|| false).unwrap();
    group.bench_function("factor/ours", |run| {
        run.iter(|| ours.factor(&diagonal, &edges, &|| false))
    });
    group.bench_function("solve/ours", |run| {
        run.iter(|| {
            x.copy_from_slice(&b);
            ours.solve_in_place(&mut x);
        });
    });

    let ends: [(Vec<u32>, Vec<f64>); 2] =
        [0, 1].map(|end| edges.iter().map(|edge| edge[end]).unzip());
    let [tails, heads] = ends.each_ref().map(|(nodes, values)| (&nodes[..], &values[..]));
    let input = FactorWidth2::new(diagonal.len(), tails, heads).unwrap();
    let theirs = approx_chol::factorize(input).unwrap();
    let mut scratch = vec![0.0; theirs.scratch_len()];
    group.bench_function("factor/approx-chol", |run| run.iter(|| approx_chol::factorize(input)));
    group.bench_function("solve/approx-chol", |run| {
        run.iter(|| {
            x.copy_from_slice(&b);
            theirs.solve_in_place(&mut x, &mut scratch)
        });
    });
}

criterion_group!(benches, factors);
criterion_main!(benches);
