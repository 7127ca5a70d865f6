#![doc = include_str!("../README.md")]

#[cfg(feature = "mpi")]
pub mod mumps;

/// `Outcome` is the name under which `SolveStatus` was first released.
pub use precond::SolveStatus as Outcome;
pub use precond::{
    self, Direction, Error, KktSolver, Ladder, NewtonRequest, NormalCg,
    NormalEquations as NewtonSystem, SolveReport, SolveStatus, direct,
};
