#![doc = include_str!("../README.md")]

mod active_cg;
mod basis;
mod complete;
mod cost;
mod dense_columns;
mod deprecated;
mod diagonal;
mod draft;
mod drop_control;
mod error;
mod external;
mod incomplete;
mod ladder;
mod network;
mod newton;
mod normal_cg;
mod phases;
mod preconditioner;
mod primal_test;
mod refactoring;
mod refinement;
mod rung;
mod splitting;
mod splitting_factor;
mod strategy;
mod switch;
mod tree;
mod tuning;

pub use complete::{Cholesky, Ldl};
#[allow(deprecated)]
pub use deprecated::{Auto, Hybrid};
pub use error::Error;
pub use external::{DirectSolver, External};
pub use incomplete::IncompleteCholesky;
pub use newton::{Direction, NewtonRequest, NormalEquations};
pub use preconditioner::Preconditioner;
pub use sparse_kernels;
pub use splitting::Splitting;
pub use splitting_factor::SplittingFactor;
pub use strategy::Strategy;
pub use switch::SwitchRule;
