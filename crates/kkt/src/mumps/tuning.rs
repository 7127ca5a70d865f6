//! How MUMPS is set, by the numbers of its users' guide.

use sparse_kernels::AssembledSystem;

pub fn icntl(is_shaped: bool) -> [(usize, i32); 10] {
    [
        // It prints nothing.
        (1, 0),
        (2, 0),
        (3, 0),
        (4, 0),
        // The matrix comes ordered and scaled.
        (6, 0),
        (8, 0),
        (12, 1),
        // ScaLAPACK would factor the root by LU, with twice the work, and would miss its null pivots.
        (13, 1),
        // A null pivot drops its row, as in our own Cholesky factor.
        (24, 1),
        // The analysis by column counts is several times as fast, but gives a shaped root a worse tree.
        (58, if is_shaped { 1 } else { 2 }),
    ]
}

/// From version 5.7 on, MUMPS runs subtrees on OpenMP threads, which change the last digits and compete
/// for the cores of other ranks. ICNTL(16) is their number, and ICNTL(48) switches those subtrees on.
pub fn one_thread() -> [(usize, i32); 2] {
    [(16, 1), (48, 0)]
}

pub fn cntl() -> [(usize, f64); 2] {
    [
        // The system is quasi-definite and needs no pivoting, but with a threshold of 0 MUMPS does not look
        // for null pivots.
        (1, 1e-10),
        // A row is null if it is below 1e-14. Each was summed from terms of about 1.
        (3, -1e-14),
    ]
}

/// ICNTL(14) at first: the percentage by which the workspace exceeds its estimate. It is MUMPS's default.
pub const FIRST_SLACK: i32 = 20;
/// It doubles while it is too small, up to this.
pub const MAX_SLACK: i32 = FIRST_SLACK << 12;

/// KEEP is not in the guide, so it is set only for the version whose source was read.
pub const KEEP_VERSION: &[u8] = b"5.5.";

pub fn keep(is_shaped: bool) -> impl Iterator<Item = (usize, i32)> {
    // Tiny fronts are merged, since their overhead would rule the factorization of an energy model.
    let merging = (197, 1);
    // The root is split at a third of its order, where its two ranks have about the same work.
    [merging].into_iter().chain(is_shaped.then_some((82, 2)))
}

/// How many of the last columns are made one front, which is then split as [`keep`] says.
///
/// On two ranks a front has one master and one worker, and MUMPS's own tree leaves most of a dense root
/// to the worker. Shaping the root evens that out. On more ranks it only costs memory.
pub fn shaped_root(matrix: &AssembledSystem, ranks: usize) -> usize {
    let share = (matrix.dense_tail() as f64).powi(3) / 3.0 / matrix.flops();
    if ranks == 2 && share >= MIN_ROOT_SHARE { matrix.dense_tail() } else { 0 }
}

/// A root with less of the flops is not worth the slower analysis.
const MIN_ROOT_SHARE: f64 = 0.2;
