#![doc = include_str!("../README.md")]

mod cholesky;
#[doc(hidden)]
pub use cholesky::{CholeskyPlan, NormalCholesky};

mod error;
pub use error::Error;

mod lu;
pub use lu::Lu;
#[doc(hidden)]
pub use lu::sparse_pivots;
#[doc(hidden)]
pub use lu::{DependentRow, LuStream, dependent_rows, independent_columns};

mod graph;
#[doc(hidden)]
pub use graph::Graph;
mod gather;

mod ichol;
pub use ichol::{Ichol, IcholOptions};

mod matrix;
pub use matrix::SparseMatrix;

mod normal;
#[doc(hidden)]
pub use normal::NormalMatrix;

#[doc(hidden)]
pub mod ordering;
mod packed;

mod pcg;
pub use pcg::{CgOutcome, CgReport, CgSystem, Pcg};

mod permutation;
#[doc(hidden)]
pub use permutation::Permutation;

mod product;
pub use product::TwoWayMatrix;

mod scaling;
#[doc(hidden)]
pub use scaling::Scaling;

mod sparse_vector;
pub use sparse_vector::SparseVector;

mod spd_solver;
pub use spd_solver::SpdSolver;

#[doc(hidden)]
pub mod vector;

pub use sprs;

/// Asked now and then during long work; `true` ends it with [`Error::Interrupted`].
pub type ShouldStop<'a> = &'a (dyn Fn() -> bool + Sync);
