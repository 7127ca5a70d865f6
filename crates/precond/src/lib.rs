#![doc = include_str!("../README.md")]

mod auto;
pub use auto::Auto;

mod cholesky;
pub use cholesky::Cholesky;

mod basis;
mod dense_columns;

mod error;
pub use error::Error;

mod hybrid;
pub use hybrid::{Hybrid, SwitchRule};

mod dropping;
mod incomplete;
pub use incomplete::IncompleteCholesky;

mod newton;
pub use newton::{Direction, NewtonRequest, NormalEquations};

mod normal_cg;

mod preconditioner;
pub use preconditioner::Preconditioner;

mod refining;

mod splitting;
pub use splitting::Splitting;

mod splitting_factor;
pub use splitting_factor::SplittingFactor;

pub use sparse_kernels;
