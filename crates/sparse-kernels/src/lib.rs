#![doc = include_str!("../README.md")]

mod approximate;
mod cholesky;
mod error;
mod gather;
mod graph;
mod ichol;
mod lanczos;
mod lu;
mod matrix;
mod normal;
pub mod ordering;
mod outer_products;
mod packed;
pub mod parallel;
mod pcg;
mod permutation;
mod prefetch;
mod product;
mod scaling;
mod sparse_vector;
mod spd_solver;
mod symmetric;
mod tuning;
pub mod vector;

pub use approximate::ApproximateCholesky;
pub use cholesky::{
    AssembledSystem, AugmentedLdl, CholeskyDraft, CholeskyPlan, LdlDraft, LdlPlan, NormalCholesky,
    negative_curvature,
};
pub use error::Error;
pub use graph::Graph;
pub use ichol::{Ichol, IcholOptions};
pub use lu::{
    DependentRow, Lu, LuStream, dependent_rows, independent_columns, independent_columns_within,
    sparse_pivots, sparse_pivots_and_work,
};
pub use matrix::SparseMatrix;
pub use normal::NormalMatrix;
pub use outer_products::OuterProducts;
pub use pcg::{CgOutcome, CgReport, CgSystem, Pcg};
pub use permutation::Permutation;
pub use prefetch::prefetch;
pub use product::TwoWayMatrix;
pub use scaling::Scaling;
pub use sparse_vector::SparseVector;
pub use spd_solver::SpdSolver;
pub use sprs;
pub use symmetric::OffDiagonal;

/// Polled during long work. Returning `true` ends the work with [`Error::Interrupted`].
pub type ShouldStop<'a> = &'a (dyn Fn() -> bool + Sync);
