#![doc = include_str!("../README.md")]

mod cleanup;
mod dual;
mod error;
mod evidence;
mod exact;
mod form;
mod precise;
mod primal;
mod push;
mod ranging;
mod ratio;
mod rays;
mod refinement;
mod rounding;
mod rows;
mod shortlist;
mod solver;
mod start;
mod tableau;

pub use error::Error;
pub use lp_model;
pub use rays::{clean_dual_ray, clean_primal_ray};
pub use solver::{Crossover, Outcome};
