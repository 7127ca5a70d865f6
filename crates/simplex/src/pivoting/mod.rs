//! The primal and the dual simplex method, and the rounds that alternate them.

mod checkpoint;
mod cold;
mod cutoff;
mod dual;
mod long_step;
mod phase_one;
mod pricing;
mod primal;
mod rays;
mod reoptimizer;
mod rounds;
mod state;
mod widening;

pub use checkpoint::{Checkpoint, PackedBasis};
pub use reoptimizer::{Reoptimized, Reoptimizer};

pub(crate) use cold::{cold_start, resume_cold_start};
pub(crate) use rounds::{Termination, optimize};
pub(crate) use state::State;
pub(crate) use widening::{is_feasible_if_widened, set_widths};
