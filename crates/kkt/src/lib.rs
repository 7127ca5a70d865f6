#![doc = include_str!("../README.md")]

#[cfg(feature = "mpi")]
pub mod mumps;
mod normal_cg;
mod solver;

pub use normal_cg::NormalCg;
pub use precond::{self, Direction, Error, NewtonRequest, NormalEquations as NewtonSystem};
pub use solver::{KktSolver, Outcome, SolveReport};
