#![doc = include_str!("../README.md")]

mod push;
mod solver;

pub use lp_model;
pub use push::{Crossed, cross_over};
pub use simplex::{self, Error, Simplex as WarmStart};
pub use solver::{Crossover, Outcome, clean_dual_ray, clean_primal_ray};
