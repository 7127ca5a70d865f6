#![doc = include_str!("../README.md")]

mod callbacks;
mod diagnosis;
mod error;
mod exact;
mod interior;
mod memory;
mod method;
mod report;
mod run;
mod search;
#[cfg(feature = "serde")]
mod serialization;
mod settings;
mod solve;
mod solver;
mod stand_in;
mod standard_form;
mod vertex;

pub use callbacks::{Cancel, Iteration};
pub use error::Error;
pub use report::{Phase, Report, Size};
pub use settings::{Method, Settings};
pub use solver::{Solver, solve};

pub use lp_model::{self, Constraint, Model, Problem, Sense, Solution, Status, Variable, sprs};
pub use precond;
