//! The primal and the dual simplex method, and the rounds that alternate them.

mod cold;
mod cutoff;
mod dual;
mod long_step;
mod pricing;
mod primal;
mod rounds;
mod state;

pub(crate) use cold::cold_start;
pub(crate) use rounds::{Termination, optimize};
pub(crate) use state::State;
