//! Preconditioners for the normal equations AΘAᵀΔy = r of interior point methods.
//!
//! All of them, and any of your own, implement [`Preconditioner`].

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
