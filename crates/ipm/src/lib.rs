#![doc = include_str!("../README.md")]

mod attempt;
mod driver;
mod editable;
mod error;
mod iis;
mod interior;
mod iteration;
mod limits;
mod memory;
mod method;
mod observer;
mod part;
mod presolved;
mod report;
#[cfg(feature = "serde")]
mod serialization;
mod settings;
mod solver;
mod stages;
mod standard_form;
mod tuning;

pub use attempt::Attempt;
pub use editable::EditableModel;
pub use error::Error;
pub use iis::Iis;
pub use iteration::Iteration;
pub use limits::Cancel;
pub use report::{Phase, Report, Size};
pub use settings::{Method, Settings};
pub use solver::{Solver, solve};

pub use kkt;
pub use lp_model::{self, Constraint, Model, Problem, Sense, Solution, Status, Variable, sprs};
pub use precond;
