#![doc = include_str!("../README.md")]

mod basis;
mod error;
mod gain;
mod horizon;
mod measure;
mod model;
mod names;
mod point;
mod problem;
mod promise;
mod ray;
#[cfg(feature = "serde")]
mod serialization;
mod solution;
mod sums;
mod verify;

pub use basis::{Basis, BasisStatus, Interval, Ranging};
pub use error::{Flaw, ModelError};
pub use model::{Constraint, Model, Variable};
pub use names::Names;
pub use point::{Point, Residuals};
pub use problem::{INFINITE_BOUND, Problem, ProblemBuilder, Sense};
pub use ray::{ActiveBound, DualRay, PrimalRay};
pub use solution::{Solution, Status};
pub use sprs;
pub use verify::{Audit, Violation};
