#![doc = include_str!("../README.md")]

mod crash;
mod error;
mod exact;
mod factored;
mod feasibility;
mod form;
mod interior;
mod lattice;
mod options;
mod pair;
mod pivoting;
mod precise;
mod ranging;
mod ratio;
mod rays;
mod refinement;
mod rounding;
mod rows;
mod run;
mod solver;
mod start;
mod tuning;
mod verdict;

pub use error::Error;
pub use exact::settle_exactly;
pub use form::bytes_needed;
pub use lp_model;
pub use options::Options;
pub use pair::ComplementaryPair;
pub use pivoting::{Checkpoint, PackedBasis, Reoptimized, Reoptimizer};
pub use ranging::ranging;
pub use rays::{clean_dual_ray, clean_primal_ray};
pub use rounding::clean_optimum;
pub use run::{Run, Snapshot, Stop};
pub use solver::Simplex;
pub use sparse_kernels::Scaling;
