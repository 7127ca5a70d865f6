#![doc = include_str!("../README.md")]

mod error;
mod exact;
mod form;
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
mod tuning;
mod vertex;

pub use error::Error;
pub use lp_model;
pub use rays::{clean_dual_ray, clean_primal_ray};
pub use solver::{Crossover, Outcome};
