//! Steady heat on a square plate, solved with each kind of incomplete Cholesky factor.

use sparse_kernels::sprs::{CsMat, TriMat};
use sparse_kernels::{Error, IcholOptions, SpdSolver};

/// The five-point Laplacian on a grid of `side` by `side` points.
fn laplacian(side: usize) -> CsMat<f64> {
    let size = side * side;
    let mut entries = TriMat::new((size, size));
    for point in 0..size {
        entries.add_triplet(point, point, 4.0);
        let left = (point % side > 0).then(|| point - 1);
        for neighbour in left.into_iter().chain(point.checked_sub(side)) {
            entries.add_triplet(point, neighbour, -1.0);
            entries.add_triplet(neighbour, point, -1.0);
        }
    }
    entries.to_csc()
}

fn main() -> Result<(), Error> {
    let matrix = laplacian(100);
    let heat = vec![1e-3; matrix.rows()];
    println!("{:<20} {:>8} {:>11} {:>8}", "factor", "entries", "iterations", "hottest");
    for (name, options) in [
        ("IC(0)", IcholOptions::zero_fill()),
        ("threshold 1e-3", IcholOptions::threshold(1e-3)),
        ("compensated 1e-3", IcholOptions::compensated(1e-3)),
        ("complete", IcholOptions::threshold(0.0)),
    ] {
        let mut solver = SpdSolver::new(matrix.view(), options)?;
        let mut temperature = vec![0.0; matrix.rows()];
        let iterations = solver.solve(&heat, &mut temperature, 1e-8)?;
        let hottest = temperature.into_iter().fold(0.0, f64::max);
        println!("{name:<20} {:>8} {iterations:>11} {hottest:>8.5}", solver.factor_nonzeros());
    }
    Ok(())
}
