//! Linear programs, their solutions, and the checks that prove a verdict.
//!
//! A [`Problem`] is
//!
//! ```text
//! minimise or maximise  cᵀx + constant
//! subject to            row_lower ≤ Ax ≤ row_upper,  column_lower ≤ x ≤ column_upper
//! ```
//!
//! Build one row by row with [`Model`], or from a `sprs` matrix with [`Problem::builder`].
//! [`Solution::verify`] checks a solution or a ray against it without any solver code.

mod basis;
mod error;
mod model;
mod names;
mod point;
mod problem;
mod ray;
mod solution;

pub use basis::{Basis, BasisStatus, Interval, Ranging};
pub use error::{Flaw, ModelError};
pub use model::{Constraint, Model, Variable};
pub use names::Names;
pub use point::{Point, Residuals};
pub use problem::{INFINITE_BOUND, Problem, ProblemBuilder, Sense};
pub use ray::{ActiveBound, DualRay, PrimalRay};
pub use solution::{Solution, Status};
pub use sprs;
