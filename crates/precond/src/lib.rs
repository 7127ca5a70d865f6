#![doc = include_str!("../README.md")]

mod active_cg;
mod as_preconditioner;
mod basis;
mod complete;
mod cost;
mod dense_columns;
mod deprecated;
mod diagonal;
pub mod direct;
mod drop_control;
mod error;
mod incomplete;
mod kkt_solver;
mod ladder;
mod network;
mod newton;
mod normal_cg;
mod phases;
mod preconditioned;
mod preconditioner;
mod primal_test;
mod refactoring;
mod rung;
mod splitting;
mod splitting_factor;
mod strategy;
mod switch;
mod tree;
mod tuning;

pub use complete::{Cholesky, External, Ldl};
#[allow(deprecated)]
pub use deprecated::{Auto, Hybrid};
pub use direct::DirectSolver;
pub use error::Error;
pub use incomplete::IncompleteCholesky;
pub use kkt_solver::{KktSolver, SolveReport, SolveStatus};
pub use ladder::Ladder;
pub use newton::{Direction, NewtonRequest, NormalEquations};
pub use preconditioned::NormalCg;
pub use preconditioner::Preconditioner;
pub use sparse_kernels;
pub use splitting::Splitting;
pub use splitting_factor::SplittingFactor;
pub use strategy::Strategy;
pub use switch::SwitchRule;
