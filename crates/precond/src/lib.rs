//! Preconditioners for the normal equations AΘAᵀΔy = r of interior point methods.
//!
//! All of them, and any of your own, implement [`Preconditioner`].

mod cholesky;
pub use cholesky::Cholesky;

mod dense_columns;
mod basis;

mod error;
pub use error::Error;

mod hybrid;
pub use hybrid::{Hybrid, SwitchRule};

mod newton;
pub use newton::{Direction, NewtonRequest, NormalEquations};

mod normal_cg;

mod preconditioner;
pub use preconditioner::Preconditioner;

mod splitting;
pub use splitting::Splitting;

pub use sparse_kernels;
