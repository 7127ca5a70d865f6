#![doc = include_str!("../README.md")]

mod crash;
mod error;
mod exact;
mod form;
mod outcome;
mod push;
mod ranging;
mod ratio;
mod rays;
mod refinement;
mod rounding;
mod rows;
mod simplex;
mod solution;
mod solver;
mod start;
mod tableau;
mod task;
mod tuning;
mod vertex;
mod warm;

pub use error::Error;
pub use lp_model;
pub use outcome::Outcome;
pub use rays::{clean_dual_ray, clean_primal_ray};
pub use solver::Crossover;
pub use warm::WarmStart;
