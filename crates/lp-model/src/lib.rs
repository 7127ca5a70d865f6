#![doc = include_str!("../README.md")]

mod basis;
mod ending;
mod error;
mod flaw;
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
mod status;
mod sums;
mod verify;

pub use basis::{Basis, BasisStatus, Interval, Ranging};
pub use ending::relative_gap;
pub use error::ModelError;
pub use flaw::{Flaw, Violation};
pub use model::{Constraint, Model, Variable};
pub use names::Names;
pub use point::{Point, Residuals};
pub use problem::{INFINITE_BOUND, Problem, ProblemBuilder, Sense};
pub use ray::{ActiveBound, DualRay, PrimalRay};
pub use solution::Solution;
pub use sprs;
pub use status::Status;
pub use verify::Audit;
