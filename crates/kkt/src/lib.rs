#![doc = include_str!("../README.md")]

#[cfg(feature = "mpi")]
pub mod mumps;
mod preconditioned;
mod solver;

pub use precond::{self, Direction, Error, NewtonRequest, NormalEquations as NewtonSystem};
pub use preconditioned::NormalCg;
/// `Outcome` is the name under which `SolveStatus` was first released.
pub use solver::SolveStatus as Outcome;
pub use solver::{KktSolver, SolveReport, SolveStatus};
